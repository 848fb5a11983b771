#include "rte/adjoint/view_factors.h"

#include <string.h>

#define NEAR 0.3 /* an element's radius over its distance, from which the quadrature is poor */
#define SMALL_RING 2.0 /* a ring's radius over its element's, below which it is one sector */
#define OFF_WALL 0.02  /* of a face's radius: where it is looked for */

enum { NODES = 3 }; /* of Gauss's rule in a sector */

/* The sectors divide an angle u from 0 to π evenly; the other half is their mirror image. These are
 * tan(u/2) at their ends and at their nodes. */
static const double sector_ends[MAX_SECTORS + 1] = {0.0, M_SQRT2 - 1.0, 1.0, M_SQRT2 + 1.0, 100.0};
static const double sector_nodes[MAX_SECTORS][NODES] = {{0.0442867599, 0.198912367, 0.363263041},
                                                        {0.467068306, 0.668178638, 0.915182761},
                                                        {1.09267792, 1.49660576, 2.14101447},
                                                        {2.75282615, 5.02733949, 22.580112}};
static const double node_weights[NODES] = {5.0 / 18, 8.0 / 18, 5.0 / 18};

static const struct geometry *
geometry_of(const struct view_factors *view)
{
  return view->tracer->scene.space->geometry;
}

bool
view_factors_create(struct arena *arena, const struct fan_tracer *tracer, struct view_factors *view,
                    molrad_error *error)
{
  const struct geometry *geometry = tracer->scene.space->geometry;
  *view =
      (struct view_factors){tracer, .element_count = geometry->cell_count + geometry->face_count,
                            .corner_count = geometry->vertex_count + geometry->wall_node_count};
  return (view->elements =
              arena_alloc(arena, view->element_count, sizeof *view->elements, error)) &&
         (view->of_corners = arena_alloc(arena, view->corner_count, sizeof(double), error)) &&
         (view->hidden = arena_alloc(arena, view->corner_count, sizeof *view->hidden, error));
}

static void
list_cell_corners(const struct geometry *geometry, size_t cell, struct viewed_element *element)
{
  struct cell_share shares[MAX_CELL_CORNERS];
  element->count = geometry_cell_shares(geometry, cell, shares);
  for (size_t i = 0; i < element->count; i++) {
    element->corners[i] = shares[i].vertex;
    element->sizes[i] = shares[i].volume;
    geometry_vertex(geometry, shares[i].vertex, element->points[i]);
  }
}

static void
list_face_corners(const struct fan_tracer *tracer, size_t index, struct viewed_element *element)
{
  const struct space *space = tracer->scene.space;
  const struct geometry *geometry = space->geometry;
  const struct wall_face *face = &space->faces[tracer->first_faces[index]];
  const struct wall *wall = &space->walls->list[face->wall];
  element->count = 0;
  if (face->boundary_face != index || !wall_is_surface(wall) ||
      space->walls->of_side[wall->side]->type == WALL_SYMMETRY)
    return;
  const struct face_geometry whole =
      geometry_face(geometry, wall->side, index - geometry->sides[wall->side].first_face);
  element->count = whole.corner_count;
  for (size_t i = 0; i < element->count; i++) {
    element->corners[i] = geometry->vertex_count + whole.corners[i].node;
    element->sizes[i] = whole.corners[i].area;
    geometry_vertex(geometry, whole.corners[i].vertex, element->points[i]);
  }
  geometry_face_normal(geometry, index, element->normal);
}

/* The points are those of the rules of second degree for a simplex and for a box. */
void
view_describe(const struct view_factors *view, size_t index, struct viewed_element *element)
{
  const struct geometry *geometry = geometry_of(view);
  element->is_face = index >= geometry->cell_count;
  memset(element->normal, 0, sizeof element->normal);
  memset(element->centre, 0, sizeof element->centre);
  if (element->is_face)
    list_face_corners(view->tracer, index - geometry->cell_count, element);
  else
    list_cell_corners(geometry, index, element);
  double size = 0.0;
  for (size_t i = 0; i < element->count; i++)
    size += element->sizes[i];
  element->count = size > 0.0 ? element->count : 0;
  for (size_t i = 0; i < element->count; i++)
    for (size_t axis = 0; axis < MAX_AXES; axis++)
      element->centre[axis] += element->sizes[i] / size * element->points[i][axis];
  const bool is_simplex = element->count + element->is_face == geometry->shape->axes + 1;
  element->spread = 1.0 / sqrt(is_simplex ? (double)element->count + 1.0 : 3.0);
  double farthest = 0.0;
  for (size_t i = 0; i < element->count; i++) {
    double offset[MAX_AXES];
    for (size_t axis = 0; axis < MAX_AXES; axis++) {
      offset[axis] = element->points[i][axis] - element->centre[axis];
      element->points[i][axis] = element->centre[axis] + element->spread * offset[axis];
    }
    farthest = real_max(farthest, inner_product(offset, offset));
  }
  element->radius = sqrt(farthest);
}

/* A place along an element. */
struct station {
  double cosine, sine; /* of the angle φ about an axis */
  double z;            /* in a plane */
  double measure;      /* that multiplies a size, for all of u from 0 to π */
};

/* With t = tan(u/2), a ring has tan(φ/2) = stretch × t, and a prism z = stretch × t. That crowds
 * the nodes where the probe is near. */
static struct station
station_at(const struct view_factors *view, const struct element_view *own, double t)
{
  const double s = (double)own->stretch * t;
  const double slope = (double)own->stretch * (1.0 + t * t);
  const double per = 1.0 / (1.0 + s * s);
  if (view->tracer->scene.axisymmetric)
    return (struct station){(1.0 - s * s) * per, 2.0 * s * per, 0.0, slope * per};
  return view->tracer->scene.axes == MAX_AXES ? (struct station){.measure = 1.0}
                                              : (struct station){.z = s, .measure = M_PI * slope};
}

static struct vector
vector_at_station(const struct view_factors *view, const struct station *at, const double *x)
{
  return view->tracer->scene.axisymmetric
             ? (struct vector){{x[0] * at->cosine, x[0] * at->sine, x[1]}}
             : (struct vector){{x[0], x[1], x[2] + at->z}};
}

size_t
view_sector_at(const struct view_factors *view, size_t index, const struct vector *point)
{
  const struct element_view *own = &view->elements[index];
  const bool is_ring = view->tracer->scene.axisymmetric;
  const double rise = fabs(point->of[is_ring ? 1 : 2]);
  const double run = (double)own->stretch * (is_ring ? vector_radius(point) + point->of[0] : 1.0);
  size_t sector = 0;
  for (size_t end = 1; end < own->sector_count; end++)
    sector += rise >= sector_ends[end] * run;
  return sector;
}

struct vector
view_sector_point(const struct view_factors *view, size_t index, size_t sector,
                  const double *coordinates, size_t choice)
{
  const struct element_view *own = &view->elements[index];
  const double t = own->sector_count > 1 ? sector_nodes[sector][(choice + 1) % NODES]
                                         : sector_nodes[choice % MAX_SECTORS][1];
  const struct station at = station_at(view, own, t);
  return vector_at_station(view, &at, coordinates);
}

/* From the image to the element's centre, in the shape's coordinates. */
static double
distance_to(const struct view_factors *view, const struct viewed_element *element)
{
  const struct vector centre = vector_at(view->tracer->scene.axisymmetric, element->centre);
  struct vector direction;
  return image_aim(view->image, &centre, &direction);
}

/* Divides the element, and looks for its centre at the ends of the sectors. */
static void
look_for(struct view_factors *view, const struct viewed_element *element, struct element_view *own)
{
  const struct scene *scene = &view->tracer->scene;
  const double *origin = view->image->origin.of;
  const double *centre = element->centre;
  const bool is_solid = scene->axes == MAX_AXES;
  double stretch = distance_to(view, element);
  if (scene->axisymmetric)
    stretch = sqrt(stretch / hypot(centre[0] + origin[0], centre[1] - origin[2]));
  const bool is_whole =
      is_solid || (scene->axisymmetric && centre[0] < SMALL_RING * element->radius);
  *own =
      (struct element_view){.stretch = (float)stretch, .sector_count = is_whole ? 1 : MAX_SECTORS};
  double inside[MAX_AXES];
  for (size_t axis = 0; axis < MAX_AXES; axis++)
    inside[axis] = centre[axis] - OFF_WALL * element->radius * element->normal[axis];
  uint8_t hidden = 0;
  for (size_t end = 0; end <= (is_solid ? 0 : MAX_SECTORS); end++) {
    const struct station at = station_at(view, own, sector_ends[end]);
    const struct vector point = vector_at_station(view, &at, inside);
    hidden |= (uint8_t)(!fan_tracer_reaches(view->tracer, view->image, &point) << end);
  }
  for (size_t i = 0; i < element->count; i++)
    view->hidden[element->corners[i]] |= hidden;
}

/* Adds the integrand at each of the element's points. False unless the probe faces them all, and
 * in two dimensions their mirror images too. */
static bool
add_station(const struct view_factors *view, const struct viewed_element *element,
            const struct station *at, struct vector axis, double *values)
{
  const struct fan_tracer *tracer = view->tracer;
  const size_t third = tracer->scene.axisymmetric ? 1 : 2;
  const double aside = tracer->scene.axes < MAX_AXES ? axis.of[third] : 0.0;
  axis.of[third] -= aside;
  struct station turn = *at;
  turn.z = 0.0;
  const struct vector normal = vector_at_station(view, &turn, element->normal);
  for (size_t i = 0; i < element->count; i++) {
    const struct vector way = ray_point(
        &(struct ray){vector_at_station(view, at, element->points[i]), view->image->origin}, -1.0);
    const double per = 1.0 / sqrt(inner_product(way.of, way.of));
    const double leaving = tracer->is_flux ? per * inner_product(way.of, axis.of) : 1.0;
    const double arriving = element->is_face ? per * inner_product(way.of, normal.of) : 1.0;
    if (!(arriving > 0.0) ||
        (tracer->is_flux && leaving - per * fabs(aside * way.of[third]) <= tracer->least_cosine))
      return false;
    values[i] += at->measure * leaving * arriving * per * per;
  }
  return true;
}

/* Over a range of sectors. Returns 0 if the probe does not face all of it. */
static double
integrate(struct view_factors *view, const struct viewed_element *element,
          const struct element_view *own, size_t first, size_t end)
{
  const struct vector axis = image_turn(view->image, &view->tracer->axis.direction);
  const bool is_solid = view->tracer->scene.axes == MAX_AXES;
  double values[MAX_CELL_CORNERS];
  memset(values, 0, element->count * sizeof *values);
  for (size_t k = first * NODES; k < (is_solid ? 1 : end * NODES); k++) {
    struct station at = station_at(view, own, sector_nodes[k / NODES][k % NODES]);
    at.measure *= is_solid ? 1.0 : node_weights[k % NODES] / MAX_SECTORS;
    if (!add_station(view, element, &at, axis, values))
      return 0.0;
  }
  double factor = 0.0;
  double size = 0.0;
  for (size_t i = 0; i < element->count; i++) {
    factor += element->sizes[i] * values[i];
    size += element->sizes[i];
  }
  /* The centroid of a corner's shape function lies at the square of the spread. */
  for (size_t i = 0; i < element->count; i++)
    view->of_corners[element->corners[i]] +=
        element->sizes[i] * (factor / size + element->spread * (values[i] - factor / size));
  return factor;
}

/* An element is wholly in sight if the centres of all that share a corner with it are. */
void
view_factors_find(struct view_factors *view, const struct probe_image *image)
{
  struct viewed_element element;
  view->image = image;
  memset(view->hidden, 0, view->corner_count * sizeof *view->hidden);
  for (size_t index = 0; index < view->element_count; index++) {
    view_describe(view, index, &element);
    if (element.count)
      look_for(view, &element, &view->elements[index]);
  }
  for (size_t index = 0; index < view->element_count; index++) {
    struct element_view *own = &view->elements[index];
    view_describe(view, index, &element);
    if (!element.count || element.radius >= NEAR * distance_to(view, &element))
      continue;
    unsigned hidden = 0;
    for (size_t i = 0; i < element.count; i++)
      hidden |= view->hidden[element.corners[i]];
    if (own->sector_count == 1 && !hidden)
      own->factors[0] = (float)integrate(view, &element, own, 0, MAX_SECTORS);
    for (size_t sector = 0; own->sector_count > 1 && sector < MAX_SECTORS; sector++)
      if (!(hidden >> sector & 3U))
        own->factors[sector] = (float)integrate(view, &element, own, sector, sector + 1);
  }
}
