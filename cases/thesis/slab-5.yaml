# Slab case 5 of Çayan (2006): isothermal, 10 % carbon dioxide.
# For its other models, add --set gas.model=wbck or --set gas.model=gray.
geometry:
  shape: slab
  length: 0.5 m
medium:
  temperature: 1500 K
  CO2: 10 %
gas:
  model: slw
  gray_gases: 20
walls:
  all: {temperature: 300 K}
probes:
  centre: {at: [0.25]}
  xmin: {wall: xmin, at: [0]}
  xmax: {wall: xmax, at: [0.5]}
compare:   # Denison's result, as the thesis quotes it
  line-by-line: {quantity: net_flux, wall: xmax, value: 22.4 kW/m2}
