# Gray gas that scatters isotropically, between a hot and a cold gray wall.
# Monte Carlo answers are in tests/command/references.py.
geometry:
  shape: slab
  length: 1 m
  points: 41
medium:
  temperature: 600 K
  absorption: 0.4 1/m
  scattering: 1.6 1/m
  asymmetry: 0
walls:
  xmin: {temperature: 1000 K, emissivity: 0.8}
  xmax: {temperature: 300 K, emissivity: 0.8}
solver:
  scheme: linear
  quadrature: 8x1
probes:
  middle: {at: [0.5]}
  hot: {wall: xmin, at: [0]}
  cold: {wall: xmax, at: [1]}
