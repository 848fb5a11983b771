# Gray gas in the cold black cylinder of Joseph et al. (2005), on about 140,000 tetrahedra. The
# paper also takes 0.1 and 10 per metre. Exact answers are in tests/command/references.py. The mesh:
#   gmsh -3 cylinder.geo -setnumber radius 0.5 -setnumber length 3 -setnumber size 0.0425 -o cylinder-2005.msh
geometry:
  shape: mesh
  file: cylinder-2005.msh
medium:
  temperature: 1200 K
  absorption: 1 1/m
walls:
  all: {temperature: 300 K}
solver:
  quadrature: S8
probes:
  axis-end: {at: [0, 0, 0.3]}
  axis-quarter: {at: [0, 0, 0.75]}
  axis-middle: {at: [0, 0, 1.5]}
  side-end: {wall: side, at: [0.5, 0, 0.3]}
  side-quarter: {wall: side, at: [0.5, 0, 0.75]}
  side-middle: {wall: side, at: [0.5, 0, 1.5]}
