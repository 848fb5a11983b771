# Water vapour and so much soot that the sphere of Joseph et al. (2005) is nearly opaque.
# `molrad check` gives the answer. The mesh, of about 30,000 tetrahedra:
#   gmsh -3 sphere.geo -setnumber size 0.087 -o sphere-medium.msh
geometry:
  shape: mesh
  file: sphere-medium.msh
medium:
  temperature: 1200 K
  H2O: 20 %
  soot: 10 ppm
gas:
  model: snbck
  soot_constant: 5.5
walls:
  all: {temperature: 300 K}
solver:
  quadrature: S4
probes:
  centre: {at: [0, 0, 0]}
