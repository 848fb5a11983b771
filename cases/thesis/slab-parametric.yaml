# The study of Çayan (2006), section 4.1.10: where does a gray gas do well enough?
# It takes 10 % and 100 % water vapour at 1000 K and 2000 K, each with slw and gray.
geometry:
  shape: slab
  length: 0.1 m
medium:
  temperature: 1000 K
  H2O: 10 %
gas:
  model: slw
  gray_gases: 20
walls:
  all: {temperature: 500 K}
probes:
  centre: {at: [0.05]}
  xmin: {wall: xmin, at: [0]}
