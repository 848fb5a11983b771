/* The geometry with its boundary conditions, face by face.
 *
 * The gas's states and results belong to its points: the cells if any field is given in cells, and
 * else the vertices. The incident flux belongs to wall points, which lie where the scheme has its
 * unknowns. They are numbered as the geometry's wall nodes are, its boundary faces, or those faces'
 * corners. */
#ifndef MOLRAD_PROBLEM_SPACE_H
#define MOLRAD_PROBLEM_SPACE_H

#include "base/progress.h"
#include "field/cell_points.h"
#include "problem/periodic_transfer.h"
#include "problem/walls.h"

/* Where a scheme keeps intensities. */
enum placement { AT_VERTICES, IN_CELLS, AT_CELL_CORNERS };

/* A boundary face, or the part of it on one wall where a patch's edge crosses it. */
struct wall_face {
  size_t wall;          /* in struct walls */
  size_t boundary_face; /* of the geometry, whose corners it has */
  double centre[MAX_AXES];
  double area;
  size_t first_corner, corner_count;
};

/* The share of a wall face that belongs to one of its corners. */
struct wall_corner {
  uint32_t point; /* the wall point that gives its incident flux */
  uint32_t vertex;
  uint32_t node;   /* the same vertex, counted once for each side that it lies on */
  uint32_t beside; /* the point of the gas */
  double area;
  double share, node_share; /* of its wall point's area, and of its node's */
  struct wall_state state;
  double conducted_flux; /* W/m² into the wall, which an energy balance finds */
  /* W/m² into the wall by radiation, that a solve on a subdivided mesh finds beyond what the state
   * and the incident flux here give. */
  double unresolved_flux;

  const struct wall_optics *optics; /* its wall's */
  bool is_baffle;                   /* a window with gas behind it, */
  uint32_t beyond;                  /* which has this wall point */
  /* W/m², from the latest solve: what the wall gains because its emissivity is not the state's at
   * all wavenumbers, and what passes out through it less what comes in. */
  double spectral_flux, transmitted_flux;
};

static inline bool
corner_faces_surroundings(const struct wall_corner *corner)
{
  return optics_transmit(corner->optics) && !corner->is_baffle;
}

/* About the share of the incident flux that does not return to the gas, for preconditioners. */
double corner_absorptance(const struct wall_corner *corner);

/* W/m² that the wall absorbs less what it emits, from the incident flux at all wall points. */
static inline double
corner_radiative_flux(const struct wall_corner *corner, const double *incident_flux)
{
  return wall_net_flux(&corner->state, incident_flux[corner->point]) + corner->spectral_flux +
         corner->unresolved_flux;
}

/* W/m² into the wall by radiation and conduction, from the incident flux at all wall points. */
static inline double
corner_total_flux(const struct wall_corner *corner, const double *incident_flux)
{
  return corner_radiative_flux(corner, incident_flux) + corner->conducted_flux;
}

struct space {
  const struct geometry *geometry;
  const struct walls *walls;
  enum placement placement;

  bool in_cells;
  size_t point_count;
  const double *volume;            /* of each point */
  const struct cell_points *cells; /* NULL until they are needed */
  size_t wall_point_count;
  size_t first_wall_point[MAX_SIDES]; /* on a grid */
  struct wall_face *faces;
  size_t face_count;
  struct wall_corner *corners;
  size_t corner_count;
  struct periodic_transfer periodic;

  /* What leaves some wall depends on the direction: it is specular, or a baffle that is a window.
   */
  bool has_directional_walls;
  double (*smooth_normals)[MAX_AXES]; /* then, on a mesh: at the boundary faces' corners */
  size_t *faces_beyond; /* of each boundary face of such a baffle; NULL without windows on a mesh */
};

#define NO_FACE_BEYOND SIZE_MAX

/* W/m² by radiation into the wall, or out through a periodic side. */
static inline double
corner_net_flux(const struct space *space, const struct wall_corner *corner,
                const double *incident_flux)
{
  return corner_radiative_flux(corner, incident_flux) +
         periodic_net_flux(&space->periodic, corner->point, incident_flux);
}

/* The ranks among which it is divided, or NULL. Whatever sums over a space is collective among
 * them. */
static inline struct ranks *
space_ranks(const struct space *space)
{
  return geometry_ranks(space->geometry);
}

/* The geometry, the walls and the placement must be set, and the faces with their corners may be.
 * `progress`, which may be NULL, can cancel it. */
bool space_build(struct arena *arena, struct space *space, struct progress *progress,
                 molrad_error *error);

/* Makes `cells`, unless they are there. */
bool space_need_cells(struct arena *arena, struct space *space, molrad_error *error);

/* Chooses the gas's points. For cells, `cells` must be there. */
void space_set_points(struct space *space, bool in_cells);

/* A view with the vertices for points. The corners are shared, and keep their `beside`. */
static inline struct space
space_at_vertices(const struct space *space)
{
  struct space view = *space;
  view.in_cells = false;
  view.point_count = space->geometry->vertex_count;
  view.volume = space->geometry->volume;
  return view;
}

void space_point(const struct space *space, size_t point, double position[MAX_AXES]);

/* Over the gas's points, for space_sample. */
struct stencil space_stencil(const struct space *space, const double *position);

static inline double
space_sample(const struct space *space, const struct stencil *stencil, const double *values)
{
  return (space->in_cells ? cell_stencil_apply : stencil_apply)(stencil, values);
}

/* Updates the emissivities that depend on a temperature which was solved for or set; see
 * wall_follow_temperature. */
bool space_follow_temperatures(const struct space *space, molrad_error *error);

/* One that may reflect, or pass radiation on to other gas; or NULL. */
const struct wall *space_reflecting_wall(const struct space *space);

/* K, of the walls that emit and the surroundings behind windows; 0 if there are none. */
double space_hottest_wall(const struct space *space);

/* How many of a grid's vertices, or its cells, hold a scheme's unknowns along an axis. */
static inline size_t
space_unknowns_along(const struct space *space, size_t axis)
{
  return space->placement == AT_VERTICES ? space->geometry->grid->points[axis]
                                         : grid_cells(space->geometry->grid, axis);
}

/* How many wall points such a vertex or cell has on one side. They are numbered with the first
 * axis along the wall running fastest, and then by corner in the same way. */
static inline size_t
space_points_per_face(const struct space *space)
{
  return space->placement == AT_CELL_CORNERS ? two_to(space->geometry->grid->axes) / 2 : 1;
}

#endif
