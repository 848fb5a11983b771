// The section of a cylinder about the y axis, with walls side, bottom and top.
// cells: 0 triangles, 1 a grid of quadrilaterals. With along_x = 1 the axis is x.
DefineConstant[ radius = 1, length = 2, nr = 8, nz = 16, cells = 0, along_x = 0 ];

Point(1) = {0, 0, 0};
If (along_x)
  Point(2) = {0, radius, 0}; Point(3) = {length, radius, 0}; Point(4) = {length, 0, 0};
Else
  Point(2) = {radius, 0, 0}; Point(3) = {radius, length, 0}; Point(4) = {0, length, 0};
EndIf
Line(1) = {1, 2}; Line(2) = {2, 3}; Line(3) = {3, 4}; Line(4) = {4, 1};
Curve Loop(1) = {1:4}; Plane Surface(1) = {1};
Transfinite Curve{1, 3} = nr + 1; Transfinite Curve{2, 4} = nz + 1;
If (cells == 1)
  Transfinite Surface{1}; Recombine Surface{1};
EndIf

Physical Curve("bottom") = {1}; Physical Curve("side") = {2}; Physical Curve("top") = {3};
Physical Surface("gas") = {1};
