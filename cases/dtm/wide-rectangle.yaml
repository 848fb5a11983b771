# Radiative equilibrium under a hot roof: the first case of Coelho and Carvalho (1997), a/b = 5.
geometry: {shape: box, size: [10 m, 1 m], points: [41, 21]}
medium:
  absorption: 1 1/m
walls:
  all: {temperature: 0 K}
  ymax: {temperature: 1000 K}
energy:
  solve: steady
solver:
  method: dtm
  quadrature: 10x10
probes:
  low: {at: [5, 0.25]}
  middle: {at: [5, 0.5]}
  high: {at: [5, 0.75]}
  floor: {wall: ymin, at: [5, 0]}
  side: {wall: xmin, at: [0, 0.5]}
