# Isothermal gas with soot, after Solovjov and Webb (2001).
geometry:
  shape: slab
  length: 1 m
medium:
  temperature: 1000 K
  H2O: 20 %
  CO2: 10 %
  CO: 3 %
  soot: 1 ppm
walls:
  all: {temperature: 0 K}
probes:
  centre: {at: [0.5]}
  xmax: {wall: xmax, at: [1]}
