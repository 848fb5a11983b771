# The cylinder of Çayan (2006), section 4.2.1, on the same grid. That work used
# --set solver.scheme=upwind2 --set solver.quadrature=S4, which is up to 5 % off.
# For its other models, add --set gas.model=wbck or --set gas.model=gray.
geometry:
  shape: cylinder
  radius: 1.5 m
  length: 5 m
  points: [25, 81]
medium:
  temperature: 950 K
  H2O: 10 %
gas:
  model: slw
  gray_gases: 10
walls:
  all:
    temperature: 400 K
    emissivity: 0.8
solver:
  method: mol
  quadrature: S8
probes:
  axis-end: {at: [0, 1]}
  axis-middle: {at: [0, 2.5]}
  side-end: {wall: side, at: [1.5, 1]}
  side-middle: {wall: side, at: [1.5, 2.5]}
