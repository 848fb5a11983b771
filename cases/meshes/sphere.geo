// A sphere of tetrahedra about the origin, with the wall `wall`.
SetFactory("OpenCASCADE");
DefineConstant[ radius = 1, size = 0.25 ];

Sphere(1) = {0, 0, 0, radius};
Mesh.MeshSizeMin = size; Mesh.MeshSizeMax = size;

Physical Surface("wall") = {1};
Physical Volume("gas") = {1};
