# Hot gas cools by conduction and radiation: the second case of Coelho and Carvalho (1997).
# Their parameter k κ / (σ T³) is 1, and their dimensionless time is the time over 1000 s.
geometry: {shape: box, size: [10 m, 1 m], points: [41, 21]}
medium:
  temperature: 1000 K
  absorption: 1 1/m
walls:
  all: {temperature: 0 K}
  ymax: {temperature: 1000 K}
energy:
  solve: transient
  duration: 15 s
  conductivity: 56.704 W/(m K)
  volumetric_heat_capacity: 56.704 kJ/(m3 K)
solver:
  method: dtm
  quadrature: 5x5
  tolerance: 1e-5
probes:
  middle: {at: [5, 0.5]}
  floor: {wall: ymin, at: [5, 0]}
