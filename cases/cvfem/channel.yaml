# Hot gas flows between two cooled plates: conduction, convection and radiation together. Only the
# lower half is solved. It also runs with --set solver.method=sweep.
geometry: {shape: box, size: [2 m, 250 mm], points: [81, 21], grading: [4, 4]}
medium:
  absorption: 2 1/m
  scattering: 0.5 1/m
walls:
  ymin: {temperature: 500 K, emissivity: 0.8}
  ymax: {type: symmetry}
  xmin: {type: open, temperature: 1200 K}
  xmax: {type: open, heat_flux: 0}  # the channel goes on, and radiates back what it gets
energy:
  solve: steady
  velocity: [1.5*(1 - (1 - y/0.25)^2), 0]
  volumetric_heat_capacity: 400 J/(m3 K)
  conductivity: 2 W/(m K)
solver:
  method: cvfem
  convection: flo
  quadrature: 4x8
probes:
  early: {at: [0.5, 0.25]}
  inner: {at: [1, 0.1]}
  late: {at: [1.8, 0.25]}
  front: {wall: ymin, at: [0.5, 0]}
  back: {wall: ymin, at: [1.5, 0]}
