// The plane between two concentric circles about the origin, with walls inner and outer.
SetFactory("OpenCASCADE");
DefineConstant[ inner = 0.5, outer = 1, size = 0.1 ];

Circle(1) = {0, 0, 0, outer}; Circle(2) = {0, 0, 0, inner};
Curve Loop(1) = {1}; Curve Loop(2) = {2}; Plane Surface(1) = {1, 2};
Mesh.MeshSizeMin = size; Mesh.MeshSizeMax = size;

Physical Curve("outer") = {1}; Physical Curve("inner") = {2};
Physical Surface("gas") = {1};
