library_sources += \
  %D%/gmsh.c %D%/gmsh.h \
  %D%/gmsh_data.c \
  %D%/gmsh_groups.c \
  %D%/gmsh_mesh.c \
  %D%/gmsh_repeats.c \
  %D%/gmsh_stream.c %D%/gmsh_stream.h \
  %D%/mesh_file.c %D%/mesh_file.h \
  %D%/mesh_format.c %D%/mesh_format.h \
  %D%/mesh_parts.c %D%/mesh_parts.h \
  %D%/mesh_parts_faces.c \
  %D%/mesh_parts_points.c \
  %D%/mesh_reading.c %D%/mesh_reading.h \
  %D%/mesh_rows.c %D%/mesh_rows.h \
  %D%/mesh_table.c \
  %D%/tag_index.c %D%/tag_index.h \
  %D%/vtk_list.c %D%/vtk_list.h \
  %D%/vtu.c %D%/vtu.h \
  %D%/vtu_array.c \
  %D%/vtu_cells.c \
  %D%/vtu_faces.c \
  %D%/vtu_groups.c \
  %D%/vtu_outline.c \
  %D%/xml.c %D%/xml.h
