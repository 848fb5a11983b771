# Parameters and uncertainties, as release 0.2.0 takes them. The table is synthetic.
title: A cylinder with parameters
parameters:
  peak: 900 ± 5 %
  radius: 30 ± 0.5 cm
  e: {value: 0.7, uncertainty: 0.05}
  shift: 0 K
geometry: {shape: cylinder, radius: radius, length: 1, points: [4, 5]}
medium:
  temperature: 700 + peak*z*(1 - (r/radius)^2)
  temperature_rms: 40 K
  H2O: 10 %
  CO2: 5 %
  CH4: 0.1 %
walls:
  all:
    temperature:
      file: {path: wall.csv, offset: {temperature: shift}, uncertainty: 2 %, random_uncertainty: 5 K}
    emissivity: e
solver: {quadrature: S4, estimate: false}
sensitivity: {map: probes.liner.net_flux}
uncertainty: {intervals: true, seed: 2}
probes:
  core: {at: [0, 0.5]}
  liner: {wall: side, at: [radius, 0.5]}
