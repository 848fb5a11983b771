/* With s for the strengths of scattering by degree, and β = κ + s₀ - s₁, the P1 equations of the
 * error have the mean f of diffusion_estimate.c, with the further source -∇·(s₁ r₁/(√3 β)), and the
 * first moment (s₁ r₁ - ∇f/√3)/β. What they cannot hold, the higher harmonics and the jumps of the
 * mean between sites, each site corrects as if it were alone and lost the error through its
 * surface.
 */
#include "rte/ordinates/diffusion_correction.h"

#include <string.h>

/* Times a site's surface over its volume: the rate at which an error leaks out. */
#define HARMONIC_LEAK 0.25 /* once in a mean chord */
#define JUMP_LEAK 0.45     /* faster, as the neighbours send in the opposite error */
#define CURRENT_LEAK 0.05  /* slower, as ∇f takes back all but the eddies of a rough current */

struct diffusion_correction {
  const struct transport *transport;
  const struct site_shapes *shapes;
  struct diffusion_estimate estimate;
  double *absorption; /* of each site and gas */
  double *weights;    /* at each vertex: Σ volume × scattering over the corners that meet there */
  double *shared_means; /* of their residuals, by those weights */

  double *residual; /* while it is applied */
  size_t gas;
};

/* One gas in one site. */
struct site {
  size_t corner_count, axes;
  const uint32_t *vertices;
  const double *volumes, *gradients, *strengths;
  double volume, openness, absorption;
  double *moments; /* of the residual, `stride` apart */
  size_t stride;
};

double
diffusion_correction_size(const struct transport_plan *plan)
{
  const double entries = plan->mesh ? 15.0 : 7.0;
  return (double)(plan->space->vertex_count * sizeof(double)) *
             (27.0 + 1.4 * (entries + 1.0) * (double)plan->width) +
         (double)(plan->scattering->site_count * plan->width * sizeof(double));
}

struct diffusion_correction *
diffusion_correction_create(struct arena *arena, const struct diffusion_geometry *geometry,
                            const struct site_shapes *shapes, const struct transport *transport,
                            molrad_error *error)
{
  const struct transport_plan *plan = transport->plan;
  const struct scattering_plan *scattering = plan->scattering;
  const size_t vertices = plan->space->vertex_count;
  struct diffusion_correction *correction = arena_alloc(arena, 1, sizeof *correction, error);
  if (!correction)
    return NULL;
  *correction = (struct diffusion_correction){
      transport, shapes,
      .estimate = {geometry, plan->space, plan->width, .is_first_order = plan->scheme->order == 1}};
  if (!diffusion_estimate_create(arena, &correction->estimate, error) ||
      !(correction->absorption =
            arena_alloc(arena, scattering->site_count, plan->width * sizeof(double), error)) ||
      !(correction->weights = arena_alloc(arena, vertices, sizeof(double), error)) ||
      !(correction->shared_means = arena_alloc(arena, vertices, sizeof(double), error)))
    return NULL;
  return correction;
}

void
diffusion_correction_prepare(struct diffusion_correction *correction, const struct medium *medium)
{
  const struct transport *transport = correction->transport;
  const struct scattering_plan *scattering = transport->plan->scattering;
  const size_t width = transport->plan->width;
  const size_t room = scattering->corner_stride;
  diffusion_estimate_prepare(&correction->estimate, medium, transport->absorption);
  memset(correction->weights, 0, transport->plan->space->vertex_count * sizeof(double));
  for (size_t site = 0; site < scattering->site_count; site++)
    for (size_t i = site * room; i < (site + 1) * room; i++)
      correction->weights[scattering->vertices[i]] +=
          scattering->volumes[i] * transport->strengths[site * (scattering->degree + 1)];
  for (size_t gas = 0; gas < width; gas++)
    for (size_t site = 0; correction->estimate.active[gas] && site < scattering->site_count;
         site++) {
      double volume = 0.0;
      double sum = 0.0;
      for (size_t i = site * room; i < (site + 1) * room; i++) {
        volume += scattering->volumes[i];
        sum +=
            scattering->volumes[i] * transport->absorption[scattering->vertices[i] * width + gas];
      }
      correction->absorption[site * width + gas] = volume > 0.0 ? sum / volume : 0.0;
    }
}

static inline struct site
site_at(const struct diffusion_correction *correction, size_t index)
{
  const struct transport_plan *plan = correction->transport->plan;
  const struct scattering_plan *scattering = plan->scattering;
  const size_t room = scattering->corner_stride;
  const size_t axes = plan->space->shape->axes;
  struct site site = {.corner_count = room,
                      .axes = axes,
                      .vertices = scattering->vertices + index * room,
                      .volumes = scattering->volumes + index * room,
                      .gradients = correction->shapes->gradients + index * room * axes,
                      .strengths =
                          correction->transport->strengths + index * (scattering->degree + 1),
                      .openness = correction->shapes->openness[index],
                      .absorption = correction->absorption[index * plan->width + correction->gas],
                      .moments = correction->residual + correction->gas + scattering->offset +
                                 index * scattering->moment_count * plan->width,
                      .stride = plan->width};
  for (size_t corner = 0; corner < room; corner++)
    site.volume += site.volumes[corner];
  return site;
}

/* 1/m: how fast a harmonic of this degree fades in a uniform field. */
static double
removal(const struct site *site, size_t degree)
{
  return site->absorption + site->strengths[0] - site->strengths[degree];
}

/* 1/m: β, bounded as the estimate's is. */
static double
resistance(const struct diffusion_correction *correction, const struct site *site)
{
  return real_max(removal(site, 1), correction->estimate.min_extinction);
}

/* s₁/β. The source of f and the first moment must share it: in thin sites their shares of a rough
 * residual all but cancel. */
static double
current_gain(const struct diffusion_correction *correction, const struct site *site)
{
  return site->strengths[1] / (resistance(correction, site) + CURRENT_LEAK * site->openness);
}

/* The harmonics after the mean start with √3 times the cosine along each axis. */
static bool
has_current(const struct transport_plan *plan, const struct site *site)
{
  return plan->scattering->harmonics.count > site->axes && site->openness > 0.0;
}

static void
take_from_mirror(void *context, const struct mirror_entry *entry)
{
  struct diffusion_correction *correction = context;
  for (size_t i = 0; i < entry->point_count; i++)
    correction->estimate.at_walls[entry->point + i] +=
        M_1_PI * entry->flux_weight * correction->residual[entry->index + correction->gas];
}

static void
give_to_mirror(void *context, const struct mirror_entry *entry)
{
  struct diffusion_correction *correction = context;
  for (size_t i = 0; i < entry->point_count; i++)
    correction->residual[entry->index + correction->gas] +=
        correction->estimate.at_walls[entry->point + i] / (double)entry->point_count;
}

static void
restrict_current(struct diffusion_correction *correction, const struct site *site)
{
  const double *current = site->moments + correction->transport->plan->site_size * site->stride;
  const double factor = site->volume * current_gain(correction, site) / sqrt(3.0);
  for (size_t corner = 0; corner < site->corner_count; corner++) {
    double sum = 0.0;
    for (size_t axis = 0; axis < site->axes; axis++)
      sum += current[axis * site->stride] * site->gradients[corner * site->axes + axis];
    correction->estimate.known[site->vertices[corner]] += factor * sum;
  }
}

static void
restrict_residual(struct diffusion_correction *correction)
{
  const struct transport_plan *plan = correction->transport->plan;
  const struct space *space = plan->space;
  memset(correction->estimate.known, 0, space->vertex_count * sizeof(double));
  memset(correction->shared_means, 0, space->vertex_count * sizeof(double));
  for (size_t index = 0; index < plan->scattering->site_count; index++) {
    const struct site site = site_at(correction, index);
    for (size_t corner = 0; corner < site.corner_count; corner++)
      correction->shared_means[site.vertices[corner]] +=
          site.strengths[0] * site.volumes[corner] *
          site.moments[plan->site_size > 1 ? corner * site.stride : 0];
    if (has_current(plan, &site))
      restrict_current(correction, &site);
  }
  for (size_t vertex = 0; vertex < space->vertex_count; vertex++) {
    correction->estimate.known[vertex] += correction->shared_means[vertex];
    if (correction->weights[vertex] > 0.0)
      correction->shared_means[vertex] /= correction->weights[vertex];
  }
  for (size_t point = 0; point < space->wall_point_count; point++)
    correction->estimate.at_walls[point] =
        correction->residual[point * plan->width + correction->gas];
  plan->type->visit_mirrors(plan, take_from_mirror, correction);
}

static void
correct_cell_mean(const struct diffusion_correction *correction, const struct site *site)
{
  double sum = 0.0;
  for (size_t corner = 0; corner < site->corner_count; corner++)
    sum += site->volumes[corner] * correction->estimate.error[site->vertices[corner]];
  site->moments[0] += sum / site->volume;
}

static void
correct_corner_means(const struct diffusion_correction *correction, const struct site *site)
{
  const double gain = site->strengths[0] / (site->absorption + JUMP_LEAK * site->openness);
  for (size_t corner = 0; corner < site->corner_count; corner++) {
    const size_t vertex = site->vertices[corner];
    double *mean = &site->moments[corner * site->stride];
    *mean += correction->estimate.error[vertex] + gain * (*mean - correction->shared_means[vertex]);
  }
}

static void
correct_harmonics(const struct diffusion_correction *correction, const struct site *site)
{
  const struct transport_plan *plan = correction->transport->plan;
  const struct harmonics *harmonics = &plan->scattering->harmonics;
  const double extinction = resistance(correction, site);
  double gains[MAX_HARMONIC_DEGREE + 1] = {[1] = current_gain(correction, site)};
  for (size_t degree = 2; degree <= plan->scattering->degree; degree++)
    gains[degree] =
        site->strengths[degree] / (removal(site, degree) + HARMONIC_LEAK * site->openness);
  double *moments = site->moments + plan->site_size * site->stride;
  for (size_t i = 1; i < harmonics->count; i++)
    moments[(i - 1) * site->stride] *= 1.0 + gains[harmonics->degree[i]];
  for (size_t axis = 0; axis < site->axes; axis++) {
    double gradient = 0.0;
    for (size_t corner = 0; corner < site->corner_count; corner++)
      gradient += site->gradients[corner * site->axes + axis] *
                  correction->estimate.error[site->vertices[corner]];
    moments[axis * site->stride] -= gradient / (sqrt(3.0) * extinction);
  }
}

static void
add_error(struct diffusion_correction *correction)
{
  const struct transport_plan *plan = correction->transport->plan;
  for (size_t index = 0; index < plan->scattering->site_count; index++) {
    const struct site site = site_at(correction, index);
    if (site.volume > 0.0)
      (plan->site_size > 1 ? correct_corner_means : correct_cell_mean)(correction, &site);
    if (has_current(plan, &site))
      correct_harmonics(correction, &site);
  }
  plan->type->visit_mirrors(plan, give_to_mirror, correction);
  for (size_t point = 0; point < plan->space->wall_point_count; point++) {
    const double reflected = real_max(correction->transport->wall_reflectivity[point], 0.0);
    double *own = &correction->residual[point * plan->width + correction->gas];
    *own += reflected_error(reflected, correction->estimate.at_walls[point], *own);
  }
}

void
diffusion_correction_apply(struct diffusion_correction *correction, double *residual)
{
  correction->residual = residual;
  for (correction->gas = 0; correction->gas < correction->transport->plan->width; correction->gas++)
    if (correction->estimate.active[correction->gas]) {
      restrict_residual(correction);
      diffusion_estimate_solve(&correction->estimate, correction->gas);
      add_error(correction);
    }
}
