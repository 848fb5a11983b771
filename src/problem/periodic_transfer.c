#include "problem/periodic_transfer.h"

#include <stdlib.h>

#include "problem/face_overlaps.h"
#include "problem/wall_faces.h"

#define NEGLIGIBLE_WEIGHT 1e-13

/* Of a piece that receives. */
struct piece_sums {
  double inverse_mass[3][3];
  double covered[3]; /* the integrals of its shape functions over the part that is covered */
};

struct transfer_builder {
  struct arena *scratch;
  const struct space *space;
  struct wall_pieces pair[2];
  struct piece_sums *sums[2];
  struct donor *donors; /* their weights are still multiplied by the receivers' areas */
  size_t donor_count;
  struct remote_donor *candidates; /* MAX_FACE_CORNERS for each piece, if there are ranks */
  size_t candidate_count, first_candidate[2];
  bool failed;
  molrad_error *error;
};

static void
invert_mass(const struct wall_piece *piece, bool axisymmetric, double inverse[3][3])
{
  struct overlap mass = overlap_of(piece, piece, axisymmetric);
  if (piece->of_face.corner_count == 2)
    mass.products[2][2] = 1.0;
  for (size_t i = 0; i < 3; i++) {
    cross_product(mass.products[(i + 1) % 3], mass.products[(i + 2) % 3], inverse[i]);
    const double determinant = inner_product(mass.products[i], inverse[i]);
    for (size_t j = 0; j < 3; j++)
      inverse[i][j] /= determinant;
  }
}

static void
add_coverage(void *context, const struct overlap *overlap)
{
  const struct transfer_builder *builder = context;
  for (size_t i = 0; i < 3; i++)
    for (size_t j = 0; j < 3; j++) {
      builder->sums[0][overlap->pieces[0]].covered[i] += overlap->products[i][j];
      builder->sums[1][overlap->pieces[1]].covered[j] += overlap->products[i][j];
    }
}

static bool
is_remote(const struct space *space, const struct wall_piece *piece)
{
  return piece->rank != ranks_index(space_ranks(space));
}

/* As its own rank numbers it. No scheme on a subdomain has its wall points at the nodes. */
static size_t
point_of_corner(const struct space *space, const struct wall_piece *piece, size_t corner)
{
  const size_t index = piece->first_corner + corner;
  return wall_point_of(space, is_remote(space, piece) ? 0 : space->geometry->corner_nodes[index],
                       piece->boundary_face, index);
}

/* A remote point is numbered by its place among the candidates, at the first piece of its face. */
static size_t
point_at(const struct transfer_builder *builder, size_t side, const struct wall_piece *piece,
         size_t corner)
{
  const struct space *space = builder->space;
  const size_t point = point_of_corner(space, piece, piece->of_face.corners[corner]);
  if (!is_remote(space, piece))
    return point;
  size_t index = (size_t)(piece - builder->pair[side].list);
  index -=
      index && piece[-1].rank == piece->rank && piece[-1].boundary_face == piece->boundary_face;
  return space->wall_point_count + builder->first_candidate[side] + index * MAX_FACE_CORNERS +
         point - point_of_corner(space, piece, 0);
}

static bool
add_candidates(struct transfer_builder *builder, size_t side, size_t wall)
{
  builder->first_candidate[side] = builder->candidate_count;
  for (size_t i = 0;
       space_ranks(builder->space) && i < builder->pair[side].count * MAX_FACE_CORNERS; i++) {
    const struct wall_piece *piece = &builder->pair[side].list[i / MAX_FACE_CORNERS];
    if (!(builder->candidates =
              arena_grow(builder->scratch, builder->candidates, builder->candidate_count,
                         sizeof *builder->candidates, builder->error)))
      return false;
    builder->candidates[builder->candidate_count++] = (struct remote_donor){
        {piece->rank, piece->cell},
        is_remote(builder->space, piece)
            ? (uint32_t)point_of_corner(builder->space, piece, i % MAX_FACE_CORNERS)
            : 0,
        (uint32_t)wall};
  }
  return true;
}

/* Where a piece is covered only in part, the projection of a uniform value would be uneven. Each
 * corner then gets as much more of the mean as makes its weights sum to its covered share. */
static void
receive(struct transfer_builder *builder, const struct overlap *overlap, size_t side)
{
  const struct wall_piece *own = &builder->pair[side].list[overlap->pieces[side]];
  const struct wall_piece *other = &builder->pair[1 - side].list[overlap->pieces[1 - side]];
  const struct piece_sums *sums = &builder->sums[side][overlap->pieces[side]];
  const double covered = sums->covered[0] + sums->covered[1] + sums->covered[2];
  for (size_t j = 0; !is_remote(builder->space, own) && j < other->of_face.corner_count; j++) {
    double products[3];
    for (size_t i = 0; i < 3; i++)
      products[i] = side ? overlap->products[j][i] : overlap->products[i][j];
    const double of_mean = (products[0] + products[1] + products[2]) / covered;
    for (size_t i = 0; i < own->of_face.corner_count; i++) {
      const double area = own->of_face.areas[i];
      const double missing =
          sums->covered[i] - area * inner_product(sums->inverse_mass[i], sums->covered);
      builder->failed =
          builder->failed ||
          !(builder->donors = arena_grow(builder->scratch, builder->donors, builder->donor_count,
                                         sizeof *builder->donors, builder->error));
      if (builder->failed)
        return;
      builder->donors[builder->donor_count++] =
          (struct donor){point_at(builder, side, own, i), point_at(builder, 1 - side, other, j),
                         area * inner_product(sums->inverse_mass[i], products) + missing * of_mean};
    }
  }
}

static void
exchange(void *context, const struct overlap *overlap)
{
  receive(context, overlap, 0);
  receive(context, overlap, 1);
}

static bool
add_pair(struct transfer_builder *builder, size_t first)
{
  const struct walls *walls = builder->space->walls;
  const struct wall *wall = &walls->list[first];
  for (size_t side = 0; side < 2; side++) {
    struct wall_pieces *pieces = &builder->pair[side];
    if (!wall_pieces_create(builder->scratch, builder->space->geometry->mesh, walls,
                            side ? wall->partner : first, pieces, builder->error) ||
        !add_candidates(builder, side, side ? wall->partner : first) ||
        !(builder->sums[side] = arena_alloc(builder->scratch, pieces->count,
                                            sizeof(struct piece_sums), builder->error)))
      return false;
    for (size_t i = 0; i < pieces->count; i++)
      invert_mass(&pieces->list[i], pieces->axisymmetric, builder->sums[side][i].inverse_mass);
  }
  visit_overlaps(builder->pair, &wall->motion, add_coverage, builder);
  visit_overlaps(builder->pair, &wall->motion, exchange, builder);
  return !builder->failed;
}

/* The opposite sides of a grid have the same faces, in the same order. */
static bool
add_grid_side(struct transfer_builder *builder, size_t side)
{
  const struct space *space = builder->space;
  for (size_t i = 0; i < space->geometry->sides[side].face_count; i++) {
    const struct face_geometry face = geometry_face(space->geometry, side, i);
    for (size_t k = 0; k < face.corner_count; k++) {
      const size_t point =
          wall_point_of(space, face.corners[k].node, face.index, face.first_corner + k);
      if (!(builder->donors = arena_grow(builder->scratch, builder->donors, builder->donor_count,
                                         sizeof *builder->donors, builder->error)))
        return false;
      builder->donors[builder->donor_count++] = (struct donor){
          point, point - space->first_wall_point[side] + space->first_wall_point[side ^ 1U],
          face.corners[k].area};
    }
  }
  return true;
}

static int
compare_donors(const void *first, const void *second)
{
  const struct donor *a = first;
  const struct donor *b = second;
  return a->receiver != b->receiver ? (a->receiver > b->receiver) - (a->receiver < b->receiver)
                                    : (a->point > b->point) - (a->point < b->point);
}

static bool
merge_donors(struct arena *arena, const struct transfer_builder *builder,
             struct periodic_transfer *transfer)
{
  const struct space *space = builder->space;
  struct donor *donors = builder->donors;
  double *areas =
      arena_alloc(builder->scratch, space->wall_point_count, sizeof *areas, builder->error);
  size_t *first = arena_alloc(arena, space->wall_point_count + 1, sizeof *first, builder->error);
  if (!areas || !first)
    return false;
  for (size_t i = 0; i < space->corner_count; i++)
    areas[space->corners[i].point] += space->corners[i].area;
  if (donors)
    qsort(donors, builder->donor_count, sizeof *donors, compare_donors);
  size_t count = 0;
  for (size_t i = 0; i < builder->donor_count;) {
    struct donor sum = donors[i++];
    for (; i < builder->donor_count && compare_donors(&sum, &donors[i]) == 0; i++)
      sum.weight += donors[i].weight;
    if (fabs(sum.weight /= areas[sum.receiver]) > NEGLIGIBLE_WEIGHT) {
      donors[count++] = sum;
      first[sum.receiver + 1]++;
    }
  }
  for (size_t point = 0; point < space->wall_point_count; point++)
    first[point + 1] += first[point];
  transfer->first_donor = first;
  if (!(transfer->donors = arena_alloc(arena, count, sizeof *donors, builder->error)))
    return false;
  for (size_t i = 0; i < count; i++)
    transfer->donors[i] = donors[i];
  return true;
}

/* Keeps the candidates that are donors. */
static bool
number_remote_donors(struct arena *arena, const struct transfer_builder *builder,
                     struct periodic_transfer *transfer)
{
  const size_t points = builder->space->wall_point_count;
  const size_t donor_count = transfer->first_donor[points];
  const size_t most = size_min(donor_count, builder->candidate_count);
  uint32_t *numbers = arena_alloc(builder->scratch, builder->candidate_count, sizeof *numbers,
                                  builder->error); /* from 1 */
  struct remote_item *wanted = arena_alloc(builder->scratch, most, sizeof *wanted, builder->error);
  if (!numbers || !wanted ||
      !(transfer->remote = arena_alloc(arena, most, sizeof *transfer->remote, builder->error)))
    return false;
  uint32_t count = 0;
  for (struct donor *donor = transfer->donors; donor < transfer->donors + donor_count; donor++) {
    if (donor->point < points)
      continue;
    uint32_t *number = &numbers[donor->point - points];
    if (!*number) {
      transfer->remote[count] = builder->candidates[donor->point - points];
      wanted[count] =
          (struct remote_item){transfer->remote[count].cell.rank, transfer->remote[count].point};
      *number = ++count;
    }
    donor->point = points + *number - 1;
  }
  return halo_create(arena, space_ranks(builder->space), wanted, count, &transfer->halo,
                     builder->error);
}

bool
periodic_transfer_create(struct arena *arena, const struct space *space,
                         struct periodic_transfer *transfer, molrad_error *error)
{
  struct arena scratch = {0};
  struct transfer_builder builder = {&scratch, space, .error = error};
  *transfer = (struct periodic_transfer){0};
  bool built = true;
  for (size_t i = 0; built && i < space->walls->count; i++) {
    const struct wall *wall = &space->walls->list[i];
    if (wall->type == WALL_PERIODIC)
      built = space->geometry->grid ? add_grid_side(&builder, wall->side)
                                    : i > wall->partner || add_pair(&builder, i);
  }
  built = built &&
          (!(builder.donors || builder.candidates) || merge_donors(arena, &builder, transfer)) &&
          (!builder.candidates || number_remote_donors(arena, &builder, transfer));
  arena_release(&scratch);
  return built;
}
