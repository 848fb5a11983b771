#include "rte/rays/mirrors.h"

#define ALIKE 1e-4      /* between unit vectors, or of the enclosure's length */
#define ALIGNED 1e-6    /* how far a prism's normals may stray */
#define THIN_SHARE 0.11 /* of the next narrowest side */

static void
add_mirror(const struct geometry *geometry, const struct wall_face *face, struct mirrors *mirrors)
{
  const bool axisymmetric = geometry->shape->axisymmetric;
  double normal[MAX_AXES];
  geometry_face_normal(geometry, face->boundary_face, normal);
  const struct mirror mirror = {vector_at(axisymmetric, normal),
                                inner_product(normal, face->centre)};
  for (const struct mirror *m = mirrors->list; m < mirrors->list + mirrors->count; m++)
    if (inner_product(m->normal.of, mirror.normal.of) > 1.0 - ALIKE &&
        fabs(inner_product(m->normal.of, vector_at(axisymmetric, face->centre).of) - m->offset) <
            ALIKE * geometry_length(geometry))
      return;
  if (mirrors->count == MAX_MIRRORS || (axisymmetric && fabs(normal[0]) > ALIKE))
    mirrors->are_listed = false;
  else
    mirrors->list[mirrors->count++] = mirror;
}

/* A periodic side's translation. About an axis it is along z, however that is numbered. */
static struct vector
shift_of(const struct shape *shape, const struct wall *wall)
{
  const double *shift = wall->motion.shift;
  return shape->axisymmetric ? (struct vector){{0.0, 0.0, shift[1] + shift[2]}}
                             : vector_at(false, shift);
}

/* Whether a face is as those of a prism must be, whose ends are of one type. */
static bool
suits_prism(const struct space *space, const struct wall_face *face, size_t thin,
            enum wall_type end)
{
  const struct geometry *geometry = space->geometry;
  const struct wall *wall = &space->walls->list[face->wall];
  const double thickness = geometry->high[thin] - geometry->low[thin];
  double normal[MAX_AXES];
  geometry_face_normal(geometry, face->boundary_face, normal);
  if (fabs(normal[thin]) < ALIGNED)
    return wall->type != WALL_PERIODIC;
  const struct vector shift = shift_of(geometry->shape, wall);
  const double level = normal[thin] > 0.0 ? geometry->high[thin] : geometry->low[thin];
  return wall->type == end && fabs(normal[thin]) > 1.0 - ALIGNED &&
         fabs(face->centre[thin] - level) < ALIGNED * thickness &&
         (end == WALL_SYMMETRY ||
          (wall->motion.angle == 0.0 &&
           inner_product(shift.of, shift.of) < (1.0 + ALIGNED) * thickness * thickness));
}

static size_t
find_thin_axis(const struct space *space, enum wall_type end)
{
  const struct geometry *geometry = space->geometry;
  const double *low = geometry->low;
  const double *high = geometry->high;
  const size_t axes = size_min(geometry->shape->axes, MAX_AXES);
  size_t thin = geometry->shape->axisymmetric;
  for (size_t axis = thin + 1; axis < axes; axis++)
    thin = high[axis] - low[axis] < high[thin] - low[thin] ? axis : thin;
  bool suits = axes > 1;
  for (size_t axis = 0; axis < axes; axis++)
    suits &= axis == thin || high[thin] - low[thin] < THIN_SHARE * (high[axis] - low[axis]);
  for (size_t face = 0; suits && face < space->face_count; face++)
    suits = suits_prism(space, &space->faces[face], thin, end);
  return suits ? thin : MAX_AXES;
}

static struct image
moved(const struct image *image, const struct shape *shape, const struct wall *periodic)
{
  struct image result;
  for (size_t k = 0; k < 3; k++)
    motion_turn(&periodic->motion, image->axes[k].of, result.axes[k].of);
  motion_turn(&periodic->motion, image->shift.of, result.shift.of);
  add_into(result.shift.of, shift_of(shape, periodic).of, 3);
  return result;
}

static struct image
reflected(struct image image, const struct mirror *mirror)
{
  for (size_t k = 0; k < 3; k++)
    image.axes[k] = reflect_specularly(&image.axes[k], &mirror->normal);
  image.shift =
      ray_point(&(struct ray){reflect_specularly(&image.shift, &mirror->normal), mirror->normal},
                2.0 * mirror->offset);
  return image;
}

static void
add_image(struct mirrors *mirrors, const struct image *image, double length)
{
  for (const struct image *i = mirrors->images; i < mirrors->images + mirrors->image_count; i++) {
    double gap = 0.0;
    for (size_t k = 0; k < 3; k++)
      gap += 1.0 - inner_product(i->axes[k].of, image->axes[k].of) +
             fabs(i->shift.of[k] - image->shift.of[k]) / length;
    if (gap < 10.0 * ALIKE)
      return;
  }
  if (mirrors->image_count < MAX_IMAGES)
    mirrors->images[mirrors->image_count++] = *image;
}

bool
mirrors_find(struct arena *arena, const struct space *space, struct mirrors *mirrors,
             molrad_error *error)
{
  const struct geometry *geometry = space->geometry;
  const struct walls *walls = space->walls;
  const bool is_periodic = walls_first_periodic(walls) != NULL;
  *mirrors = (struct mirrors){
      .are_listed = true,
      .thin_axis = find_thin_axis(space, is_periodic ? WALL_PERIODIC : WALL_SYMMETRY),
      .is_thin_periodic = is_periodic};
  if (!(mirrors->images = arena_alloc(arena, MAX_IMAGES, sizeof *mirrors->images, error)))
    return false;
  for (const struct wall_face *f = space->faces; f < space->faces + space->face_count; f++)
    if (space->walls->list[f->wall].type == WALL_SYMMETRY)
      add_mirror(geometry, f, mirrors);
  const size_t thin = geometry->shape->axisymmetric ? 2 : mirrors->thin_axis;
  mirrors->images[mirrors->image_count++] =
      (struct image){.axes = {{{1.0, 0.0, 0.0}}, {{0.0, 1.0, 0.0}}, {{0.0, 0.0, 1.0}}}};
  for (size_t i = 0; mirrors->are_listed && i < mirrors->image_count; i++) {
    for (const struct wall *w = walls->list; w < walls->list + walls->count; w++)
      if (w->type == WALL_PERIODIC && mirrors->thin_axis == MAX_AXES) {
        const struct image image = moved(&mirrors->images[i], geometry->shape, w);
        add_image(mirrors, &image, geometry_length(geometry));
      }
    for (const struct mirror *m = mirrors->list; m < mirrors->list + mirrors->count; m++)
      if (mirrors->thin_axis == MAX_AXES || fabs(m->normal.of[thin]) < 0.5) {
        const struct image image = reflected(mirrors->images[i], m);
        add_image(mirrors, &image, geometry_length(geometry));
      }
  }
  return true;
}
