# Parabolic temperature and water vapour, after Solovjov, André, Lemonnier and Webb (2017).
geometry:
  shape: slab
  length: 1 m
medium:
  temperature: 800 + 4000*x*(1 - x)
  H2O: 0.12 + 0.8*x*(1 - x)
walls:
  all: {temperature: 800 K}
probes:
  centre: {at: [0.5]}
  xmax: {wall: xmax, at: [1]}
