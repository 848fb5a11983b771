# Gray gas in the black sphere of Joseph et al. (2005), whose emission falls as a parabola to the
# wall's. tests/command/exact_enclosures.py has the exact div q at the centre, here 247.6 kW/m³.
# The mesh, of about 140,000 tetrahedra:
#   gmsh -3 sphere.geo -setnumber size 0.0515 -o sphere-fine.msh
geometry:
  shape: mesh
  file: sphere-fine.msh
medium:
  temperature: (1200^4 - (1200^4 - 300^4)*(x^2 + y^2 + z^2))^0.25
  absorption: 1 1/m
walls:
  all: {temperature: 300 K}
solver:
  quadrature: LC11
probes:
  centre: {at: [0, 0, 0]}
