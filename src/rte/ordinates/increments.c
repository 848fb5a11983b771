#include "rte/ordinates/increments.h"

#include <string.h>

#include "rte/ordinates/operator.h"

#define MAX_CLOSURE                                                                                \
  10.0                 /* times the tolerance: the share that the walls' fluxes may be raised by */
#define DIM_SHARE 1e-4 /* of the mean incident flux: a point that gets less counts as this */
#define ROUNDING 1e-12 /* of the incident flux */

enum { KEPT_STEPS = 20, MAX_SWEEPS = 5000 };

/* The residual is the radiation that the boundary has yet to send back. These measures of it are in
 * units of the tolerance. */
struct residual_size {
  double power;     /* over that which the walls exchange */
  double local;     /* the largest ratio of its flux to the incident flux */
  double reflected; /* the same, times the number of reflections that it has ahead */
};

/* The coarse solve aims for this, over the walls' reflectivity. */
static const struct residual_size good_guess = {13.0, HUGE_VAL, 130.0};

/* A coarse quadrature errs by 8 % of a step's power, and at single points by 15 % of its flux. */
static const struct residual_size small_step = {1.0 / 0.08, 1.0 / 0.15, HUGE_VAL};

/* The residual's peak is narrow, so the error is less than half of it. */
static const struct residual_size converged = {1.0, HUGE_VAL, 2.0};

struct increments {
  struct residual_size size;
  struct recycled_space steps;
  double *step, *image;
  double *incident;                 /* W/m², at each wall point and gas: of all sweeps so far */
  double *areas;                    /* of each wall point */
  double area, emissivity;          /* of the whole boundary, and its least mean in any gas */
  double *residual_fluxes;          /* W/m² at each wall point: its magnitude over the gases */
  struct per_system residual_power; /* W, with its sign; like the next, of this rank alone */
  struct per_system coarse_defect;  /* W, by which coarse sweeps miss the walls' balance */
};

static void *
create(struct arena *arena, struct outer_iteration *iteration, molrad_error *error)
{
  const struct vector_form *form = &iteration->op->lagged;
  const size_t points = iteration->op->enclosure->space.wall_point_count;
  struct increments *own = arena_alloc(arena, 1, sizeof *own, error);
  return own && recycled_space_create(arena, form, KEPT_STEPS, &own->steps, error) &&
                 (own->step = vectors_alloc(arena, form, error)) &&
                 (own->image = vectors_alloc(arena, form, error)) &&
                 (own->incident =
                      arena_reserve(arena, points * form->width, sizeof(double), error)) &&
                 (own->areas = arena_reserve(arena, points, sizeof(double), error)) &&
                 (own->residual_fluxes = arena_reserve(arena, points, sizeof(double), error))
             ? own
             : NULL;
}

static struct transport *
fine_transport(const struct outer_iteration *iteration)
{
  return &((struct ordinates_worker *)iteration->worker)->transport;
}

static void
measure_areas(const struct transport *transport, struct increments *own)
{
  const struct space *space = transport->plan->space;
  const size_t width = transport->plan->width;
  memset(own->areas, 0, space->wall_point_count * sizeof(double));
  for (const struct wall_corner *c = space->corners; c < space->corners + space->corner_count; c++)
    own->areas[c->point] += c->area;
  own->area = 0.0;
  struct per_system absorbing = per_system_fill(0.0);
  for (size_t point = 0; point < space->wall_point_count; point++) {
    own->area += own->areas[point];
    for (size_t gas = 0; gas < width; gas++)
      absorbing.of[gas] += own->areas[point] * transport->wall_absorptance[point * width + gas];
  }
  ranks_reduce(space_ranks(space), COMBINE_SUM, &own->area, 1);
  ranks_reduce(space_ranks(space), COMBINE_SUM, absorbing.of, width);
  own->emissivity = HUGE_VAL;
  for (size_t gas = 0; gas < width; gas++)
    own->emissivity = real_min(own->emissivity, absorbing.of[gas] / own->area);
}

/* A grid's specular wall keeps all that arrives, and sends back only its share. */
static void
add_coupled_residual(void *context, const struct symmetry_entry *entry)
{
  const struct outer_iteration *iteration = context;
  struct increments *own = iteration->solver;
  const struct transport *transport = fine_transport(iteration);
  const size_t width = transport->plan->width;
  for (size_t gas = 0; gas < width; gas++) {
    const double arriving = entry->flux_weight * iteration->residual[entry->index + gas];
    for (size_t point = entry->point; point < entry->point + entry->point_count; point++) {
      const size_t i = point * width + gas;
      const double flux =
          transport->plan->mesh
              ? arriving
              : arriving * (1.0 - transport->wall_reflectivity[i] - transport->wall_absorptance[i]);
      own->residual_fluxes[point] += fabs(flux);
      own->residual_power.of[gas] += own->areas[point] * flux;
    }
  }
}

static void
measure_residual(struct outer_iteration *iteration)
{
  struct increments *own = iteration->solver;
  const struct transport *transport = fine_transport(iteration);
  const struct transport_plan *plan = transport->plan;
  const size_t points = plan->space->wall_point_count;
  double base = 0.0;
  for (size_t gas = 0; gas < plan->width; gas++)
    base += M_PI * transport->min_blackbody.of[gas];
  double exchange = 0.0;
  double arriving = 0.0;
  const double area = own->area;
  own->residual_power = per_system_fill(0.0);
  for (size_t point = 0, i = 0; point < points; point++) {
    const double per_intensity = M_PI * (plan->wall_moments ? plan->wall_moments[point] : 1.0);
    const double extent = per_intensity * own->areas[point];
    double magnitude = 0.0;
    double incident = 0.0;
    for (size_t gas = 0; gas < plan->width; gas++, i++) {
      magnitude += fabs(iteration->residual[i]);
      own->residual_power.of[gas] += extent * iteration->residual[i];
      incident += own->incident[i];
      exchange += fabs(own->areas[point] * transport->wall_absorptance[i] * own->incident[i] -
                       extent * transport->wall_emission[i]);
    }
    own->residual_fluxes[point] = per_intensity * magnitude;
    arriving += own->areas[point] * (own->step[point] = fabs(incident - base));
  }
  plan->type->visit_symmetry_planes(plan, add_coupled_residual, iteration);
  struct ranks *ranks = space_ranks(plan->space);
  ranks_reduce(ranks, COMBINE_SUM, &exchange, 1);
  ranks_reduce(ranks, COMBINE_SUM, &arriving, 1);

  const double noise = ROUNDING * (base + arriving / area) + 1e-300;
  const double reflections = 1.0 / real_max(own->emissivity, 0.01) - 1.0;
  const double floor = DIM_SHARE * arriving / area + noise * (1.0 + reflections);
  double power = 0.0;
  double local = 0.0;
  double reflected = 0.0;
  for (size_t point = 0; point < points; point++) {
    power += own->areas[point] * own->residual_fluxes[point];
    const double per_incident = 1.0 / (own->step[point] + floor);
    const double ratio = own->residual_fluxes[point] * per_incident;
    /* What reaches a dim point, as far down a duct, has been reflected more often. */
    const double dimness = arriving / area * per_incident;
    const double lengths = dimness > M_E ? log(dimness) : 1.0;
    local = real_max(local, ratio);
    reflected = real_max(reflected, ratio * (1.0 + reflections * lengths));
  }
  ranks_reduce(ranks, COMBINE_SUM, &power, 1);
  ranks_reduce(ranks, COMBINE_MAX, &local, 1);
  ranks_reduce(ranks, COMBINE_MAX, &reflected, 1);
  const double tolerance = iteration->op->tolerance;
  own->size = (struct residual_size){isfinite(power) && progress_advance(plan->progress, 0)
                                         ? power / (exchange + noise * area) / tolerance
                                         : HUGE_VAL,
                                     local / tolerance, reflected / tolerance};
}

static double
excess_over(struct residual_size size, struct residual_size allowed)
{
  return real_max(size.power / allowed.power,
                  real_max(size.local / allowed.local, size.reflected / allowed.reflected));
}

/* Sweeps with x itself. */
static void
start(struct outer_iteration *iteration, struct transport *transport, enum pass_kind kind)
{
  const struct increments *own = iteration->solver;
  const struct vector_form *form = &iteration->op->lagged;
  const struct per_system ones = per_system_fill(1.0);
  transport_pass(transport, &(struct pass){kind, ones.of, iteration->lagged,
                                           .next_lagged = iteration->residual});
  iteration->sweeps++;
  vectors_subtract(form, iteration->residual, iteration->lagged, iteration->residual);
  memcpy(own->incident, transport->threads[0].incident,
         transport->plan->space->wall_point_count * form->width * sizeof(double));
  measure_residual(iteration);
}

static void
take_step(struct outer_iteration *iteration)
{
  const struct increments *own = iteration->solver;
  recycled_space_invert(&own->steps, &iteration->op->lagged, iteration->residual, own->step);
  add_into(iteration->lagged, own->step, iteration->op->lagged.count);
}

/* A tilted wall reflects by the half-range moment of the fine quadrature, but a coarse sweep
 * carries power to it and from it by its own. */
static void
add_coarse_defect(struct increments *own, const struct transport *coarse)
{
  const struct transport_plan *plan = coarse->plan;
  const double *fine_moments = plan->finer->wall_moments;
  for (size_t point = 0, i = 0; point < plan->space->wall_point_count; point++) {
    const double extent =
        own->areas[point] * ((plan->wall_moments ? plan->wall_moments[point] : 1.0) -
                             (fine_moments ? fine_moments[point] : 1.0));
    for (size_t gas = 0; gas < plan->width; gas++, i++)
      own->coarse_defect.of[gas] += extent * (coarse->threads[0].incident[i] - M_PI * own->step[i]);
  }
}

/* Takes steps until the residual is at most `slack` times the goal. */
static void
iterate(struct outer_iteration *iteration, struct transport *transport, enum pass_kind kind,
        struct residual_size goal, double slack)
{
  struct increments *own = iteration->solver;
  const struct vector_form *form = &iteration->op->lagged;
  while (excess_over(own->size, goal) > slack && isfinite(own->size.power) &&
         iteration->sweeps < MAX_SWEEPS) {
    take_step(iteration);
    transport_pass(transport, &(struct pass){kind, .lagged = own->step, .next_lagged = own->image});
    iteration->sweeps++;
    add_into(own->incident, transport->threads[0].incident,
             transport->plan->space->wall_point_count * form->width);
    if (kind == PASS_TALLY && transport->plan->finer)
      add_coarse_defect(own, transport);
    vectors_subtract(form, own->step, own->image, own->image);
    vectors_subtract(form, iteration->residual, own->image, iteration->residual);
    if (own->steps.count == own->steps.capacity)
      own->steps.count = 0;
    recycled_space_add(&own->steps, form, own->step, own->image);
    measure_residual(iteration);
  }
}

/* The walls take the residual's power, in proportion to what they absorb already, so that they gain
 * what the gas loses. */
static void
store_incident(const struct outer_iteration *iteration)
{
  const struct increments *own = iteration->solver;
  const struct transport *transport = fine_transport(iteration);
  const size_t width = transport->plan->width;
  const size_t count = transport->plan->space->wall_point_count * width;
  const double bound = MAX_CLOSURE * iteration->op->tolerance;
  for (size_t gas = 0; gas < width; gas++) {
    const double base = M_PI * transport->min_blackbody.of[gas];
    double absorbed = 1e-300;
    for (size_t i = gas, point = 0; i < count; i += width, point++)
      absorbed +=
          own->areas[point] * transport->wall_absorptance[i] * fabs(own->incident[i] - base);
    double powers[] = {own->residual_power.of[gas] + own->coarse_defect.of[gas], absorbed};
    ranks_reduce(iteration->op->lagged.ranks, COMBINE_SUM, powers, COUNT_OF(powers));
    const double share = clamp(powers[0] / powers[1], -bound, bound);
    for (size_t i = gas; i < count; i += width)
      transport->threads[0].incident[i] = own->incident[i] + share * fabs(own->incident[i] - base);
  }
}

static bool
converge(struct outer_iteration *iteration)
{
  struct increments *own = iteration->solver;
  struct transport *fine = fine_transport(iteration);
  struct transport coarse = *fine;
  coarse.plan = ((const struct ordinates *)iteration->op->plan)->coarse;
  measure_areas(fine, own);
  own->steps.count = 0;
  own->coarse_defect = per_system_fill(0.0);
  if (coarse.plan && !iteration->is_warm) {
    start(iteration, &coarse, PASS_SWEEP);
    iterate(iteration, &coarse, PASS_SWEEP, good_guess, 1.0 / (1.001 - own->emissivity));
    take_step(iteration); /* it leaves no more of the residual than the walls reflect */
  }
  start(iteration, fine, PASS_TALLY);
  iterate(iteration, fine, PASS_TALLY, coarse.plan ? small_step : converged, 1.0);
  if (coarse.plan)
    iterate(iteration, &coarse, PASS_TALLY, converged, 1.0);
  const double excess = isfinite(own->size.power) ? excess_over(own->size, converged) : HUGE_VAL;
  store_incident(iteration);
  take_step(iteration); /* for the next solve's start */
  iteration->has_results = true;
  iteration->norm = per_system_fill(excess);
  iteration->target = iteration->lagged_norm = per_system_fill(isfinite(excess) ? 1.0 : NAN);
  return excess <= 1.0;
}

const struct iterator incremental_sweeps = {create, converge};
