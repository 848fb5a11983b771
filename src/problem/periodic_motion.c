/* The motion takes one side's centroid to the other's, and its mean outward normal to the other's
 * inward one. That leaves a twist about the normal. The smallest rotation is right for the flat
 * sides of a sector. For other sides, the moments of their areas suggest twists. Each candidate is
 * judged by how well the faces then cover each other. */
#include "problem/periodic_motion.h"

#include <string.h>

#include "problem/face_overlaps.h"

/* A misfit is the share of the area that is uncovered, plus the mean gap over the side's width. */
#define EXACT_FIT 1e-5    /* what coordinates in single precision can leave */
#define NOTED_MISFIT 5e-3 /* above this there is a warning */
#define MAX_MISFIT 0.03   /* what coarse faces leave of a curved rim */
#define ROUND_ANGLE 5e-4  /* rad */
#define NEAR_ANGLE 0.1    /* rad */

enum { MAX_MOMENT = 4, MAX_SECTORS = 1000, MAX_SECTORS_OF_SEVERAL_TURNS = 24 };

struct side_shape {
  double measure, width; /* the width is twice the radius of gyration */
  double centroid[MAX_AXES];
  double normal[MAX_AXES]; /* a unit vector, or 0 if the faces cancel */
};

struct side_pair {
  struct wall_pieces pieces[2];
  struct side_shape shapes[2];
  size_t dimensions;
};

struct candidate {
  struct rigid_motion motion;
  double misfit;
};

/* The middle of a piece's edge, from an origin. */
static void
find_middle(const struct wall_piece *piece, size_t edge, const double *origin, double *middle)
{
  const double *next = piece->corners[(edge + 1) % piece->of_face.corner_count];
  for (size_t k = 0; k < MAX_AXES; k++)
    middle[k] = 0.5 * (piece->corners[edge][k] + next[k]) - origin[k];
}

static struct side_shape
measure_side(const struct wall_pieces *pieces)
{
  struct side_shape shape = {0};
  const struct wall_piece *end = pieces->list + pieces->count;
  for (const struct wall_piece *piece = pieces->list; piece < end; piece++)
    shape.measure += piece->measure;
  for (const struct wall_piece *piece = pieces->list; piece < end; piece++)
    for (size_t k = 0; k < MAX_AXES; k++) {
      const double share = piece->measure / shape.measure;
      shape.normal[k] += share * piece->normal[k];
      shape.centroid[k] += share *
                           (piece->corners[0][k] + piece->corners[1][k] + piece->corners[2][k]) /
                           (double)piece->of_face.corner_count;
    }
  for (const struct wall_piece *piece = pieces->list; piece < end; piece++)
    for (size_t i = 0; i < piece->of_face.corner_count; i++)
      for (size_t k = 0; k < MAX_AXES; k++)
        shape.width += piece->measure * pow(piece->corners[i][k] - shape.centroid[k], 2) /
                       (double)piece->of_face.corner_count;
  shape.width = 2.0 * sqrt(shape.width / shape.measure);
  if (make_unit(shape.normal) < 1e-3)
    memset(shape.normal, 0, sizeof shape.normal);
  return shape;
}

struct fit_sums {
  double covered, gap;
};

static void
add_overlap(void *context, const struct overlap *overlap)
{
  struct fit_sums *sums = context;
  sums->covered += overlap->measure;
  sums->gap += overlap->measure * overlap->gap;
}

static struct rigid_motion
rotation_about(const double *axis, double angle)
{
  struct rigid_motion motion = {{axis[0], axis[1], axis[2]}, angle, cos(angle), .sine = sin(angle)};
  return make_unit(motion.axis) > 0.0 && angle > 0.0
             ? motion
             : (struct rigid_motion){{0.0, 0.0, 1.0}, .cosine = 1.0};
}

/* The second after the first, by the product of their quaternions. */
static struct rigid_motion
compose(const struct rigid_motion *first, const struct rigid_motion *second)
{
  const double c[] = {cos(0.5 * first->angle), cos(0.5 * second->angle)};
  const double s[] = {sin(0.5 * first->angle), sin(0.5 * second->angle)};
  const double real = c[0] * c[1] - s[0] * s[1] * inner_product(first->axis, second->axis);
  double axis[MAX_AXES];
  cross_product(second->axis, first->axis, axis);
  for (size_t k = 0; k < MAX_AXES; k++)
    axis[k] = copysign(1.0, real) * (s[0] * s[1] * axis[k] + c[1] * s[0] * first->axis[k] +
                                     c[0] * s[1] * second->axis[k]);
  const double length = make_unit(axis);
  return rotation_about(axis, 2.0 * atan2(length, fabs(real)));
}

/* Completes a rotation with the shift between the centroids. A section can only move along its
 * axis. */
static struct candidate
judge(const struct side_pair *pair, struct rigid_motion motion)
{
  const struct side_shape *shapes = pair->shapes;
  double turned[MAX_AXES];
  motion_turn(&motion, shapes[0].centroid, turned);
  for (size_t k = 0; k < MAX_AXES; k++)
    motion.shift[k] =
        pair->pieces->axisymmetric && k == 0 ? 0.0 : shapes[1].centroid[k] - turned[k];
  struct fit_sums sums = {0};
  visit_overlaps(pair->pieces, &motion, add_overlap, &sums);
  return (struct candidate){motion, real_max(fabs(1.0 - sums.covered / shapes[0].measure),
                                             fabs(1.0 - sums.covered / shapes[1].measure)) +
                                        sums.gap / (shapes[0].measure * shapes[0].width)};
}

/* If the two normals are alike, it is a half turn about the line between the sides. */
static struct rigid_motion
smallest_rotation(const struct side_pair *pair)
{
  const struct side_shape *shapes = pair->shapes;
  const double *normal = shapes[0].normal;
  double axis[MAX_AXES] = {0.0, 0.0, 1.0};
  double turned[MAX_AXES] = {normal[0], normal[1], normal[2]};
  struct rigid_motion half_turn = rotation_about(axis, 0.0);
  if (pair->pieces->axisymmetric)
    return half_turn;
  if (inner_product(normal, shapes[1].normal) > cos(10.0 * ROUND_ANGLE)) {
    for (size_t k = 0; k < MAX_AXES; k++)
      turned[k] = shapes[1].centroid[k] - shapes[0].centroid[k];
    if (pair->dimensions == 3)
      cross_product(normal, turned, axis);
    if (make_unit(axis) == 0.0)
      perpendicular_to(normal, axis);
    half_turn = rotation_about(axis, M_PI);
    motion_turn(&half_turn, normal, turned);
  }
  cross_product(shapes[1].normal, turned, axis);
  const double sine = make_unit(axis);
  const struct rigid_motion rest =
      rotation_about(axis, atan2(sine, -inner_product(turned, shapes[1].normal)));
  return compose(&half_turn, &rest);
}

/* The argument of the integral of (u + iv)^order, for coordinates along two unit vectors. */
static double
moment_phase(const struct side_pair *pair, size_t side, const double *u, const double *v,
             size_t order)
{
  const struct wall_pieces *pieces = &pair->pieces[side];
  double real = 0.0;
  double imaginary = 0.0;
  for (const struct wall_piece *piece = pieces->list; piece < pieces->list + pieces->count; piece++)
    for (size_t edge = 0; edge < 3; edge++) {
      double middle[MAX_AXES];
      find_middle(piece, edge, pair->shapes[side].centroid, middle);
      const double x = inner_product(middle, u);
      const double y = inner_product(middle, v);
      const double size = piece->measure * pow(hypot(x, y), (double)order);
      real += size * cos((double)order * atan2(y, x));
      imaginary += size * sin((double)order * atan2(y, x));
    }
  return atan2(imaginary, real);
}

/* Whether it moves along its axis as well. */
static bool
is_screw(const struct side_pair *pair, const struct rigid_motion *motion)
{
  return motion->angle > ROUND_ANGLE &&
         fabs(inner_product(motion->axis, motion->shift)) > MAX_MISFIT * pair->shapes->width;
}

/* A symmetric side fits in several ways. A plain rotation or translation is then meant, and of
 * those the one that turns least. */
static bool
is_better(const struct side_pair *pair, const struct candidate *new, const struct candidate *old)
{
  if (new->misfit > MAX_MISFIT || old->misfit > MAX_MISFIT)
    return new->misfit < old->misfit;
  if (is_screw(pair, &new->motion) != is_screw(pair, &old->motion))
    return is_screw(pair, &old->motion);
  const struct rigid_motion back = motion_inverse(&old->motion);
  return compose(&new->motion, &back).angle < NEAR_ANGLE
             ? new->misfit < 0.5 * old->misfit
             : new->motion.angle < old->motion.angle - ROUND_ANGLE;
}

static void
try_twists(const struct side_pair *pair, struct candidate *best)
{
  const struct rigid_motion smallest = best->motion;
  const double *normal = pair->shapes->normal;
  double across[2][2][MAX_AXES];
  perpendicular_to(normal, across[0][0]);
  cross_product(normal, across[0][0], across[0][1]);
  for (size_t i = 0; i < 2; i++)
    motion_turn(&smallest, across[0][i], across[1][i]);
  for (size_t order = 2; order <= MAX_MOMENT; order++) {
    const double phase = moment_phase(pair, 1, across[1][0], across[1][1], order) -
                         moment_phase(pair, 0, across[0][0], across[0][1], order);
    for (size_t turns = 1; turns <= order; turns++) {
      const struct rigid_motion twist =
          rotation_about(normal, (phase + 2.0 * M_PI * (double)turns) / (double)order);
      const struct candidate candidate = judge(pair, compose(&twist, &smallest));
      if (is_better(pair, &candidate, best))
        *best = candidate;
    }
  }
}

/* Rounded coordinates and unlike faces leave small errors. They are removed if no rotation, a whole
 * number of sectors or a coordinate axis fits about as well. */
static void
round_off(const struct side_pair *pair, struct candidate *best)
{
  for (size_t step = 0; step < 3 && best->motion.angle > 0.0; step++) {
    const double angle = best->motion.angle;
    const double angles[] = {0.0, 2.0 * M_PI / round(2.0 * M_PI / angle), angle};
    double axis[MAX_AXES];
    for (size_t k = 0; k < MAX_AXES; k++)
      axis[k] =
          step == 2 && fabs(best->motion.axis[k]) < 0.1 * NEAR_ANGLE ? 0.0 : best->motion.axis[k];
    if (fabs(angles[step] - angle) > 0.1 * NEAR_ANGLE)
      continue;
    const struct candidate rounded = judge(pair, rotation_about(axis, angles[step]));
    if (rounded.misfit <= 1.5 * best->misfit + EXACT_FIT)
      *best = rounded;
  }
}

static bool
find_motion(struct arena *scratch, const struct mesh *mesh, struct walls *walls, struct wall *wall,
            struct warnings *warnings, molrad_error *error)
{
  struct wall *const sides[] = {wall, &walls->list[wall->partner]};
  struct side_pair pair = {.dimensions = mesh->cells.dimensions};
  for (size_t i = 0; i < 2; i++) {
    if (!wall_pieces_create(scratch, mesh, walls, sides[1 - i]->partner, &pair.pieces[i], error))
      return false;
    if (!pair.pieces[i].count)
      return fail_at(wall->partner_origin, error, "the patches of %.80s leave it no periodic face",
                     sides[i]->name);
    pair.shapes[i] = measure_side(&pair.pieces[i]);
    if (inner_product(pair.shapes[i].normal, pair.shapes[i].normal) == 0.0)
      return fail_at(wall->partner_origin, error,
                     "%.80s faces opposite ways; each periodic side needs a name of its own",
                     sides[i]->name);
  }
  struct candidate best = judge(&pair, smallest_rotation(&pair));
  if (pair.dimensions == 3 && (best.misfit > EXACT_FIT || is_screw(&pair, &best.motion)))
    try_twists(&pair, &best);
  round_off(&pair, &best);
  if (best.misfit > MAX_MISFIT)
    return fail_at(wall->partner_origin, error,
                   "no %s takes %.80s onto %.80s: their %s are %.4g and %.4g %s, and at best they "
                   "differ by %.0f %%",
                   mesh->cells.axisymmetric ? "translation along the axis"
                                            : "rotation or translation",
                   wall->name, sides[1]->name, pair.dimensions == 3 ? "areas" : "lengths",
                   pair.shapes[0].measure, pair.shapes[1].measure,
                   pair.dimensions == 3 ? "m²" : "m", 100.0 * real_min(best.misfit, 1.0));
  wall->motion = best.motion;
  sides[1]->motion = motion_inverse(&best.motion);
  return best.misfit <= NOTED_MISFIT ||
         add_warning(
             warnings, error,
             "the periodic sides %.80s and %.80s differ by %.1f %%; what one does not cover "
             "of the other reflects radiation",
             wall->name, sides[1]->name, 100.0 * best.misfit);
}

static bool
assign_faces(struct arena *arena, const struct geometry *geometry, struct walls *walls,
             molrad_error *error)
{
  size_t *of_face = arena_alloc(arena, geometry->face_count, sizeof *of_face, error);
  for (size_t side = 0; of_face && side < geometry->side_count; side++)
    for (size_t i = 0; i < geometry->sides[side].face_count; i++) {
      const struct face_geometry face = geometry_face(geometry, side, i);
      const struct wall *wall = wall_at(walls, side, face.centre, error);
      if (!wall)
        return false;
      of_face[face.index] = (size_t)(wall - walls->list);
    }
  return (walls->of_face = of_face) != NULL;
}

/* On a grid, the partner is the opposite side. */
static bool
find_shift(const struct geometry *geometry, const struct walls *walls, struct wall *wall,
           molrad_error *error)
{
  const struct wall *partner = &walls->list[wall->partner];
  const size_t axis = wall->side / 2;
  if (wall->parent || wall->has_patches || partner->side != (wall->side ^ 1U))
    return fail_at(wall->partner_origin, error,
                   "in a %s, only two opposite walls without patches can be periodic; anything "
                   "else needs a mesh (geometry.shape: mesh)",
                   geometry->shape->name);
  wall->motion = rotation_about((const double[MAX_AXES]){0}, 0.0);
  wall->motion.shift[geometry->grid->cylindrical ? 2 : axis] =
      (wall->side % 2 ? -1.0 : 1.0) * grid_length(geometry->grid, axis);
  return true;
}

bool
periodic_motions_find(struct arena *arena, const struct geometry *geometry, struct walls *walls,
                      struct warnings *warnings, molrad_error *error)
{
  if (!walls_first_periodic(walls))
    return true;
  bool found = !geometry->mesh || assign_faces(arena, geometry, walls, error);
  for (size_t i = 0; found && i < walls->count; i++) {
    struct wall *wall = &walls->list[i];
    struct arena scratch = {0};
    if (wall->type == WALL_PERIODIC && !geometry->mesh)
      found = find_shift(geometry, walls, wall, error);
    else if (wall->type == WALL_PERIODIC && i < wall->partner)
      found = find_motion(&scratch, geometry->mesh, walls, wall, warnings, error);
    arena_release(&scratch);
  }
  return found;
}

size_t
motion_sector_count(const struct rigid_motion *motion)
{
  for (size_t count = 1; count <= MAX_SECTORS; count++) {
    const double turns = round((double)count * motion->angle / (2.0 * M_PI));
    if (fabs(motion->angle - 2.0 * M_PI * turns / (double)count) <=
            ROUND_ANGLE * real_min(motion->angle, 1.0) &&
        (turns <= 1.0 || count <= MAX_SECTORS_OF_SEVERAL_TURNS))
      return count;
  }
  return 0;
}
