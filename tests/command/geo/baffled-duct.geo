// A plane square of side 2 with a baffle of no thickness from (1, 0.5) to (1, 1.5).
// The walls are baffle, west (x = 0) and sides.
Point(1) = {0, 0, 0}; Point(2) = {2, 0, 0}; Point(3) = {2, 2, 0}; Point(4) = {0, 2, 0};
Point(5) = {1, 0.5, 0}; Point(6) = {1, 1.5, 0};
Line(1) = {1, 2}; Line(2) = {2, 3}; Line(3) = {3, 4}; Line(4) = {4, 1}; Line(5) = {5, 6};
Curve Loop(1) = {1:4}; Plane Surface(1) = {1};
Curve{5} In Surface{1};
MeshSize{:} = 0.3;

Physical Curve("west") = {4}; Physical Curve("sides") = {1:3}; Physical Curve("baffle") = {5};
Physical Surface("gas") = {1};
