# A tube with a polished end and a cooled, coated side, whose temperature is a result. The gas's
# temperature is given, and a coefficient stands for its convection. The spectrum is synthetic.
geometry: {shape: cylinder, radius: 0.3 m, length: 1.5 m}
medium: {temperature: 1500 - 300*z, H2O: 0.18, CO2: 0.09}
walls:
  side:
    emissivity: {spectrum: coating.csv}
    convection_coefficient: 30 W/(m2 K)
    coolant_temperature: 400 K
    heat_transfer_coefficient: 100 W/(m2 K)
  bottom: {temperature: 500 K, emissivity: 0.1 + 1e-4*T, specular: 0.9}
  top: {type: open, temperature: 1000 K}
probes:
  lining: {wall: side, at: [0.3, 0.5]}
  gas: {at: [0, 0.5]}
