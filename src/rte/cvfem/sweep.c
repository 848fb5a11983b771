/* Along a direction whose sine is s, a control volume V with the source S obeys
 *
 *   Σ flow × I_face + (β V / s) (I - S) = 0,
 *
 * and each closure gives the intensity on a face that it leaves as I_face = kept × I + added. */
#include "rte/cvfem/sweep.h"

#include "base/lanes.h"

#define CLEAR 1e-200 /* 1/m, added to the extinction so that it can divide */
#define THIN 0.125   /* an optical path below which the series of `mean_kept` is exact to 2e-13 */

struct cvfem_pass {
  const struct cvfem_sweep *sweep;
  bool emits;
  const double *lagged;
  double *next;
};

/* From and to an array that has `width` values for each index. */
KERNEL lanes
load_gases(const struct cvfem_plan *plan, const double *values, size_t index)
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
share_start(const struct cvfem_sweep *sweep, size_t count, size_t thread)
{
  return count * thread / sweep->thread_count;
}

static void
find_sources(void *context, size_t thread)
{
  const struct cvfem_pass *pass = context;
  const struct cvfem_sweep *sweep = pass->sweep;
  const struct cvfem_plan *plan = sweep->plan;
  const size_t count = plan->volumes.space->geometry->vertex_count;
  const size_t moments = plan->harmonics.count;
  for (size_t vertex = share_start(sweep, count, thread);
       vertex < share_start(sweep, count, thread + 1); vertex++) {
    const double *scattering_moments =
        sweep->scattering_moments + vertex * (plan->scattering_degree + 1);
    const lanes absorption = load_gases(plan, sweep->absorption, vertex) + CLEAR;
    const lanes extinction = ((lanes *)sweep->extinction)[vertex] =
        absorption + scattering_moments[0];
    lanes *sources = (lanes *)sweep->sources + vertex * moments;
    sources[0] = lanes_fill(0.0);
    for (size_t i = 0; plan->scatters && i < moments; i++)
      sources[i] = scattering_moments[plan->harmonics.degree[i]] / extinction *
                   load_gases(plan, pass->lagged + plan->first_moment, vertex * moments + i);
    if (pass->emits)
      sources[0] += absorption / extinction * load_gases(plan, sweep->blackbody, vertex);
  }
}

static void
find_gradients(const struct cvfem_sweep *sweep)
{
  const struct volumes *volumes = &sweep->plan->volumes;
  const size_t moments = sweep->plan->harmonics.count;
  const lanes *sources = (const lanes *)sweep->sources;
  lanes *gradients = memset(sweep->gradients, 0, 2 * volumes->edge_count * sizeof(lanes));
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
reflected_by(const struct cvfem_pass *pass, const struct polar_set *polar_set,
             const struct symmetry_plane *plane, size_t link)
{
  const struct cvfem_plan *plan = pass->sweep->plan;
  double intensity[LANES] = {0};
  for (size_t lane = 0; lane < LANES; lane++) {
    const size_t *first = &plane->first_reflection[polar_set->directions[lane]];
    for (const struct reflection *r = plane->reflections + first[0];
         r < plane->reflections + first[1]; r++)
      intensity[lane] +=
          r->share *
          pass->lagged[symmetry_index(plan, plane, r->from, link) + (plan->width == 1 ? 0 : lane)];
  }
  return lanes_load(intensity);
}

/* Adds the inflow from walls and symmetry planes, and the lagged inflows. */
static void
add_boundary_inflow(const struct cvfem_pass *pass, const struct polar_set *polar_set,
                    const struct sweep_workspace *work)
{
  const struct cvfem_plan *plan = pass->sweep->plan;
  const struct volumes *volumes = &plan->volumes;
  const struct azimuth *azimuth = polar_set->azimuth;
  lanes *inflow = (lanes *)work->inflow;
  for (const struct wall_link *wall_link = volumes->wall_links;
       wall_link < volumes->wall_links + volumes->wall_link_count; wall_link++) {
    const double flow = plane_dot(azimuth->along, wall_link->area);
    if (flow > 0.0)
      work->wall_outflow[wall_link->inside] += flow;
    else if (!is_on_symmetry_plane(volumes, wall_link))
      inflow[wall_link->inside] -=
          flow * (load_gases(plan, pass->lagged, wall_link->point) +
                  (pass->emits ? load_gases(plan, pass->sweep->wall_emission, wall_link->point)
                               : lanes_fill(0.0)));
  }
  for (const struct symmetry_plane *plane = plan->symmetry_planes.list;
       plane < plan->symmetry_planes.list + plan->symmetry_planes.count; plane++)
    for (size_t link = 0; link < plane->link_count; link++) {
      const double flow = plane_dot(azimuth->along, plane->links[link]->area);
      if (flow < 0.0)
        inflow[plane->links[link]->inside] -= flow * reflected_by(pass, polar_set, plane, link);
    }
  for (size_t i = 0; i < azimuth->lagged_inflow_count; i++)
    inflow[azimuth->lagged_inflows[i].vertex] +=
        azimuth->lagged_inflows[i].flow *
        lanes_load(pass->lagged + polar_set->first_inflow + i * LANES);
}

static void
store_at_symmetry_plane(const struct cvfem_pass *pass, const struct polar_set *polar_set,
                        const struct symmetry_plane *plane, const double *intensity)
{
  const struct cvfem_plan *plan = pass->sweep->plan;
  for (size_t lane = 0; lane < LANES; lane++)
    for (size_t link = 0;
         plane->stored[polar_set->directions[lane]] != NOT_STORED && link < plane->link_count;
         link++)
      pass->next[symmetry_index(plan, plane, polar_set->directions[lane], link) +
                 (plan->width == 1 ? 0 : lane)] =
          intensity[(size_t)plane->links[link]->inside * LANES + lane];
}

/* Collects what reaches the boundary and the new lagged inflows, and clears the work space. */
static void
collect_outflow(const struct cvfem_pass *pass, const struct polar_set *polar_set,
                const struct sweep_workspace *work)
{
  const struct cvfem_plan *plan = pass->sweep->plan;
  const struct volumes *volumes = &plan->volumes;
  const struct azimuth *azimuth = polar_set->azimuth;
  const lanes weight = lanes_load(polar_set->weights) * lanes_load(polar_set->sines);
  for (const struct wall_link *wall_link = volumes->wall_links;
       wall_link < volumes->wall_links + volumes->wall_link_count; wall_link++) {
    ((lanes *)work->arriving)[wall_link->point] +=
        real_max(plane_dot(azimuth->along, wall_link->area), 0.0) * weight *
        ((lanes *)work->intensity)[wall_link->inside];
    work->wall_outflow[wall_link->inside] = 0.0;
  }
  for (size_t i = 0; i < plan->symmetry_planes.count; i++)
    store_at_symmetry_plane(pass, polar_set, &plan->symmetry_planes.list[i], work->intensity);
  for (size_t i = 0; i < azimuth->lagged_inflow_count; i++) {
    lanes *inflow = (lanes *)work->inflow + azimuth->lagged_inflows[i].vertex;
    lanes_store(pass->next + polar_set->first_inflow + i * LANES,
                *inflow / azimuth->lagged_inflows[i].flow);
    *inflow = lanes_fill(0.0);
  }
}

/* A path starts on the line through the vertex that is perpendicular to the azimuth. Paths that
 * would together cover more than the control volume are shortened, since they would make the
 * intensity negative. */
KERNEL size_t
find_exits(const struct volumes *volumes, const double *along, size_t vertex,
           struct outflow_face *exits)
{
  size_t count = 0;
  double covered = 0.0;
  for (size_t i = volumes->first_face[vertex]; i < volumes->first_face[vertex + 1]; i++) {
    const struct volume_face *face = &volumes->faces[i];
    const double flow = plane_dot(along, face->area);
    const double path = real_max(plane_dot(along, face->offset), 0.0);
    exits[count] = (struct outflow_face){face, flow, path};
    count += flow > 0.0;
    covered += real_max(flow, 0.0) * path;
  }
  const double volume = volumes->space->geometry->volume[vertex];
  for (size_t i = 0; covered > volume && i < count; i++)
    exits[i].path *= volume / covered;
  return count;
}

/* The transmissivity exp(-τ) of a path, and its mean (1 - exp(-τ))/τ along it. */
struct path_transmission {
  lanes kept, mean_kept;
};

KERNEL struct path_transmission
attenuate(lanes thickness)
{
  static const double series[] = {1.0,       -1.0 / 2,   1.0 / 6,    -1.0 / 24,
                                  1.0 / 120, -1.0 / 720, 1.0 / 5040, -1.0 / 40320};
  const lanes thin = lanes_fill(THIN);
  const lanes mean = lanes_polynomial(series, COUNT_OF(series), lanes_min(thickness, thin));
  const lanes kept = 1.0 - thickness * mean;
  const lanes bounded = lanes_max(thickness, thin);
  if (lanes_sum(bounded) == LANES * THIN)
    return (struct path_transmission){kept, mean};
  const lanes far = lanes_exp(-bounded);
  return (struct path_transmission){lanes_if_less(thickness, thin, kept, far),
                                    lanes_if_less(thickness, thin, mean, (1.0 - far) / bounded)};
}

/* What the source's variation adds on a face: it is linear along the path, and ends at the mean of
 * the two vertices' values. */
KERNEL lanes
added_by_slope(const struct cvfem_sweep *sweep, const double *along, size_t vertex,
               const struct outflow_face *exit, struct path_transmission path)
{
  const size_t moments = sweep->plan->harmonics.count;
  const lanes *sources = (const lanes *)sweep->sources;
  const lanes *gradient = (const lanes *)sweep->gradients + 2 * (size_t)exit->face->edge;
  const lanes rise = exit->path * (along[0] * gradient[0] + along[1] * gradient[1]);
  return 0.5 * (1.0 - path.kept) *
             (sources[exit->face->neighbour * moments] - sources[vertex * moments]) -
         (path.mean_kept - path.kept) * rise;
}

KERNEL void
sweep_polar_set(const struct cvfem_pass *pass, const struct polar_set *polar_set,
                const struct sweep_workspace *work, const lanes *harmonics, enum closure closure)
{
  const struct cvfem_sweep *sweep = pass->sweep;
  const struct volumes *volumes = &sweep->plan->volumes;
  const size_t moments = sweep->plan->harmonics.count;
  const double along[2] = {polar_set->azimuth->along[0], polar_set->azimuth->along[1]};
  const lanes per_sine = 1.0 / lanes_load(polar_set->sines);
  const bool sloped = closure == CLOSURE_DIFFUSION && (pass->emits || sweep->plan->scatters);
  lanes *inflow = (lanes *)work->inflow;
  lanes(*closures)[2] = (lanes(*)[2])work->closures;
  for (size_t step = 0; step < volumes->space->geometry->vertex_count; step++) {
    const size_t vertex = polar_set->azimuth->order[step];
    const lanes extinction = ((const lanes *)sweep->extinction)[vertex] * per_sine;
    const lanes *sources = (const lanes *)sweep->sources + vertex * moments;
    lanes source = sources[0];
    for (size_t i = 1; i < moments; i++)
      source += harmonics[i] * sources[i];

    const size_t count = find_exits(volumes, along, vertex, work->exits);
    lanes loss = extinction * volumes->space->geometry->volume[vertex];
    lanes gain = loss * source;
    for (size_t i = 0; i < count; i++) {
      const struct outflow_face *exit = &work->exits[i];
      const struct path_transmission path =
          closure == CLOSURE_UPWIND ? (struct path_transmission){lanes_fill(1.0), lanes_fill(1.0)}
                                    : attenuate(extinction * exit->path);
      lanes added = (1.0 - path.kept) * source;
      if (sloped)
        added += added_by_slope(sweep, along, vertex, exit, path);
      loss += closures[i][0] = exit->flow * path.kept;
      gain -= closures[i][1] = exit->flow * added;
    }
    const lanes intensity = (gain + inflow[vertex]) / (loss + work->wall_outflow[vertex]);
    ((lanes *)work->intensity)[vertex] = intensity;
    inflow[vertex] = lanes_fill(0.0);
    for (size_t i = 0; i < count; i++)
      inflow[work->exits[i].face->neighbour] += closures[i][0] * intensity + closures[i][1];
  }
}

static void
tally(const struct cvfem_pass *pass, const struct polar_set *polar_set,
      const struct sweep_workspace *work, const lanes *harmonics)
{
  const struct cvfem_plan *plan = pass->sweep->plan;
  const size_t moments = plan->harmonics.count;
  const lanes weight = lanes_load(polar_set->weights);
  const lanes sine = lanes_load(polar_set->sines);
  const lanes cosine[2] = {sine * polar_set->azimuth->along[0],
                           sine * polar_set->azimuth->along[1]};
  for (size_t vertex = 0; vertex < plan->volumes.space->geometry->vertex_count; vertex++) {
    const lanes weighted = weight * ((const lanes *)work->intensity)[vertex];
    for (size_t i = 0; i < moments; i++)
      ((lanes *)work->moments)[vertex * moments + i] += harmonics[i] * weighted;
    for (size_t axis = 0; pass->emits && axis < 2; axis++)
      ((lanes *)work->flux)[2 * vertex + axis] += cosine[axis] * weighted;
  }
}

static void
run_polar_set(const struct cvfem_pass *pass, const struct polar_set *polar_set,
              const struct sweep_workspace *work)
{
  const struct cvfem_plan *plan = pass->sweep->plan;
  lanes harmonics[MAX_HARMONICS];
  for (size_t i = 0; i < plan->harmonics.count; i++) {
    double values[LANES];
    for (size_t lane = 0; lane < LANES; lane++)
      values[lane] = harmonic_at(&plan->harmonics, i,
                                 plan->directions.list[polar_set->directions[lane]].cosine);
    harmonics[i] = lanes_load(values);
  }
  add_boundary_inflow(pass, polar_set, work);
  if (plan->closure == CLOSURE_DIFFUSION)
    sweep_polar_set(pass, polar_set, work, harmonics, CLOSURE_DIFFUSION);
  else if (plan->closure == CLOSURE_EXPONENTIAL)
    sweep_polar_set(pass, polar_set, work, harmonics, CLOSURE_EXPONENTIAL);
  else
    sweep_polar_set(pass, polar_set, work, harmonics, CLOSURE_UPWIND);
  collect_outflow(pass, polar_set, work);
  if (pass->emits || plan->scatters)
    tally(pass, polar_set, work, harmonics);
}

static void
run_polar_sets(void *context, size_t thread)
{
  const struct cvfem_pass *pass = context;
  const struct cvfem_sweep *sweep = pass->sweep;
  const struct cvfem_plan *plan = sweep->plan;
  for (size_t i = share_start(sweep, plan->polar_set_count, thread);
       i < share_start(sweep, plan->polar_set_count, thread + 1) &&
       progress_advance(sweep->progress, 1);
       i++)
    run_polar_set(pass, &plan->polar_sets[i], &sweep->workspaces[thread]);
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
  const struct cvfem_pass *pass = context;
  const struct cvfem_sweep *sweep = pass->sweep;
  const struct cvfem_plan *plan = sweep->plan;
  const size_t moments = plan->harmonics.count;
  const size_t first = share_start(sweep, plan->volumes.space->geometry->vertex_count, thread);
  const size_t end = share_start(sweep, plan->volumes.space->geometry->vertex_count, thread + 1);
  for (size_t vertex = first; vertex < end; vertex++)
    for (size_t i = 0; i < moments; i++) {
      lanes mean = lanes_fill(0.0);
      for (size_t other = 0; other < sweep->thread_count; other++)
        mean += 0.25 * M_1_PI * take(sweep->workspaces[other].moments, vertex * moments + i);
      if (plan->scatters)
        store_sum(plan, pass->next + plan->first_moment, vertex * moments + i, mean);
      if (pass->emits && i == 0)
        store_sum(plan, sweep->mean_intensity, vertex, mean);
    }
  for (size_t i = 2 * first; pass->emits && i < 2 * end; i++) {
    lanes flux = lanes_fill(0.0);
    for (size_t other = 0; other < sweep->thread_count; other++)
      flux += take(sweep->workspaces[other].flux, i);
    store_sum(plan, sweep->flux, i, flux);
  }
}

static void
reflect_at_walls(const struct cvfem_pass *pass)
{
  const struct cvfem_sweep *sweep = pass->sweep;
  const struct cvfem_plan *plan = sweep->plan;
  for (size_t point = 0; point < plan->volumes.space->wall_point_count; point++) {
    lanes mean = lanes_fill(0.0);
    for (size_t thread = 0; thread < sweep->thread_count; thread++)
      mean += take(sweep->workspaces[thread].arriving, point) / plan->half_moments[point];
    store_sum(plan, pass->next, point, sweep->reflectivity[point] * mean);
    if (pass->emits)
      store_sum(plan, sweep->mean_arriving, point, mean);
  }
}

static void
run(const struct cvfem_sweep *sweep, bool emits, const double *lagged, double *next)
{
  struct cvfem_pass pass = {sweep, emits, .lagged = lagged};
  pass.next = next;
  const bool has_source = emits || sweep->plan->scatters;
  in_parallel(sweep->thread_count, find_sources, &pass);
  if (has_source && sweep->plan->closure == CLOSURE_DIFFUSION)
    find_gradients(sweep);
  in_parallel(sweep->thread_count, run_polar_sets, &pass);
  if (has_source)
    in_parallel(sweep->thread_count, gather_vertices, &pass);
  reflect_at_walls(&pass);
}

const struct cvfem_kernel WIDE(cvfem_kernel) = {run};
