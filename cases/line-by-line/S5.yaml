# Water vapour between a hot and a cold wall, after Solovjov, André, Lemonnier and Webb (2017).
geometry:
  shape: slab
  length: 2 m
medium:
  temperature: 1000 + 500*cos(pi*x/2)
  H2O: 10 %
walls:
  xmin: {temperature: 1500 K}
  xmax: {temperature: 500 K}
probes:
  centre: {at: [1]}
  xmax: {wall: xmax, at: [2]}
