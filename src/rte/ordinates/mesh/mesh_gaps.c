#include "rte/ordinates/mesh/mesh_gaps.h"

#include "rte/ordinates/mesh/gap_columns.h"
#include "rte/ordinates/narrow_gaps.h"

#define SAME_ANGLE 2e-3 /* rad */
#define MAX_SPREAD 1.5  /* of the cells' centres across a gap, in its mean widths */

/* m: the mean width, or infinity unless the two face each other with all the gas between. */
static double
gap_width(const struct transport_plan *plan, const struct symmetry_plane *a,
          const struct symmetry_plane *b)
{
  const struct sweep_cells *cells = &plan->mesh->cells;
  if (!(a->source == b || (a->source == a && b->source == b)) || !a->exact || !b->exact ||
      inner_product(a->normal, b->normal) > -cos(SAME_ANGLE) ||
      (cells->axisymmetric && fabs(a->normal[0]) > SAME_ANGLE))
    return HUGE_VAL;
  double area = 0.0;
  for (size_t i = 0; i < a->link_count; i++)
    area += 0.5 * length_of(a->links[i]->area);
  for (size_t i = 0; i < b->link_count; i++)
    area += 0.5 * length_of(b->links[i]->area);
  double low = HUGE_VAL;
  double high = -HUGE_VAL;
  for (size_t cell = 0; cell < cells->own_count; cell++) {
    low = real_min(low, inner_product(cells->centres[cell], a->normal));
    high = real_max(high, inner_product(cells->centres[cell], a->normal));
  }
  ranks_reduce(space_ranks(plan->space), COMBINE_SUM, &area, 1);
  ranks_reduce(space_ranks(plan->space), COMBINE_MIN, &low, 1);
  ranks_reduce(space_ranks(plan->space), COMBINE_MAX, &high, 1);
  const double width = plan->space->geometry->total_volume / area;
  return high - low <= MAX_SPREAD * width ? width : HUGE_VAL;
}

/* The narrowest of those at right angles to the first gap. Leaves the width if none is narrower. */
static void
choose_sides(struct gap_builder *builder, const struct symmetry_plane *sides[2])
{
  const struct symmetry_planes *planes = &builder->plan->mesh->symmetry_planes;
  for (const struct symmetry_plane *a = planes->list; a < planes->list + planes->count; a++)
    for (const struct symmetry_plane *b = planes->list; b < a; b++) {
      const double width = gap_width(builder->plan, a, b);
      if (width >= builder->width ||
          (builder->first &&
           fabs(inner_product(a->normal, builder->first->sides[0]->normal)) > SAME_ANGLE))
        continue;
      builder->width = width;
      sides[0] = a;
      sides[1] = b;
    }
}

static bool
flatten_sets(const struct gap_builder *builder)
{
  const struct direction_sets *sets =
      builder->first ? &builder->first->sets : &builder->plan->mesh->sets;
  struct mesh_gap *gap = builder->gap;
  const double share = narrow_gap_streaming(builder->plan->space, builder->width);
  gap->sets = *sets;
  if (!(gap->sets.list = arena_copy(builder->arena, sets->list, sets->count * sizeof *sets->list,
                                    builder->error)))
    return false;
  for (struct direction_set *set = gap->sets.list; set < gap->sets.list + sets->count; set++)
    for (size_t i = 0; i < set->count; i++) {
      double cosine[MAX_AXES] = {set->cosines[0][i], set->cosines[1][i], set->cosines[2][i]};
      flatten(gap->sides[0]->normal, share, cosine);
      for (size_t k = 0; k < MAX_AXES; k++)
        set->cosines[k][i] = cosine[k];
    }
  return true;
}

/* The direction that enters as this one's image, or else this one. */
static size_t
image_source(const struct mesh_gap *gap, const struct directions *directions, size_t to)
{
  const struct symmetry_plane *side = gap->sides[0];
  const size_t *range = &side->first_reflection[to];
  size_t from = to;
  double most = 0.0;
  for (size_t i = range[0];
       i < range[1] && direction_dot(&directions->list[to], side->normal) < 0.0; i++)
    if (side->reflections[i].share > most) {
      most = side->reflections[i].share;
      from = side->reflections[i].from;
    }
  return from;
}

static bool
list_families(struct gap_builder *builder)
{
  const struct directions *directions = &builder->plan->mesh->directions;
  struct mesh_gap *gap = builder->gap;
  size_t *numbers =
      arena_alloc(&builder->work, directions->count, sizeof *numbers, builder->error); /* from 1 */
  gap->families = arena_alloc(builder->arena, directions->count, sizeof(size_t), builder->error);
  gap->family_sizes =
      arena_alloc(builder->arena, directions->count, sizeof(size_t), builder->error);
  if (!numbers || !gap->families || !gap->family_sizes)
    return false;
  for (size_t d = 0; d < directions->count; d++) {
    const size_t image = image_source(gap, directions, d);
    size_t *number = &numbers[builder->first ? builder->first->families[image] : image];
    *number = *number ? *number : ++gap->family_count;
    gap->family_sizes[gap->families[d] = *number - 1]++;
  }
  return true;
}

static bool
build_gap(struct gap_builder *builder, const struct symmetry_plane *const sides[2])
{
  struct mesh_gap *gap = builder->gap = arena_alloc(builder->arena, 1, sizeof *gap, builder->error);
  if (!gap)
    return false;
  *gap = (struct mesh_gap){{sides[0], sides[1]},
                           .columns = arena_alloc(builder->arena, builder->plan->mesh->cells.count,
                                                  sizeof *gap->columns, builder->error)};
  return gap->columns && flatten_sets(builder) && list_families(builder) &&
         gap_columns_find(builder, 0) && gap_columns_find(builder, 1);
}

bool
mesh_gaps_find(struct arena *arena, struct transport_plan *plan, molrad_error *error)
{
  while (plan->gap_count + 1 < plan->mesh->cells.dimensions) {
    struct gap_builder builder = {arena, .plan = plan,
                                  .first = plan->gap_count ? plan->gaps->mesh : NULL,
                                  .width = narrow_gap_limit(plan->space), .error = error};
    const struct symmetry_plane *sides[2] = {0};
    choose_sides(&builder, sides);
    if (!sides[0])
      break;
    const bool built = build_gap(&builder, sides);
    arena_release(&builder.work);
    if (!built)
      return false;
    struct narrow_gap *gap = &plan->gaps[plan->gap_count++];
    *gap = (struct narrow_gap){builder.width, .mesh = builder.gap};
    for (size_t side = 0; side < 2; side++) {
      gap->first[side] = plan_wall_values(plan) + sides[side]->first_stored * plan->width;
      gap->count[side] = sides[side]->stored_count * plan->width;
    }
    plan->counts.gap_sources =
        size_max(plan->counts.gap_sources, gap_source_count(plan, builder.gap));
  }
  return true;
}
