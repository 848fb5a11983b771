#include "rte/ordinates/mesh/mesh_gaps.h"

#include <string.h>

#include "base/vector_algebra.h"
#include "mesh/box_tree.h"
#include "rte/ordinates/narrow_gaps.h"

#define SAME_ANGLE 2e-3 /* rad */
#define MAX_SPREAD 1.5  /* of the cells' centres across a gap, in its mean widths */

enum { FACES_IN_LEAF = 4 };

struct gap_builder {
  struct arena *arena, work;
  const struct transport_plan *plan;
  struct mesh_gap *gap;
  const struct mesh_gap *first; /* NULL if this is the first gap */
  double width;
  molrad_error *error;
};

/* A face of a side, seen across the gap. */
struct side_face {
  double position[MAX_AXES];
  size_t face, column;
};

static double
length_of(const double *vector)
{
  return sqrt(inner_product(vector, vector));
}

/* Leaves a share of the part along a unit normal. */
static void
flatten(const double *normal, double share, double *vector)
{
  const double along = (1.0 - share) * inner_product(vector, normal);
  for (size_t k = 0; k < MAX_AXES; k++)
    vector[k] -= along * normal[k];
}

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

static const uint32_t *
links_of(const struct sweep_cells *cells, size_t face)
{
  return &cells->first_wall_link[face - cells->inner_face_count];
}

/* Returns their number. In a second gap, faces whose cells share a column of the first share one.
 */
static size_t
list_faces(struct gap_builder *builder, size_t side, size_t *numbers, struct side_face *faces)
{
  const struct sweep_cells *cells = &builder->plan->mesh->cells;
  struct mesh_gap *gap = builder->gap;
  size_t count = 0;
  for (size_t face = cells->inner_face_count; face < cells->face_count; face++) {
    const struct wall_link *link = &cells->wall_links[*links_of(cells, face)];
    if (link->plane != gap->sides[side])
      continue;
    size_t *number =
        &numbers[builder->first ? builder->first->columns[link->cell][0] : count]; /* from 1 */
    *number = *number ? *number : ++gap->column_count;
    struct side_face *own = &faces[count++];
    *own = (struct side_face){.face = face, .column = *number - 1};
    memcpy(own->position, cells->centres[link->cell], sizeof own->position);
    if (cells->slope_count)
      add_into(own->position, cells->face_moments[face].offsets[0], MAX_AXES);
    flatten(gap->sides[0]->normal, 0.0, own->position);
  }
  return count;
}

/* `areas` has a zero for each column. */
static void
weigh_links(const struct gap_builder *builder, size_t side, const struct side_face *faces,
            size_t count, double *areas)
{
  const struct sweep_cells *cells = &builder->plan->mesh->cells;
  for (const struct side_face *face = faces; face < faces + count; face++)
    areas[face->column] += length_of(cells->areas[face->face]);
  for (const struct side_face *face = faces; face < faces + count; face++) {
    const double factor =
        length_of(cells->areas[face->face]) / (areas[face->column] * builder->width);
    const uint32_t *range = links_of(cells, face->face);
    for (const struct wall_link *link = cells->wall_links + range[0];
         link < cells->wall_links + range[1]; link++) {
      struct gap_link *own = &builder->gap->links[side][link->place];
      *own = (struct gap_link){face->column, {factor * link->share}};
      for (size_t k = 0; k < MAX_AXES; k++)
        own->weights[1 + k] = factor * link->moment[k];
      if (builder->first)
        flatten(builder->first->sides[0]->normal, 0.0, own->weights + 1);
    }
  }
}

static struct box
bound_face(const void *faces, size_t item)
{
  struct box box = EMPTY_BOX;
  box_include(&box, ((const struct side_face *)faces)[item].position);
  return box;
}

struct nearest_face {
  const struct side_face *faces;
  double point[MAX_AXES], distance; /* squared */
  size_t column;
};

static double
try_face(void *context, size_t item)
{
  struct nearest_face *nearest = context;
  const struct box box = bound_face(nearest->faces, item);
  const double distance = box_squared_distance(&box, nearest->point);
  if (distance < nearest->distance) {
    nearest->distance = distance;
    nearest->column = nearest->faces[item].column;
  }
  return nearest->distance;
}

/* A cell joins the column of the nearest face, which is the one before it in a mesh of layers. */
static bool
find_columns(struct gap_builder *builder, size_t side)
{
  const struct sweep_cells *cells = &builder->plan->mesh->cells;
  struct mesh_gap *gap = builder->gap;
  const size_t link_count = gap->sides[side]->link_count;
  molrad_error *error = builder->error;
  struct side_face *faces = arena_alloc(&builder->work, link_count, sizeof *faces, error);
  size_t *numbers =
      arena_alloc(&builder->work, builder->first ? builder->first->column_count : link_count,
                  sizeof *numbers, error);
  double *areas = arena_alloc(&builder->work, gap->column_count + link_count, sizeof *areas, error);
  gap->links[side] = arena_alloc(builder->arena, link_count, sizeof(struct gap_link), error);
  if (!faces || !numbers || !areas || !gap->links[side])
    return false;
  const size_t count = list_faces(builder, side, numbers, faces);
  weigh_links(builder, side, faces, count, areas);
  struct box_tree tree;
  if (!box_tree_build(&builder->work,
                      &(struct boxed_items){faces, bound_face, 0, count, FACES_IN_LEAF}, &tree,
                      error))
    return false;
  for (size_t cell = 0; cell < cells->count; cell++) {
    struct nearest_face nearest = {faces, .distance = HUGE_VAL};
    memcpy(nearest.point, cells->centres[cell], sizeof nearest.point);
    flatten(gap->sides[0]->normal, 0.0, nearest.point);
    box_tree_visit_near(&tree, nearest.point, HUGE_VAL, try_face, &nearest);
    gap->columns[cell][side] = (uint32_t)nearest.column;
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
         find_columns(builder, 0) && find_columns(builder, 1);
}

static size_t
source_count(const struct transport_plan *plan, const struct mesh_gap *gap)
{
  return gap->family_count * gap->column_count * plan->unknowns_per_cell * plan->width;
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
    plan->has_narrow_gap |= sides[0] != NULL;
    if (!sides[0] || space_ranks(plan->space))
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
    plan->counts.gap_sources = size_max(plan->counts.gap_sources, source_count(plan, builder.gap));
  }
  return true;
}

void
mesh_gaps_find_sources(const struct transport *transport, const struct pass *pass)
{
  const struct transport_plan *plan = transport->plan;
  const struct mesh_gap *gap = pass->gap->mesh;
  const size_t width = plan->width;
  const size_t of_column = plan->unknowns_per_cell * width;
  memset(transport->gap_sources, 0, source_count(plan, gap) * sizeof(double));
  for (size_t side = 0; side < 2; side++)
    for (size_t d = 0; d < plan->mesh->directions.count; d++) {
      const struct symmetry_plane *plane = gap->sides[side];
      if (plane->stored[d] == NOT_STORED)
        continue;
      const double cosine = direction_dot(&plan->mesh->directions.list[d], plane->normal);
      const double factor = real_max(cosine, 0.0) / (double)gap->family_sizes[gap->families[d]];
      const double *residual =
          pass->gap_residual + plan_wall_values(plan) + plane->stored[d] * width;
      double *sources = transport->gap_sources + gap->families[d] * gap->column_count * of_column;
      for (const struct gap_link *link = gap->links[side];
           link < gap->links[side] + plane->link_count; link++, residual += width)
        for (size_t k = 0; k < plan->unknowns_per_cell; k++)
          for (size_t gas = 0; gas < width; gas++)
            sources[link->column * of_column + k * width + gas] +=
                factor * link->weights[k] * residual[gas];
    }
}
