/* Rays through the cells of a mesh. mesh_boundary_hit finds where each ends. Inner faces are taken
 * as flat, so among warped cells a segment may be assigned to a neighbour, but no ray is lost.
 */
#include "rte/dtm/track.h"
#include "rte/rays/cone.h"

#define CONE_TOLERANCE 1e-7 /* of the mesh's size */

struct face_plane {
  double normal[MAX_AXES], offset; /* n·x = offset, with n the outward unit normal */
};

static struct face_plane
plane_of_face(const struct cell_list *cells, size_t cell, size_t face)
{
  struct face_plane plane = {0};
  uint32_t vertices[4];
  const size_t count = cell_face_vertices(cells, cell, face, vertices);
  face_area_vector(cells, vertices, count, plane.normal);
  const double area = sqrt(inner_product(plane.normal, plane.normal));
  for (size_t axis = 0; area > 0.0 && axis < MAX_AXES; axis++)
    plane.normal[axis] /= area;
  for (size_t i = 0; i < count; i++)
    plane.offset += inner_product(plane.normal, cells->vertices[vertices[i]]) / (double)count;
  return plane;
}

static bool
prepare(struct arena *arena, struct tracker_geometry *geometry, molrad_error *error)
{
  const struct space *space = geometry->space;
  const struct cell_list *cells = &space->geometry->mesh->cells;
  struct face_plane *planes =
      arena_alloc(arena, cells->count, cells->face_stride * sizeof *planes, error);
  for (size_t cell = 0; planes && cell < cells->count; cell++)
    for (size_t face = 0; face < cell_element(cells, cell)->face_count; face++)
      planes[cell * cells->face_stride + face] = plane_of_face(cells, cell, face);
  geometry->planes = planes;
  geometry->corner_stride = cells->corner_stride;
  geometry->corners = cells->corners;
  return planes && (geometry->boundary = mesh_boundary_create(arena, space->geometry->mesh,
                                                              space->geometry->search, error));
}

/* The barycentric coordinates, for the second and third corner, of the point's projection on a
 * triangle. */
static void
project(const double *const corners[3], const double *point, double shares[2])
{
  double a[MAX_AXES], b[MAX_AXES], offset[MAX_AXES];
  for (size_t axis = 0; axis < MAX_AXES; axis++) {
    a[axis] = corners[1][axis] - corners[0][axis];
    b[axis] = corners[2][axis] - corners[0][axis];
    offset[axis] = point[axis] - corners[0][axis];
  }
  const double aa = inner_product(a, a);
  const double ab = inner_product(a, b);
  const double bb = inner_product(b, b);
  const double along_a = inner_product(offset, a);
  const double along_b = inner_product(offset, b);
  const double determinant = aa * bb - ab * ab;
  const bool is_edge = !(determinant > 1e-14 * aa * bb);
  shares[0] = !is_edge   ? (along_a * bb - along_b * ab) / determinant
              : aa > 0.0 ? along_a / aa
                         : 0.0;
  shares[1] = !is_edge ? (along_b * aa - along_a * ab) / determinant : 0.0;
}

/* The point lies `within` an edge, a triangle or a quadrilateral of the track's cell. A
 * quadrilateral is split along the diagonal from its lowest-numbered vertex, as cells are. */
static void
add_point(struct track *track, const struct element_face *within, const double *position,
          double length)
{
  const struct cell_list *cells = &track->geometry->space->geometry->mesh->cells;
  const uint32_t *vertices = cell_corners(cells, track->cell);
  size_t lowest = 0;
  for (size_t i = 1; within->corner_count == 4 && i < 4; i++)
    lowest = vertices[within->corners[i]] < vertices[within->corners[lowest]] ? i : lowest;
  uint8_t ring[4];
  for (size_t i = 0; i < 4; i++)
    ring[i] = within->corners[(lowest + i) % 4];
  uint8_t chosen[3] = {ring[0], ring[1], within->corner_count > 2 ? ring[2] : ring[0]};
  const double *points[3];
  double shares[2];
  for (size_t i = 0; i < 3; i++)
    points[i] = cells->vertices[vertices[chosen[i]]];
  project(points, position, shares);
  if (within->corner_count == 4 && shares[0] < 0.0) {
    chosen[1] = ring[3];
    points[1] = cells->vertices[vertices[ring[3]]];
    project(points, position, shares);
  }
  struct track_point *point = track_extend(track, position, length);
  point->u = shares[1] < 1.0 ? pack_fraction(shares[0] / (1.0 - shares[1])) : 0;
  point->v = pack_fraction(shares[1]);
  for (size_t i = 0; i < 4; i++)
    point->corners[i] = chosen[size_min(i, 2)];
}

static void
add_wall_point(struct track *track, const struct hit *hit, double length)
{
  const struct mesh *mesh = track->geometry->space->geometry->mesh;
  const struct boundary_face *boundary_face = &mesh->boundary_faces[hit->boundary_face];
  track->cell = boundary_face->cell;
  add_point(track, &cell_element(&mesh->cells, boundary_face->cell)->faces[boundary_face->face],
            hit->coordinates, length);
}

static struct hit
start(struct track *track, size_t side, size_t face, const double *coordinates)
{
  (void)side;
  const struct hit hit = mesh_boundary_face_point(track->geometry->boundary, face, coordinates);
  add_wall_point(track, &hit, 0.0);
  return hit;
}

/* A ray can pass out through a cone and back in, so an exit that lies behind it counts only while
 * it still moves outward. */
static double
leave_cone(const struct track *track, const struct face_plane *plane, const struct ray *ray,
           double travelled)
{
  const double *d = ray->direction.of;
  const struct cone cone = {{plane->normal[0], plane->normal[1]}, plane->offset};
  const double distance =
      cone_exit(&cone, ray->origin.of, d, CONE_TOLERANCE * track->geometry->boundary->length);
  if (distance > travelled)
    return distance;
  const struct vector here = ray_point(ray, travelled);
  const double speed = cone.normal[0] * (here.of[0] * d[0] + here.of[1] * d[1]) +
                       cone.normal[1] * d[2] * vector_radius(&here);
  return distance >= 0.0 && speed > 0.0 ? distance : HUGE_VAL;
}

static double
leave_plane(const struct face_plane *plane, const struct ray *ray)
{
  const double speed = inner_product(plane->normal, ray->direction.of);
  return speed > 0.0 ? (plane->offset - inner_product(plane->normal, ray->origin.of)) / speed
                     : HUGE_VAL;
}

/* Returns the inner face by which the ray leaves its cell before *distance, and lowers *distance to
 * it. Returns `face_stride` if there is none. */
static size_t
find_exit(const struct track *track, const struct ray *ray, double travelled, double *distance)
{
  const struct cell_list *cells = &track->geometry->space->geometry->mesh->cells;
  const size_t first = track->cell * cells->face_stride;
  size_t nearest = cells->face_stride;
  for (size_t face = 0; face < cells->face_stride; face++) {
    if (cells->neighbours[first + face] == NO_CELL)
      continue;
    const struct face_plane *plane = &track->geometry->planes[first + face];
    const double own =
        cells->axisymmetric ? leave_cone(track, plane, ray, travelled) : leave_plane(plane, ray);
    nearest = own < *distance ? face : nearest;
    *distance = real_min(own, *distance);
  }
  return nearest;
}

static struct hit
follow(struct track *track, const struct ray *ray, size_t *wall_face)
{
  const struct cell_list *cells = &track->geometry->space->geometry->mesh->cells;
  const struct hit hit = mesh_boundary_hit(track->geometry->boundary, ray, HUGE_VAL);
  const double turning = cells->axisymmetric ? ray_turning_point(ray) : 0.0;
  double travelled = 0.0;
  double position[MAX_AXES];
  while (!track_is_full(track)) {
    const struct element *element = cell_element(cells, track->cell);
    double distance = hit.distance;
    const size_t face = find_exit(track, ray, travelled, &distance);
    if (travelled < turning && turning < distance) {
      ray_coordinates(ray, true, turning, position);
      add_point(track, &(struct element_face){(uint8_t)element->corner_count, {0, 1, 2, 3}},
                position, turning - travelled);
      travelled = turning;
    }
    if (face == cells->face_stride)
      break;
    distance = real_max(distance, travelled);
    ray_coordinates(ray, cells->axisymmetric, distance, position);
    position[2] = cells->dimensions == 3 ? position[2] : 0.0;
    add_point(track, &element->faces[face], position, distance - travelled);
    travelled = distance;
    track->cell = cells->neighbours[track->cell * cells->face_stride + face];
  }
  add_wall_point(track, &hit, hit.distance - travelled);
  *wall_face = hit.boundary_face;
  return hit;
}

const struct tracker mesh_tracker = {prepare, start, follow};
