/* In each gray gas div q = κ (4 a σT⁴ - G). The incident radiation G is smooth where κ and T are
 * not, so the method's value is corrected by putting in the point's own κ and T. Only sums over the
 * gray gases are known, so each gas's share of the method's div q is estimated; it multiplies
 * nothing but the correction.
 *
 * In optically thick gas G follows the emission, and the formula would amplify its error. The
 * corrections fade out there. */
#include "rte/point_div_q.h"

#include <stdint.h>

#include "spectral/own_emission.h"

#define THICK_CELL 0.5   /* the optical thickness at which half of κ's correction is left */
#define ESCAPE_CELLS 3.0 /* over which a gas's emission must escape, to count in div q */

/* A gray gas at one state. */
struct gray_state {
  double absorption; /* 1/m */
  double weight;
  double blackbody; /* W/m²: 4 a σT⁴ */
};

/* A term of the mean κ that a method gives to a vertex. */
struct neighbour {
  size_t centre, other; /* among the samples */
  double weight;
};

/* One probe's sums over the gray gases. */
struct correction {
  size_t sample;           /* of its own state */
  double width;            /* m, of its cell */
  double spread;           /* m²: the mean square distance of what the method's value averages */
  double escaping, change; /* Σ κ ω, and its change; ω is in proportion to 4 a σT⁴ - G */
  double of_emission;      /* W/m³ */
};

struct correcting {
  const struct enclosure *enclosure;
  const struct radiation *radiation;
  struct arena work;
  uint32_t *sample_of;        /* of each point of the gas, counted from 1 */
  struct gas_sample *samples; /* the points that are needed, and the probes */
  struct neighbour *neighbours;
  size_t sample_count, neighbour_count;
  struct gray_state *gray; /* of each sample */
  double *mean_absorption; /* of those in a probe's stencil */
  molrad_error *error;
};

static bool
add_sample(struct correcting *job, const struct state *state)
{
  job->samples =
      arena_grow(&job->work, job->samples, job->sample_count, sizeof *job->samples, job->error);
  if (job->samples)
    job->samples[job->sample_count++] =
        (struct gas_sample){*state, state->of[QUANTITY_TEMPERATURE]};
  return job->samples != NULL;
}

static bool
need_point(struct correcting *job, size_t point)
{
  if (job->sample_of[point])
    return true;
  job->sample_of[point] = (uint32_t)job->sample_count + 1;
  return add_sample(job, medium_state(&job->enclosure->medium, point));
}

static bool
add_neighbour(struct correcting *job, size_t centre, size_t point, double weight)
{
  if (!need_point(job, point) ||
      !(job->neighbours = arena_grow(&job->work, job->neighbours, job->neighbour_count,
                                     sizeof *job->neighbours, job->error)))
    return false;
  job->neighbours[job->neighbour_count++] =
      (struct neighbour){centre, job->sample_of[point] - 1, weight};
  return true;
}

/* A scheme with unknowns in cells gives each the mean κ of its corners. The samples so far are the
 * points of the probes' stencils. */
static bool
list_neighbours(struct correcting *job)
{
  const struct geometry *geometry = job->enclosure->space.geometry;
  const size_t centres = job->sample_count;
  for (size_t cell = 0; cell < geometry->cell_count; cell++) {
    struct cell_share shares[MAX_CELL_CORNERS];
    const size_t count = geometry_cell_shares(geometry, cell, shares);
    for (size_t i = 0; i < count; i++) {
      const size_t centre = (size_t)job->sample_of[shares[i].vertex] - 1;
      const double weight = shares[i].volume / geometry->volume[shares[i].vertex] / (double)count;
      for (size_t j = 0; centre < centres && j < count; j++)
        if (!add_neighbour(job, centre, shares[j].vertex, weight))
          return false;
    }
  }
  return true;
}

static bool
describe_probe(struct correcting *job, const struct probe *probe, struct correction *correction)
{
  const struct space *space = &job->enclosure->space;
  const struct stencil *stencil = &probe->stencil;
  struct state state;
  for (size_t q = 0; q < QUANTITY_COUNT; q++) {
    const struct field *field = &job->enclosure->problem->medium[q];
    if (field->source.at_vertices)
      state.of[q] = stencil_apply(stencil, field->source.at_vertices);
    else if (!field_at(field, probe->position, &state.of[q], job->error))
      return false;
  }
  struct box box = space->in_cells ? cell_bounds(space->cells, stencil->index[0]) : EMPTY_BOX;
  for (size_t i = 0; !space->in_cells && i < stencil->count; i++) {
    double position[MAX_AXES];
    space_point(space, stencil->index[i], position);
    box_include(&box, position);
    for (size_t axis = 0; axis < space->geometry->shape->axes; axis++)
      correction->spread += stencil->weight[i] * pow(position[axis] - probe->position[axis], 2.0);
  }
  for (size_t axis = 0; axis < size_min(space->geometry->shape->axes, MAX_AXES); axis++) {
    const double width = box.high[axis] - box.low[axis];
    correction->width = real_max(correction->width, width);
    correction->spread += space->in_cells ? width * width / 12.0 : 0.0;
  }
  correction->sample = job->sample_count;
  return add_sample(job, &state);
}

static void
evaluate_gas(struct correcting *job, size_t gas)
{
  for (size_t first = 0; first < job->sample_count; first += STATE_BATCH) {
    const size_t count = size_min(job->sample_count - first, STATE_BATCH);
    struct gas_sample batch[STATE_BATCH];
    double intensities[STATE_BATCH];
    double absorption[STATE_BATCH];
    for (size_t i = 0; i < count; i++)
      batch[i] = job->samples[first + i];
    gas_evaluate_own(&(struct gas_pack){&job->enclosure->gas, gas, SIMD_NONE}, batch, count,
                     intensities, absorption);
    for (size_t i = 0; i < count; i++) {
      const double power = emissive_power(radiating_temperature(&job->samples[first + i].state));
      job->gray[first + i] =
          (struct gray_state){absorption[i], power > 0.0 ? M_PI * intensities[i] / power : 0.0,
                              4.0 * M_PI * intensities[i]};
      job->mean_absorption[first + i] = job->neighbour_count ? 0.0 : absorption[i];
    }
  }
  for (const struct neighbour *term = job->neighbours;
       term < job->neighbours + job->neighbour_count; term++)
    job->mean_absorption[term->centre] += term->weight * job->gray[term->other].absorption;
}

/* As the method's div q has it at the probe. Among several gases the emission is weighted by κ, as
 * the div q from which their G is inferred is. */
static struct gray_state
method_state(const struct correcting *job, const struct probe *probe)
{
  struct stencil stencil = probe->stencil;
  double absorption[MAX_CORNERS] = {0};
  double blackbody[MAX_CORNERS] = {0};
  double emission[MAX_CORNERS] = {0};
  double weight[MAX_CORNERS] = {0};
  for (size_t i = 0; i < stencil.count; i++) {
    const size_t sample = job->sample_of[stencil.index[i]] - 1;
    absorption[i] = job->mean_absorption[sample];
    blackbody[i] = job->gray[sample].blackbody;
    emission[i] = absorption[i] * blackbody[i];
    weight[i] = job->gray[sample].weight;
    stencil.index[i] = i;
  }
  const struct space *space = &job->enclosure->space;
  const double mean = space_sample(space, &stencil, absorption);
  return (struct gray_state){mean, space_sample(space, &stencil, weight),
                             job->enclosure->gas.prepared.total > 1 && mean > 0.0
                                 ? space_sample(space, &stencil, emission) / mean
                                 : space_sample(space, &stencil, blackbody)};
}

/* Of a variation of the emission over the length l, the share 1/(1 + 3κβl²) is not in G as well.
 * The interpolation's error, half the spread times the curvature, gives that length. */
static double
unshared_part(const struct correcting *job, const struct correction *correction,
              const struct gray_state *own, const struct gray_state *method)
{
  const struct medium *medium = &job->enclosure->medium;
  const double range =
      4.0 * own->weight * (emissive_power(medium->hottest) - emissive_power(medium->coldest));
  const double missed = fabs(own->blackbody - method->blackbody);
  const double amplitude = real_min(real_max(own->blackbody, method->blackbody), range);
  const double square = real_max(0.5 * correction->spread * amplitude / missed,
                                 0.125 * correction->width * correction->width);
  const double absorption = real_max(own->absorption, method->absorption);
  const double scattering = rough_scattering(&job->samples[correction->sample].state);
  return missed > 0.0 ? 1.0 / (1.0 + 3.0 * absorption * (absorption + scattering) * square) : 0.0;
}

static void
add_gas(const struct correcting *job, const struct probe *probe, struct correction *correction)
{
  const struct gray_state *own = &job->gray[correction->sample];
  const struct gray_state method = method_state(job, probe);
  const double thickness = real_max(own->absorption, method.absorption) * correction->width;
  const double thin = 1.0 / (1.0 + pow(thickness / THICK_CELL, 4.0));
  const double absorption = method.absorption + thin * (own->absorption - method.absorption);
  correction->of_emission += unshared_part(job, correction, own, &method) * absorption *
                             (own->blackbody - method.blackbody);
  const struct space *space = &job->enclosure->space;
  if (job->enclosure->gas.prepared.total > 1) {
    const double share = method.weight / (1.0 + pow(ESCAPE_CELLS * thickness, 2.0));
    correction->escaping += share * method.absorption;
    correction->change += share * (absorption - method.absorption);
  } else {
    const double incident =
        space_sample(space, &probe->stencil, job->radiation->incident_radiation);
    const double div_q = space_sample(space, &probe->stencil, job->radiation->div_q);
    correction->of_emission += thin * (own->absorption * (method.blackbody - incident) - div_q);
  }
}

static bool
prepare(struct correcting *job, const struct probe *probes, size_t count,
        struct correction *corrections)
{
  const struct space *space = &job->enclosure->space;
  bool done = (job->sample_of = arena_alloc(&job->work, space->point_count, sizeof *job->sample_of,
                                            job->error)) != NULL;
  for (const struct probe *probe = probes; probe < probes + count; probe++)
    for (size_t i = 0; done && !probe->wall && i < probe->stencil.count; i++)
      done = need_point(job, probe->stencil.index[i]);
  done = done && (space->in_cells || space->placement == AT_VERTICES || list_neighbours(job));
  for (size_t i = 0; done && i < count; i++)
    done = probes[i].wall || describe_probe(job, &probes[i], &corrections[i]);
  return done &&
         (job->gray = arena_alloc(&job->work, job->sample_count, sizeof *job->gray, job->error)) &&
         (job->mean_absorption =
              arena_alloc(&job->work, job->sample_count, sizeof(double), job->error));
}

bool
point_div_q(const struct enclosure *enclosure, const struct radiation *radiation,
            const struct probe *probes, size_t count, double *div_q, molrad_error *error)
{
  bool is_in_gas = false;
  for (size_t i = 0; i < count; i++) {
    div_q[i] = probes[i].wall ? 0.0
               : probes[i].fine.has_div_q
                   ? probes[i].fine.div_q
                   : space_sample(&enclosure->space, &probes[i].stencil, radiation->div_q);
    is_in_gas |= !probes[i].wall && !probes[i].fine.has_div_q;
  }
  /* Without conduction, flow or storage, radiation removes the heat source at every point. */
  const struct energy_equation *energy = &enclosure->problem->energy;
  if (energy->is_solved && energy->mode == ENERGY_STEADY && !energy->has_flow &&
      energy->heat_source.source.at && !field_varies(&energy->conductivity) &&
      energy->conductivity.value == 0.0)
    for (size_t i = 0; i < count; i++)
      if (!probes[i].wall && !field_at(&energy->heat_source, probes[i].position, &div_q[i], error))
        return false;
  /* Cell data and solved temperatures are themselves means. */
  if (!is_in_gas || enclosure->medium.uniform || problem_has_cell_data(enclosure->problem) ||
      enclosure->problem->energy.is_solved)
    return true;
  struct correcting job = {enclosure, radiation, .error = error};
  struct correction *corrections = arena_alloc(&job.work, count, sizeof *corrections, error);
  const bool done = corrections && prepare(&job, probes, count, corrections);
  for (size_t gas = 0; done && gas < enclosure->gas.prepared.total; gas++) {
    evaluate_gas(&job, gas);
    for (size_t i = 0; i < count; i++)
      if (!probes[i].wall)
        add_gas(&job, &probes[i], &corrections[i]);
  }
  for (size_t i = 0; done && i < count; i++) {
    const struct correction *sums = &corrections[i];
    div_q[i] +=
        sums->of_emission + (sums->escaping > 0.0 ? div_q[i] * sums->change / sums->escaping : 0.0);
  }
  arena_release(&job.work);
  return done;
}
