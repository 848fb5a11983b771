// The space between two concentric spheres about the origin, with walls inner and outer.
SetFactory("OpenCASCADE");
DefineConstant[ inner = 0.5, outer = 1, size = 0.25 ];

Sphere(1) = {0, 0, 0, outer}; Sphere(2) = {0, 0, 0, inner};
BooleanDifference(3) = { Volume{1}; Delete; }{ Volume{2}; Delete; };
Mesh.MeshSizeMin = size; Mesh.MeshSizeMax = size;

b = (inner + outer)/2;
core[] = Surface In BoundingBox{-b, -b, -b, b, b, b};
rest[] = Surface{:}; rest[] -= core[];
Physical Surface("inner") = core[]; Physical Surface("outer") = rest[];
Physical Volume("gas") = {3};
