# Slab case 2b of Çayan (2006): 10 % water vapour, 500 K from wall to wall.
# For its other models, add --set gas.model=wbck or --set gas.model=gray.
geometry:
  shape: slab
  length: 2 m
medium:
  temperature: 1000 + 250*cos(pi*x/2)
  H2O: 10 %
gas:
  model: slw
  gray_gases: 20
walls:
  xmin: {temperature: 1250 K}
  xmax: {temperature: 750 K}
probes:
  centre: {at: [1]}
  xmin: {wall: xmin, at: [0]}
  xmax: {wall: xmax, at: [2]}
compare:   # Denison's result, as the thesis quotes it
  line-by-line: {quantity: net_flux, wall: xmax, value: 103 kW/m2}
