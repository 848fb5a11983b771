// shield.geo as a slab. Its ends, front and back are in no group.
DefineConstant[ layers = 1, depth = 0.1 ];
Include "shield.geo";
Delete Physicals;
below[] = Extrude {0, 0, depth} { Surface{1}; Layers{layers}; Recombine; };
above[] = Extrude {0, 0, depth} { Surface{2}; Layers{layers}; Recombine; };
Physical Volume("gas") = {below[1], above[1]};
Physical Surface("hot") = {below[2]}; Physical Surface("shield") = {below[4]}; Physical Surface("cold") = {above[4]};
