# A section through a pulverised-coal boiler, with fly ash, burning char, and deposits on its
# water walls. The fields and both spectra are synthetic.
geometry: {shape: box, size: [10 m, 25 m]}
medium:
  temperature: 1250 + 550*exp(-((x - 5)/3.5)^2 - ((y - 9)/7)^2)
  H2O: 0.08
  CO2: 0.14
  particles:
    ash:
      refractive_index: ash.yml
      diameter: 15 um
      distribution: log-normal
      spread: 2.2
      mass_loading: 4 g/m3
      density: 2300 kg/m3
    char:
      refractive_index: [2.2, 1.1]
      diameter: 70 um
      distribution: rosin-rammler
      spread: 1.5
      mass_loading: 0.008*exp(-((x - 5)/3)^2 - ((y - 8)/3)^2)
      density: 800 kg/m3
      temperature: 1900 K
walls:
  all: {temperature: 900 K, emissivity: {spectrum: deposit.csv}}
  ymax: {type: open, temperature: 1200 K}
probes:
  burners: {wall: xmin, at: [0, 9]}
  upper: {wall: xmin, at: [0, 20]}
  hopper: {wall: ymin, at: [5, 0]}
  flame: {at: [5, 9]}
