# Gray gas in a reflecting cylinder. Monte Carlo answers are in tests/command/references.py.
geometry:
  shape: cylinder
  radius: 1.5 m
  length: 5 m
medium:
  temperature: 950 K
  absorption: 0.3 1/m
walls:
  all:
    temperature: 400 K
    emissivity: 0.5
probes:
  axis-middle: {at: [0, 2.5]}
  side-middle: {wall: side, at: [1.5, 2.5]}
