library_sources += \
  %D%/batched_gmres.c %D%/batched_gmres.h \
  %D%/coarsening.c %D%/coarsening.h \
  %D%/multigrid.c %D%/multigrid.h \
  %D%/nvector.c %D%/nvector.h \
  %D%/recycled_space.c %D%/recycled_space.h \
  %D%/schwarz.c %D%/schwarz.h \
  %D%/sparsity.c %D%/sparsity.h \
  %D%/sundials.c %D%/sundials.h \
  %D%/vector_family.c %D%/vector_family.h \
  %D%/vectors.c %D%/vectors.h

kernel_sources += \
  %D%/vector_kernels.c
