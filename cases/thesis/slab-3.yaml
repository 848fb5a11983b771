# Slab case 3 of Çayan (2006): isothermal, with a parabolic profile of water vapour.
# For its other models, add --set gas.model=wbck or --set gas.model=gray.
geometry:
  shape: slab
  length: 1 m
medium:
  temperature: 1000 K
  H2O: 4*x*(1 - x)
gas:
  model: slw
  gray_gases: 20
walls:
  all: {temperature: 0 K}
probes:
  centre: {at: [0.5]}
  xmin: {wall: xmin, at: [0]}
  xmax: {wall: xmax, at: [1]}
compare:   # Denison's result, as the thesis quotes it
  line-by-line: {quantity: net_flux, wall: xmax, value: 25.5 kW/m2}
