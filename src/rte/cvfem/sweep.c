/* Along a direction whose sine is s, a control volume V with the source S obeys
 *
 *   Σ flow × I_face + (β V / s) (I - S) = 0,
 *
 * and each closure gives the intensity on a face that it leaves as I_face = kept × I + added. */
#include "rte/cvfem/sweep.h"

#include "base/lanes.h"

#define CLEAR 1e-200 /* 1/m, added to the extinction so that it can divide */
#define THIN 0.125   /* an optical path below which the series of `mean_kept` is exact to 2e-13 */

struct pass {
  const struct march *march;
  bool emits;
  const double *coupling;
  double *next;
};

/* From and to an array that has `width` values for each index. */
KERNEL lanes
by_gas(const struct cvfem_plan *plan, const double *values, size_t index)
{
  return plan->width == 1 ? lanes_fill(values[index]) : lanes_load(values + index * LANES);
}

KERNEL void
store_sum(const struct cvfem_plan *plan, double *values, size_t index, lanes sum)
{
  if (plan->width == 1)
    values[index] = lanes_sum(sum);
  else
    lanes_store(values + index * LANES, sum);
}

static size_t
share_start(const struct march *march, size_t count, size_t thread)
{
  return count * thread / march->thread_count;
}

static void
find_sources(void *context, size_t thread)
{
  const struct pass *pass = context;
  const struct march *march = pass->march;
  const struct cvfem_plan *plan = march->plan;
  const size_t count = plan->volumes.space->vertex_count;
  const size_t moments = plan->harmonics.count;
  for (size_t vertex = share_start(march, count, thread);
       vertex < share_start(march, count, thread + 1); vertex++) {
    const double *strengths = march->strengths + vertex * (plan->scattering_degree + 1);
    const lanes absorption = by_gas(plan, march->absorption, vertex) + CLEAR;
    const lanes extinction = ((lanes *)march->extinction)[vertex] = absorption + strengths[0];
    lanes *sources = (lanes *)march->sources + vertex * moments;
    sources[0] = lanes_fill(0.0);
    for (size_t i = 0; plan->scatters && i < moments; i++)
      sources[i] = strengths[plan->harmonics.degree[i]] / extinction *
                   by_gas(plan, pass->coupling + plan->first_moment, vertex * moments + i);
    if (pass->emits)
      sources[0] += absorption / extinction * by_gas(plan, march->blackbody, vertex);
  }
}

static void
find_gradients(const struct march *march)
{
  const struct volumes *volumes = &march->plan->volumes;
  const size_t moments = march->plan->harmonics.count;
  const lanes *sources = (const lanes *)march->sources;
  lanes *gradients = memset(march->gradients, 0, 2 * volumes->edge_count * sizeof(lanes));
  for (const struct gradient_part *part = volumes->parts;
       part < volumes->parts + volumes->part_count; part++)
    for (size_t axis = 0; axis < 2; axis++) {
      lanes gradient = lanes_fill(0.0);
      for (size_t i = 0; i < 3; i++)
        gradient += part->gradients[i][axis] * sources[part->vertices[i] * moments];
      for (size_t i = 0; i < 3; i++)
        gradients[2 * (size_t)part->edges[i] + axis] += part->shares[i] * gradient;
    }
}

static lanes
reflected_by(const struct pass *pass, const struct fan *fan, const struct mirror *mirror,
             size_t link)
{
  const struct cvfem_plan *plan = pass->march->plan;
  double intensity[LANES] = {0};
  for (size_t lane = 0; lane < LANES; lane++) {
    const size_t *first = &mirror->first_reflection[fan->directions[lane]];
    for (const struct reflection *r = mirror->reflections + first[0];
         r < mirror->reflections + first[1]; r++)
      intensity[lane] += r->share * pass->coupling[mirrored_index(plan, mirror, r->from, link) +
                                                   (plan->width == 1 ? 0 : lane)];
  }
  return lanes_load(intensity);
}

/* Gives the vertices what comes from walls, mirrors and the sweep before. */
static void
let_in(const struct pass *pass, const struct fan *fan, const struct marcher *marcher)
{
  const struct cvfem_plan *plan = pass->march->plan;
  const struct volumes *volumes = &plan->volumes;
  const struct heading *heading = fan->heading;
  lanes *inflow = (lanes *)marcher->inflow;
  for (const struct wall_link *rim = volumes->rims; rim < volumes->rims + volumes->rim_count;
       rim++) {
    const double flow = plane_dot(heading->along, rim->area);
    if (flow > 0.0)
      marcher->wall_outflow[rim->inside] += flow;
    else if (!rim_is_mirror(volumes, rim))
      inflow[rim->inside] -=
          flow *
          (by_gas(plan, pass->coupling, rim->point) +
           (pass->emits ? by_gas(plan, pass->march->wall_emission, rim->point) : lanes_fill(0.0)));
  }
  for (const struct mirror *mirror = plan->mirrors.list;
       mirror < plan->mirrors.list + plan->mirrors.count; mirror++)
    for (size_t link = 0; link < mirror->link_count; link++) {
      const double flow = plane_dot(heading->along, mirror->links[link]->area);
      if (flow < 0.0)
        inflow[mirror->links[link]->inside] -= flow * reflected_by(pass, fan, mirror, link);
    }
  for (size_t i = 0; i < heading->late_count; i++)
    inflow[heading->late[i].vertex] +=
        heading->late[i].flow * lanes_load(pass->coupling + fan->first_late + i * LANES);
}

static void
store_mirrored(const struct pass *pass, const struct fan *fan, const struct mirror *mirror,
               const double *intensity)
{
  const struct cvfem_plan *plan = pass->march->plan;
  for (size_t lane = 0; lane < LANES; lane++)
    for (size_t link = 0;
         mirror->stored[fan->directions[lane]] != NOT_STORED && link < mirror->link_count; link++)
      pass->next[mirrored_index(plan, mirror, fan->directions[lane], link) +
                 (plan->width == 1 ? 0 : lane)] =
          intensity[(size_t)mirror->links[link]->inside * LANES + lane];
}

/* Collects what reaches the walls and what came late, and leaves the marcher clean. */
static void
let_out(const struct pass *pass, const struct fan *fan, const struct marcher *marcher)
{
  const struct cvfem_plan *plan = pass->march->plan;
  const struct volumes *volumes = &plan->volumes;
  const struct heading *heading = fan->heading;
  const lanes weight = lanes_load(fan->weights) * lanes_load(fan->sines);
  for (const struct wall_link *rim = volumes->rims; rim < volumes->rims + volumes->rim_count;
       rim++) {
    ((lanes *)marcher->arriving)[rim->point] +=
        real_max(plane_dot(heading->along, rim->area), 0.0) * weight *
        ((lanes *)marcher->intensity)[rim->inside];
    marcher->wall_outflow[rim->inside] = 0.0;
  }
  for (size_t i = 0; i < plan->mirrors.count; i++)
    store_mirrored(pass, fan, &plan->mirrors.list[i], marcher->intensity);
  for (size_t i = 0; i < heading->late_count; i++) {
    lanes *inflow = (lanes *)marcher->inflow + heading->late[i].vertex;
    lanes_store(pass->next + fan->first_late + i * LANES, *inflow / heading->late[i].flow);
    *inflow = lanes_fill(0.0);
  }
}

/* A path starts on the line through the vertex that is square to the heading. Paths that would
 * together cover more than the volume are shortened: they would make the intensity negative. */
KERNEL size_t
find_exits(const struct volumes *volumes, const double *along, size_t vertex, struct exit *exits)
{
  size_t count = 0;
  double covered = 0.0;
  for (size_t i = volumes->first_face[vertex]; i < volumes->first_face[vertex + 1]; i++) {
    const struct volume_face *face = &volumes->faces[i];
    const double flow = plane_dot(along, face->area);
    const double path = real_max(plane_dot(along, face->offset), 0.0);
    exits[count] = (struct exit){face, flow, path};
    count += flow > 0.0;
    covered += real_max(flow, 0.0) * path;
  }
  const double volume = volumes->space->volume[vertex];
  for (size_t i = 0; covered > volume && i < count; i++)
    exits[i].path *= volume / covered;
  return count;
}

/* Of an intensity, along a path: exp(-τ) at its end, and (1 - exp(-τ))/τ in the mean. */
struct attenuation {
  lanes kept, mean_kept;
};

KERNEL struct attenuation
attenuate(lanes thickness)
{
  static const double series[] = {1.0,       -1.0 / 2,   1.0 / 6,    -1.0 / 24,
                                  1.0 / 120, -1.0 / 720, 1.0 / 5040, -1.0 / 40320};
  const lanes thin = lanes_fill(THIN);
  const lanes mean = lanes_polynomial(series, COUNT_OF(series), lanes_min(thickness, thin));
  const lanes kept = 1.0 - thickness * mean;
  const lanes bounded = lanes_max(thickness, thin);
  if (lanes_sum(bounded) == LANES * THIN)
    return (struct attenuation){kept, mean};
  const lanes far = lanes_exp(-bounded);
  return (struct attenuation){lanes_if_less(thickness, thin, kept, far),
                              lanes_if_less(thickness, thin, mean, (1.0 - far) / bounded)};
}

/* What the source's variation adds on a face: it is linear along the path, and ends at the mean of
 * the two vertices' values. */
KERNEL lanes
added_by_slope(const struct march *march, const double *along, size_t vertex,
               const struct exit *exit, struct attenuation path)
{
  const size_t moments = march->plan->harmonics.count;
  const lanes *sources = (const lanes *)march->sources;
  const lanes *gradient = (const lanes *)march->gradients + 2 * (size_t)exit->face->edge;
  const lanes rise = exit->path * (along[0] * gradient[0] + along[1] * gradient[1]);
  return 0.5 * (1.0 - path.kept) *
             (sources[exit->face->neighbour * moments] - sources[vertex * moments]) -
         (path.mean_kept - path.kept) * rise;
}

KERNEL void
sweep_fan(const struct pass *pass, const struct fan *fan, const struct marcher *marcher,
          const lanes *harmonics, enum closure closure)
{
  const struct march *march = pass->march;
  const struct volumes *volumes = &march->plan->volumes;
  const size_t moments = march->plan->harmonics.count;
  const double along[2] = {fan->heading->along[0], fan->heading->along[1]};
  const lanes secant = 1.0 / lanes_load(fan->sines);
  const bool sloped = closure == CLOSURE_DIFFUSION && (pass->emits || march->plan->scatters);
  lanes *inflow = (lanes *)marcher->inflow;
  lanes(*closures)[2] = (lanes(*)[2])marcher->closures;
  for (size_t step = 0; step < volumes->space->vertex_count; step++) {
    const size_t vertex = fan->heading->order[step];
    const lanes extinction = ((const lanes *)march->extinction)[vertex] * secant;
    const lanes *sources = (const lanes *)march->sources + vertex * moments;
    lanes source = sources[0];
    for (size_t i = 1; i < moments; i++)
      source += harmonics[i] * sources[i];

    const size_t count = find_exits(volumes, along, vertex, marcher->exits);
    lanes loss = extinction * volumes->space->volume[vertex];
    lanes gain = loss * source;
    for (size_t i = 0; i < count; i++) {
      const struct exit *exit = &marcher->exits[i];
      const struct attenuation path = closure == CLOSURE_UPWIND
                                          ? (struct attenuation){lanes_fill(1.0), lanes_fill(1.0)}
                                          : attenuate(extinction * exit->path);
      lanes added = (1.0 - path.kept) * source;
      if (sloped)
        added += added_by_slope(march, along, vertex, exit, path);
      loss += closures[i][0] = exit->flow * path.kept;
      gain -= closures[i][1] = exit->flow * added;
    }
    const lanes intensity = (gain + inflow[vertex]) / (loss + marcher->wall_outflow[vertex]);
    ((lanes *)marcher->intensity)[vertex] = intensity;
    inflow[vertex] = lanes_fill(0.0);
    for (size_t i = 0; i < count; i++)
      inflow[marcher->exits[i].face->neighbour] += closures[i][0] * intensity + closures[i][1];
  }
}

static void
tally(const struct pass *pass, const struct fan *fan, const struct marcher *marcher,
      const lanes *harmonics)
{
  const struct cvfem_plan *plan = pass->march->plan;
  const size_t moments = plan->harmonics.count;
  const lanes weight = lanes_load(fan->weights);
  const lanes sine = lanes_load(fan->sines);
  const lanes cosine[2] = {sine * fan->heading->along[0], sine * fan->heading->along[1]};
  for (size_t vertex = 0; vertex < plan->volumes.space->vertex_count; vertex++) {
    const lanes weighted = weight * ((const lanes *)marcher->intensity)[vertex];
    for (size_t i = 0; i < moments; i++)
      ((lanes *)marcher->moments)[vertex * moments + i] += harmonics[i] * weighted;
    for (size_t axis = 0; pass->emits && axis < 2; axis++)
      ((lanes *)marcher->flux)[2 * vertex + axis] += cosine[axis] * weighted;
  }
}

static void
run_fan(const struct pass *pass, const struct fan *fan, const struct marcher *marcher)
{
  const struct cvfem_plan *plan = pass->march->plan;
  lanes harmonics[MAX_HARMONICS];
  for (size_t i = 0; i < plan->harmonics.count; i++) {
    double values[LANES];
    for (size_t lane = 0; lane < LANES; lane++)
      values[lane] =
          harmonic_at(&plan->harmonics, i, plan->directions.list[fan->directions[lane]].cosine);
    harmonics[i] = lanes_load(values);
  }
  let_in(pass, fan, marcher);
  if (plan->closure == CLOSURE_DIFFUSION)
    sweep_fan(pass, fan, marcher, harmonics, CLOSURE_DIFFUSION);
  else if (plan->closure == CLOSURE_EXPONENTIAL)
    sweep_fan(pass, fan, marcher, harmonics, CLOSURE_EXPONENTIAL);
  else
    sweep_fan(pass, fan, marcher, harmonics, CLOSURE_UPWIND);
  let_out(pass, fan, marcher);
  if (pass->emits || plan->scatters)
    tally(pass, fan, marcher, harmonics);
}

static void
run_fans(void *context, size_t thread)
{
  const struct pass *pass = context;
  const struct march *march = pass->march;
  const struct cvfem_plan *plan = march->plan;
  for (size_t i = share_start(march, plan->fan_count, thread);
       i < share_start(march, plan->fan_count, thread + 1) && progress_advance(march->progress, 1);
       i++)
    run_fan(pass, &plan->fans[i], &march->marchers[thread]);
}

/* Empties a tally as it reads it. */
KERNEL lanes
take(double *tallies, size_t index)
{
  const lanes value = ((lanes *)tallies)[index];
  ((lanes *)tallies)[index] = lanes_fill(0.0);
  return value;
}

static void
gather_vertices(void *context, size_t thread)
{
  const struct pass *pass = context;
  const struct march *march = pass->march;
  const struct cvfem_plan *plan = march->plan;
  const size_t moments = plan->harmonics.count;
  const size_t first = share_start(march, plan->volumes.space->vertex_count, thread);
  const size_t end = share_start(march, plan->volumes.space->vertex_count, thread + 1);
  for (size_t vertex = first; vertex < end; vertex++)
    for (size_t i = 0; i < moments; i++) {
      lanes mean = lanes_fill(0.0);
      for (size_t other = 0; other < march->thread_count; other++)
        mean += 0.25 * M_1_PI * take(march->marchers[other].moments, vertex * moments + i);
      if (plan->scatters)
        store_sum(plan, pass->next + plan->first_moment, vertex * moments + i, mean);
      if (pass->emits && i == 0)
        store_sum(plan, march->mean_intensity, vertex, mean);
    }
  for (size_t i = 2 * first; pass->emits && i < 2 * end; i++) {
    lanes flux = lanes_fill(0.0);
    for (size_t other = 0; other < march->thread_count; other++)
      flux += take(march->marchers[other].flux, i);
    store_sum(plan, march->flux, i, flux);
  }
}

static void
gather_walls(const struct pass *pass)
{
  const struct march *march = pass->march;
  const struct cvfem_plan *plan = march->plan;
  for (size_t point = 0; point < plan->volumes.space->wall_point_count; point++) {
    lanes mean = lanes_fill(0.0);
    for (size_t thread = 0; thread < march->thread_count; thread++)
      mean += take(march->marchers[thread].arriving, point) / plan->capture[point];
    store_sum(plan, pass->next, point, march->reflectivity[point] * mean);
    if (pass->emits)
      store_sum(plan, march->mean_arriving, point, mean);
  }
}

static void
run(const struct march *march, bool emits, const double *coupling, double *next)
{
  struct pass pass = {march, emits, .coupling = coupling};
  pass.next = next;
  const bool has_source = emits || march->plan->scatters;
  in_parallel(march->thread_count, find_sources, &pass);
  if (has_source && march->plan->closure == CLOSURE_DIFFUSION)
    find_gradients(march);
  in_parallel(march->thread_count, run_fans, &pass);
  if (has_source)
    in_parallel(march->thread_count, gather_vertices, &pass);
  gather_walls(&pass);
}

const struct march_kernel WIDE(march_kernel) = {run};
