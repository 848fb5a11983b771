# The conducting slab of cases/energy, as a strip between symmetry planes. A strip that is wide
# needs few sweeps, as each follows the radiation through one more reflection.
geometry: {shape: box, size: [1 m, 1 m], points: [81, 2], grading: [5, 1]}
medium:
  absorption: 1 1/m
walls:
  xmin: {temperature: 1000 K}
  xmax: {temperature: 500 K}
  ymin: {type: symmetry}
  ymax: {type: symmetry}
energy:
  solve: steady
  conductivity: 2.268 W/(m K)
solver:
  method: cvfem
  scheme: diffusion
  quadrature: 4x8
probes:
  cold: {wall: xmax, at: [1, 0.5]}
  middle: {at: [0.5, 0.5]}
