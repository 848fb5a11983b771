# A synthetic flare of sooty gas, 22 m up in still, humid air. The line of radiometers at head height
# faces the flame, and reports from where on a person gets less than 1.58 kW/m². That includes the
# 0.46 kW/m² of the surroundings.
title: A synthetic flare in humid air, and its safety distance
geometry: {shape: cylinder, radius: 100 m, length: 60 m}
medium:
  temperature: 300 + 1300*exp(-r^2/30 - ((z - 22)/10)^4)
  soot: 3e-7*exp(-r^2/30 - ((z - 22)/10)^4)
  H2O: 0.025 + 0.12*exp(-r^2/30 - ((z - 22)/10)^4)
  CO2: 0.0004 + 0.08*exp(-r^2/30 - ((z - 22)/10)^4)
walls:
  all: {type: open, temperature: 300 K}
probes:
  ground: {wall: bottom, at: [30, 0]}
  person: {at: [0, 1.5], to: [80, 1.5], points: 11, look_at: [0, 22], threshold: 1.58 kW/m2}
  detector: {at: [45, 10], look_at: [0, 22], view_angle: 40 deg, spectrum: true}
cameras:
  infrared: {at: [45, 10], look_at: [0, 22], view_angle: 40 deg, band: [3 um, 5 um]}
