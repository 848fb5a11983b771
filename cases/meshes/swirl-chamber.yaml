# The swirl chamber of Joseph et al. (2009), with synthetic fields: theirs, from a large eddy
# simulation, are not published. A hollow cone of fresh gas at 300 K burns out to the products of
# methane at an equivalence ratio of 0.75. The probes lie on the paper's line across the flame.
# `molrad check` tests the directions against Monte Carlo: try solver.quadrature=S4 too. The mesh:
#   gmsh -3 swirl-chamber.geo -o swirl-chamber.msh
geometry:
  shape: mesh
  file: swirl-chamber.msh
  unit: mm
medium:
  temperature: &gas 1900 - 1600*exp(-((sqrt(y^2 + 1.2*z^2) - 0.01 - 0.5*x)/0.009)^2 - (x/0.04)^4)
  H2O: 0.146 - 0.14*exp(-((sqrt(y^2 + 1.2*z^2) - 0.01 - 0.5*x)/0.009)^2 - (x/0.04)^4)
  CO2: 0.073 - 0.07*exp(-((sqrt(y^2 + 1.2*z^2) - 0.01 - 0.5*x)/0.009)^2 - (x/0.04)^4)
walls:
  all: {temperature: *gas}   # adiabatic and black, as in the paper
solver:
  quadrature: LC11
probes:
  axis: {at: [0.02, 0, 0]}
  inner-front: {at: [0.02, 0.012, 0]}
  fresh-gas: {at: [0.02, 0.02, 0]}
  outer-front: {at: [0.02, 0.028, 0]}
  corner: {at: [0.02, 0.037, 0]}
  liner: {wall: liner, at: [0.02, 0.043, 0]}
