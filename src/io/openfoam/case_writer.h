/* The files of an OpenFOAM case that holds results. Each function is a `write` of an output_file.
 */
#ifndef MOLRAD_IO_OPENFOAM_CASE_WRITER_H
#define MOLRAD_IO_OPENFOAM_CASE_WRITER_H

#include <stdio.h>

#include "io/openfoam/poly_mesh.h"

/* For a struct foam_mesh, in the format that it was read in. */
void foam_write_points(FILE *file, const void *mesh);
void foam_write_faces(FILE *file, const void *mesh);
void foam_write_owner(FILE *file, const void *mesh);
void foam_write_neighbour(FILE *file, const void *mesh);
void foam_write_boundary(FILE *file, const void *mesh);

/* For the name of controlDict, fvSchemes or fvSolution: the least that OpenFOAM's utilities need.
 */
void foam_write_system_file(FILE *file, const void *name);

struct foam_result_field {
  const struct foam_mesh *mesh;
  const char *name, *dimensions;
  size_t components;
  const double *in_cells[MAX_AXES]; /* NULL for 0 */
  const double *on_faces;           /* of the boundary; NULL for the cells' values */
};

void foam_write_field(FILE *file, const void *field);

#endif
