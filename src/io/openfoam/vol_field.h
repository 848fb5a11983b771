/* A volScalarField: its values in the cells, and its patches' entries. */
#ifndef MOLRAD_IO_OPENFOAM_VOL_FIELD_H
#define MOLRAD_IO_OPENFOAM_VOL_FIELD_H

#include "io/openfoam/case.h"

struct foam_field {
  const struct foam_dictionary **parts; /* NULL if it is not loaded */
  const char *path;                     /* of the first, in the case's arena */
};

bool foam_field_load(struct arena *arena, const struct foam_case *foam, size_t time,
                     const char *name, struct foam_field *field);

/* Fails unless all are finite. */
bool foam_field_cells(const struct foam_case *foam, const struct foam_field *field, double *values);

/* Both of those, for the fields' time. Returns the path, or NULL on failure. */
const char *foam_read_cells(const struct foam_case *foam, const char *name, double *values);

/* By the patch's name, or else its groups, or else a regular expression. NULL if there is none. */
const struct foam_dictionary *foam_patch_entries(const struct foam_dictionary *patches,
                                                 const struct foam_patch *patch, const char *name);

/* The same in a field's boundaryField. */
const struct foam_dictionary *foam_field_condition(const struct foam_field *field,
                                                   const struct foam_patch *patch,
                                                   const struct foam_piece *piece);

/* Reads an entry into the piece's places among `values`, which are the whole patch's. */
bool foam_piece_values(const struct foam_dictionary *condition, const char *key,
                       const struct foam_piece *piece, double *values, molrad_error *error);

static inline size_t
foam_piece_face(const struct foam_piece *piece, size_t index)
{
  return piece->faces ? piece->faces[index] : index;
}

/* 1 if the values are all alike, else their count. */
size_t foam_distinct_count(const double *values, size_t count);

#endif
