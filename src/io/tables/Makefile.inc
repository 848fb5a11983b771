library_sources += \
  %D%/albdf_files.c %D%/albdf_files.h \
  %D%/axes.c \
  %D%/cells.c %D%/cells.h \
  %D%/cfd_post.c \
  %D%/column_header.c %D%/column_header.h \
  %D%/column_values.c \
  %D%/columns.c %D%/columns.h \
  %D%/composition.c %D%/composition.h \
  %D%/dataset.c %D%/dataset.h \
  %D%/delimited.c \
  %D%/em2c.c %D%/em2c.h \
  %D%/fluent_plot.c \
  %D%/header_names.c %D%/header_names.h \
  %D%/layout.c %D%/layout.h \
  %D%/noted_pressure.c %D%/noted_pressure.h \
  %D%/notes.c %D%/notes.h \
  %D%/openfoam_name.c \
  %D%/pressure.c %D%/pressure.h \
  %D%/repeats.c \
  %D%/soot.c \
  %D%/species.c %D%/species.h \
  %D%/spectrum_table.c %D%/spectrum_table.h \
  %D%/table.c %D%/table.h \
  %D%/tecplot.c %D%/tecplot.h \
  %D%/tecplot_cells.c \
  %D%/tecplot_scanner.c \
  %D%/tecplot_values.c \
  %D%/unused.c \
  %D%/velocity.c
