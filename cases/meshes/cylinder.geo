// A cylinder of tetrahedra on the z axis from z = 0, with walls side, bottom and top.
SetFactory("OpenCASCADE");
DefineConstant[ radius = 1, length = 2, size = 0.25 ];

Cylinder(1) = {0, 0, 0, 0, 0, length, radius};
Mesh.MeshSizeMin = size; Mesh.MeshSizeMax = size;

Physical Surface("side") = {1}; Physical Surface("top") = {2}; Physical Surface("bottom") = {3};
Physical Volume("gas") = {1};
