library_sources += \
  %D%/axis_profile.c %D%/axis_profile.h \
  %D%/cell_average.c %D%/cell_average.h \
  %D%/cell_points.c %D%/cell_points.h \
  %D%/cell_quadrature.c %D%/cell_quadrature.h \
  %D%/curvature.c %D%/curvature.h \
  %D%/delaunay.c %D%/delaunay.h \
  %D%/field.c %D%/field.h \
  %D%/formula.c %D%/formula.h \
  %D%/formula_bounds.c %D%/formula_bounds.h \
  %D%/hull.c \
  %D%/interval.h \
  %D%/locator.c %D%/locator.h \
  %D%/point_set.c %D%/point_set.h \
  %D%/polynomial_fit.c %D%/polynomial_fit.h \
  %D%/scaled_field.c %D%/scaled_field.h \
  %D%/steps.c %D%/steps.h \
  %D%/triangulation.h \
  %D%/vertex_estimates.c %D%/vertex_estimates.h
