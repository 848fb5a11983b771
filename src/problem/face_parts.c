#include "problem/face_parts.h"

#include "field/formula_bounds.h"
#include "mesh/box_tree.h"
#include "problem/patch_search.h"

#define INSET 1e-6 /* of a part: a step on its edge does not cross it */

enum { MAX_PARTS = 1 + 3 * FEW_PARTS * MAX_HALVINGS };

/* NULL for what is no formula. */
struct wall_bounds {
  const struct formula_bounds *where, *temperature, *emissivity;
};

struct face_divider {
  const struct geometry *geometry;
  const struct walls *walls;
  struct wall_bounds *bounds; /* of each wall */
  struct face_part *parts;
};

static bool
bound_field(struct arena *arena, const struct field *field, const struct shape *shape,
            const struct formula_bounds **bounds, molrad_error *error)
{
  return !field || !field->formula || !field->source.at ||
         (*bounds = formula_bounds_create(arena, field->formula, shape->coordinates, error));
}

struct face_divider *
face_divider_create(struct arena *arena, const struct geometry *geometry, const struct walls *walls,
                    molrad_error *error)
{
  const struct face_divider made = {geometry, walls,
                                    arena_alloc(arena, walls->count, sizeof *made.bounds, error),
                                    arena_alloc(arena, MAX_PARTS, sizeof *made.parts, error)};
  bool done = made.bounds && made.parts;
  for (size_t i = 0; done && i < walls->count; i++) {
    const struct wall *wall = &walls->list[i];
    struct wall_bounds *bounds = &made.bounds[i];
    done = bound_field(arena, wall->where, geometry->shape, &bounds->where, error) &&
           bound_field(arena, wall->temperature, geometry->shape, &bounds->temperature, error) &&
           bound_field(arena, wall->emissivity, geometry->shape, &bounds->emissivity, error);
  }
  return done ? arena_copy(arena, &made, sizeof made, error) : NULL;
}

static bool
formula_is_uneven(const struct formula_bounds *bounds, const struct box *box)
{
  if (!bounds)
    return false;
  const struct behaviour behaviour = formula_behaviour(bounds, box->low, box->high);
  return behaviour.may_jump || behaviour.may_hide;
}

static bool
wall_is_uneven(const struct wall_bounds *bounds, const struct box *box)
{
  return formula_is_uneven(bounds->where, box) || formula_is_uneven(bounds->temperature, box) ||
         formula_is_uneven(bounds->emissivity, box);
}

/* Whether any patch of the side is. */
static bool
patch_is_uneven(const struct face_divider *divider, size_t side, const struct box *box)
{
  const struct walls *walls = divider->walls;
  const size_t leaves = patch_leaf_count(walls);
  for (size_t node = 1; node > 0;) {
    const struct box *own = &walls->patch_boxes[node];
    bool meets = true;
    for (size_t axis = 0; axis < size_min(walls->axes, MAX_AXES); axis++)
      meets &= own->low[axis] <= box->high[axis] && own->high[axis] >= box->low[axis];
    if (meets && node < leaves) {
      node = 2 * node + 1;
      continue;
    }
    if (meets && walls->list[node - leaves].side == side &&
        wall_is_uneven(&divider->bounds[node - leaves], box))
      return true;
    while (node % 2 == 0)
      node /= 2;
    node--;
  }
  return false;
}

static struct face_part
part_at(const struct face_divider *divider, const struct face_geometry *face, double u, double v,
        double size)
{
  const bool is_triangle = face->corner_count == 3;
  struct box box = EMPTY_BOX;
  for (size_t i = 0; i < face->corner_count; i++) {
    const double far = 1.0 - (is_triangle ? 2.0 : 1.0) * INSET;
    const double along[2] = {u + size * (bit_of(i, 0) ? far : INSET),
                             v + size * (bit_of(i, 1) ? far : INSET)};
    struct face_point point;
    if (geometry_face_point(divider->geometry, face, along, &point))
      box_include(&box, point.position);
  }
  const struct wall *wall = divider->walls->of_side[face->side];
  return (struct face_part){{u, v},
                            size,
                            wall_is_uneven(&divider->bounds[wall - divider->walls->list], &box) ||
                                (wall->has_patches && patch_is_uneven(divider, face->side, &box))};
}

/* Returns how many of the new parts are uneven. The first takes the old one's place. */
static size_t
halve(const struct face_divider *divider, const struct face_geometry *face, size_t index,
      struct face_parts *parts)
{
  const struct face_part old = parts->list[index];
  const double half = 0.5 * old.size;
  size_t uneven = 0;
  for (size_t i = 0; i < (face->corner_count == 2 ? 2U : 4U); i++) {
    struct face_part *part = &parts->list[i ? parts->count++ : index];
    *part = part_at(divider, face, old.origin[0] + (bit_of(i, 0) ? half : 0.0),
                    old.origin[1] + (bit_of(i, 1) ? half : 0.0),
                    face->corner_count == 3 && i == 3 ? -half : half);
    uneven += part->is_uneven;
  }
  return uneven;
}

struct face_parts
face_divide(const struct face_divider *divider, const struct face_geometry *face)
{
  struct face_parts parts = {divider->parts, .count = 1};
  parts.list[0] = part_at(divider, face, 0.0, 0.0, 1.0);
  size_t uneven = face->corner_count > 1 && parts.list[0].is_uneven;
  parts.is_uneven = uneven > 0;
  for (size_t level = 0; level < MAX_HALVINGS && uneven > 0 && uneven <= FEW_PARTS; level++) {
    uneven = 0;
    for (size_t i = 0, count = parts.count; i < count; i++)
      if (parts.list[i].is_uneven)
        uneven += halve(divider, face, i, &parts);
    /* An edge right across the face would meet a part in each row. */
    parts.is_local |= uneven < (size_t)2 << level;
  }
  return parts;
}
