# The idealised furnace of Mengüç and Viskanta (1985): the third case of Coelho and Carvalho (1997).
# Its walls receive the 80 kW that the gas releases.
geometry: {shape: box, size: [2 m, 2 m, 4 m], points: [10, 10, 16]}
medium:
  absorption: 0.5 1/m
walls:
  all: {temperature: 900 K, emissivity: 0.7}
  zmin: {temperature: 1200 K, emissivity: 0.85}
  zmax: {temperature: 400 K}
energy:
  solve: steady
  heat_source: 5 kW/m3
solver:
  method: dtm
  quadrature: 5x5
probes:
  low: {at: [1, 1, 0.4]}
  middle: {at: [1, 1, 2]}
  high: {at: [1, 1, 3.6]}
  hot: {wall: zmin, at: [1, 1, 0]}
  cold: {wall: zmax, at: [1, 1, 4]}
