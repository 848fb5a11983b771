#include "post/vertex_fields.h"

#include "base/vector_algebra.h"
#include "post/undershoots.h"

/* The cosine of 40°: faces that meet at a sharper angle form an edge. */
#define SMOOTH 0.766

/* Walls that meet at other than right angles are satisfied in turn, this many times. */
enum { ROUNDS = 4 };

/* Sums over the faces at a vertex that are about parallel, each weighted by its area there. */
struct wall_plane {
  double normal[MAX_AXES], net_flux, area;
};

/* A vertex of the boundary, and the planes that meet there. */
struct wall_vertex {
  size_t vertex, count;
  struct wall_plane planes[MAX_AXES];
};

static void
add_corner(struct wall_vertex *at, const double *normal, double area, double net_flux)
{
  struct wall_plane *plane = at->planes;
  while (plane < at->planes + at->count &&
         inner_product(plane->normal, normal) < SMOOTH * plane->area)
    plane++;
  if (plane == at->planes + MAX_AXES)
    return;
  at->count += plane == at->planes + at->count;
  for (size_t axis = 0; axis < MAX_AXES; axis++)
    plane->normal[axis] += area * normal[axis];
  plane->net_flux += area * net_flux;
  plane->area += area;
}

static void
impose_at_vertex(const struct wall_vertex *at, size_t axes, double *const *flux)
{
  for (size_t turn = 0; turn < (at->count > 1 ? ROUNDS * at->count : 1); turn++) {
    const struct wall_plane *plane = &at->planes[turn % at->count];
    const double length = sqrt(inner_product(plane->normal, plane->normal));
    double along = 0.0;
    for (size_t axis = 0; axis < axes; axis++)
      along += plane->normal[axis] / length * flux[axis][at->vertex];
    for (size_t axis = 0; axis < axes; axis++) {
      const double component = plane->normal[axis] / length;
      flux[axis][at->vertex] -= component * along;
      flux[axis][at->vertex] += component * plane->net_flux / plane->area;
    }
  }
}

static bool
impose_normal_flux(const struct space *space, struct radiation *radiation, molrad_error *error)
{
  struct arena work = {0};
  struct wall_vertex *vertices =
      arena_alloc(&work, space->geometry->wall_node_count, sizeof *vertices, error);
  uint32_t *numbers = arena_alloc(&work, space->geometry->vertex_count, sizeof *numbers, error);
  const bool ready = vertices && numbers;
  uint32_t count = 0;
  for (size_t f = 0; ready && f < space->face_count; f++) {
    const struct wall_face *face = &space->faces[f];
    double normal[MAX_AXES] = {0};
    geometry_face_normal(space->geometry, face->boundary_face, normal);
    for (size_t i = 0; face->area > 0.0 && i < face->corner_count; i++) {
      const struct wall_corner *corner = &space->corners[face->first_corner + i];
      if (!numbers[corner->vertex]) { /* they count from 1 */
        vertices[count].vertex = corner->vertex;
        numbers[corner->vertex] = ++count;
      }
      add_corner(&vertices[numbers[corner->vertex] - 1], normal, corner->area,
                 corner_net_flux(space, corner, radiation->incident_flux));
    }
  }
  for (size_t i = 0; i < count; i++) {
    impose_at_vertex(&vertices[i], space->geometry->shape->axes, radiation->flux);
    double position[MAX_AXES];
    geometry_vertex(space->geometry, vertices[i].vertex, position);
    if (space->geometry->shape->axisymmetric && position[0] == 0.0)
      radiation->flux[0][vertices[i].vertex] = 0.0;
  }
  arena_release(&work);
  return ready;
}

bool
radiation_finish(const struct enclosure *enclosure, struct radiation *radiation,
                 molrad_error *error)
{
  const struct space *space = &enclosure->space;
  if (!problem_needs_balance(enclosure->problem) &&
      !remove_undershoots(enclosure, radiation->incident_flux, error))
    return false;
  for (size_t point = 0; point < space->point_count; point++)
    radiation->incident_radiation[point] = real_max(radiation->incident_radiation[point], 0.0);
  return space->in_cells || impose_normal_flux(space, radiation, error);
}

bool
radiation_at_vertices(struct arena *arena, const struct space *space,
                      const struct radiation *radiation, struct radiation *means,
                      molrad_error *error)
{
  *means = *radiation;
  double **const fields[] = {&means->div_q,   &means->emission, &means->incident_radiation,
                             &means->flux[0], &means->flux[1],  &means->flux[2]};
  for (size_t i = 0; i < COUNT_OF(fields) && *fields[i]; i++) {
    const double *in_cells = *fields[i];
    if (!(*fields[i] = arena_alloc(arena, space->geometry->vertex_count, sizeof(double), error)))
      return false;
    average_to_vertices(space->cells, in_cells, *fields[i]);
  }
  return impose_normal_flux(space, means, error);
}
