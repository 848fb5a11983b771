# A model combustor with a coated liner and a quartz window in its side. The flame and both
# spectra are synthetic.
geometry: {shape: box, size: [0.1 m, 0.1 m, 0.3 m]}
medium:
  temperature: 1100 + 900*exp(-((x - 0.05)^2 + (y - 0.05)^2)/0.03^2 - ((z - 0.12)/0.1)^2)
  soot: 1e-6*exp(-((x - 0.05)^2 + (y - 0.05)^2)/0.02^2 - ((z - 0.1)/0.05)^2)
  pressure: 5 bar
  H2O: 0.12
  CO2: 0.08
walls:
  all: {temperature: 900 K, emissivity: {spectrum: coating.csv}}
  zmin: {temperature: 700 K, emissivity: 0.6}
  zmax: {type: open, temperature: 1100 K}
  window:
    part_of: ymax
    where: abs(x - 0.05) < 0.03 && abs(z - 0.12) < 0.06
    temperature: 1000 K
    emissivity: {spectrum: quartz.csv}
    transmissivity: {spectrum: quartz.csv}
probes:
  flame: {at: [0.05, 0.05, 0.12]}
  liner: {wall: ymin, at: [0.05, 0, 0.12]}
  pane: {wall: window, at: [0.05, 0.1, 0.12]}
  dome: {wall: zmin, at: [0.05, 0.05, 0]}
  outside: {at: [0.05, 0.3, 0.12], normal: [0, -1, 0], view_angle: 10 deg}
cameras:
  port: {at: [0.05, 0.35, 0.12], look_at: [0.05, 0.05, 0.12], view_angle: 32 deg, pixels: 32}
