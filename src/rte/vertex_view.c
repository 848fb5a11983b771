#include "rte/vertex_view.h"

#include <string.h>

#include "rte/gas_pack.h"

struct vertex_view *
vertex_view_create(struct arena *arena, const struct enclosure *of_cells, molrad_error *error)
{
  struct vertex_view *view = arena_alloc(arena, 1, sizeof *view, error);
  if (!view)
    return NULL;
  *view = (struct vertex_view){of_cells, .enclosure = *of_cells};
  struct space *space = &view->enclosure.space;
  *space = space_at_vertices(space);
  view->enclosure.medium.states =
      arena_alloc(arena, space->point_count, sizeof(struct state), error);
  view->work = arena_alloc(arena, space->point_count + of_cells->space.point_count,
                           3 * sizeof(double), error);
  if (!view->enclosure.medium.states || !view->work ||
      !radiation_create_sums(arena, space, true, &view->radiation, error))
    return NULL;
  vertex_view_update(view);
  return view;
}

void
vertex_view_update(struct vertex_view *view)
{
  const struct enclosure *of_cells = view->of_cells;
  struct state *states = view->enclosure.medium.states;
  view->enclosure.gas = of_cells->gas;
  view->enclosure.medium = of_cells->medium;
  view->enclosure.medium.states = states;
  view->enclosure.medium.of_cells = &of_cells->medium;
  double *means = view->work + of_cells->space.point_count;
  for (size_t q = 0; q < QUANTITY_COUNT; q++) {
    for (size_t cell = 0; cell < of_cells->space.point_count; cell++)
      view->work[cell] = of_cells->medium.states[cell].of[q];
    average_to_vertices(of_cells->space.cells, view->work, means);
    for (size_t vertex = 0; vertex < view->enclosure.space.point_count; vertex++)
      states[vertex].of[q] = means[vertex];
  }
}

double
planck_mean(const struct state *state, double emission)
{
  const double temperature = radiating_temperature(state);
  return (temperature > 1.0 ? emission / (4.0 * emissive_power(temperature))
                            : rough_absorption(state)) +
         1e-100;
}

/* The cells around a vertex share its div q as they absorb. Besides, the hotter ones pass to the
 * colder ones the part 1/(1 + 3 κ β h²/4) of their excess emission: all of it in thin gas, and what
 * diffuses over the width h in thick gas. */
static void
share_div_q(const struct vertex_view *view, struct radiation *radiation)
{
  const struct space *space = &view->of_cells->space;
  const struct cell_points *cells = space->cells;
  const size_t vertices = view->enclosure.space.point_count;
  double *own = view->work;
  double *widths = own + space->point_count;
  double *absorption = widths + space->point_count;
  double *passing = absorption + vertices;
  for (size_t cell = 0; cell < space->point_count; cell++) {
    own[cell] = planck_mean(&view->of_cells->medium.states[cell], radiation->emission[cell]);
    widths[cell] = cell_width(cells, cell);
  }
  average_to_vertices(cells, own, absorption);
  average_to_vertices(cells, widths, passing);
  for (size_t v = 0; v < vertices; v++) {
    const double extinction = absorption[v] + rough_scattering(&view->enclosure.medium.states[v]);
    passing[v] = 1.0 / (1.0 + 0.75 * absorption[v] * extinction * passing[v] * passing[v]);
  }
  for (size_t cell = 0; cell < space->point_count; cell++) {
    double loss = 0.0;
    for (size_t i = cells->first_share[cell]; i < cells->first_share[cell + 1]; i++) {
      const size_t v = cells->shares[i].vertex;
      const double part = own[cell] / absorption[v];
      loss += cells->shares[i].volume *
              (part * view->radiation.div_q[v] +
               passing[v] * (radiation->emission[cell] - part * view->radiation.emission[v]));
    }
    radiation->div_q[cell] = loss / space->volume[cell];
  }
}

void
vertex_view_collect(struct vertex_view *view, struct radiation *radiation)
{
  const struct enclosure *enclosure = view->of_cells;
  const struct space *space = &enclosure->space;
  gas_emission(&enclosure->gas, &enclosure->medium, space->point_count, radiation->emission);
  share_div_q(view, radiation);
  average_to_cells(space->cells, view->radiation.incident_radiation, radiation->incident_radiation);
  for (size_t axis = 0; axis < space->geometry->shape->axes; axis++)
    average_to_cells(space->cells, view->radiation.flux[axis], radiation->flux[axis]);
  memcpy(radiation->incident_flux, view->radiation.incident_flux,
         space->wall_point_count * sizeof(double));
  radiation->record = view->radiation.record;
}
