# A synthetic refractive index with the features of a glassy coal ash: nearly clear below 4 µm but
# for its iron, and the Si-O bands at 10 and 21 µm. Rows are the wavelength in µm, n and k.
DATA:
  - type: tabulated nk
    data: |
      0.3 1.58 0.003
      1 1.55 0.0006
      2 1.54 0.0002
      4 1.50 0.0002
      5 1.46 0.003
      7 1.30 0.02
      8 1.05 0.15
      9 1.10 0.75
      10 1.70 0.95
      11 2.00 0.55
      13 1.80 0.2
      17 1.45 0.25
      21 1.70 0.8
      25 2.20 0.5
      50 2.30 0.2
