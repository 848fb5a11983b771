// A cylinder of tetrahedra on the z axis from z = 0, with walls side, bottom and top.
// With on_axis = 1, edges follow the axis, as a field that peaks there in a cusp needs.
SetFactory("OpenCASCADE");
DefineConstant[ radius = 1, length = 2, size = 0.25, on_axis = 0 ];

Cylinder(1) = {0, 0, 0, 0, 0, length, radius};
If (on_axis)
  Point(101) = {0, 0, 0}; Point(102) = {0, 0, length}; Line(101) = {101, 102};
  Point{101} In Surface{3}; Point{102} In Surface{2}; Curve{101} In Volume{1};
EndIf
Mesh.MeshSizeMin = size; Mesh.MeshSizeMax = size;

Physical Surface("side") = {1}; Physical Surface("top") = {2}; Physical Surface("bottom") = {3};
Physical Volume("gas") = {1};
