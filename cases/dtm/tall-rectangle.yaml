# Radiative equilibrium under a narrow hot roof: the first case of Coelho and Carvalho (1997), a/b = 0.2.
geometry: {shape: box, size: [0.4 m, 1 m], points: [11, 21]}
medium:
  absorption: 1 1/m
walls:
  all: {temperature: 0 K}
  ymax: {temperature: 1000 K}
energy:
  solve: steady
solver:
  method: dtm
  quadrature: 20x20  # as in their figure 5d: with fewer, the floor barely sees the roof
probes:
  low: {at: [0.2, 0.25]}
  middle: {at: [0.2, 0.5]}
  high: {at: [0.2, 0.75]}
  floor: {wall: ymin, at: [0.2, 0]}
  side: {wall: xmin, at: [0, 0.5]}
