// A box from the origin to (lx, ly, lz), with walls xmin ... zmax and the volume `gas`.
// cells: 0 tetrahedra, 1 hexahedra, 2 prisms, 3 all three and pyramids. n cells lie along an edge.
DefineConstant[ lx = 1, ly = 1, lz = 1, n = 4, cells = 0 ];

// The floor is in two halves where they are to hold different cells.
Point(1) = {0, 0, 0}; Point(2) = {lx, 0, 0}; Point(3) = {lx, ly, 0}; Point(4) = {0, ly, 0};
Line(2) = {2, 3}; Line(4) = {4, 1};
If (cells == 3)
  Point(5) = {lx/2, 0, 0}; Point(6) = {lx/2, ly, 0};
  Line(1) = {1, 5}; Line(3) = {6, 4}; Line(5) = {5, 6}; Line(6) = {5, 2}; Line(7) = {3, 6};
  Curve Loop(1) = {1, 5, 3, 4}; Curve Loop(2) = {6, 2, 7, -5};
  Plane Surface(1) = {1}; Plane Surface(2) = {2};
  Transfinite Curve{2, 4, 5} = n + 1; Transfinite Curve{1, 3, 6, 7} = Ceil(n/2) + 1;
Else
  Line(1) = {1, 2}; Line(3) = {3, 4};
  Curve Loop(1) = {1:4}; Plane Surface(1) = {1};
  Transfinite Curve{1:4} = n + 1;
EndIf
If (cells == 1 || cells == 3)
  Transfinite Surface{1}; Recombine Surface{1};
EndIf

If (cells == 0)
  Extrude {0, 0, lz} { Surface{1}; }
  Transfinite Curve{:} = n + 1;
ElseIf (cells == 3)
  lower[] = Extrude {0, 0, lz/2} { Surface{1, 2}; Layers{Ceil(n/2)}; Recombine; };
  Extrude {0, 0, lz/2} { Surface{lower[0], lower[6]}; }
Else
  Extrude {0, 0, lz} { Surface{1}; Layers{n}; Recombine; }
EndIf
Mesh.MeshSizeMax = Max(lx, Max(ly, lz))/n;

e = 1e-6;
Physical Surface("xmin") = Surface In BoundingBox{-e, -e, -e, e, ly + e, lz + e};
Physical Surface("xmax") = Surface In BoundingBox{lx - e, -e, -e, lx + e, ly + e, lz + e};
Physical Surface("ymin") = Surface In BoundingBox{-e, -e, -e, lx + e, e, lz + e};
Physical Surface("ymax") = Surface In BoundingBox{-e, ly - e, -e, lx + e, ly + e, lz + e};
Physical Surface("zmin") = Surface In BoundingBox{-e, -e, -e, lx + e, ly + e, e};
Physical Surface("zmax") = Surface In BoundingBox{-e, -e, lz - e, lx + e, ly + e, lz + e};
Physical Volume("gas") = Volume{:};
