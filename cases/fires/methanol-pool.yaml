# A methanol pool fire of 30 cm and 18.6 kW, whose temperatures Weckman and Strong (1996) and Sung,
# Falkenstein-Smith and Hamins (2024) measured. They are not part of molrad: point to a table of r, z,
# the mean and r.m.s. temperature and the mole fractions with
#
#   molrad run methanol-pool.yaml --set medium.file.path=methanol_30cm_fields.csv
#
# doc/validation-flames.md sets the result beside the measured radiation.
title: A methanol pool fire, which was measured to radiate 24 % of its 18.6 kW
geometry: {shape: cylinder, radius: 0.6 m, length: 1.4 m}   # out to the gauges
medium:
  file:
    path: methanol_30cm_fields.csv
    columns: {temperature: T_K, temperature_rms: Trms}
walls:
  all: {type: open, temperature: 298 K}
probes:   # a cooled gauge reads the net flux
  z020: {wall: side, at: [0.6, 0.2]}
  z060: {wall: side, at: [0.6, 0.6]}
  z100: {wall: side, at: [0.6, 1.0]}
