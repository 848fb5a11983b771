/* Rays through the cells of a mesh. mesh_boundary_hit finds where each ends. Inner faces are taken
 * as flat, so among warped cells a segment may be assigned to a neighbour, but no ray is lost.
 */
#include <string.h>

#include "rte/dtm/track.h"
#include "rte/rays/cone.h"

#define CONE_TOLERANCE 1e-7 /* of the mesh's size */

#define NO_FACE SIZE_MAX

struct face_plane {
  double normal[MAX_AXES], offset; /* n·x = offset, with n the outward unit normal */
};

static struct face_plane
plane_of_face(const struct cell_list *cells, size_t face)
{
  struct face_plane plane = {0};
  const uint32_t *vertices = face_ring(cells, face);
  const size_t count = face_vertex_count(cells, face);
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
  struct face_plane *planes = arena_alloc(arena, cells->face_count, sizeof *planes, error);
  for (size_t face = 0; planes && face < cells->face_count; face++)
    planes[face] = plane_of_face(cells, face);
  geometry->planes = planes;
  geometry->first_corner = cells->first_corner;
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

/* Finds the triangle of a polygon that holds the point, or comes nearest to that. */
static void
choose_triangle(const struct cell_list *cells, const uint32_t *ring, size_t count,
                const double *position, uint32_t chosen[3], double shares[2])
{
  uint8_t triangles[MAX_CELL_CORNERS][3];
  double best = -HUGE_VAL;
  for (size_t t = ring_triangulate(cells, ring, count, triangles); t-- && best < 0.0;) {
    const uint32_t own[] = {ring[triangles[t][0]], ring[triangles[t][1]], ring[triangles[t][2]]};
    double found[2];
    project((const double *[]){cells->vertices[own[0]], cells->vertices[own[1]],
                               cells->vertices[own[2]]},
            position, found);
    const double least = real_min(real_min(found[0], found[1]), 1.0 - found[0] - found[1]);
    if (least > best) {
      best = least;
      memcpy(chosen, own, sizeof own);
      memcpy(shares, found, sizeof found);
    }
  }
}

/* The point lies within a ring of vertices of the track's cell. A quadrilateral is split along the
 * diagonal from its lowest-numbered vertex, as cells are. */
static void
add_point(struct track *track, const uint32_t *ring, size_t count, const double *position,
          double length)
{
  const struct cell_list *cells = &track->geometry->space->geometry->mesh->cells;
  size_t lowest = 0;
  for (size_t i = 1; count == 4 && i < 4; i++)
    lowest = ring[i] < ring[lowest] ? i : lowest;
  uint32_t chosen[3] = {ring[lowest], ring[(lowest + 1) % 4],
                        ring[count > 2 ? (lowest + 2) % 4 : 0]};
  const double *points[3];
  double shares[2];
  for (size_t i = 0; i < 3; i++)
    points[i] = cells->vertices[chosen[i]];
  project(points, position, shares);
  if (count > 4 || (count == 4 && cells->types[track->cell] == ELEMENT_POLYHEDRON)) {
    choose_triangle(cells, ring, count, position, chosen, shares);
  } else if (count == 4 && shares[0] < 0.0) {
    chosen[1] = ring[(lowest + 3) % 4];
    points[1] = cells->vertices[chosen[1]];
    project(points, position, shares);
  }
  struct track_point *point = track_extend(track, position, length);
  point->u = shares[1] < 1.0 ? pack_fraction(shares[0] / (1.0 - shares[1])) : 0;
  point->v = pack_fraction(shares[1]);
  for (size_t i = 0; i < 3; i++)
    point->corners[i] = (uint8_t)place_of_vertex(cell_corners(cells, track->cell),
                                                 cell_corner_count(cells, track->cell), chosen[i]);
  point->corners[3] = point->corners[2];
}

static void
add_wall_point(struct track *track, const struct hit *hit, double length)
{
  const struct mesh *mesh = track->geometry->space->geometry->mesh;
  const struct boundary_face *boundary_face = &mesh->boundary_faces[hit->boundary_face];
  track->cell = boundary_face->cell;
  add_point(track, boundary_face->vertices, boundary_face->corner_count, hit->coordinates, length);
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

/* The distance at which the ray passes out through the plane or cone of a face of its cell. */
static inline double
leave_face(const struct track *track, size_t local, const struct ray *ray, double travelled)
{
  const struct cell_list *cells = &track->geometry->space->geometry->mesh->cells;
  const struct face_plane *owned = &track->geometry->planes[cell_face(cells, track->cell, local)];
  const double sign = cell_owns_face(cells, track->cell, local) ? 1.0 : -1.0;
  const struct face_plane plane = {
      {sign * owned->normal[0], sign * owned->normal[1], sign * owned->normal[2]},
      sign * owned->offset};
  return cells->axisymmetric ? leave_cone(track, &plane, ray, travelled) : leave_plane(&plane, ray);
}

/* Returns the inner face by which the ray leaves its cell before *distance, and lowers *distance to
 * it. Returns NO_FACE if there is none. */
static size_t
find_exit(const struct track *track, const struct ray *ray, double travelled, double *distance)
{
  const struct cell_list *cells = &track->geometry->space->geometry->mesh->cells;
  size_t nearest = NO_FACE;
  for (size_t face = 0; face < cell_face_count(cells, track->cell); face++) {
    if (cell_neighbour(cells, track->cell, face) == NO_CELL)
      continue;
    const double own = leave_face(track, face, ray, travelled);
    nearest = own < *distance ? face : nearest;
    *distance = real_min(own, *distance);
  }
  return nearest;
}

/* The same for a cell that may be concave, or have several faces in one plane. The ray leaves by
 * the first face that it pierces, or between warped faces by the one that it misses least. */
static size_t
find_pierced_face(const struct track *track, const struct ray *ray, double travelled,
                  const struct hit *wall, double *distance)
{
  const struct mesh *mesh = track->geometry->space->geometry->mesh;
  const struct cell_list *cells = &mesh->cells;
  const double rounding = CONE_TOLERANCE * track->geometry->boundary->length;
  double least_miss =
      mesh->boundary_faces[wall->boundary_face].cell == track->cell ? rounding : HUGE_VAL;
  size_t best = NO_FACE;
  for (size_t local = 0; local < cell_face_count(cells, track->cell); local++) {
    if (cell_neighbour(cells, track->cell, local) == NO_CELL)
      continue;
    const double own = leave_face(track, local, ray, travelled);
    if (!(own < (least_miss > rounding ? wall->distance : *distance)) ||
        travelled - own > least_miss)
      continue;
    const size_t face = cell_face(cells, track->cell, local);
    double position[MAX_AXES];
    ray_coordinates(ray, cells->axisymmetric, own, position);
    position[2] = cells->dimensions == 3 ? position[2] : 0.0;
    const double miss =
        real_max(real_max(rounding, travelled - own),
                 ring_distance(cells, face_ring(cells, face), face_vertex_count(cells, face),
                               track->geometry->planes[face].normal, position));
    if (miss <= least_miss) {
      least_miss = miss;
      best = local;
      *distance = own;
    }
  }
  return best;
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

    double distance = hit.distance;
    const size_t face = element_is_standard(cells->types[track->cell])
                            ? find_exit(track, ray, travelled, &distance)
                            : find_pierced_face(track, ray, travelled, &hit, &distance);
    if (travelled < turning && turning < distance) {
      ray_coordinates(ray, true, turning, position);
      add_point(track, cell_corners(cells, track->cell), cell_corner_count(cells, track->cell),
                position, turning - travelled);
      travelled = turning;
    }
    if (face == NO_FACE)
      break;
    distance = real_max(distance, travelled);
    ray_coordinates(ray, cells->axisymmetric, distance, position);
    position[2] = cells->dimensions == 3 ? position[2] : 0.0;
    const size_t crossed = cell_face(cells, track->cell, face);
    add_point(track, face_ring(cells, crossed), face_vertex_count(cells, crossed), position,
              distance - travelled);
    travelled = distance;
    track->cell = cell_neighbour(cells, track->cell, face);
  }
  add_wall_point(track, &hit, hit.distance - travelled);
  *wall_face = hit.boundary_face;
  return hit;
}

const struct tracker mesh_tracker = {prepare, start, follow};
