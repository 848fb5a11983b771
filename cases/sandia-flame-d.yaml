# Sandia flame D, a piloted methane-air jet of 16.7 kW, from the means and r.m.s. that Barlow and Frank
# (1998) measured. They are not part of molrad: point to a table of them with
#
#   molrad run sandia-flame-d.yaml --set medium.file.path=flame_d.csv
#
# doc/validation-flames.md sets the result beside the measured radiant fraction.
title: Sandia flame D, which was measured to radiate 5.1 % of its 16.7 kW, or 852 W
geometry:   # just around the measured points, which end 80 diameters above the nozzle
  shape: cylinder
  radius: 80 mm
  length: 576 mm
  points: [81, 97]
medium:
  file:
    path: flame_d.csv
    columns: {z: x_m, r: r_m, temperature: T_K, temperature_rms: T_rms_K}
  pressure: 0.993 atm
walls:
  all: {type: open, temperature: 291 K}
solver:
  quadrature: 8x4
