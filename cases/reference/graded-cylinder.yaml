# The cylinder of Joseph et al. (2009), in which temperature and composition vary throughout. Ray
# traced answers, for snbck on the EM2C tables of 1997, are in tests/command/references.py.
geometry:
  shape: cylinder
  radius: 0.3 m
  length: 1.2 m
  points: [41, 33]   # even along r: the temperature has a cusp on the axis
medium:
  temperature: 800 + 1200*(1 - r/0.3)*z/1.2
  H2O: 0.05*(1 - 2*(z/1.2 - 0.5)^2)*(2 - r/0.3)
  CO2: 0.04*(1 - 3*(z/1.2 - 0.5)^2)*(2.5 - r/0.3)
gas:
  model: snbck   # the answers also need gas.data, a folder with the tables
walls:
  all: {temperature: 800 K}
  top: {temperature: 300 K}
probes:
  axis-low: {at: [0, 0.3]}
  axis-middle: {at: [0, 0.6]}
  axis-high: {at: [0, 0.9]}
  halfway-low: {at: [0.15, 0.3]}
  halfway-middle: {at: [0.15, 0.6]}
  halfway-high: {at: [0.15, 0.9]}
  side-low: {wall: side, at: [0.3, 0.3]}
  side-middle: {wall: side, at: [0.3, 0.6]}
  side-high: {wall: side, at: [0.3, 0.9]}
