#include "post/history.h"

#include "post/readings.h"

/* The first row makes the columns, and the others fill them in the same order. */
struct history_row {
  struct arena *arena;
  struct history *history;
  size_t column;
  molrad_error *error;
};

static bool
put(struct history_row *row, const char *group, const char *owner, const char *quantity,
    double value)
{
  struct history *history = row->history;
  if (row->column == history->column_count) {
    if (!(history->columns = arena_grow(row->arena, history->columns, history->column_count,
                                        sizeof *history->columns, row->error)) ||
        (owner && !(owner = arena_printable(row->arena, owner, row->error))))
      return false;
    const char *name = !group ? quantity
                              : arena_format(row->arena, row->error, "%s.%s%s%s", group,
                                             owner ? owner : "", owner ? "." : "", quantity);
    if (!name)
      return false;
    history->columns[history->column_count++] =
        (struct history_column){name, owner, quantity, NULL};
  }
  struct history_column *column = &history->columns[row->column++];
  if (!(column->values =
            arena_grow(row->arena, column->values, history->row_count, sizeof(double), row->error)))
    return false;
  column->values[history->row_count] = value;
  return true;
}

static bool
put_probes(struct history_row *row, struct arena *scratch, const struct enclosure *enclosure,
           const struct radiation *radiation)
{
  const double *at_nodes =
      incident_at_wall_nodes(scratch, &enclosure->space, radiation, row->error);
  for (size_t i = 0; at_nodes && i < enclosure->probe_count; i++) {
    const char *name = enclosure->probes[i].name;
    const struct probe_reading reading =
        probe_read(&enclosure->space, &enclosure->probes[i], radiation, at_nodes);
    const struct probe_values values = probe_values_of(&reading);
    if (!put(row, "probes", name, "temperature", reading.temperature) ||
        (!reading.is_radiometer && !(put(row, "probes", name, values.names[0], values.of[0]) &&
                                     put(row, "probes", name, values.names[1], values.of[1]))) ||
        (reading.on_wall && !put(row, "probes", name, "total_flux", reading.total_flux)))
      return false;
  }
  return at_nodes != NULL;
}

static bool
put_walls(struct history_row *row, struct arena *scratch, const struct space *space,
          const struct radiation *radiation)
{
  double *powers = arena_alloc(scratch, space->walls->count, sizeof *powers, row->error);
  for (const struct wall_face *face = space->faces;
       powers && face < space->faces + space->face_count; face++)
    for (size_t i = 0; i < face->corner_count; i++) {
      const struct wall_corner *corner = &space->corners[face->first_corner + i];
      powers[face->wall] +=
          corner->area *
          (corner_net_flux(space, corner, radiation->incident_flux) + corner->conducted_flux);
    }
  for (size_t i = 0; powers && i < space->walls->count; i++)
    if (!put(row, "walls", space->walls->list[i].name, "total_power", powers[i]))
      return false;
  return powers != NULL;
}

bool
history_record(struct arena *arena, struct history *history, double time,
               const struct enclosure *enclosure, const struct radiation *radiation,
               molrad_error *error)
{
  struct history_row row = {arena, history, 0, error};
  struct arena scratch = {0};
  const bool recorded = put(&row, NULL, NULL, "time", time) &&
                        put_probes(&row, &scratch, enclosure, radiation) &&
                        put(&row, "energy", NULL, "mean_temperature",
                            enclosure->medium.mean.of[QUANTITY_TEMPERATURE]) &&
                        put_walls(&row, &scratch, &enclosure->space, radiation);
  arena_release(&scratch);
  history->row_count += recorded;
  return recorded;
}

const char *
history_column_name(const void *history, size_t index)
{
  const struct history *self = history;
  return index < self->column_count ? self->columns[index].name : NULL;
}
