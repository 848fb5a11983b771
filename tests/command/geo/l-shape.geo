// An L: the square of side 2 without its corner x > 1, y > 1. It is plane if depth is 0.
// The ends of its arms are the walls east (x = 2) and north (y = 2); the others are `sides`.
DefineConstant[ depth = 1, size = 0.35 ];

Point(1) = {0, 0, 0}; Point(2) = {2, 0, 0}; Point(3) = {2, 1, 0};
Point(4) = {1, 1, 0}; Point(5) = {1, 2, 0}; Point(6) = {0, 2, 0};
For k In {1:6}
  Line(k) = {k, k % 6 + 1};
EndFor
Curve Loop(1) = {1:6}; Plane Surface(1) = {1};
MeshSize{:} = size;

If (depth == 0)
  Physical Curve("east") = {2}; Physical Curve("north") = {5};
  Physical Curve("sides") = {1, 3, 4, 6};
  Physical Surface("gas") = {1};
Else
  made[] = Extrude {0, 0, depth} { Surface{1}; };
  Physical Surface("east") = {made[3]}; Physical Surface("north") = {made[6]};
  Physical Surface("sides") = {1, made[{0, 2, 4, 5, 7}]};
  Physical Volume("gas") = {made[1]};
EndIf
