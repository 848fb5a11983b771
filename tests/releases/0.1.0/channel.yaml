geometry: {shape: box, size: [2 m, 50 cm], grid: {x: [0, 0.5, 1, 2], y: [0, 0.1, 0.25, 0.5]}}
medium: {temperature: 900 K, absorption: 1 1/m, scattering: 0.5, asymmetry: 0.3}
walls:
  xmin: {type: open, temperature: 1200 K}
  xmax: {type: open, heat_flux: 0}
  ymin: {coolant_temperature: 350 K, heat_transfer_coefficient: 40 W/(m2 K), emissivity: 0.9}
  ymax: {type: symmetry}
energy:
  solve: transient
  duration: 100 ms
  heat_source: 10 kW/m3
  conductivity: 20 W/(m K)
  volumetric_heat_capacity: 300 J/(m3 K)
  velocity: [4*y, 0]
solver: {method: sweep, quadrature: 2x2, tolerance: 1e-4}
