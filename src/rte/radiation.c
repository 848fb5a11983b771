#include "rte/radiation.h"

#include <string.h>

bool
radiation_create(struct arena *arena, const struct enclosure *enclosure,
                 struct radiation *radiation, molrad_error *error)
{
  const struct space *space = &enclosure->space;
  *radiation = (struct radiation){0};
  if (enclosure->gas.model->band_of && enclosure->probe_count &&
      !(radiation->probe_spectra = arena_alloc(
            arena, enclosure->probe_count * enclosure->gas.prepared.total, sizeof(double), error)))
    return false;
  double **const fields[] = {
      &radiation->div_q,   &radiation->emission, &radiation->incident_radiation,
      &radiation->flux[0], &radiation->flux[1],  &radiation->flux[2]};
  for (size_t i = 0; i < COUNT_OF(fields) - MAX_AXES + space->shape->axes; i++)
    if (!(*fields[i] = arena_alloc(arena, space->vertex_count, sizeof(double), error)))
      return false;
  radiation->incident_flux = arena_alloc(arena, space->wall_point_count, sizeof(double), error);
  return radiation->incident_flux != NULL;
}

void
radiation_clear(const struct enclosure *enclosure, struct radiation *radiation)
{
  memset(radiation->emission, 0, enclosure->space.vertex_count * sizeof(double));
  memset(radiation->incident_flux, 0, enclosure->space.wall_point_count * sizeof(double));
  if (radiation->probe_spectra)
    memset(radiation->probe_spectra, 0,
           enclosure->probe_count * enclosure->gas.prepared.total * sizeof(double));
}

void
radiation_zero(const struct enclosure *enclosure, struct radiation *radiation)
{
  const size_t bytes = enclosure->space.vertex_count * sizeof(double);
  radiation_clear(enclosure, radiation);
  memset(radiation->div_q, 0, bytes);
  memset(radiation->incident_radiation, 0, bytes);
  for (size_t axis = 0; axis < enclosure->space.shape->axes; axis++)
    memset(radiation->flux[axis], 0, bytes);
  radiation->record = (struct solve_record){.converged = true};
}

void
radiation_add(const struct enclosure *enclosure, const struct radiation *part,
              struct radiation *radiation)
{
  const struct space *space = &enclosure->space;
  add_into(radiation->div_q, part->div_q, space->vertex_count);
  add_into(radiation->emission, part->emission, space->vertex_count);
  add_into(radiation->incident_radiation, part->incident_radiation, space->vertex_count);
  for (size_t axis = 0; axis < space->shape->axes; axis++)
    add_into(radiation->flux[axis], part->flux[axis], space->vertex_count);
  add_into(radiation->incident_flux, part->incident_flux, space->wall_point_count);
  solve_record_merge(&radiation->record, &part->record);
}

bool
radiation_sum_over_ranks(struct ranks *ranks, const struct enclosure *enclosure,
                         struct radiation *radiation, molrad_error *error)
{
  const size_t vertices = enclosure->space.vertex_count;
  const struct {
    double *values;
    size_t count;
  } sums[] = {{radiation->div_q, vertices},
              {radiation->emission, vertices},
              {radiation->incident_radiation, vertices},
              {radiation->flux[0], vertices},
              {radiation->flux[1], vertices},
              {radiation->flux[2], vertices},
              {radiation->incident_flux, enclosure->space.wall_point_count},
              {radiation->probe_spectra, enclosure->probe_count * enclosure->gas.prepared.total}};
  for (size_t i = 0; i < COUNT_OF(sums); i++)
    if (sums[i].values && !ranks_combine(ranks, COMBINE_SUM, sums[i].values, sums[i].count, error))
      return false;

  struct solve_record *record = &radiation->record;
  double worst[] = {(double)record->steps, (double)record->sweeps, record->residual,
                    record->converged ? 0.0 : 1.0};
  if (!ranks_combine(ranks, COMBINE_GREATEST, worst, COUNT_OF(worst), error))
    return false;
  record->steps = (size_t)worst[0];
  record->sweeps = (size_t)worst[1];
  record->residual = worst[2];
  record->converged = worst[3] == 0.0;
  record->ranks = ranks_count(ranks);
  return true;
}

void
solve_record_merge(struct solve_record *record, const struct solve_record *other)
{
  record->steps = size_max(record->steps, other->steps);
  record->sweeps = size_max(record->sweeps, other->sweeps);
  record->residual = real_max(record->residual, other->residual);
  record->converged &= other->converged;
}

void
record_probe_spectra(const struct enclosure *enclosure, const struct gas_pack *pack, size_t width,
                     const double *incident, double *at_nodes, double *probe_spectra)
{
  const struct space *space = &enclosure->space;
  const size_t total = enclosure->gas.prepared.total;
  for (size_t gas = 0; gas < size_min(width, total - pack->first); gas++) {
    memset(at_nodes, 0, space->wall_node_count * sizeof *at_nodes);
    for (const struct wall_corner *c = space->corners; c < space->corners + space->corner_count;
         c++)
      at_nodes[c->node] += c->node_share * incident[c->point * width + gas];
    for (size_t i = 0; i < enclosure->probe_count; i++)
      if (enclosure->probes[i].wall)
        probe_spectra[i * total + pack->first + gas] =
            stencil_apply(&enclosure->probes[i].stencil, at_nodes);
  }
}
