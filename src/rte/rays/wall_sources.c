/* Each boundary face is a piece. Where formulas, tables or patches may hide something within one,
 * its box is halved, guided by their bounds. */
#include "rte/rays/wall_sources.h"

#include "problem/patch_search.h"

#define TOLERANCE (1.0 / 128) /* a piece's uncertainty, as a share of all walls' excess */
#define FINEST 1e-5           /* of the enclosure's length */

enum { MEDIAN_STEPS = 12, MAX_DIVISIONS = 8192 };

double
ambient_temperature(const struct space *space)
{
  struct value_range range = {0.0, space_hottest_wall(space)};
  for (size_t step = 0; step < MEDIAN_STEPS && range.low < range.high; step++) {
    const double middle = 0.5 * (range.low + range.high);
    struct value_range gap = range; /* from the nearest value below the middle to that above */
    double balance = 0.0;
    for (const struct wall_corner *c = space->corners; c < space->corners + space->corner_count;
         c++) {
      const double t = c->state.temperature;
      if (!(c->state.emissivity > 0.0))
        continue;
      balance += t <= middle ? c->area : -c->area;
      gap.low = t <= middle ? real_max(gap.low, t) : gap.low;
      gap.high = t <= middle ? gap.high : real_min(gap.high, t);
    }
    range = balance >= 0.0 ? (struct value_range){range.low, gap.low}
                           : (struct value_range){gap.high, range.high};
  }
  return range.low;
}

struct wall_piece {
  const struct wall_face *face;
  struct box box;
  double area;
  struct value_range excess; /* W/m²: of ε |σT⁴ - ambient| */
  double temperature;        /* K, where that is highest */
  bool is_divisible;
};

struct wall_survey {
  struct scene *scene;
  struct field_bounds *bounds; /* for each of the walls' fields */
  struct wall_piece *pieces;
  size_t count;
};

static const struct field_bounds *
bounds_of(const struct wall_survey *survey, const struct field *field)
{
  static const struct field_bounds none = {0};
  return field ? &survey->bounds[field - survey->scene->problem.walls.fields] : &none;
}

static void
include_state(const struct scene *scene, struct value_range temperature, double emissivity,
              struct wall_piece *piece)
{
  const double low = emissive_power(temperature.low) - emissive_power(scene->ambient);
  const double high = emissive_power(temperature.high) - emissive_power(scene->ambient);
  const struct value_range excess = {emissivity * real_max(real_max(low, -high), 0.0),
                                     emissivity * real_max(-low, high)};
  if (excess.high > piece->excess.high)
    piece->temperature = high > -low ? temperature.high : temperature.low;
  range_include(&piece->excess, excess);
}

/* What has no bounds is taken at the face's centre, or at its corners if it is the face's wall. */
static void
include_wall(const struct wall_survey *survey, size_t index, struct wall_piece *piece)
{
  const struct scene *scene = survey->scene;
  const struct wall *wall = &scene->problem.walls.list[index];
  const bool is_solved = scene->space->walls->list[index].temperature_is_solved;
  const struct wall_face *face = piece->face;
  struct wall_state state = {0};
  struct value_range temperature = EMPTY_RANGE;
  for (size_t i = 0; index == face->wall && i < face->corner_count; i++) {
    const struct wall_state *own = &scene->space->corners[face->first_corner + i].state;
    range_include(&temperature, (struct value_range){own->temperature, own->temperature});
    state.emissivity = real_max(state.emissivity, own->emissivity);
  }
  if (index != face->wall) {
    molrad_error ignored;
    if (!wall_state_at(wall, face->centre, &state, &ignored))
      state = (struct wall_state){scene->ambient, 1.0};
    solved_walls_apply(scene->solved_walls, index, face->centre, &state);
    temperature.low = temperature.high = state.temperature;
  }
  if (!is_solved && field_is_bounded(bounds_of(survey, wall->temperature))) {
    temperature = field_range(bounds_of(survey, wall->temperature), wall->temperature, &piece->box);
    piece->is_divisible = true;
  }
  if (!scene->space->walls->list[index].emissivity_is_set &&
      field_is_bounded(bounds_of(survey, wall->emissivity))) {
    const struct value_range emissivity =
        field_range(bounds_of(survey, wall->emissivity), wall->emissivity, &piece->box);
    include_state(scene, temperature, emissivity.low, piece);
    state.emissivity = emissivity.high;
    piece->is_divisible = true;
  }
  include_state(scene, temperature, state.emissivity, piece);
}

/* Includes the patches that may lie in the box, from the last. Returns whether one fills it. */
static bool
include_patches(const struct wall_survey *survey, size_t node, size_t side,
                struct wall_piece *piece)
{
  const struct walls *walls = &survey->scene->problem.walls;
  const size_t leaves = patch_leaf_count(walls);
  if (!boxes_overlap(&walls->patch_boxes[node], &piece->box))
    return false;
  if (node < leaves)
    return include_patches(survey, 2 * node + 1, side, piece) ||
           include_patches(survey, 2 * node, side, piece);
  const struct wall *patch = &walls->list[node - leaves];
  if (patch->side != side)
    return false;
  const struct field_bounds *where = bounds_of(survey, patch->where);
  const struct value_range holds = condition_range(where, &piece->box);
  if (holds.high > 0.0)
    include_wall(survey, node - leaves, piece);
  piece->is_divisible |= where->formula && holds.low < holds.high;
  return holds.low > 0.0 && !patch->has_patches && !patch->parent->parent;
}

static void
assess(const struct wall_survey *survey, struct wall_piece *piece)
{
  const struct walls *walls = &survey->scene->problem.walls;
  const size_t side = walls->list[piece->face->wall].side;
  const struct wall *whole = walls->of_side[side];
  piece->excess = EMPTY_RANGE;
  piece->is_divisible = false;
  if (!whole->has_patches || !include_patches(survey, 1, side, piece))
    include_wall(survey, (size_t)(whole - walls->list), piece);
}

static bool
add_piece(struct arena *arena, struct wall_survey *survey, struct wall_piece piece,
          molrad_error *error)
{
  assess(survey, &piece);
  if (!(piece.excess.high > 0.0))
    return true;
  if (!(survey->pieces = arena_grow(arena, survey->pieces, survey->count, sizeof piece, error)))
    return false;
  survey->pieces[survey->count++] = piece;
  return true;
}

static bool
add_faces(struct arena *arena, struct wall_survey *survey, molrad_error *error)
{
  const struct space *space = survey->scene->space;
  for (const struct wall_face *f = space->faces; f < space->faces + space->face_count; f++) {
    struct wall_piece piece = {f, EMPTY_BOX, .area = f->area};
    while (f + 1 < space->faces + space->face_count && f[1].boundary_face == f->boundary_face)
      piece.area += (++f)->area;
    for (size_t i = 0; i < f->corner_count; i++) {
      double position[MAX_AXES];
      geometry_vertex(space->geometry, space->corners[f->first_corner + i].vertex, position);
      box_include(&piece.box, position);
    }
    if (!add_piece(arena, survey, piece, error))
      return false;
  }
  return true;
}

static bool
plane_cuts(const struct geometry *geometry, const struct wall_face *face, const struct box *box)
{
  double normal[MAX_AXES];
  geometry_face_normal(geometry, face->boundary_face, normal);
  double distance = 0.0;
  double reach = FINEST * geometry_length(geometry);
  for (size_t axis = 0; axis < MAX_AXES; axis++) {
    distance += normal[axis] * (0.5 * (box->low[axis] + box->high[axis]) - face->centre[axis]);
    reach += fabs(normal[axis]) * 0.5 * (box->high[axis] - box->low[axis]);
  }
  return fabs(distance) <= reach;
}

/* Adds a piece's halves, and leaves the piece itself without area. */
static bool
divide(struct arena *arena, struct wall_survey *survey, size_t index, molrad_error *error)
{
  const struct geometry *geometry = survey->scene->space->geometry;
  struct wall_piece halves[2] = {survey->pieces[index], survey->pieces[index]};
  const struct box box = halves[0].box;
  size_t widest = 0;
  for (size_t axis = 1; axis < MAX_AXES; axis++)
    widest = box.high[axis] - box.low[axis] > box.high[widest] - box.low[widest] ? axis : widest;
  survey->pieces[index].is_divisible = false;
  if (box.high[widest] - box.low[widest] < FINEST * geometry_length(geometry))
    return true;
  survey->pieces[index].area = 0.0;
  halves[0].box.high[widest] = halves[1].box.low[widest] =
      0.5 * (box.low[widest] + box.high[widest]);
  double areas[2];
  for (size_t i = 0; i < 2; i++)
    areas[i] = plane_cuts(geometry, halves[i].face, &halves[i].box)
                   ? box_area(geometry->shape, &halves[i].box)
                   : 0.0;
  for (size_t i = 0; i < 2; i++) {
    halves[i].area *= areas[i] > 0.0 ? areas[i] / (areas[0] + areas[1]) : 0.0;
    if (areas[i] > 0.0 && !add_piece(arena, survey, halves[i], error))
      return false;
  }
  return true;
}

/* The squares find a small bright piece beside a large dim one. */
static bool
refine(struct arena *arena, struct wall_survey *survey, molrad_error *error)
{
  for (size_t divisions = 0, before = SIZE_MAX; divisions != before;) {
    double sum = 0.0;
    double squares = 0.0;
    const size_t count = survey->count;
    for (size_t i = 0; i < count; i++) {
      const struct wall_piece *piece = &survey->pieces[i];
      const double excess = 0.5 * (piece->excess.low + piece->excess.high);
      sum += piece->area * excess;
      squares += piece->area * excess * excess;
    }
    before = divisions;
    for (size_t i = 0; i < count && divisions < MAX_DIVISIONS; i++) {
      const struct wall_piece *piece = &survey->pieces[i];
      const double spread = piece->excess.high - piece->excess.low;
      if (!piece->is_divisible || (piece->area * spread <= TOLERANCE * sum &&
                                   piece->area * spread * spread <= TOLERANCE * squares))
        continue;
      divisions++;
      if (!divide(arena, survey, i, error))
        return false;
    }
  }
  return true;
}

bool
wall_sources_add(struct arena *arena, struct scene *scene, struct source_list *pieces,
                 double *temperature, molrad_error *error)
{
  const struct walls *walls = &scene->problem.walls;
  struct wall_survey survey = {
      scene, .bounds = arena_alloc(arena, walls->field_count, sizeof *survey.bounds, error)};
  for (size_t i = 0; survey.bounds && i < walls->field_count; i++)
    if (!field_bounds_create(arena, &walls->fields[i], &survey.bounds[i], error))
      return false;
  if (!survey.bounds || !add_faces(arena, &survey, error) || !refine(arena, &survey, error))
    return false;
  double sum = 0.0;
  double weighted = 0.0;
  for (size_t i = 0; i < survey.count; i++) {
    const struct wall_piece *piece = &survey.pieces[i];
    const double power = 0.5 * (piece->excess.low + piece->excess.high) * piece->area;
    if (power > 0.0 &&
        !source_list_add(arena, pieces, (struct source){SOURCE_WALL, piece->box, power}, error))
      return false;
    sum += power;
    weighted += power * piece->temperature;
  }
  *temperature = sum > 0.0 ? weighted / sum : scene->ambient;
  return true;
}
