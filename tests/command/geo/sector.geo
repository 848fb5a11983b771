// `copies` sectors of 360°/`sectors` between two radii about the z axis. Unless they close the ring,
// the sides are `first` and `last`. The other walls are inner, outer, and in a solid bottom and top.
// With height 0 it is plane. With `size` 0 the cells are quadrilaterals or hexahedra, n along each edge.
// Else they are triangles or tetrahedra, and finer at the last side, so that the sides' faces differ.
DefineConstant[ sectors = 6, copies = 1, inner = 0.5, outer = 1, height = 0, n = 6, size = 0 ];

Point(1) = {0, 0, 0};
rays = (copies == sectors) ? copies : copies + 1;
For k In {0 : rays - 1}
  a = 2 * Pi * k / sectors;
  h = size ? size * (k ? 0.7 : 1) : 1;
  Point(100 + k) = {inner * Cos(a), inner * Sin(a), 0, h};
  Point(200 + k) = {outer * Cos(a), outer * Sin(a), 0, h};
  Line(100 + k) = {100 + k, 200 + k};
EndFor
For k In {0 : copies - 1}
  next = (k + 1) % rays;
  Circle(200 + k) = {100 + k, 1, 100 + next};
  Circle(300 + k) = {200 + k, 1, 200 + next};
  Curve Loop(k + 1) = {100 + k, 300 + k, -(100 + next), -(200 + k)};
  Plane Surface(k + 1) = {k + 1};
EndFor
If (!size)
  Transfinite Curve{:} = n + 1; Transfinite Surface{:}; Recombine Surface{:};
EndIf

If (!height)
  Physical Curve("inner") = {200 : 199 + copies}; Physical Curve("outer") = {300 : 299 + copies};
  If (copies < sectors)
    Physical Curve("first") = {100}; Physical Curve("last") = {100 + copies};
  EndIf
  Physical Surface("gas") = {1 : copies};
Else
  For k In {0 : copies - 1}
    If (size)
      made[] = Extrude {0, 0, height} { Surface{k + 1}; };
    Else
      made[] = Extrude {0, 0, height} { Surface{k + 1}; Layers{n}; Recombine; };
    EndIf
    tops[k] = made[0]; solids[k] = made[1]; starts[k] = made[2];
    outers[k] = made[3]; ends[k] = made[4]; inners[k] = made[5];
  EndFor
  Physical Surface("inner") = {inners[]}; Physical Surface("outer") = {outers[]};
  Physical Surface("bottom") = {1 : copies}; Physical Surface("top") = {tops[]};
  If (copies < sectors)
    Physical Surface("first") = {starts[0]}; Physical Surface("last") = {ends[copies - 1]};
  EndIf
  Physical Volume("gas") = {solids[]};
EndIf
