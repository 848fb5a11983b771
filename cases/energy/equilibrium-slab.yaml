# Gray gas in radiative equilibrium between black plates.
geometry: {shape: slab, length: 1 m}
medium:
  absorption: 1 1/m
walls:
  xmin: {temperature: 1000 K}
  xmax: {temperature: 500 K}
energy:
  solve: steady
probes:
  cold: {wall: xmax, at: [1]}
  middle: {at: [0.5]}
