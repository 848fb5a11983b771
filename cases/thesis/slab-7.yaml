# Slab case 7 of Çayan (2006): an isothermal mixture between gray walls.
# For its other models, add --set gas.model=wbck or --set gas.model=gray.
geometry:
  shape: slab
  length: 0.1 m
medium:
  temperature: 1250 K
  H2O: 40 %
  CO2: 20 %
gas:
  model: slw
  gray_gases: 20
walls:
  all: {emissivity: 0.8}
  xmin: {temperature: 400 K}
  xmax: {temperature: 1500 K}
probes:
  centre: {at: [0.05]}
  xmin: {wall: xmin, at: [0]}
  xmax: {wall: xmax, at: [0.1]}
compare:   # Denison's result, as the thesis quotes it
  line-by-line: {quantity: net_flux, wall: xmin, value: 184 kW/m2}
