// shield.geo as a slab of one cell, 0.1 thick. Its ends, front and back are in no group.
Include "shield.geo";
Delete Physicals;
below[] = Extrude {0, 0, 0.1} { Surface{1}; Layers{1}; Recombine; };
above[] = Extrude {0, 0, 0.1} { Surface{2}; Layers{1}; Recombine; };
Physical Volume("gas") = {below[1], above[1]};
Physical Surface("hot") = {below[2]}; Physical Surface("shield") = {below[4]}; Physical Surface("cold") = {above[4]};
