# The cylinder of Joseph et al. (2009), in which temperature and composition vary throughout. Ray
# traced answers are in tests/command/references.py. The mesh, of about 100,000 tetrahedra:
#   gmsh -3 cylinder.geo -setnumber radius 0.3 -setnumber length 1.2 -setnumber size 0.025 -setnumber on_axis 1 -o cylinder-2009.msh
geometry:
  shape: mesh
  file: cylinder-2009.msh
medium:
  temperature: 800 + 1200*(1 - sqrt(x^2 + y^2)/0.3)*z/1.2
  H2O: 0.05*(1 - 2*(z/1.2 - 0.5)^2)*(2 - sqrt(x^2 + y^2)/0.3)
  CO2: 0.04*(1 - 3*(z/1.2 - 0.5)^2)*(2.5 - sqrt(x^2 + y^2)/0.3)
gas:
  # The answers also need gas.data, a folder with the EM2C tables of 1997. With thousands of gray
  # gases this takes many minutes; grouped-k takes seconds.
  model: snbck
walls:
  all: {temperature: 800 K}
  top: {temperature: 300 K}
solver:
  quadrature: LC11
probes:
  axis-low: {at: [0, 0, 0.3]}
  axis-middle: {at: [0, 0, 0.6]}
  axis-high: {at: [0, 0, 0.9]}
  halfway-low: {at: [0.15, 0, 0.3]}
  halfway-middle: {at: [0.15, 0, 0.6]}
  halfway-high: {at: [0.15, 0, 0.9]}
  side-low: {wall: side, at: [0.3, 0, 0.3]}
  side-middle: {wall: side, at: [0.3, 0, 0.6]}
  side-high: {wall: side, at: [0.3, 0, 0.9]}
