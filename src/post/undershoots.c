#include "post/undershoots.h"

#define ROUNDING 1e-12 /* of the flux */

/* W that is absorbed of the flux above the least, and that is missing below it. */
struct excess {
  double above, below;
};

/* The share of the flux above the least that is kept. */
static double
kept_share(struct excess excess)
{
  return excess.above > excess.below ? 1.0 - excess.below / excess.above : 0.0;
}

/* `sides` gets the side of each wall point of a surface, counted from 1. */
static void
sum_by_side(const struct space *space, const double *incident_flux, double least, size_t *sides,
            struct excess *excesses)
{
  for (const struct wall_face *face = space->faces; face < space->faces + space->face_count;
       face++) {
    const struct wall *wall = &space->walls->list[face->wall];
    for (size_t i = 0; wall_is_surface(wall) && i < face->corner_count; i++) {
      const struct wall_corner *corner = &space->corners[face->first_corner + i];
      const double power =
          corner->area * corner->state.emissivity * (incident_flux[corner->point] - least);
      sides[corner->point] = wall->side + 1;
      excesses[wall->side].above += real_max(power, 0.0);
      excesses[wall->side].below += real_max(-power, 0.0);
    }
  }
}

bool
remove_undershoots(const struct enclosure *enclosure, double *incident_flux, molrad_error *error)
{
  const struct space *space = &enclosure->space;
  const double least = enclosure_least_flux(enclosure);
  bool undershoots = false;
  for (size_t point = 0; point < space->wall_point_count; point++)
    undershoots |= incident_flux[point] < (1.0 - ROUNDING) * least;
  if (!ranks_any(space_ranks(space), undershoots))
    return true;
  struct arena work = {0};
  size_t *sides = arena_alloc(&work, space->wall_point_count, sizeof *sides, error);
  struct excess *excesses =
      sides ? arena_alloc(&work, space->walls->side_count, sizeof *excesses, error) : NULL;
  if (excesses) {
    struct excess all = {0}; /* a side that is dark as a whole takes from the others */
    sum_by_side(space, incident_flux, least, sides, excesses);
    ranks_reduce(space_ranks(space), COMBINE_SUM, (double *)excesses, 2 * space->walls->side_count);
    for (const struct excess *own = excesses; own < excesses + space->walls->side_count; own++)
      *(own->above > own->below ? &all.above : &all.below) += fabs(own->above - own->below);
    for (size_t point = 0; all.above > all.below && point < space->wall_point_count; point++)
      if (sides[point])
        incident_flux[point] = least + kept_share(all) * kept_share(excesses[sides[point] - 1]) *
                                           real_max(incident_flux[point] - least, 0.0);
  }
  arena_release(&work);
  return excesses != NULL;
}
