library_sources += \
  %D%/cell_average.c %D%/cell_average.h \
  %D%/cell_points.c %D%/cell_points.h \
  %D%/delaunay.c %D%/delaunay.h \
  %D%/field.c %D%/field.h \
  %D%/formula.c %D%/formula.h \
  %D%/formula_bounds.c %D%/formula_bounds.h \
  %D%/hull.c \
  %D%/interval.h \
  %D%/locator.c %D%/locator.h \
  %D%/point_set.c %D%/point_set.h \
  %D%/polynomial_fit.c %D%/polynomial_fit.h \
  %D%/triangulation.h
