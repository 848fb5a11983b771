# Isothermal gray gas in the black sphere of Joseph et al. (2005), of radius R = 1 m. At the centre,
# div q = 4 κ σ (1200⁴ - 300⁴) exp(-κR), here 172.3 kW/m³. The mesh, of about 140,000 tetrahedra:
#   gmsh -3 sphere.geo -setnumber size 0.0515 -o sphere-fine.msh
geometry:
  shape: mesh
  file: sphere-fine.msh
medium:
  temperature: 1200 K
  absorption: 1 1/m
walls:
  all: {temperature: 300 K}
solver:
  quadrature: LC11
probes:
  centre: {at: [0, 0, 0]}
