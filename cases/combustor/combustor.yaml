# The gas turbine combustor simulator of Çayan (2006), section 4.2.2: propane in air at an
# equivalence ratio of 0.5, which burns to 8 % H2O and 6 % CO2.
#
# The geometry, the exit and the uncertainties are the thesis's. Its measurements are not published
# as numbers, so the three tables beside this file are SYNTHETIC, and the emissivity is assumed.
#
#   molrad run combustor.yaml -o results
#   molrad sensitivity combustor.yaml --map probes.liner-middle.net_flux -o results
#   molrad study combustor.yaml --vary e=0.4..1:7 -o results
title: Gas turbine combustor simulator, with synthetic fields
parameters: {e: 0.8}
geometry:
  shape: cylinder
  radius: 50.8 mm
  length: 420 mm
medium:   # smoothed by polynomials of degree 4, as in the thesis
  file: {path: composition.csv, fit: 4, uncertainty: {H2O: 10 %, CO2: 6 %}}
  temperature:
    file: {path: gas-temperature.csv, fit: 4, uncertainty: 5 %}
walls:
  all:
    temperature:
      file: {path: wall-temperature.csv, uncertainty: 2 %}
    emissivity: e
  exit:
    part_of: top
    where: r < 0.025
    type: open
    temperature: 300 K
probes:
  flame: {at: [0, 100 mm]}
  liner-front: {wall: side, at: [50.8 mm, 51.5 mm]}
  liner-middle: {wall: side, at: [50.8 mm, 201.5 mm]}
  liner-rear: {wall: side, at: [50.8 mm, 351.5 mm]}
