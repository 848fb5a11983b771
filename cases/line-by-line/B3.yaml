# From cold CO2 at the walls to hot H2O between them, after Bordbar, Fraga and Hostikka (2020).
geometry:
  shape: slab
  length: 1 m
medium:
  temperature: 400 + 1400*sin(pi*x)^2
  H2O: 0.0001 + 0.9999*sin(pi*x)^2
  CO2: 0.9999*cos(pi*x)^2
walls:
  all: {temperature: 400 K}
probes:
  centre: {at: [0.5]}
  xmax: {wall: xmax, at: [1]}
