# Isothermal gas, whose line-by-line k-distribution the University of Utah published with Uintah (2009).
geometry:
  shape: slab
  length: 1 m
medium:
  temperature: 1500 K
  H2O: 40 %
  CO2: 20 %
  CO: 6 %
walls:
  all: {temperature: 0 K}
probes:
  centre: {at: [0.5]}
  xmax: {wall: xmax, at: [1]}
