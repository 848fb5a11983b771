// The section about the y axis of two concentric spheres, with walls inner and outer.
DefineConstant[ inner = 0.5, inner_size = 0.04, outer_size = 0.04 ];

Point(1) = {0, 0, 0};
Point(2) = {0, -1, 0, outer_size}; Point(3) = {1, 0, 0, outer_size}; Point(4) = {0, 1, 0, outer_size};
Point(5) = {0, -inner, 0, inner_size}; Point(6) = {inner, 0, 0, inner_size}; Point(7) = {0, inner, 0, inner_size};
Circle(1) = {2, 1, 3}; Circle(2) = {3, 1, 4}; Line(3) = {4, 7};
Circle(4) = {7, 1, 6}; Circle(5) = {6, 1, 5}; Line(6) = {5, 2};
Curve Loop(1) = {1:6}; Plane Surface(1) = {1};

Physical Curve("outer") = {1, 2}; Physical Curve("inner") = {4, 5};
Physical Surface("gas") = {1};
