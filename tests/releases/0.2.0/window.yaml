# Particles, real walls and instruments, as release 0.2.0 takes them.
geometry: {shape: box, size: [1, 0.5], points: [4, 3]}
medium:
  temperature: 1500
  H2O: 0.1
  soot: 0.05 ppm
  soot_temperature: 1600
  particles:
    ash: {refractive_index: [1.5, 0.02], diameter: 10 um, volume_fraction: 1e-6}
walls:
  all: {temperature: 600, emissivity: 0.6, specular: 0.2}
  xmax: {emissivity: 0.1, transmissivity: 0.8, surroundings_temperature: 300}
gas: {gray_gases: 8}
solver: {quadrature: S4, estimate: false}
check: {standard_error: 5 %}
probes:
  pyrometer: {at: [0.1, 0.25], normal: [1, 0], view_angle: 20 deg, band: [3 um, 5 um]}
