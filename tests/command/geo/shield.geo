// A unit square with a thin wall across it at y = 0.5. Walls: hot (y = 0), cold, shield, ends.
Point(1) = {0, 0, 0}; Point(2) = {1, 0, 0}; Point(3) = {1, 0.5, 0};
Point(4) = {0, 0.5, 0}; Point(5) = {1, 1, 0}; Point(6) = {0, 1, 0};
Line(1) = {1, 2}; Line(2) = {2, 3}; Line(3) = {3, 4}; Line(4) = {4, 1};
Line(5) = {3, 5}; Line(6) = {5, 6}; Line(7) = {6, 4};
Curve Loop(1) = {1, 2, 3, 4}; Plane Surface(1) = {1};
Curve Loop(2) = {-3, 5, 6, 7}; Plane Surface(2) = {2};
Mesh.MeshSizeMax = 0.15;
Physical Surface("air") = {1, 2};
Physical Curve("hot") = {1}; Physical Curve("cold") = {6};
Physical Curve("shield") = {3}; Physical Curve("ends") = {2, 4, 5, 7};
