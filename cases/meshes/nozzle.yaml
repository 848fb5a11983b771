# A rocket chamber and its nozzle, as an axisymmetric section with synthetic fields. It runs as it
# is: the mesh is beside it. To make that anew:
#   gmsh -2 nozzle.geo -o nozzle.msh
geometry:
  shape: mesh
  file: nozzle.msh
  unit: mm
  axis: x   # the coordinates below are then r and z
medium:
  temperature: (2250 - 650*tanh((z - 0.23)/0.06))*(1 - 0.6*exp(-z/0.025))
  pressure: 1e6*exp(-1.8*(1 + tanh((z - 0.225)/0.04)))
  H2O: 45 %
  CO2: 12 %
  CO: 20 %
walls:
  all: {temperature: 700 K, emissivity: 0.7}
  exit: {type: open, temperature: 300 K}
probes:
  chamber: {at: [0, 0.1]}
  throat: {at: [0, 0.2]}
  chamber-wall: {wall: chamber, at: [0.06, 0.1]}
  throat-wall: {wall: bell, at: [0.025, 0.2]}
