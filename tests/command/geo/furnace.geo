// A furnace of 2 x 1 x 1 m about a meshed load of 0.8 x 0.4 x 0.3 m, which touches no wall.
// The volumes are `gas` and `load`. The faces of the load have no group of their own; the
// furnace's are `roof`, `floor` and, with named_sides = 1, `sides`.
SetFactory("OpenCASCADE");
DefineConstant[ size = 0.25, named_sides = 1 ];

Box(1) = {0, 0, 0, 2, 1, 1}; Box(2) = {0.6, 0.3, 0.2, 0.8, 0.4, 0.3};
BooleanDifference(3) = { Volume{1}; Delete; }{ Volume{2}; };
Coherence;
MeshSize{:} = size;

e = 1e-3;
roof[] = Surface In BoundingBox{-e, -e, 1 - e, 2 + e, 1 + e, 1 + e};
floor[] = Surface In BoundingBox{-e, -e, -e, 2 + e, 1 + e, e};
sides[] = Surface{:}; sides[] -= {roof[], floor[], Abs(Boundary{ Volume{2}; })};
Physical Surface("roof") = roof[]; Physical Surface("floor") = floor[];
If (named_sides)
  Physical Surface("sides") = sides[];
EndIf
Physical Volume("gas") = {3}; Physical Volume("load") = {2};
