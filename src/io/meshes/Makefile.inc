library_sources += \
  %D%/gmsh.c %D%/gmsh.h \
  %D%/gmsh_data.c \
  %D%/gmsh_groups.c \
  %D%/gmsh_mesh.c \
  %D%/gmsh_repeats.c \
  %D%/gmsh_stream.c %D%/gmsh_stream.h \
  %D%/mesh_file.c %D%/mesh_file.h \
  %D%/mesh_reading.c %D%/mesh_reading.h \
  %D%/mesh_rows.c %D%/mesh_rows.h \
  %D%/mesh_table.c \
  %D%/tag_index.c %D%/tag_index.h \
  %D%/vtu.c %D%/vtu.h \
  %D%/vtu_array.c \
  %D%/vtu_cells.c \
  %D%/vtu_faces.c \
  %D%/vtu_groups.c \
  %D%/vtu_outline.c
