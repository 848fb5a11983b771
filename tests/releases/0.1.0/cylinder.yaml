title: A case as release 0.1.0 read it
geometry: {shape: cylinder, radius: 300 mm, length: 1.2 m, points: [4, 5], grading: 1}
medium:
  temperature: 800 + 1000*(1 - (r/0.3)^2)*(z/1.2)
  pressure: 1.2 bar
  H2O: 10 %
  CO2: {file: {path: probe.csv, columns: {z: 1, CO2: CO2}, units: {z: mm}, fractions: mole}}
  CO: 500 ppm
  soot: 0.05 ppm
gas: {model: rcslw, gray_gases: 7, soot_constant: 5.5}
walls:
  all: {temperature: 200 degC, emissivity: "if(z < 0.6, 0.8, 0.6)"}
  exit: {part_of: top, where: r < 0.1, type: open, temperature: 300 K}
solver: {method: mol, stepping: accelerated, scheme: linear, quadrature: S4, tolerance: 1e-6, threads: 1, simd: auto}
probes:
  centre: {at: [0, 0.6]}
  liner: {wall: side, at: [300 mm, 0.5]}
compare:
  gauge: {quantity: incident_flux, value: 15 kW/m2, wall: side, at: [0.3, 0.6]}
