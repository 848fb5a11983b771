// A rectangle from the origin to (lx, ly), with walls xmin, xmax, ymin and ymax.
// cells: 0 triangles, 1 a grid of quadrilaterals, 2 irregular quadrilaterals and triangles.
DefineConstant[ lx = 1, ly = 1, n = 8, cells = 0 ];

Point(1) = {0, 0, 0}; Point(2) = {lx, 0, 0}; Point(3) = {lx, ly, 0}; Point(4) = {0, ly, 0};
Line(1) = {1, 2}; Line(2) = {2, 3}; Line(3) = {3, 4}; Line(4) = {4, 1};
Curve Loop(1) = {1:4}; Plane Surface(1) = {1};
Transfinite Curve{1:4} = n + 1;
If (cells == 1)
  Transfinite Surface{1};
EndIf
If (cells > 0)
  Mesh.RecombinationAlgorithm = 0;
  Recombine Surface{1};
EndIf

Physical Curve("ymin") = {1}; Physical Curve("xmax") = {2};
Physical Curve("ymax") = {3}; Physical Curve("xmin") = {4};
Physical Surface("gas") = {1};
