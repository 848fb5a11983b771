/* The results as VTK unstructured grids, for ParaView. The shape's axes become x, y and z in order,
 * so that a cylinder's section lies in the x-y plane with its axis along y. Both functions write a
 * struct results. */
#ifndef MOLRAD_IO_RESULTS_VTU_H
#define MOLRAD_IO_RESULTS_VTU_H

#include <stdio.h>

/* The columns of the field as point data, and the flux vector as `q`. */
void vtu_write_field(FILE *file, const void *results);

/* A cell for each wall face, with the table's columns as cell data. `wall` is an index: the field
 * data hold it under each wall's name. */
void vtu_write_walls(FILE *file, const void *results);

#endif
