# A hot layer seen through a cold one, after Solovjov, André, Lemonnier and Webb (2017).
# They vary the length, and with it the cold layer's thickness.
geometry:
  shape: slab
  length: 1 m
  points: 1001   # fine, to place the step well
medium:
  temperature: if(x < 0.5, 2000, 300)
  H2O: 20 %
  CO2: 10 %
walls:
  all: {temperature: 0 K}
probes:
  centre: {at: [0.5]}
  xmax: {wall: xmax, at: [1]}
