// The section of a made-up rocket chamber and its bell nozzle about the x axis, in mm.
DefineConstant[ size = 9 ];

Point(1) = {0, 0, 0}; Point(2) = {0, 60, 0}; Point(3) = {120, 60, 0};
Point(4) = {160, 60, 0}; Point(5) = {170, 25, 0}; Point(6) = {200, 25, 0};
Point(7) = {220, 25, 0}; Point(8) = {250, 65, 0}; Point(9) = {360, 80, 0}; Point(10) = {360, 0, 0};
Point(11) = {200, 0, 0};
Line(1) = {1, 2}; Line(2) = {2, 3}; Bezier(3) = {3:6}; Bezier(4) = {6:9};
Line(5) = {9, 10}; Line(6) = {10, 11}; Line(7) = {11, 1};
Curve Loop(1) = {1:7}; Plane Surface(1) = {1};
MeshSize{:} = size; MeshSize{6, 11} = size/2;

Physical Curve("injector") = {1}; Physical Curve("chamber") = {2, 3};
Physical Curve("bell") = {4}; Physical Curve("exit") = {5};
Physical Surface("gas") = {1};
