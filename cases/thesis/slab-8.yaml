# Slab case 8 of Çayan (2006): a mixture whose temperature and composition vary, between gray walls.
# For its other models, add --set gas.model=wbck or --set gas.model=gray.
geometry:
  shape: slab
  length: 3 m
medium:
  temperature: 700 - 300*cos(pi*x/3)
  H2O: 0.2 - 0.15*cos(pi*x/3)
  CO2: 0.3 - 0.225*cos(pi*x/3)
gas:
  model: slw
  gray_gases: 20
walls:
  all: {emissivity: 0.75}
  xmin: {temperature: 400 K}
  xmax: {temperature: 1000 K}
probes:
  centre: {at: [1.5]}
  xmin: {wall: xmin, at: [0]}
  xmax: {wall: xmax, at: [3]}
compare:   # Denison's result, as the thesis quotes it
  line-by-line: {quantity: net_flux, wall: xmin, value: 23.3 kW/m2}
