# Two plates with a synthetic two-band emissivity, and nothing between them. Each band exchanges
# its share of the blackbodies' difference over 2/ε - 1, which makes 138 500 W/m².
geometry: {shape: slab, length: 0.1 m}
medium: {temperature: 300 K}
walls:
  all: {emissivity: {spectrum: selective.csv}}
  xmin: {temperature: 1500 K}
  xmax: {temperature: 600 K}
