/* The ways that a mesh's symmetry planes face. */
#ifndef MOLRAD_RTE_MIRROR_NORMALS_H
#define MOLRAD_RTE_MIRROR_NORMALS_H

#include "mesh/geometry.h"
#include "problem/walls.h"

#define SAME_NORMAL 2e-3 /* rad: what coordinates in single precision can leave */

enum { MAX_MIRRORS = 64 };

struct mirror_normal {
  double normal[MAX_AXES], area; /* a unit vector out of the gas, and m² */
  size_t side;                   /* the first that faces this way */
};

struct mirror_normals {
  struct mirror_normal list[MAX_MIRRORS]; /* any further ones are left out */
  size_t count;
};

/* In a subdomain it is collective, and finds those of the whole mesh. */
bool mirror_normals_find(const struct mesh *mesh, const struct walls *walls,
                         struct mirror_normals *mirrors, molrad_error *error);

#endif
