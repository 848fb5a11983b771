#include "run/refinement.h"

#include <stdlib.h>

#include "base/size_limits.h"

#define RATIO 1.5
#define BYTES_PER_REFINED_CELL 2000.0 /* with room to spare: two solves are held at once */

static bool
take_grid(struct arena *arena, const struct grid *grid, struct ladders *ladders,
          molrad_error *error)
{
  for (size_t axis = 0; axis < grid->axes; axis++) {
    ladders->cells[axis] = grid_cells(grid, axis);
    ladders->grading[axis] = grid->grading[axis];
    if (grid->grading[axis] > 0.0)
      continue;
    if (!(ladders->own_points[axis] = arena_copy(arena, grid->coordinates[axis],
                                                 grid->points[axis] * sizeof(double), error)))
      return false;
    ladders->lowest.of[ERROR_OF_GRID] = 0;
  }
  return true;
}

bool
ladders_create(struct arena *arena, const struct run *run, struct ladders *ladders,
               molrad_error *error)
{
  const struct space *space = &run->enclosure.space;
  const struct gas_model *model = run->enclosure.gas.model;
  const struct setting *gray_gases = &run->settings.gas.gray_gases;
  *ladders = (struct ladders){space->shape->axes,
                              .is_plane = space->shape->axes == 2 && !space->shape->axisymmetric,
                              .lowest = {{-1, -1, -1}}, .memory = ranks_memory(run->options.ranks)};
  if (space->grid) {
    ladders->grid_shape = space->shape;
    if (!take_grid(arena, space->grid, ladders, error))
      return false;
  }
  const struct quadrature *quadrature = &run->options.quadrature;
  const size_t side =
      ladders->axes == 1 ? quadrature->count : (size_t)ceil(sqrt((double)quadrature->count));
  ladders->polar = size_max(quadrature->polar ? quadrature->polar : side, 3);
  ladders->azimuthal =
      ladders->axes == 1
          ? 1
          : size_max(quadrature->polar ? quadrature->count / quadrature->polar : side, 3);
  ladders->gases_are_grouped = model_groups(model);
  if (ladders->gases_are_grouped)
    ladders->gray_gases = size_max(run->enclosure.gas.prepared.total, 3);
  else if (model->default_gray_gases)
    ladders->gray_gases =
        size_max(gray_gases->given ? (size_t)gray_gases->number : model->default_gray_gases, 3);
  return true;
}

static size_t
scaled(size_t count, double power)
{
  return (size_t)round((double)count * pow(RATIO, power));
}

/* The user's own cells are each cut into equal pieces. */
static size_t
pieces(int rung)
{
  return scaled(2, rung - 1);
}

static size_t
cells_at(const struct ladders *ladders, size_t axis, int rung)
{
  if (ladders->own_points[axis])
    return ladders->cells[axis] * pieces(rung);
  return 2 * scaled(size_max(divide_up(ladders->cells[axis], 2), 3), rung);
}

/* In a plane, the polar angle causes no ray effects. */
static size_t
polar_at(const struct ladders *ladders, int rung)
{
  return scaled(ladders->polar, ladders->is_plane && rung > 0 ? 0.5 * rung : rung);
}

static size_t
azimuthal_at(const struct ladders *ladders, int rung)
{
  return ladders->axes == 1 ? 1 : scaled(ladders->azimuthal, rung);
}

/* Groups that fill up the last vector cost nothing. */
static size_t
gray_gases_at(const struct ladders *ladders, int rung)
{
  const size_t count = scaled(ladders->gray_gases, rung);
  return ladders->gases_are_grouped && rung > 0 && count > MAX_LANES ? round_up(count, MAX_LANES)
                                                                     : count;
}

double
ladders_growth(const struct ladders *ladders, struct rungs rungs, enum error_source source)
{
  const int rung = rungs.of[source];
  const double axes = (double)ladders->axes;
  if (ladders->exhausted[source])
    return HUGE_VAL;
  if (source == ERROR_OF_GASES)
    return ladders->gray_gases && gray_gases_at(ladders, rung + 1) <= MAX_GRAY_GASES ? RATIO * RATIO
                                                                                     : HUGE_VAL;
  if (source == ERROR_OF_DIRECTIONS)
    return size_max(polar_at(ladders, rung + 1), azimuthal_at(ladders, rung + 1)) <=
                   MAX_ANGLE_DIVISIONS
               ? RATIO * RATIO
               : HUGE_VAL;
  if (!ladders->grid_shape)
    return HUGE_VAL;
  double vertices = 1.0;
  for (size_t axis = 0; axis < ladders->axes; axis++) {
    if (cells_at(ladders, axis, rung + 1) >= MAX_POINTS_PER_AXIS / 4)
      return HUGE_VAL;
    vertices *= (double)cells_at(ladders, axis, rung + 1);
  }
  return vertices * BYTES_PER_REFINED_CELL < ladders->memory && vertices < MAX_GRID_POINTS / 2.0
             ? pow(RATIO, axes)
             : HUGE_VAL;
}

/* Takes over the text. */
static bool
assign(struct arena *arena, struct assignments *settings, const char *key, struct text *text,
       molrad_error *error)
{
  char *value = text_finish(text, error);
  settings->list[settings->count++] = (struct named_text){key, value};
  return arena_adopt(arena, value, free, error) && key;
}

static bool
assign_grid(struct arena *arena, const struct ladders *ladders, int rung,
            struct assignments *settings, molrad_error *error)
{
  struct text text = {0};
  bool all_own = true;
  for (size_t axis = 0; axis < ladders->axes; axis++) {
    const double *own = ladders->own_points[axis];
    const size_t count = pieces(rung);
    all_own &= own != NULL;
    if (!own)
      continue;
    text_append(&text, "[0");
    for (size_t cell = 0; cell < ladders->cells[axis]; cell++)
      for (size_t piece = 1; piece <= count; piece++)
        text_append(&text, ", %.15g",
                    own[cell] + (own[cell + 1] - own[cell]) * (double)piece / (double)count);
    text_append(&text, "]");
    if (!assign(
            arena, settings,
            arena_format(arena, error, "geometry.grid.%s", ladders->grid_shape->coordinates[axis]),
            &text, error))
      return false;
  }
  for (size_t key = 0; !all_own && key < 2; key++) {
    for (size_t axis = 0; axis < ladders->axes; axis++)
      text_append(&text, "%s%.15g", axis ? ", " : "[",
                  key ? real_max(ladders->grading[axis], 1.0)
                      : (double)cells_at(ladders, axis, rung) + 1.0);
    text_append(&text, "]");
    if (!assign(arena, settings, key ? "geometry.grading" : "geometry.points", &text, error))
      return false;
  }
  return true;
}

bool
ladders_settings(struct arena *arena, const struct ladders *ladders, struct rungs rungs,
                 struct assignments *settings, molrad_error *error)
{
  struct text text = {0};
  const int directions = rungs.of[ERROR_OF_DIRECTIONS];
  settings->count = 0;
  if (ladders->grid_shape && !assign_grid(arena, ladders, rungs.of[ERROR_OF_GRID], settings, error))
    return false;
  text_append(&text, "%zux%zu", polar_at(ladders, directions), azimuthal_at(ladders, directions));
  if (!assign(arena, settings, "solver.quadrature", &text, error))
    return false;
  if (!ladders->gray_gases)
    return true;
  text_append(&text, "%zu", gray_gases_at(ladders, rungs.of[ERROR_OF_GASES]));
  return assign(arena, settings, "gas.gray_gases", &text, error);
}
