# Radiative equilibrium under a hot roof: the first case of Coelho and Carvalho (1997),
# on control volumes.
geometry: {shape: box, size: [10 m, 1 m], points: [41, 31], grading: [10, 2]}
medium:
  absorption: 1 1/m
walls:
  all: {temperature: 0 K}
  ymax: {temperature: 1000 K}
energy:
  solve: steady
solver:
  method: cvfem
  scheme: diffusion
  quadrature: 4x16
probes:
  low: {at: [5, 0.25]}
  middle: {at: [5, 0.5]}
  high: {at: [5, 0.75]}
  floor: {wall: ymin, at: [5, 0]}
  side: {wall: xmin, at: [0, 0.5]}
