# Gray gas in a cold black cube. Exact answers are in tests/command/references.py.
geometry:
  shape: box
  size: [1 m, 1 m, 1 m]
medium:
  temperature: 1000 K
  absorption: 1 1/m
walls:
  all: {temperature: 0 K}
probes:
  centre: {at: [0.5, 0.5, 0.5]}
  floor: {wall: zmin, at: [0.5, 0.5, 0]}
