/* A mesh as the kernels read it. Cells and faces are renumbered for the cache. */
#ifndef MOLRAD_RTE_ORDINATES_MESH_SWEEP_CELLS_H
#define MOLRAD_RTE_ORDINATES_MESH_SWEEP_CELLS_H

#include "problem/space.h"
#include "rte/ordinates/mesh/cell_numbering.h"

/* A symmetric matrix is kept as its lower triangle, row by row. */
enum { SYMMETRIC_ENTRIES = 6 };

static inline size_t
symmetric_entry(size_t i, size_t j)
{
  return i > j ? i * (i + 1) / 2 + j : j * (j + 1) / 2 + i;
}

/* Where a face meets a wall point. */
struct wall_link {
  uint32_t point, side;
  uint32_t inside;       /* of cvfem: the vertex */
  double area[MAX_AXES]; /* its share of the outward area vector */
  double share;          /* of the face's area */

  /* Of `linear`, in m. The moment is the face's mean of (x - centroid) times its shape function. */
  double offset[MAX_AXES]; /* from the cell's centre */
  double moment[MAX_AXES];

  const struct symmetry_plane *plane; /* NULL on other walls */
  size_t place;                       /* among that plane's links */
  size_t cell;                        /* that it lies on; set only if there are planes */
};

struct cell_measure {
  double volume;
  double height; /* m: the mean over its faces */
};

/* What `linear` needs besides. Its unknowns are the intensity at a cell's centre and its gradient.
 */
struct cell_moments {
  double enclosed;                /* the volume within the faces, as they are integrated here */
  double mass[SYMMETRIC_ENTRIES]; /* the integral of (x - centre)(x - centre)ᵀ */
  double lumping; /* the factor by which that grows if it is lumped at the corners */
};

struct face_moments {
  double offsets[2][MAX_AXES];      /* of its centroid, from the centre of either cell */
  double spread[SYMMETRIC_ENTRIES]; /* its mean of (x - centroid)(x - centroid)ᵀ */
};

/* The integral of n (x - centroid)ᵀ over a face, which is 0 if it is flat. */
struct face_warp {
  double of[MAX_AXES][MAX_AXES];
};

/* About an axis: the integrals of φ_i φ_j/r over a cell, for φ = 1, r - r_c and z - z_c. */
struct ring {
  double of[3][3];
};

/* Lists are compressed rows. The inner faces come first, in all and in each cell's list. A face on
 * a wall is a boundary face, or for `linear` a flat piece of one. The axis has none.
 * In a subdomain, ghosts follow the rank's own cells, and the last inner faces lead to the first of
 * them; see ghost_cells.h. */
struct sweep_cells {
  size_t dimensions;
  bool axisymmetric;
  size_t slope_count; /* unknowns in a cell besides its mean */
  size_t count, own_count, face_count, inner_face_count, shared_count;
  struct halo ghosts, mesh_ghosts; /* from the cells as they are numbered here, and in the mesh */
  const struct tree_node *tree;

  uint32_t *mesh_cells; /* the mesh's number of each; a ghost keeps its own */
  bool *is_simplex;
  uint32_t *first_face;
  uint32_t *faces;      /* twice the face's number, plus 1 for its second cell */
  uint32_t *neighbours; /* beyond the same faces; `count` at a wall */
  struct cell_measure *measures;
  double (*centres)[MAX_AXES];
  double (*areas)[MAX_AXES]; /* out of each face's first cell */
  struct ring *rings;        /* NULL unless it is axisymmetric */

  struct cell_moments *cell_moments; /* NULL without slopes, like the next */
  struct face_moments *face_moments;
  struct arena *face_arena; /* holds those alone: single precision has no more use for them */
  struct face_warp *warps;  /* NULL if all faces are flat */

  uint32_t *first_corner; /* NULL if neither data at vertices nor scattering needs the corners */
  uint32_t *corners;      /* the mesh's vertices */
  double *shares;         /* of the cell's volume */

  uint32_t *first_wall_link; /* of each face on a wall */
  struct wall_link *wall_links;
  size_t wall_link_count;
};

bool sweep_cells_create(struct arena *arena, const struct space *space, bool scatters,
                        size_t threads, struct sweep_cells *swept, molrad_error *error);

/* An estimate of what that takes. */
double sweep_cells_bytes(const struct space *space);

static inline size_t
first_shared_face(const struct sweep_cells *cells)
{
  return cells->inner_face_count - cells->shared_count;
}

/* For the ghost beyond a shared face. */
static inline size_t
cell_beside_ghost(const struct sweep_cells *cells, size_t ghost)
{
  return cells->neighbours[cells->first_face[ghost]];
}

static inline const struct wall_link *
first_link_of(const struct sweep_cells *cells, size_t face)
{
  return cells->wall_links + cells->first_wall_link[face - cells->inner_face_count];
}

/* The vertices keep the mesh's order. So a loop over the cells fetches what the next one has in an
 * array over the vertices, with `count` values for each. */
static inline __attribute__((always_inline)) void
prefetch_next_corners(const struct sweep_cells *cells, size_t cell, const double *array,
                      size_t count)
{
  const size_t end = cells->first_corner[size_min(cell + 2, cells->count)];
  for (size_t i = cells->first_corner[cell + 1]; i < end; i++)
    __builtin_prefetch(array + cells->corners[i] * count);
}

/* m: slopes are multiplied by this where they share a vector with intensities. */
static inline double
slope_length(const struct sweep_cells *cells, size_t cell)
{
  return 0.25 * cells->measures[cell].height;
}

#endif
