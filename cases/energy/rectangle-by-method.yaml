# The wide rectangle, at settings that suit every method:
#   molrad study rectangle-by-method.yaml --vary solver.method=mol,sweep,dtm,cvfem
geometry: {shape: box, size: [10 m, 1 m], points: [25, 13], grading: 4}
medium:
  absorption: 1 1/m
walls:
  all: {temperature: 0 K}
  ymax: {temperature: 1000 K}
energy:
  solve: steady
solver:
  quadrature: 6x6
probes:
  low: {at: [5, 0.25]}
  middle: {at: [5, 0.5]}
  high: {at: [5, 0.75]}
  floor: {wall: ymin, at: [5, 0]}
  side: {wall: xmin, at: [0, 0.5]}
