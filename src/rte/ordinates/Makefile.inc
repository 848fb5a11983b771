library_sources += \
  %D%/cell_gradients.c %D%/cell_gradients.h \
  %D%/dsa.c %D%/dsa.h \
  %D%/increments.c %D%/increments.h \
  %D%/mol.c %D%/mol.h \
  %D%/mol_linear_solver.c %D%/mol_linear_solver.h \
  %D%/narrow_gaps.c %D%/narrow_gaps.h \
  %D%/operator.c %D%/operator.h \
  %D%/ordinates.c %D%/ordinates.h \
  %D%/plan.c %D%/plan.h \
  %D%/scheme.c %D%/scheme.h \
  %D%/transport.c %D%/transport.h \
  %D%/wall_reflection.c %D%/wall_reflection.h
