#include "rte/gas_pack.h"

#include "base/lanes.h"
#include "spectral/own_emission.h"

enum { MAX_PARTS = 64 };

/* Consecutive points often have the same state, which is then evaluated only once. */
struct batch {
  struct gas_sample samples[STATE_BATCH];
  size_t ends[STATE_BATCH]; /* of the run of points that each sample stands for */
  size_t count;
  lanes intensity[STATE_BATCH]; /* the gas's share of the source's blackbody intensity */
  lanes absorption[STATE_BATCH];
};

/* Returns false, and adds nothing, if the batch is full. */
KERNEL bool
batch_add(struct batch *batch, const struct state *state, double source_temperature, size_t end)
{
  const struct gas_sample *last = &batch->samples[batch->count ? batch->count - 1 : 0];
  bool same = batch->count && last->source_temperature == source_temperature;
  for (size_t q = 0; same && q < QUANTITY_COUNT; q++)
    same = last->state.of[q] == state->of[q];
  if (!same && batch->count == STATE_BATCH)
    return false;
  if (!same)
    batch->samples[batch->count++] = (struct gas_sample){*state, source_temperature};
  batch->ends[batch->count - 1] = end;
  return true;
}

static void
batch_evaluate(struct batch *batch, const struct gas_pack *pack, bool is_of_gas)
{
  if (pack->first >= pack->gas->prepared.total) {
    for (size_t i = 0; i < batch->count; i++)
      batch->intensity[i] = batch->absorption[i] = lanes_fill(0.0);
    return;
  }
  if (is_of_gas) {
    gas_evaluate_own(pack, batch->samples, batch->count, (double *)batch->intensity,
                     (double *)batch->absorption);
    return;
  }
  double blackbody[STATE_BATCH];
  for (size_t i = 0; i < batch->count; i++)
    blackbody[i] = emissive_power(batch->samples[i].source_temperature) * M_1_PI;
  gas_evaluate(pack, batch->samples, batch->count, (double *)batch->intensity, NULL);
  for (size_t i = 0; i < batch->count; i++)
    batch->intensity[i] *= blackbody[i];
}

/* Evaluates as many of the gas's points from `first` to `end` as fit. */
static void
batch_fill(struct batch *batch, const struct medium *medium, size_t first, size_t end,
           const struct gas_pack *pack)
{
  batch->count = 0;
  for (size_t next = medium->uniform ? end - 1 : first; next < end; next++) {
    const struct state *state = medium_state(medium, next);
    if (!batch_add(batch, state, state->of[QUANTITY_TEMPERATURE], next + 1))
      break;
  }
  batch_evaluate(batch, pack, true);
}

/* Threads share the points. */
struct loading {
  const struct gas_pack *pack;
  const struct medium *medium;
  const struct pack_fields *fields;
  size_t offset; /* of this vector, among the values at a point */
  size_t parts;
  lanes min_blackbodies[MAX_PARTS]; /* the least intensity in each */
};

static void
load_points(void *context, size_t part)
{
  struct loading *loading = context;
  const struct medium *medium = loading->medium;
  const struct pack_fields *fields = loading->fields;
  const size_t count = fields->space->point_count;
  const size_t end = count * (part + 1) / loading->parts;
  size_t point = count * part / loading->parts;
  lanes min_blackbody = lanes_fill(HUGE_VAL);
  struct batch batch;
  while (point < end) {
    batch_fill(&batch, medium, point, end, loading->pack);
    for (size_t i = 0; i < batch.count; i++) {
      const double emitted = 4.0 * M_PI * lanes_sum(batch.absorption[i] * batch.intensity[i]);
      min_blackbody = lanes_min(min_blackbody, batch.intensity[i]);
      for (; point < batch.ends[i]; point++) {
        const size_t place = point * fields->width + loading->offset;
        lanes_store(fields->absorption + place, batch.absorption[i]);
        lanes_store(fields->source + place, batch.intensity[i]);
        fields->emission[point] += emitted;
      }
    }
  }
  loading->min_blackbodies[part] = min_blackbody;
}

/* For a medium of means at the vertices: see rte/vertex_view.h. The tiny κ gives clear gas a mean
 * source too. */
static void
load_from_cells(struct loading *loading)
{
  const struct pack_fields *fields = loading->fields;
  const struct cell_points *cells = fields->space->cells;
  const size_t stride = fields->width / LANES;
  lanes *absorption = (lanes *)(fields->absorption + loading->offset);
  lanes *source = (lanes *)(fields->source + loading->offset);
  for (size_t vertex = 0; vertex < fields->space->point_count; vertex++)
    absorption[vertex * stride] = source[vertex * stride] = lanes_fill(0.0);
  loading->min_blackbodies[0] = lanes_fill(HUGE_VAL);
  struct batch batch;
  for (size_t cell = 0; cell < cells->geometry->cell_count;) {
    batch_fill(&batch, loading->medium, cell, cells->geometry->cell_count, loading->pack);
    for (size_t i = 0; i < batch.count; i++) {
      loading->min_blackbodies[0] = lanes_min(loading->min_blackbodies[0], batch.intensity[i]);
      for (; cell < batch.ends[i]; cell++) {
        if (fields->cell_absorption)
          lanes_store(fields->cell_absorption + cell * fields->width + loading->offset,
                      batch.absorption[i]);
        for (size_t k = cells->first_share[cell]; k < cells->first_share[cell + 1]; k++) {
          const size_t vertex = cells->shares[k].vertex;
          const lanes part = cells->shares[k].volume / fields->space->volume[vertex] *
                             (batch.absorption[i] + 1e-100);
          absorption[vertex * stride] += part;
          source[vertex * stride] += part * batch.intensity[i];
        }
      }
    }
  }
  for (size_t vertex = 0; vertex < fields->space->point_count; vertex++) {
    fields->emission[vertex] += 4.0 * M_PI * lanes_sum(source[vertex * stride]);
    source[vertex * stride] /= absorption[vertex * stride];
  }
}

static lanes
load_walls(const struct loading *loading)
{
  const struct pack_fields *fields = loading->fields;
  const struct space *space = fields->space;
  const struct wall_corner *corners = space->corners;
  lanes *emission = (lanes *)(fields->wall_emission + loading->offset);
  lanes min_blackbody = lanes_fill(HUGE_VAL);
  struct batch batch;
  for (size_t corner = 0; corner < space->corner_count;) {
    batch.count = 0;
    for (size_t next = corner; next < space->corner_count; next++)
      if (!batch_add(&batch, medium_state(loading->medium, corners[next].beside),
                     corners[next].state.temperature, next + 1))
        break;
    batch_evaluate(&batch, loading->pack, false);
    for (size_t i = 0; i < batch.count; i++)
      for (; corner < batch.ends[i]; corner++) {
        const struct wall_corner *here = &corners[corner];
        if (here->optics) /* see optical_walls.h */
          continue;
        emission[here->point * (fields->width / LANES)] +=
            here->state.emissivity * here->share * batch.intensity[i];
        if (here->state.emissivity > 0.0)
          min_blackbody = lanes_min(min_blackbody, batch.intensity[i]);
      }
  }
  return min_blackbody;
}

static struct per_system
load(const struct gas_pack *pack, const struct medium *medium, const struct pack_fields *fields)
{
  memset(fields->wall_emission, 0,
         fields->space->wall_point_count * fields->width * sizeof(double));
  struct per_system min = {0};
  for (size_t offset = 0; offset < fields->width; offset += LANES) {
    struct loading loading = {&(struct gas_pack){pack->gas, pack->first + offset, pack->simd},
                              medium->of_cells ? medium->of_cells : medium, fields, offset,
                              .parts = medium->of_cells ? 1 : size_min(fields->threads, MAX_PARTS)};
    if (medium->of_cells)
      load_from_cells(&loading);
    else
      in_parallel(loading.parts, load_points, &loading);
    lanes min_blackbody = load_walls(&loading);
    for (size_t part = 0; part < loading.parts; part++)
      min_blackbody = lanes_min(min_blackbody, loading.min_blackbodies[part]);
    lanes_store(min.of + offset, min_blackbody);
  }
  return min;
}

static void
find_emission(const struct gas *gas, enum simd simd, const struct medium *medium, size_t count,
              double *emission)
{
  memset(emission, 0, count * sizeof *emission);
  struct batch batch;
  for (size_t first = 0; first < gas->prepared.total; first += LANES)
    for (size_t point = 0; point < count;) {
      batch_fill(&batch, medium, point, count, &(struct gas_pack){gas, first, simd});
      for (size_t i = 0; i < batch.count; i++)
        for (; point < batch.ends[i]; point++)
          emission[point] += 4.0 * M_PI * lanes_sum(batch.absorption[i] * batch.intensity[i]);
    }
}

const struct pack_loader WIDE(pack_loader) = {load, find_emission};
