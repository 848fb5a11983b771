// The swirl chamber of Joseph et al. (2009), in mm: 86 square and 110 long, along x. The paper
// gives only the contraction, 6:1, of the exhaust duct; its shape here is made up.
SetFactory("OpenCASCADE");
DefineConstant[ size = 6 ];

duct = Sqrt(86^2/6/Pi);
Box(1) = {0, -43, -43, 110, 86, 86};
Cone(2) = {110, 0, 0, 20, 0, 0, 38, duct};
Cylinder(3) = {130, 0, 0, 30, 0, 0, duct};
BooleanUnion(4) = { Volume{1}; Delete; }{ Volume{2, 3}; Delete; };

// Cells are smallest about the flame.
Field[1] = Cylinder;
Field[1].XCenter = 20; Field[1].XAxis = 25; Field[1].YAxis = 0; Field[1].ZAxis = 0;
Field[1].Radius = 36; Field[1].VIn = 0.4*size; Field[1].VOut = size;

// At a probe, div q is interpolated from the vertices around it, and it changes sign within a few mm.
// So the line of the probes gets much smaller cells.
Field[2] = Box;
Field[2].XMin = 19; Field[2].XMax = 21; Field[2].YMin = -1; Field[2].YMax = 43; Field[2].ZMin = -1; Field[2].ZMax = 1;
Field[2].VIn = 0.08*size; Field[2].VOut = size; Field[2].Thickness = 2*size;
Field[3] = Min; Field[3].FieldsList = {1, 2};
Background Field = 3;
Mesh.MeshSizeExtendFromBoundary = 0; Mesh.MeshSizeFromPoints = 0;

dome[] = Surface In BoundingBox{-1, -44, -44, 1, 44, 44};
outlet[] = Surface In BoundingBox{159, -44, -44, 161, 44, 44};
exhaust[] = Surface In BoundingBox{109, -44, -44, 161, 44, 44}; exhaust[] -= outlet[];
liner[] = Surface{:}; liner[] -= {dome[], outlet[], exhaust[]};
Physical Surface("dome") = dome[]; Physical Surface("liner") = liner[];
Physical Surface("exhaust") = exhaust[]; Physical Surface("outlet") = outlet[];
Physical Volume("gas") = {4};
