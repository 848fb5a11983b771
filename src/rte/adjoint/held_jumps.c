/* The transpose of the held jumps of mesh/linear_cell.h. A forward sweep adds a share of the
 * source's jump to what enters a cell. So in the adjoint, that share of what leaves a cell counts
 * for its own source, and against its neighbour's. A lane is a gas. */
#include "rte/adjoint/mesh_adjoint.h"
#include "rte/ordinates/mesh/coupled_links.h"
#include "rte/ordinates/mesh/small_system.h"
#include "rte/ordinates/mesh/source_jumps.h"

struct returning {
  const struct transport *forward;
  const struct sweep_cells *cells; /* the forward plan's */
  size_t unknowns;
  lanes *returned;
  lanes *tallies; /* NULL unless the derivative by κ is wanted */
  size_t tally_count;
};

KERNEL lanes
from_pack(const struct returning *job, size_t cell, size_t which)
{
  return ((const lanes *)job->forward->pack)[cell * pack_stride(job->cells) + which];
}

/* A point of a face, with the cell on either side of it and the offsets from their centres. */
struct jump_point {
  size_t cells[2];
  const double *offsets[2];
};

/* `fluxes` multiply the jump and its gradient, of the first cell's source over the second's. The
 * thinner cell decides the share that passes, and two that are alike decide together. */
KERNEL void
return_jump(const struct returning *job, const struct jump_point *point, lanes share,
            const lanes *fluxes)
{
  lanes product = lanes_fill(0.0);
  for (size_t side = 0; side < 2; side++) {
    const lanes *source = (const lanes *)whole_source_of(job->forward, point->cells[side]);
    for (size_t k = 0; k < job->unknowns; k++) {
      const lanes weight = (side ? -1.0 : 1.0) *
                           (k ? fluxes[k] + point->offsets[side][k - 1] * fluxes[0] : fluxes[0]);
      job->returned[point->cells[side] * job->unknowns + k] += (1.0 - share) * weight;
      product += weight * source[k];
    }
  }
  if (!job->tallies)
    return;
  const lanes zero = lanes_fill(0.0);
  const lanes own = from_pack(job, point->cells[0], PACK_EXTINCTION);
  const lanes other = from_pack(job, point->cells[1], PACK_EXTINCTION);
  const lanes passed = share * (1.0 / (1.0 + NEGLIGIBLE_JUMP_LOSS));
  const lanes by_thinner = lanes_if_less(
      share, lanes_fill(1.0),
      product * share * (1.0 - passed * passed) / (lanes_min(own, other) + 1e-100), zero);
  const lanes by_own =
      lanes_if_less(own, (1.0 - 1e-12) * other, by_thinner,
                    lanes_if_less(other, (1.0 - 1e-12) * own, zero, 0.5 * by_thinner));
  job->tallies[point->cells[0] * job->tally_count + BY_ABSORPTION] += by_own;
  job->tallies[point->cells[1] * job->tally_count + BY_ABSORPTION] += by_thinner - by_own;
}

static void
return_at_inner_faces(const struct returning *job, const lanes *fluxes)
{
  const struct sweep_cells *cells = job->cells;
  const float *shares = pack_jump_shares(job->forward);
  for (size_t cell = 0; cell < cells->count; cell++)
    for (size_t i = cells->first_face[cell]; i < cells->first_face[cell + 1]; i++) {
      const size_t face = cells->faces[i] / 2;
      const struct face_moments *moments = &cells->face_moments[face];
      if (face < cells->inner_face_count && cells->faces[i] % 2 == 0)
        return_jump(job,
                    &(struct jump_point){{cell, cells->neighbours[i]},
                                         {moments->offsets[0], moments->offsets[1]}},
                    lanes_load_floats(shares + face * LANES), fluxes + face * job->unknowns);
    }
}

/* `leaving` is the power that has reached each wall point. */
static void
return_at_periodic_sides(const struct returning *job, const lanes *leaving)
{
  const struct transport_plan *plan = job->forward->plan;
  const struct wall_link *links = job->cells->wall_links;
  for (const struct wall_link *link = links; link < links + job->cells->wall_link_count; link++) {
    const struct symmetry_plane *plane = link->plane;
    if (!plane || plane->source == plane ||
        plan->mesh->symmetry_planes.places[link->point] != link->place)
      continue;
    for (size_t i = plane->first_donor[link->place]; i < plane->first_donor[link->place + 1]; i++) {
      const struct wall_link *other = donor_link(plane, i);
      if (is_continuous(plan, link->cell) && is_continuous(plan, other->cell))
        continue;
      const lanes extinction = lanes_min(from_pack(job, link->cell, PACK_EXTINCTION),
                                         from_pack(job, other->cell, PACK_EXTINCTION));
      const lanes fluxes[MAX_UNKNOWNS] = {plane->donors[i].weight * leaving[link->point]};
      return_jump(job,
                  &(struct jump_point){{link->cell, other->cell}, {link->offset, other->offset}},
                  jump_share((link_depth(link) + link_depth(other)) * extinction), fluxes);
    }
  }
}

/* What is returned to a cell collides there, so it is scattered like an intensity. */
static void
add_to_moments(const struct returning *job, size_t cell, lanes *moments)
{
  const struct sweep_cells *cells = job->cells;
  const lanes *returned = job->returned + cell * job->unknowns;
  moments[0] += 0.25 * M_1_PI / cells->measures[cell].volume * returned[0] /
                (from_pack(job, cell, PACK_EXTINCTION) + 1e-100);
  lanes mass[MAX_UNKNOWNS][MAX_UNKNOWNS] = {0};
  lanes slopes[MAX_AXES] = {0};
  const size_t axes = size_min(cells->slope_count, MAX_AXES);
  for (size_t k = 0; k < axes; k++) {
    slopes[k] = returned[1 + k] / (from_pack(job, cell, PACK_SLOPE_EXTINCTION) + 1e-100);
    for (size_t l = 0; l < axes; l++)
      mass[k][l] = lanes_fill(cells->cell_moments[cell].mass[symmetric_entry(k, l)]);
  }
  if (axes == 3)
    solve_small_system(mass, slopes, 3);
  else
    solve_small_system(mass, slopes, 2);
  for (size_t k = 0; k < axes; k++)
    moments[1 + k] += 0.25 * M_1_PI * slope_length(cells, cell) * slopes[k];
}

static void
run(const struct transport *transport, const struct pass *pass, size_t index)
{
  const struct transport_plan *plan = transport->plan;
  const struct transport_thread *thread = &transport->threads[index];
  const bool tallies = pass->kind == PASS_TALLY;
  const struct returning job = {
      transport->adjoint->forward,
      &plan->forward->mesh->cells,
      plan->unknowns_per_cell,
      memset(thread->faces[RETURNED_JUMPS], 0, plan->counts.faces[RETURNED_JUMPS] * sizeof(double)),
      tallies && transport->adjoint->forward_lagged ? (lanes *)thread->tallies : NULL,
      adjoint_tally_count(plan)};
  return_at_inner_faces(&job, (const lanes *)thread->faces[FACE_FLUXES]);
  if (plan->space->periodic.first_donor)
    return_at_periodic_sides(&job, (const lanes *)thread->incident);
  for (size_t cell = 0; cell < job.cells->count; cell++) {
    if (plan->scattering)
      add_to_moments(&job, cell, (lanes *)thread->moments + cell * plan->scattering->moment_count);
    for (size_t k = 0; tallies && k < job.unknowns; k++)
      ((lanes *)thread->tallies)[cell * job.tally_count + ADJOINT_SUMS + job.unknowns + k] +=
          job.returned[cell * job.unknowns + k];
  }
}

const struct jump_transposer WIDE(jump_transposer) = {run};
