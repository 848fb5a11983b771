geometry: {shape: box, size: [1,1,1]}
medium: {temperature: 0}
walls:
  all: {temperature: 0}
  zmin_patch: {part_of: zmin, where: abs(x-0.5)<0.05 && abs(y-0.5)<0.05, temperature: 1500}
probes:
  above: {wall: zmax, at: [0.5,0.5,1]}
