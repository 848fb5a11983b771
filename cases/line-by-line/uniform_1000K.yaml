# Isothermal gas, whose line-by-line k-distribution the University of Utah published with Uintah (2009).
geometry:
  shape: slab
  length: 1 m
medium:
  temperature: 1000 K
  H2O: 20 %
  CO2: 10 %
  CO: 3 %
walls:
  all: {temperature: 0 K}
probes:
  centre: {at: [0.5]}
  xmax: {wall: xmax, at: [1]}
