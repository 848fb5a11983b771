#include "domain/wall_faces.h"

/* Formulas are read this share of a face inside its corners, so that a jump on a grid line stays
 * sharp. */
#define INSET 1e-9

/* A share of the emitted flux: formulas that depart this far from their corners' values are
 * sampled. */
#define UNEVEN 0.05

/* A face is searched for a patch's edge, or a formula's jump, at SEARCH_POINTS points along each of
 * its axes. If one crosses it, each wall's part is measured at SAMPLES points in all. */
enum { SEARCH_POINTS = 5, SAMPLES_ALONG = 32, SAMPLES = SAMPLES_ALONG * SAMPLES_ALONG };

/* A boundary face of the grid. */
struct tile {
  struct space *space;
  size_t side;
  size_t dimensions, corner_count;
  size_t axis[2], cell[2]; /* along the wall */
};

/* Sums over samples, each weighted by its area and its share in one corner. */
struct corner_sums {
  double area, emissivity, emitted, temperature;
};

/* The samples of a tile that lie on one wall. */
struct coverage {
  double area, position[MOST_AXES];
  struct corner_sums corners[MOST_FACE_CORNERS];
};

/* `along` holds a fraction of the tile for each of its axes. */
static void
tile_position(const struct tile *tile, const double along[2], double *position)
{
  const struct grid *grid = tile->space->grid;
  position[tile->side / 2] = grid_side_coordinate(grid, tile->side);
  for (size_t d = 0; d < 2; d++) {
    const double *ends = &grid->coordinates[tile->axis[d]][tile->cell[d]];
    position[tile->axis[d]] = d < tile->dimensions ? ends[0] + along[d] * (ends[1] - ends[0]) : 0.0;
  }
}

/* Corner number `corner` of the whole tile, without its state. */
static struct wall_corner
tile_corner(const struct tile *tile, size_t corner)
{
  const struct space *space = tile->space;
  const struct grid *grid = space->grid;
  const size_t normal = tile->side / 2;
  const size_t layer = tile->side % 2 ? grid->points[normal] - 1 : 0;
  struct wall_corner result = {.vertex = layer * grid->stride[normal],
                               .area = grid_metric(grid, normal, grid->coordinates[normal][layer])};
  size_t node = 0;
  size_t site = 0;
  for (size_t d = tile->dimensions; d--;) {
    const size_t index = tile->cell[d] + bit_of(corner, d);
    result.vertex += index * grid->stride[tile->axis[d]];
    result.area *= 0.5 * grid_extent(grid, tile->axis[d], tile->cell[d]);
    node = node * grid->points[tile->axis[d]] + index;
    site = site * grid_cells(grid, tile->axis[d]) + tile->cell[d];
  }
  result.node = space->first_wall_node[tile->side] + node;
  result.point = space->first_wall_point[tile->side] + (space->placement == AT_VERTICES ? node
                                                        : space->placement == IN_CELLS
                                                            ? site
                                                            : site * tile->corner_count + corner);
  return result;
}

static struct wall_face *
add_face(struct arena *arena, const struct tile *tile, size_t wall, molrad_error *error)
{
  struct space *space = tile->space;
  space->faces = arena_grow(arena, space->faces, space->face_count, sizeof *space->faces, error);
  space->corners = arena_grow(arena, space->corners, space->face_count,
                              tile->corner_count * sizeof *space->corners, error);
  if (!space->faces || !space->corners)
    return NULL;
  struct wall_face *face = &space->faces[space->face_count++];
  *face = (struct wall_face){
      .wall = wall, .first_corner = space->corner_count, .corner_count = tile->corner_count};
  tile_position(tile, (const double[2]){0.5, 0.5}, face->centre);
  for (size_t corner = 0; corner < tile->corner_count; corner++)
    space->corners[space->corner_count++] = tile_corner(tile, corner);
  return face;
}

static bool
add_whole_tile(struct arena *arena, const struct tile *tile, const struct wall *wall,
               const struct wall_state *states, molrad_error *error)
{
  struct wall_face *face = add_face(arena, tile, (size_t)(wall - tile->space->walls->list), error);
  if (!face)
    return false;
  for (size_t i = 0; i < tile->corner_count; i++) {
    struct wall_corner *corner = &tile->space->corners[face->first_corner + i];
    corner->state = states[i];
    face->area += corner->area;
  }
  return true;
}

/* What is found at a point of a tile. */
struct sample {
  double position[MOST_AXES];
  const struct wall *wall;
  struct wall_state state;
};

static bool
take_sample(const struct tile *tile, const double along[2], struct sample *sample,
            molrad_error *error)
{
  tile_position(tile, along, sample->position);
  sample->wall = wall_at(tile->space->walls, tile->side, sample->position, error);
  return sample->wall && wall_state_at(sample->wall, sample->position, &sample->state, error);
}

static double
corner_share(const struct tile *tile, const struct sample *sample, size_t corner)
{
  double share = 1.0;
  for (size_t d = 0; d < tile->dimensions; d++) {
    const double fraction = grid_fraction(tile->space->grid, tile->axis[d], tile->cell[d],
                                          sample->position[tile->axis[d]]);
    share *= bit_of(corner, d) ? fraction : 1.0 - fraction;
  }
  return share;
}

static double
emitted_flux(const struct wall_state *state)
{
  return state->emissivity * emissive_power(state->temperature);
}

static void
add_sample(const struct tile *tile, const struct sample *sample, struct coverage *coverage)
{
  const double area = grid_metric(tile->space->grid, 0, sample->position[0]);
  coverage->area += area;
  for (size_t axis = 0; axis < MOST_AXES; axis++)
    coverage->position[axis] += area * sample->position[axis];
  for (size_t corner = 0; corner < tile->corner_count; corner++) {
    struct corner_sums *sums = &coverage->corners[corner];
    const double share = area * corner_share(tile, sample, corner);
    sums->area += share;
    sums->temperature += share * sample->state.temperature;
    sums->emissivity += share * sample->state.emissivity;
    sums->emitted += share * emitted_flux(&sample->state);
  }
}

/* The uniform state that emits and absorbs what the samples do. */
static struct wall_state
mean_state(const struct corner_sums *sums)
{
  const double temperature = sums->emissivity > 0.0
                                 ? pow(sums->emitted / (STEFAN_BOLTZMANN * sums->emissivity), 0.25)
                                 : sums->temperature / sums->area;
  return (struct wall_state){temperature, sums->emissivity / sums->area};
}

/* `coverages` has room for every wall. */
static bool
add_cut_tile(struct arena *arena, const struct tile *tile, struct coverage *coverages,
             molrad_error *error)
{
  const size_t wall_count = tile->space->walls->count;
  for (size_t wall = 0; wall < wall_count; wall++)
    coverages[wall] = (struct coverage){0};
  /* A lattice whose samples all differ in each coordinate places a straight edge to 1/SAMPLES. */
  for (size_t i = 0; i < SAMPLES; i++) {
    const size_t transposed = i % SAMPLES_ALONG * SAMPLES_ALONG + i / SAMPLES_ALONG;
    const double along[2] = {((double)i + 0.5) / SAMPLES, ((double)transposed + 0.5) / SAMPLES};
    struct sample sample;
    if (!take_sample(tile, along, &sample, error))
      return false;
    add_sample(tile, &sample, &coverages[sample.wall - tile->space->walls->list]);
  }
  double sampled[MOST_FACE_CORNERS] = {0};
  for (size_t wall = 0; wall < wall_count; wall++)
    for (size_t i = 0; i < tile->corner_count; i++)
      sampled[i] += coverages[wall].corners[i].area;

  for (size_t wall = 0; wall < wall_count; wall++) {
    const struct coverage *coverage = &coverages[wall];
    if (coverage->area == 0.0)
      continue;
    struct wall_face *face = add_face(arena, tile, wall, error);
    if (!face)
      return false;

    for (size_t d = 0; d < tile->dimensions; d++)
      face->centre[tile->axis[d]] = coverage->position[tile->axis[d]] / coverage->area;
    for (size_t i = 0; i < tile->corner_count; i++) {
      struct wall_corner *corner = &tile->space->corners[face->first_corner + i];
      corner->area *= coverage->corners[i].area / sampled[i];
      corner->state = mean_state(&coverage->corners[i]);
      face->area += corner->area;
    }
  }
  return true;
}

/* Whether the corners' states stand for a sample's. */
static bool
follows_corners(const struct tile *tile, const struct wall_state *corners,
                const struct sample *sample)
{
  double emitted = 0.0;
  double emissivity = 0.0;
  for (size_t i = 0; i < tile->corner_count; i++) {
    const double share = corner_share(tile, sample, i);
    emitted += share * emitted_flux(&corners[i]);
    emissivity += share * corners[i].emissivity;
  }
  return fabs(emitted - emitted_flux(&sample->state)) <= UNEVEN * emitted &&
         fabs(emissivity - sample->state.emissivity) <= UNEVEN;
}

/* Step `step` of `steps` across a tile, just inside it at the ends. */
static double
inset_step(size_t step, size_t steps)
{
  return clamp((double)step / (double)steps, INSET, 1.0 - INSET);
}

static bool
add_tile(struct arena *arena, const struct tile *tile, struct coverage *coverages,
         molrad_error *error)
{
  const struct wall *wall = tile->space->walls->of_side[tile->side];
  const bool varies = tile->space->walls->has_patches[tile->side] || wall_varies(wall);
  struct wall_state corners[MOST_FACE_CORNERS] = {0};
  struct sample sample = {0};
  for (size_t i = 0; i < tile->corner_count; i++) {
    const double along[2] = {inset_step(bit_of(i, 0), 1), inset_step(bit_of(i, 1), 1)};
    if ((varies || i == 0) && !take_sample(tile, along, &sample, error))
      return false;
    corners[i] = sample.state;
    wall = sample.wall;
  }
  size_t searched = varies;
  for (size_t d = 0; d < tile->dimensions; d++)
    searched *= SEARCH_POINTS;
  for (size_t i = 0; i < searched; i++) {
    const double along[2] = {inset_step(i % SEARCH_POINTS, SEARCH_POINTS - 1),
                             inset_step(i / SEARCH_POINTS, SEARCH_POINTS - 1)};
    if (!take_sample(tile, along, &sample, error))
      return false;
    if (sample.wall != wall || !follows_corners(tile, corners, &sample))
      return add_cut_tile(arena, tile, coverages, error);
  }
  return add_whole_tile(arena, tile, wall, corners, error);
}

static bool
check_patches_found(struct arena *arena, const struct space *space, molrad_error *error)
{
  const struct walls *walls = space->walls;
  bool *found = arena_alloc(arena, walls->count, sizeof *found, error);
  if (!found)
    return false;
  for (size_t i = 0; i < space->face_count; i++)
    found[space->faces[i].wall] = true;
  for (size_t i = 0; i < walls->count; i++)
    for (const struct wall *wall = walls->list[i].parent; found[i] && wall; wall = wall->parent)
      found[wall - walls->list] = true;
  for (size_t i = 0; i < walls->count; i++)
    if (!found[i] && walls->list[i].parent)
      return fail_at(&walls->list[i].own->where, error,
                     "this holds nowhere on %.80s, or only under a later patch or between grid "
                     "points; coordinates are in metres",
                     walls->list[i].parent->name);
  return true;
}

bool
wall_faces_create(struct arena *arena, struct space *space, molrad_error *error)
{
  const struct grid *grid = space->grid;
  struct coverage *coverages = arena_alloc(arena, space->walls->count, sizeof *coverages, error);
  if (!coverages)
    return false;
  for (size_t side = 0; side < MOST_SIDES; side++) {
    if (!space->walls->of_side[side])
      continue;
    struct tile tile = {.space = space,
                        .side = side,
                        .dimensions = fewer(grid->axes - 1, 2),
                        .corner_count = two_to(grid->axes) / 2,
                        .axis = {axis_along_wall(side / 2, 0), axis_along_wall(side / 2, 1)}};
    for (tile.cell[1] = 0; tile.cell[1] < grid_cells(grid, tile.axis[1]); tile.cell[1]++)
      for (tile.cell[0] = 0; tile.cell[0] < grid_cells(grid, tile.axis[0]); tile.cell[0]++)
        if (!add_tile(arena, &tile, coverages, error))
          return false;
  }
  return check_patches_found(arena, space, error);
}
