# Slab case 1a of Çayan (2006): isothermal, pure water vapour, 0.1 m thick.
# For its other models, add --set gas.model=wbck or --set gas.model=gray.
geometry:
  shape: slab
  length: 0.1 m
medium:
  temperature: 1000 K
  H2O: 1
gas:
  model: slw
  gray_gases: 20
walls:
  all: {temperature: 0 K}
probes:
  centre: {at: [0.05]}
  xmin: {wall: xmin, at: [0]}
  xmax: {wall: xmax, at: [0.1]}
compare:   # Denison's result, as the thesis quotes it
  line-by-line: {quantity: net_flux, wall: xmax, value: 13.6 kW/m2}
