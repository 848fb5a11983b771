#include "rte/ordinates/mesh/gap_columns.h"

#include <stdlib.h>
#include <string.h>

#include "mesh/box_tree.h"
#include "rte/ordinates/narrow_gaps.h"

enum { FACES_IN_LEAF = 4 };

/* A face of a side, seen across the gap. */
struct side_face {
  double position[MAX_AXES];
  double area;
  size_t face, column, rank;
  uint64_t key; /* of its column, over all ranks */
};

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
    const size_t rank = ranks_index(space_ranks(builder->plan->space));
    *own = (struct side_face){.area = length_of(cells->areas[face]),
                              face,
                              *number - 1,
                              rank,
                              builder->first
                                  ? builder->first->keys[builder->first->columns[link->cell][0]]
                                  : ((uint64_t)rank << 32U) + *number};
    memcpy(own->position, cells->centres[link->cell], sizeof own->position);
    if (cells->slope_count)
      add_into(own->position, cells->face_moments[face].offsets[0], MAX_AXES);
    flatten(gap->sides[0]->normal, 0.0, own->position);
  }
  return count;
}

/* `areas` has that of each column. */
static void
weigh_links(const struct gap_builder *builder, size_t side, const struct side_face *faces,
            size_t count, const double *areas)
{
  const struct sweep_cells *cells = &builder->plan->mesh->cells;
  for (const struct side_face *face = faces; face < faces + count; face++) {
    const double factor = face->area / (areas[face->column] * builder->width);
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
  size_t index;
};

static double
try_face(void *context, size_t item)
{
  struct nearest_face *nearest = context;
  const struct box box = bound_face(nearest->faces, item);
  const double distance = box_squared_distance(&box, nearest->point);
  if (distance < nearest->distance) {
    nearest->distance = distance;
    nearest->index = item;
  }
  return nearest->distance;
}

/* One side's faces on all ranks, and this rank's copies of columns that others sum. */
struct side_columns {
  struct side_face *faces;
  size_t count, rank;
  struct remote_item *originals;
  uint32_t *copies;
  size_t copy_count;
};

static int
compare_keys(const void *first, const void *second)
{
  const struct side_face *a = first;
  const struct side_face *b = second;
  return a->key != b->key ? (a->key > b->key) - (a->key < b->key)
                          : (a->rank > b->rank) - (a->rank < b->rank);
}

static void
add_copy(struct side_columns *all, size_t column, const struct side_face *original)
{
  all->originals[all->copy_count] =
      (struct remote_item){(uint32_t)original->rank, (uint32_t)original->column};
  all->copies[all->copy_count++] = (uint32_t)column;
}

/* The first rank with a face of a column sums it. Each face is left with this rank's column, if it
 * has one, and else with that rank's. */
static void
join_columns(struct side_columns *all, double *areas)
{
  qsort(all->faces, all->count, sizeof *all->faces, compare_keys);
  for (size_t first = 0, end = 0; first < all->count; first = end) {
    struct side_face known = all->faces[first];
    double area = 0.0;
    for (; end < all->count && all->faces[end].key == known.key; end++) {
      area += all->faces[end].area;
      known = all->faces[end].rank == all->rank ? all->faces[end] : known;
    }
    if (known.rank == all->rank)
      areas[known.column] = area;
    if (known.rank != all->faces[first].rank)
      add_copy(all, known.column, &all->faces[first]);
    for (size_t i = first; i < end; i++) {
      all->faces[i].rank = known.rank;
      all->faces[i].column = known.column;
    }
  }
}

/* A cell joins the column of the nearest face, which is the one before it in a mesh of layers. */
static bool
assign_cells(struct gap_builder *builder, size_t side, struct side_columns *all)
{
  const struct sweep_cells *cells = &builder->plan->mesh->cells;
  struct mesh_gap *gap = builder->gap;
  struct box_tree tree;
  if (!box_tree_build(&builder->work,
                      &(struct boxed_items){all->faces, bound_face, 0, all->count, FACES_IN_LEAF},
                      &tree, builder->error))
    return false;
  for (size_t cell = 0; cell < cells->own_count; cell++) {
    struct nearest_face nearest = {all->faces, .distance = HUGE_VAL};
    memcpy(nearest.point, cells->centres[cell], sizeof nearest.point);
    flatten(gap->sides[0]->normal, 0.0, nearest.point);
    box_tree_visit_near(&tree, nearest.point, HUGE_VAL, try_face, &nearest);
    struct side_face *face = &all->faces[nearest.index];
    if (face->rank != all->rank) {
      add_copy(all, gap->column_count, face);
      face->rank = all->rank;
      face->column = gap->column_count++;
    }
    gap->columns[cell][side] = (uint32_t)face->column;
    if (side == 0)
      gap->keys[face->column] = face->key;
  }
  return true;
}

bool
gap_columns_find(struct gap_builder *builder, size_t side)
{
  struct ranks *ranks = space_ranks(builder->plan->space);
  struct mesh_gap *gap = builder->gap;
  struct arena *work = &builder->work;
  const size_t link_count = gap->sides[side]->link_count;
  const size_t most =
      link_count + builder->plan->mesh->cells.own_count; /* of this side's columns */
  molrad_error *error = builder->error;
  struct side_face *faces = arena_alloc(work, link_count, sizeof *faces, error);
  size_t *numbers = arena_alloc(work, builder->first ? builder->first->column_count : link_count,
                                sizeof *numbers, error);
  double *areas = arena_alloc(work, gap->column_count + link_count, sizeof *areas, error);
  struct side_columns all = {.rank = ranks_index(ranks),
                             .originals = arena_alloc(work, most, sizeof *all.originals, error),
                             .copies = arena_alloc(work, most, sizeof *all.copies, error)};
  gap->links[side] = arena_alloc(builder->arena, link_count, sizeof(struct gap_link), error);
  if (!faces || !numbers || !areas || !all.originals || !all.copies || !gap->links[side] ||
      (side == 0 && !(gap->keys = arena_alloc(builder->arena, most, sizeof *gap->keys, error))))
    return false;
  const size_t count = all.count = list_faces(builder, side, numbers, faces);
  if (!(all.faces = ranks_gather_all(work, ranks, faces, &all.count, sizeof *faces, error)))
    return false;
  join_columns(&all, areas);
  weigh_links(builder, side, faces, count, areas);
  struct halo *halo = &gap->remote[side];
  if (!assign_cells(builder, side, &all) ||
      !halo_create(builder->arena, ranks, all.originals, all.copy_count, halo, error))
    return false;
  for (size_t i = 0; i < halo->leaf_count; i++)
    halo->leaves[i] = all.copies[halo->leaves[i]];
  return true;
}

struct column_sources {
  const struct mesh_gap *gap;
  double *values;
  size_t count; /* of a column in one family */
  bool adds;
};

static void
pack_column(void *context, size_t column, void *item)
{
  const struct column_sources *sources = context;
  for (size_t i = 0; i < sources->gap->family_count; i++)
    memcpy((double *)item + i * sources->count,
           sources->values + (i * sources->gap->column_count + column) * sources->count,
           sources->count * sizeof(double));
}

static void
unpack_column(void *context, size_t column, const void *item)
{
  const struct column_sources *sources = context;
  for (size_t i = 0; i < sources->gap->family_count; i++) {
    double *own = sources->values + (i * sources->gap->column_count + column) * sources->count;
    if (!sources->adds)
      memset(own, 0, sources->count * sizeof *own);
    add_into(own, (const double *)item + i * sources->count, sources->count);
  }
}

static void
sum_over_ranks(struct column_sources sources)
{
  const size_t bytes = sources.gap->family_count * sources.count * sizeof(double);
  for (size_t step = 0; step < 4; step++) {
    sources.adds = step % 2 == 0;
    halo_move(&sources.gap->remote[step / 2],
              &(struct halo_transfer){bytes, sources.adds, pack_column, unpack_column, &sources});
  }
}

void
gap_columns_find_sources(const struct transport *transport, const struct pass *pass)
{
  const struct transport_plan *plan = transport->plan;
  const struct mesh_gap *gap = pass->gap->mesh;
  const size_t width = plan->width;
  const size_t of_column = plan->unknowns_per_cell * width;
  memset(transport->gap_sources, 0, gap_source_count(plan, gap) * sizeof(double));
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
  sum_over_ranks((struct column_sources){gap, transport->gap_sources, .count = of_column});
}
