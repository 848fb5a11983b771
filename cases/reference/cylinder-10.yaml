# Gray gas in a cold black cylinder. Exact answers are in tests/command/references.py.
geometry:
  shape: cylinder
  radius: 0.5 m
  length: 3 m
medium:
  temperature: 1200 K
  absorption: 10 1/m
walls:
  all: {temperature: 300 K}
probes:
  axis-end: {at: [0, 0.3]}
  axis-quarter: {at: [0, 0.75]}
  axis-middle: {at: [0, 1.5]}
  side-end: {wall: side, at: [0.5, 0.3]}
  side-quarter: {wall: side, at: [0.5, 0.75]}
  side-middle: {wall: side, at: [0.5, 1.5]}
