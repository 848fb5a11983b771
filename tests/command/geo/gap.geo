// The unit square, `depth` thick, with the sides front and back and the wall rim. n cells lie along its edges, and `layers` across.
// cells: 0 tetrahedra, 1 hexahedra, 2 prisms.
DefineConstant[ depth = 0.001, n = 8, layers = 3, cells = 1 ];

Point(1) = {0, 0, 0}; Point(2) = {1, 0, 0}; Point(3) = {1, 1, 0}; Point(4) = {0, 1, 0};
Line(1) = {1, 2}; Line(2) = {2, 3}; Line(3) = {3, 4}; Line(4) = {4, 1};
Curve Loop(1) = {1:4}; Plane Surface(1) = {1};
Transfinite Curve{1:4} = n + 1;
If (cells == 1)
  Transfinite Surface{1}; Recombine Surface{1};
EndIf
If (cells == 0)
  out[] = Extrude {0, 0, depth} { Surface{1}; Layers{layers}; };
Else
  out[] = Extrude {0, 0, depth} { Surface{1}; Layers{layers}; Recombine; };
EndIf
Physical Surface("front") = {out[0]}; Physical Surface("back") = {1}; Physical Surface("rim") = {out[{2:5}]};
Physical Volume("gas") = {out[1]};
