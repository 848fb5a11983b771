# Slab case 4 of Çayan (2006): sine profiles of temperature and water vapour.
# For its other models, add --set gas.model=wbck or --set gas.model=gray.
geometry:
  shape: slab
  length: 10 m
medium:
  temperature: 500 + 1000*sin(pi*x/10)
  H2O: sin(pi*x/10)
gas:
  model: slw
  gray_gases: 20
walls:
  all: {temperature: 500 K}
probes:
  centre: {at: [5]}
  xmin: {wall: xmin, at: [0]}
  xmax: {wall: xmax, at: [10]}
compare:   # Denison's result, as the thesis quotes it
  line-by-line: {quantity: net_flux, wall: xmax, value: 62.6 kW/m2}
