#include "problem/cell_means.h"

#include <string.h>

#include "field/cell_quadrature.h"
#include "field/formula_bounds.h"
#include "field/point_set.h"
#include "problem/fluctuations.h"
#include "problem/species_planck_mean.h"

/* On the user's own grid, errors count only at steps and at narrow peaks. For broad fields the
 * vertices converge at second order, and a change of scheme would spoil a study of that. */
#define NARROW 25.0    /* a wavenumber times the enclosure's length */
#define UNRESOLVED 1.0 /* a wavenumber times a cell's width */

/* The vertices serve if they miss the integrals by less than `tolerance`. That is taken for granted
 * if the cells' widths times the fields' wavenumbers have a sum of squares below `resolved`. */
struct standard {
  double tolerance, resolved;
};

static const struct standard on_automatic_grid = {0.005, 0.08};
static const struct standard on_own_grid = {0.02, UNRESOLVED *UNRESOLVED};

#define SELF_ABSORBING                                                                             \
  1.5                    /* κ over the wavenumber, past which the vertices begin to serve better */
#define LOCAL_SHARE 0.25 /* how much errors count that cancel between cells */
#define SOOT_PLANCK_MEAN 1500.0 /* 1/(m K), per volume fraction */

/* The optical thickness of a half-filled cell on an opaque body's surface, and on its edges. With
 * these, black spheres, rods and polyhedra emit within 2 % of σT⁴ times their area. */
#define SURFACE_THICKNESS 0.085
#define EDGE_THICKNESS 0.35

/* Uniform cells add h²/6 to a peak's variance, and the mean around the vertices h²/2 more. */
#define ANTIDIFFUSION (1.0 / 3.0)

/* What is averaged. Species count by their partial pressure, the asymmetry by the scattering, the
 * fluctuations by the emission that they add, and the soot's temperature by what the soot emits. */
struct moments {
  struct state state;
  double fourth_power; /* K⁴ */
  double absorption;   /* 1/m: the Planck mean */
  double emission;     /* their product */
};

/* An integral, and by how much the vertices miss it. */
struct shortfall {
  double total, net, local;
};

enum { OF_EXTINCTION, OF_HOT_GAS, OF_COLD_GAS, SHORTFALLS };

struct averaging {
  const struct problem *problem;
  const struct cell_points *cells;
  struct moments *at_vertices;
  struct value_range fourth_powers; /* at the vertices */
  struct shortfall shortfalls[SHORTFALLS];
  const struct axis_profile *wavenumbers;
  bool is_own_grid;
  double self_absorption; /* κ over the wavenumber, integrated with the hot gas's emission */
  molrad_error *error;
};

/* 1/m. Particles that have a temperature of their own are left out. */
static double
planck_mean_of(const struct problem *problem, const struct state *state)
{
  const double *of = state->of;
  const struct material_spectra materials = problem->gas.materials;
  double particles = 0.0;
  for (size_t kind = 0; kind < materials.particle_kinds; kind++)
    if (!field_is_present(&problem->medium[particle_temperature(kind)]))
      particles += of[particle_amount(kind)] *
                   material_planck_mean(
                       &materials.list[particle_spectrum(materials, kind, PARTICLE_ABSORPTION)],
                       of[QUANTITY_TEMPERATURE]);
  const bool has_species =
      of[QUANTITY_H2O] + of[QUANTITY_CO2] + of[QUANTITY_CO] + of[QUANTITY_CH4] > 0.0;
  return (has_species ? species_planck_mean(state) : 0.0) + of[QUANTITY_ABSORPTION] + particles +
         SOOT_PLANCK_MEAN * of[QUANTITY_SOOT] * real_max(of[QUANTITY_TEMPERATURE], PLANCK_FIT_MIN);
}

static double
extinction_of(const struct moments *moments)
{
  return moments->absorption + rough_scattering(&moments->state);
}

/* Of the temperature; soot's Planck mean rises with it. */
static double
emission_exponent(size_t phase)
{
  return phase ? 4.0 : 5.0;
}

static bool
moments_at(const struct averaging *averaging, const double *position, struct moments *moments)
{
  double *of = moments->state.of;
  for (size_t q = 0; q < QUANTITY_COUNT; q++) {
    const struct field *field = &averaging->problem->medium[q];
    of[q] = field->value;
    if (field->source.at && !field_at(field, position, &of[q], averaging->error))
      return false;
  }
  const double square = of[QUANTITY_TEMPERATURE] * of[QUANTITY_TEMPERATURE];
  moments->fourth_power = square * square;
  moments->absorption = planck_mean_of(averaging->problem, &moments->state);
  moments->emission = moments->absorption * moments->fourth_power;
  for (size_t q = FIRST_SPECIES; q < FIRST_SPECIES + SPECIES_COUNT; q++)
    of[q] *= of[QUANTITY_PRESSURE];
  of[QUANTITY_ASYMMETRY] *= of[QUANTITY_SCATTERING];
  of[QUANTITY_TEMPERATURE_RMS] *= of[QUANTITY_TEMPERATURE_RMS] * square * moments->absorption;
  for (size_t phase = 0; phase < CONDENSED_PHASES; phase++) {
    const size_t q = phase_temperature(phase);
    if (field_is_present(&averaging->problem->medium[q]))
      of[q] = of[phase_amount(phase)] *
              pow(of[of[q] > 0.0 ? q : QUANTITY_TEMPERATURE], emission_exponent(phase));
  }
  return true;
}

static void
add_moments(struct moments *sum, double weight, const struct moments *term)
{
  for (size_t q = 0; q < QUANTITY_COUNT; q++)
    sum->state.of[q] += weight * term->state.of[q];
  sum->fourth_power += weight * term->fourth_power;
  sum->absorption += weight * term->absorption;
  sum->emission += weight * term->emission;
}

/* Sets the temperature at which the state emits what the moments do, by the secant method on the
 * fourth root of the emission, which is nearly linear. */
static void
match_emission(const struct problem *problem, const struct moments *mean, struct state *state)
{
  enum { MAX_ROUNDS = 12 };
  double *temperature = &state->of[QUANTITY_TEMPERATURE];
  *temperature =
      sqrt(sqrt(mean->absorption > 0.0 ? mean->emission / mean->absorption : mean->fourth_power));
  const double wanted = sqrt(sqrt(mean->emission));
  double before[2] = {0.0, 0.0};
  for (size_t round = 0; wanted > 0.0 && round < MAX_ROUNDS; round++) {
    const double now[2] = {*temperature, *temperature * sqrt(sqrt(planck_mean_of(problem, state)))};
    const double slope = (now[1] - before[1]) / (now[0] - before[0]);
    if (fabs(now[1] - wanted) < 1e-7 * wanted || !(slope > 0.0))
      return;
    *temperature = clamp(now[0] + (wanted - now[1]) / slope, 0.5 * now[0], 2.0 * now[0]);
    memcpy(before, now, sizeof before);
  }
}

/* The uniform state that holds as much of each absorber, and emits as much. */
static struct state
state_of(const struct problem *problem, const struct moments *mean)
{
  struct state state = mean->state;
  double *of = state.of;
  for (size_t q = FIRST_SPECIES; q < FIRST_SPECIES + SPECIES_COUNT; q++)
    of[q] /= of[QUANTITY_PRESSURE];
  of[QUANTITY_ASYMMETRY] /= of[QUANTITY_SCATTERING] > 0.0 ? of[QUANTITY_SCATTERING] : 1.0;
  for (size_t q = 0; q < QUANTITY_COUNT; q++)
    of[q] = problem->medium[q].source.at && (q <= QUANTITY_ASYMMETRY || is_particle_amount(q))
                ? of[q]
                : problem->medium[q].value;
  if (problem->medium[QUANTITY_TEMPERATURE].source.at)
    match_emission(problem, mean, &state);
  const double *sums = mean->state.of;
  if (sums[QUANTITY_TEMPERATURE_RMS] > 0.0 && mean->emission > 0.0 &&
      problem->medium[QUANTITY_TEMPERATURE_RMS].source.at)
    of[QUANTITY_TEMPERATURE_RMS] =
        of[QUANTITY_TEMPERATURE] * sqrt(sums[QUANTITY_TEMPERATURE_RMS] / mean->emission);
  for (size_t phase = 0; phase < CONDENSED_PHASES; phase++)
    if (phase_has_own_temperature(&mean->state, phase))
      of[phase_temperature(phase)] = pow(sums[phase_temperature(phase)] / sums[phase_amount(phase)],
                                         1.0 / emission_exponent(phase));
  return state;
}

/* The samples of a cell that a step crosses. */
struct cut_cell {
  struct moments clearest;
  double densest;            /* 1/m */
  double moment[MAX_AXES];   /* of the extinction, about the cell's centre */
  double centroid[MAX_AXES]; /* of the volume, from there */
};

/* Whether the extinction exceeds a level at an offset from the cell's centre, in its widths. */
static bool
is_dense_at(const struct averaging *averaging, size_t cell, const double offset[MAX_AXES],
            double level)
{
  const struct geometry *geometry = averaging->cells->geometry;
  const struct box box = cell_bounds(averaging->cells, cell);
  double point[MAX_AXES];
  for (size_t axis = 0; axis < MAX_AXES; axis++)
    point[axis] = clamp(averaging->cells->centres[cell][axis] +
                            offset[axis] * (box.high[axis] - box.low[axis]),
                        geometry->low[axis], geometry->high[axis]);
  const struct state state = problem_state_at(averaging->problem, point);
  return planck_mean_of(averaging->problem, &state) + rough_scattering(&state) > level;
}

/* The c of thin_out_surface, by what lies under the cell: infinite if no body does. */
static double
surface_thickness(const struct averaging *averaging, size_t cell, const double inward[MAX_AXES],
                  double level)
{
  if (!is_dense_at(averaging, cell, (double[]){2.0 * inward[0], 2.0 * inward[1], 2.0 * inward[2]},
                   level))
    return HUGE_VAL;
  for (size_t side = 0; side < 2 * size_min(averaging->cells->geometry->shape->axes, MAX_AXES);
       side++) {
    const double along = inward[side / 2];
    if (fabs(along) > 0.9)
      continue;
    const double sideways = (side % 2 ? 2.0 : -2.0) / sqrt(1.0 - along * along);
    double offset[MAX_AXES];
    for (size_t axis = 0; axis < MAX_AXES; axis++)
      offset[axis] = 1.4 * inward[axis] + sideways * ((axis == side / 2) - along * inward[axis]);
    if (!is_dense_at(averaging, cell, offset, level))
      return EDGE_THICKNESS;
  }
  return SURFACE_THICKNESS;
}

/* With its mean extinction, a cell that an opaque body only touches would be opaque throughout, and
 * the body would grow by most of a cell. So the body's share f of a cell that is τ thick when full
 * is divided by √(1 + (τ (1 - f) / c)²), which leaves thin gas as it is. A sheet that is thinner
 * than the cells keeps its mean, or it would have holes. */
static void
thin_out_surface(const struct averaging *averaging, size_t cell, const struct cut_cell *cut,
                 struct moments *mean)
{
  const size_t axes = size_min(averaging->cells->geometry->shape->axes, MAX_AXES);
  const double clearest = extinction_of(&cut->clearest);
  const double contrast = cut->densest - clearest;
  const struct box box = cell_bounds(averaging->cells, cell);
  double inward[MAX_AXES] = {0}; /* in the cell's widths */
  double norm = 0.0;
  for (size_t axis = 0; axis < axes; axis++) {
    inward[axis] = (cut->moment[axis] - extinction_of(mean) * cut->centroid[axis]) /
                   (box.high[axis] - box.low[axis]);
    norm = hypot(norm, inward[axis]);
  }
  if (axes == 1 || !(contrast > clearest) || !(norm > 0.0))
    return;
  double width = 0.0; /* along that direction */
  for (size_t axis = 0; axis < axes; axis++) {
    inward[axis] /= norm;
    width = hypot(width, inward[axis] * (box.high[axis] - box.low[axis]));
  }
  const double empty = 1.0 - (extinction_of(mean) - clearest) / contrast;
  const double kept =
      1.0 / hypot(1.0, contrast * width * empty /
                           surface_thickness(averaging, cell, inward, clearest + 0.5 * contrast));
  struct moments thinned = {0};
  add_moments(&thinned, kept, mean);
  add_moments(&thinned, 1.0 - kept, &cut->clearest);
  *mean = thinned;
}

static void
add_shortfall(struct shortfall *shortfall, double exact, double missed)
{
  shortfall->total += fabs(exact);
  shortfall->net += missed;
  shortfall->local += fabs(missed);
}

static bool
falls_short(const struct shortfall *shortfall, double tolerance)
{
  return real_max(fabs(shortfall->net), LOCAL_SHARE * shortfall->local) >
         tolerance * shortfall->total;
}

/* 1/m: the greatest along any axis, and at least the enclosure's own. */
static double
wavenumber_in(const struct averaging *averaging, size_t cell)
{
  const struct geometry *geometry = averaging->cells->geometry;
  const struct box box = cell_bounds(averaging->cells, cell);
  double most = M_PI / geometry_length(geometry);
  for (size_t axis = 0; axis < size_min(geometry->shape->axes, MAX_AXES); axis++)
    most =
        real_max(most, profile_max(&averaging->wavenumbers[axis], box.low[axis], box.high[axis]));
  return most;
}

static bool
error_counts(const struct averaging *averaging, size_t cell, const struct cell_rule *rule)
{
  const struct box box = cell_bounds(averaging->cells, cell);
  bool counts = !averaging->is_own_grid || rule->is_at_step;
  for (size_t axis = 0;
       !counts && axis < size_min(averaging->cells->geometry->shape->axes, MAX_AXES); axis++) {
    const struct axis_profile *profile = &averaging->wavenumbers[axis];
    counts =
        profile->tree[1] * profile->length > NARROW &&
        profile_max(profile, box.low[axis], box.high[axis]) * (box.high[axis] - box.low[axis]) >
            UNRESOLVED;
  }
  return counts;
}

/* From the vertices, a cell takes the mean of κ times the mean of T⁴. Emission is measured from the
 * coldest and from the hottest gas, since what is exchanged may be a small part of it. In a cell
 * that is thick throughout, radiation diffuses, and the vertices serve better than any mean. */
static void
compare_with_vertices(struct averaging *averaging, size_t cell, const struct moments *exact,
                      const struct moments *of_vertices, double least_extinction, bool counts)
{
  const double volume = averaging->cells->volume[cell];
  const double thickness = least_extinction * cell_width(averaging->cells, cell);
  const double counted = counts ? volume / (1.0 + thickness * thickness) : 0.0;
  add_shortfall(&averaging->shortfalls[OF_EXTINCTION], volume * extinction_of(exact),
                counted * (extinction_of(exact) - extinction_of(of_vertices)));
  const struct problem *problem = averaging->problem;
  if (problem->energy.is_solved || !problem->medium[QUANTITY_TEMPERATURE].source.at)
    return;
  for (size_t kind = OF_HOT_GAS; kind <= OF_COLD_GAS; kind++) {
    const double level =
        kind == OF_HOT_GAS ? averaging->fourth_powers.low : averaging->fourth_powers.high;
    const double excess = exact->emission - level * exact->absorption;
    add_shortfall(&averaging->shortfalls[kind], volume * (fabs(excess) + 1e-9 * exact->emission),
                  counted *
                      (excess - of_vertices->absorption * (of_vertices->fourth_power - level)));
    if (kind == OF_HOT_GAS)
      averaging->self_absorption +=
          volume * fabs(excess) * exact->absorption / wavenumber_in(averaging, cell);
  }
}

static bool
average_cell(struct averaging *averaging, size_t cell, struct cell_rule rule,
             struct moments *result)
{
  const struct cell_points *cells = averaging->cells;
  struct moments of_vertices = {0};
  double least_extinction = HUGE_VAL;
  for (size_t i = cells->first_share[cell]; i < cells->first_share[cell + 1]; i++) {
    const struct moments *corner = &averaging->at_vertices[cells->shares[i].vertex];
    add_moments(&of_vertices, cells->shares[i].volume / cells->volume[cell], corner);
    least_extinction = real_min(least_extinction, extinction_of(corner));
  }
  struct moments mean = {0};
  add_moments(&mean, rule.of_vertices, &of_vertices);
  struct cut_cell cut = {.clearest.absorption = HUGE_VAL};
  for (const struct weighted_point *point = rule.points; point < rule.points + rule.count;
       point++) {
    struct moments here;
    if (!moments_at(averaging, point->position, &here))
      return false;
    add_moments(&mean, point->weight, &here);
    if (!rule.is_cut)
      continue;
    if (extinction_of(&here) < extinction_of(&cut.clearest))
      cut.clearest = here;
    cut.densest = real_max(cut.densest, extinction_of(&here));
    for (size_t axis = 0; axis < MAX_AXES; axis++) {
      const double arm = point->weight * (point->position[axis] - cells->centres[cell][axis]);
      cut.moment[axis] += arm * extinction_of(&here);
      cut.centroid[axis] += arm;
    }
  }
  compare_with_vertices(averaging, cell, &mean, &of_vertices, least_extinction,
                        error_counts(averaging, cell, &rule));
  if (rule.is_cut)
    thin_out_surface(averaging, cell, &cut, &mean);
  *result = mean;
  return true;
}

/* The most that may be added of a cell's excess over a vertex, for it to stay positive. */
static double
allowed_share(double share, double own, double at_vertex)
{
  return share * (at_vertex - own) > 0.9 * own ? 0.9 * own / (at_vertex - own) : share;
}

/* Uniform cells widen a smooth peak, which then absorbs too little of its own emission. This
 * antidiffusion undoes that: the cells around each vertex move away from their mean, which keeps
 * all integrals (Boris and Book 1973). */
static bool
restore_peaks(struct arena *work, const struct averaging *averaging, struct moments *means)
{
  const struct cell_points *cells = averaging->cells;
  const struct geometry *geometry = cells->geometry;
  struct moments *around = averaging->at_vertices;
  double *shares = arena_alloc(work, geometry->vertex_count, sizeof *shares, averaging->error);
  if (!shares)
    return false;
  for (size_t vertex = 0; vertex < geometry->vertex_count; vertex++) {
    around[vertex] = (struct moments){0};
    shares[vertex] = ANTIDIFFUSION;
  }
  for (size_t cell = 0; cell < geometry->cell_count; cell++)
    for (size_t i = cells->first_share[cell]; i < cells->first_share[cell + 1]; i++) {
      const size_t v = cells->shares[i].vertex;
      add_moments(&around[v], cells->shares[i].volume / geometry->volume[v], &means[cell]);
    }
  for (size_t cell = 0; cell < geometry->cell_count; cell++)
    for (size_t i = cells->first_share[cell]; i < cells->first_share[cell + 1]; i++) {
      const size_t v = cells->shares[i].vertex;
      const struct moments *own = &means[cell];
      for (size_t q = QUANTITY_PRESSURE; q < QUANTITY_COUNT; q += q == QUANTITY_SCATTERING ? 2 : 1)
        shares[v] = allowed_share(shares[v], own->state.of[q], around[v].state.of[q]);
      shares[v] = allowed_share(shares[v], own->absorption, around[v].absorption);
      shares[v] = allowed_share(shares[v], own->fourth_power, around[v].fourth_power);
      /* No cell gets colder than the coldest gas. */
      const double coldest = averaging->fourth_powers.low;
      shares[v] = allowed_share(shares[v], real_max(own->emission - coldest * own->absorption, 0.0),
                                around[v].emission - coldest * around[v].absorption -
                                    1e-9 * around[v].emission);
    }
  for (size_t cell = 0; cell < geometry->cell_count; cell++) {
    const struct moments own = means[cell];
    for (size_t i = cells->first_share[cell]; i < cells->first_share[cell + 1]; i++) {
      const size_t v = cells->shares[i].vertex;
      const double weight = shares[v] * cells->shares[i].volume / cells->volume[cell];
      add_moments(&means[cell], weight, &own);
      add_moments(&means[cell], -weight, &around[v]);
    }
  }
  return true;
}

static bool
average_medium(struct arena *work, const struct field_survey *survey, struct averaging *averaging,
               struct moments *means)
{
  const struct geometry *geometry = averaging->cells->geometry;
  struct cell_quadrature *quadrature =
      cell_quadrature_create(work, averaging->cells, averaging->problem->medium, QUANTITY_COUNT,
                             survey->in_gas, averaging->error);
  bool done = quadrature && (averaging->at_vertices =
                                 arena_alloc(work, geometry->vertex_count,
                                             sizeof *averaging->at_vertices, averaging->error));
  struct value_range *range = &averaging->fourth_powers;
  *range = (struct value_range){HUGE_VAL, 0.0};
  for (size_t vertex = 0; done && vertex < geometry->vertex_count; vertex++) {
    double position[MAX_AXES];
    geometry_vertex(geometry, vertex, position);
    struct moments *moments = &averaging->at_vertices[vertex];
    done = moments_at(averaging, position, moments);
    *range = (struct value_range){real_min(range->low, moments->fourth_power),
                                  real_max(range->high, moments->fourth_power)};
  }
  for (size_t cell = 0; done && cell < geometry->cell_count; cell++)
    done = average_cell(averaging, cell, cell_quadrature_rule(quadrature, cell), &means[cell]);
  return done;
}

static bool
average_source(struct arena *work, const struct field_survey *survey,
               const struct averaging *averaging, double *means, struct shortfall *shortfall)
{
  const struct cell_points *cells = averaging->cells;
  const struct field *source = &averaging->problem->energy.heat_source;
  molrad_error *error = averaging->error;
  struct cell_quadrature *quadrature =
      cell_quadrature_create(work, cells, source, 1, survey->in_gas, error);
  double *values = arena_alloc(work, cells->geometry->vertex_count, sizeof *values, error);
  bool done = quadrature && values;
  for (size_t vertex = 0; done && vertex < cells->geometry->vertex_count; vertex++) {
    double position[MAX_AXES];
    geometry_vertex(cells->geometry, vertex, position);
    done = field_at(source, position, &values[vertex], error);
  }
  if (done)
    average_to_cells(cells, values, means);
  for (size_t cell = 0; done && cell < cells->geometry->cell_count; cell++) {
    const struct cell_rule rule = cell_quadrature_rule(quadrature, cell);
    const double of_vertices = means[cell];
    means[cell] *= rule.of_vertices;
    for (size_t i = 0; done && i < rule.count; i++) {
      double value = 0.0;
      done = field_at(source, rule.points[i].position, &value, error);
      means[cell] += rule.points[i].weight * value;
    }
    add_shortfall(shortfall, cells->volume[cell] * means[cell],
                  error_counts(averaging, cell, &rule)
                      ? cells->volume[cell] * (means[cell] - of_vertices)
                      : 0.0);
  }
  return done;
}

/* The sum over the axes of the largest (width × wavenumber)² of a cell. A mesh's cells are taken to
 * be up to twice as wide as their mean. */
static double
coarseness(const struct geometry *geometry, const struct field_survey *survey)
{
  const size_t axes = geometry->shape->axes;
  double sum = 0.0;
  for (size_t axis = 0; axis < axes; axis++) {
    const struct axis_profile *wavenumbers = &survey->in_gas[axis];
    double most = 2.0 * wavenumbers->tree[1] * geometry_length(geometry) /
                  pow((double)geometry->cell_count, 1.0 / (double)axes);
    if (geometry->grid && most > 0.0) {
      const double *points = geometry->grid->coordinates[axis];
      most = 0.0;
      for (size_t i = 0; i < grid_cells(geometry->grid, axis); i++)
        most = real_max(most, (points[i + 1] - points[i]) *
                                  profile_max(wavenumbers, points[i], points[i + 1]));
    }
    sum += most * most;
  }
  return sum;
}

/* A table on a mesh, or one that is hardly finer than the user's grid, was made for its vertices.
 */
static bool
can_average(const struct geometry *geometry, bool is_automatic, const struct field *fields,
            size_t count)
{
  bool varies = false;
  for (const struct field *field = fields; field < fields + count; field++) {
    const struct point_set *points = field->source.points;
    if (field_varies(field) && !field->formula && !is_automatic &&
        (!geometry->grid || (points && points->count < 2 * geometry->vertex_count)))
      return false;
    varies |= field_varies(field);
  }
  return varies;
}

static bool
keep_medium(struct arena *arena, struct arena *work, const struct field_survey *survey,
            struct averaging *averaging, double tolerance, struct problem *problem)
{
  const size_t count = problem->geometry->cell_count;
  struct moments *means = arena_alloc(work, count, sizeof *means, averaging->error);
  if (!means || !average_medium(work, survey, averaging, means))
    return false;
  /* In a smooth flame that is optically thick, the vertices' continuous source matters more. */
  const double emission = averaging->shortfalls[OF_HOT_GAS].total;
  if (!survey->medium_jumps && emission > 0.0)
    tolerance *= 1.0 + pow(averaging->self_absorption / (SELF_ABSORBING * emission), 4.0);
  bool is_needed = tolerance == 0.0;
  for (size_t kind = 0; kind < SHORTFALLS; kind++)
    is_needed |= falls_short(&averaging->shortfalls[kind], tolerance);
  if (!is_needed)
    return true;
  struct state *states = arena_alloc(arena, count, sizeof *states, averaging->error);
  if (!states || (!survey->medium_jumps && !restore_peaks(work, averaging, means)))
    return false;
  for (size_t cell = 0; cell < count; cell++)
    states[cell] = state_of(problem, &means[cell]);
  problem->cell_states = states;
  return true;
}

bool
cell_means_create(struct arena *arena, const struct field_survey *survey, double grid_scale,
                  const struct problem *like, struct problem *problem, molrad_error *error)
{
  /* Errors fall with the square of the scale, and all scales should come to the same choice. */
  const bool is_automatic = grid_scale > 0.0;
  const struct standard standard = is_automatic ? on_automatic_grid : on_own_grid;
  const double finer = is_automatic ? grid_scale * grid_scale : 1.0;
  const double tolerance = like ? 0.0 : standard.tolerance / finer;
  const bool is_resolved =
      !survey->gas_switches && finer * coarseness(problem->geometry, survey) < standard.resolved;
  const bool of_medium =
      (like ? like->cell_states != NULL : !is_resolved) &&
      can_average(problem->geometry, is_automatic, problem->medium, QUANTITY_COUNT);
  const bool of_source =
      (like ? like->energy.source_in_cells != NULL : is_automatic || !is_resolved) &&
      can_average(problem->geometry, is_automatic, &problem->energy.heat_source, 1);
  if (!of_medium && !of_source)
    return true;
  struct arena work = {0};
  struct averaging averaging = {problem, cell_points_create(&work, problem->geometry, error),
                                .wavenumbers = survey->in_gas, .is_own_grid = !is_automatic,
                                .error = error};
  bool done =
      averaging.cells &&
      (!of_medium || keep_medium(arena, &work, survey, &averaging,
                                 is_automatic && survey->medium_jumps ? 0.0 : tolerance, problem));
  if (done && of_source) {
    double *means = arena_alloc(arena, problem->geometry->cell_count, sizeof *means, error);
    struct shortfall shortfall = {0};
    done = means && average_source(&work, survey, &averaging, means, &shortfall);
    if (like || (is_automatic && survey->source_jumps) || falls_short(&shortfall, 0.25 * tolerance))
      problem->energy.source_in_cells = means;
  }
  arena_release(&work);
  return done;
}
