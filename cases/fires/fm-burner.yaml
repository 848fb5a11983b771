# The soot of FM Global's ethylene burner of 15 kW in air, from 0.5 to 3.5 diameters above it (Zeng,
# Chatterjee and Wang 2019; Ren et al. 2021; Xiong et al. 2021). The measurements are not part of molrad:
# point to a table of r, z, the mean and r.m.s. temperature and the soot's volume fraction with
#
#   molrad run fm-burner.yaml --set medium.file.path=air_fields.csv
#
# doc/validation-flames.md sets the result beside the measured radiation.
title: The soot of the FM burner, in a stretch that was measured to radiate 4.26 kW with its gases
geometry: {shape: cylinder, radius: 0.15 m, length: 0.456 m}
medium:
  file:
    path: air_fields.csv
    columns: {temperature: T_K, temperature_rms: Trms}
  soot_temperature: 1516 K   # the mean of what the emission probe found wherever soot was present
gas: {soot_constant: 7.6}    # with which the volume fractions were reported
walls:
  all: {type: open, temperature: 298 K}
