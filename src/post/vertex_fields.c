#include "post/vertex_fields.h"

#include "base/vector_algebra.h"

/* The cosine of 40°: faces that meet at a sharper angle form an edge. */
#define SMOOTH 0.766

/* Walls that meet at other than right angles are satisfied in turn, this many times. */
enum { ROUNDS = 4 };

/* Sums over the faces at a vertex that are about parallel, each weighted by its area there. */
struct facing {
  double normal[MAX_AXES], net_flux, area;
};

/* A wall's vertex. */
struct fan {
  size_t vertex, count;
  struct facing facings[MAX_AXES];
};

static void
add_corner(struct fan *fan, const double *normal, double area, double net_flux)
{
  struct facing *facing = fan->facings;
  while (facing < fan->facings + fan->count &&
         inner_product(facing->normal, normal) < SMOOTH * facing->area)
    facing++;
  if (facing == fan->facings + MAX_AXES)
    return;
  fan->count += facing == fan->facings + fan->count;
  for (size_t axis = 0; axis < MAX_AXES; axis++)
    facing->normal[axis] += area * normal[axis];
  facing->net_flux += area * net_flux;
  facing->area += area;
}

static void
impose_at_vertex(const struct fan *fan, size_t axes, double *const *flux)
{
  for (size_t turn = 0; turn < (fan->count > 1 ? ROUNDS * fan->count : 1); turn++) {
    const struct facing *facing = &fan->facings[turn % fan->count];
    const double length = sqrt(inner_product(facing->normal, facing->normal));
    double along = 0.0;
    for (size_t axis = 0; axis < axes; axis++)
      along += facing->normal[axis] / length * flux[axis][fan->vertex];
    for (size_t axis = 0; axis < axes; axis++) {
      const double component = facing->normal[axis] / length;
      flux[axis][fan->vertex] -= component * along;
      flux[axis][fan->vertex] += component * facing->net_flux / facing->area;
    }
  }
}

bool
radiation_finish(const struct space *space, struct radiation *radiation, molrad_error *error)
{
  for (size_t vertex = 0; vertex < space->geometry->vertex_count; vertex++)
    radiation->incident_radiation[vertex] = real_max(radiation->incident_radiation[vertex], 0.0);
  struct arena work = {0};
  struct fan *fans = arena_alloc(&work, space->geometry->wall_node_count, sizeof *fans, error);
  uint32_t *fan_numbers =
      arena_alloc(&work, space->geometry->vertex_count, sizeof *fan_numbers, error);
  const bool ready = fans && fan_numbers;
  uint32_t count = 0;
  for (size_t f = 0; ready && f < space->face_count; f++) {
    const struct wall_face *face = &space->faces[f];
    double normal[MAX_AXES] = {0};
    geometry_face_normal(space->geometry, face->boundary_face, normal);
    for (size_t i = 0; i < face->corner_count; i++) {
      const struct wall_corner *corner = &space->corners[face->first_corner + i];
      if (!fan_numbers[corner->vertex]) { /* they count from 1 */
        fans[count].vertex = corner->vertex;
        fan_numbers[corner->vertex] = ++count;
      }
      add_corner(&fans[fan_numbers[corner->vertex] - 1], normal, corner->area,
                 wall_net_flux(&corner->state, radiation->incident_flux[corner->point]));
    }
  }
  for (size_t i = 0; i < count; i++) {
    impose_at_vertex(&fans[i], space->geometry->shape->axes, radiation->flux);
    double position[MAX_AXES];
    geometry_vertex(space->geometry, fans[i].vertex, position);
    if (space->geometry->shape->axisymmetric && position[0] == 0.0)
      radiation->flux[0][fans[i].vertex] = 0.0;
  }
  arena_release(&work);
  return ready;
}
