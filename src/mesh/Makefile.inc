library_sources += \
  %D%/boundary_face.c \
  %D%/box_tree.c %D%/box_tree.h \
  %D%/cell_links.c \
  %D%/cell_list.c %D%/cell_list.h \
  %D%/cell_outline.c %D%/cell_outline.h \
  %D%/element.c %D%/element.h \
  %D%/extrusion.c %D%/extrusion.h \
  %D%/geometry.h \
  %D%/grid.c %D%/grid.h \
  %D%/grid_geometry.c \
  %D%/mesh.h \
  %D%/mesh_arrays.c %D%/mesh_arrays.h \
  %D%/mesh_build.c %D%/mesh_build.h \
  %D%/mesh_from_faces.c \
  %D%/mesh_gas.c \
  %D%/mesh_geometry.c \
  %D%/mesh_hanging.c \
  %D%/mesh_part.c %D%/mesh_part.h \
  %D%/mesh_patches.c \
  %D%/mesh_repair.c \
  %D%/mesh_seams.c \
  %D%/mesh_search.c %D%/mesh_search.h \
  %D%/mesh_sharing.c \
  %D%/mesh_sides.c \
  %D%/mesh_stages.h \
  %D%/mesh_vertices.c \
  %D%/partition.c %D%/partition.h \
  %D%/raw_mesh.h \
  %D%/rigid_motion.h \
  %D%/ring.c \
  %D%/shape.c %D%/shape.h \
  %D%/stencil.h \
  %D%/stiffness.c %D%/stiffness.h \
  %D%/subdivision.c %D%/subdivision.h \
  %D%/subdivision_facets.c %D%/subdivision_facets.h \
  %D%/subdivision_plane.c \
  %D%/subdivision_solid.c \
  %D%/subdivision_stages.c %D%/subdivision_stages.h \
  %D%/subdivision_transfer.c %D%/subdivision_transfer.h \
  %D%/subdomain.c %D%/subdomain.h \
  %D%/triangles.c %D%/triangles.h \
  %D%/vertex_sets.c %D%/vertex_sets.h
