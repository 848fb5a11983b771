# Flue gas flows down a water-cooled pipe, and cools by radiation and conduction.
geometry: {shape: cylinder, radius: 250 mm, length: 2 m, points: [17, 31], grading: [30, 2]}
medium:
  H2O: 20 %
  CO2: 10 %
walls:
  side: {coolant_temperature: 400 K, heat_transfer_coefficient: 50 W/(m2 K), emissivity: 0.8}
  bottom: {type: open, temperature: 1500 K}
  top: {type: open, heat_flux: 0}  # the pipe goes on, and radiates back what it gets
energy:
  solve: steady
  velocity: [0, 2*(1 - (r/0.25)^2)]
  volumetric_heat_capacity: 300 J/(m3 K)
  conductivity: 0.1 W/(m K)
solver:
  quadrature: 8x4
probes:
  core: {at: [0, 1.8]}
  pipe: {wall: side, at: [0.25, 1]}
