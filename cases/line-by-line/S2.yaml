# A layer rich in CO2 seen through a lean one, after Solovjov, André, Lemonnier and Webb (2017).
# They vary the length, and with it the lean layer's thickness.
geometry:
  shape: slab
  length: 1 m
  points: 1001   # fine, to place the step well
medium:
  temperature: 1000 K
  CO2: if(x < 0.5, 0.4, 0.1)
walls:
  all: {temperature: 0 K}
probes:
  centre: {at: [0.5]}
  xmax: {wall: xmax, at: [1]}
