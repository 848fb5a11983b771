# Slab case 6 of Çayan (2006): 30 % carbon dioxide, 1000 K from wall to wall.
# For its other models, add --set gas.model=wbck or --set gas.model=gray.
geometry:
  shape: slab
  length: 0.2 m
medium:
  temperature: 1250 + 500*cos(pi*x/0.2)
  CO2: 30 %
gas:
  model: slw
  gray_gases: 20
walls:
  xmin: {temperature: 1750 K}
  xmax: {temperature: 750 K}
probes:
  centre: {at: [0.1]}
  xmin: {wall: xmin, at: [0]}
  xmax: {wall: xmax, at: [0.2]}
compare:   # Denison's result, as the thesis quotes it
  line-by-line: {quantity: net_flux, wall: xmax, value: 498 kW/m2}
