// A rectangle in the x-y plane with walls left, right, outer and, off the x axis, inner.
// With `angle` (in degrees) it becomes a wedge about x, and with `thickness` a slab, of one cell between front and back.
// The wedge is cut off flat, so its middle plane is the rectangle. cells: 0 triangles, 1 quadrilaterals.
// With named = 0, a wedge or a slab has no surface groups.
DefineConstant[ angle = 0, thickness = 0, inner = 0, cells = 1, n = 8, one_side = 0, named = 1 ];

half = angle * Pi / 360;
Point(1) = {0, inner, -inner * Tan(half)}; Point(2) = {1, inner, -inner * Tan(half)};
Point(3) = {1, 0.5, -0.5 * Tan(half)}; Point(4) = {0, 0.5, -0.5 * Tan(half)};
Line(1) = {1, 2}; Line(2) = {2, 3}; Line(3) = {3, 4}; Line(4) = {4, 1};
Curve Loop(1) = {1:4}; Plane Surface(1) = {1};
Transfinite Curve{1, 3} = 2 * n + 1; Transfinite Curve{2, 4} = n + 1; Transfinite Surface{1};
If (cells == 1)
  Recombine Surface{1};
EndIf

If (angle == 0 && thickness == 0)
  Physical Curve("right") = {2}; Physical Curve("outer") = {3}; Physical Curve("left") = {4};
  Physical Curve("inner") = {1};
  Physical Surface("gas") = {1};
Else
  If (angle)
    out[] = Extrude {{1, 0, 0}, {0, 0, 0}, 2 * half} { Surface{1}; Layers{1}; Recombine; };
  Else
    out[] = Extrude {0, 0, thickness} { Surface{1}; Layers{1}; Recombine; };
  EndIf
  last = #out[] - 1;
  Physical Surface("right") = {out[last - 2]}; Physical Surface("outer") = {out[last - 1]};
  Physical Surface("left") = {out[last]};
  If (last == 5)
    Physical Surface("inner") = {out[2]};
  EndIf
  If (one_side)
    Physical Surface("front") = {1, out[0]};
  Else
    Physical Surface("front") = {out[0]}; Physical Surface("back") = {1};
  EndIf
  If (!named)
    Delete Physicals;
  EndIf
  Physical Volume("gas") = {out[1]};
EndIf
