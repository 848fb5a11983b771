# Conduction and radiation between black plates. The conduction-radiation parameter
# k κ / (4 σ T³) is 0.01; it is 0.1 with ten times the conductivity.
geometry: {shape: slab, length: 1 m}
medium:
  absorption: 1 1/m
walls:
  xmin: {temperature: 1000 K}
  xmax: {temperature: 500 K}
energy:
  solve: steady
  conductivity: 2.268 W/(m K)
probes:
  cold: {wall: xmax, at: [1]}
  middle: {at: [0.5]}
