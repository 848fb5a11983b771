/* The walls and their patches, with what each inherits filled in. */
#ifndef MOLRAD_PROBLEM_WALLS_H
#define MOLRAD_PROBLEM_WALLS_H

#include "io/case/settings.h"

enum wall_type { WALL_SOLID, WALL_OPEN, WALL_SYMMETRY };

/* By enum wall_type; ends with NULL. */
extern const char *const wall_type_names[];

/* The values of prescribed_flux; ends with NULL. */
extern const char *const prescribed_flux_names[];

struct wall {
  const char *name;
  size_t side;        /* of the shape, or in the mesh's side_names */
  size_t normal_axis; /* along which that side is flat, else MAX_AXES */
  enum wall_type type;
  const struct setting *heat_flux, *coolant_temperature, *heat_transfer_coefficient; /* or NULL */
  const struct setting *conduction_only; /* the key by which those leave radiation out, or NULL */
  const struct wall *parent;             /* of a patch, else NULL */
  const struct wall_settings *own;       /* NULL if the case does not name the wall */
  const struct setting *temperature, *emissivity; /* NULL where the type or default fixes them */
  bool has_patches;
  bool emissivity_is_set;     /* its corners hold a host's values */
  bool temperature_is_solved; /* its corners hold a result, which the setting does not give */
};

struct walls {
  struct wall *list;           /* the sides first, then the patches */
  size_t count, side_count;    /* a grid has MAX_SIDES */
  const struct wall **of_side; /* NULL where there is none */
  size_t axes;
  const struct box *patch_boxes; /* see patch_search.h */
};

struct wall_state {
  double temperature, emissivity;
};

/* W/m² into the wall. */
static inline double
wall_net_flux(const struct wall_state *state, double incident_flux)
{
  return state->emissivity * (incident_flux - emissive_power(state->temperature)) +
         0.0; /* never -0 */
}

bool walls_create(struct arena *arena, const struct settings *settings, struct walls *walls,
                  struct warnings *warnings, molrad_error *error);

/* A name_list over a struct walls. */
const char *wall_name(const void *walls, size_t index);

/* Whether the side is a solid wall or an opening: not the axis or a symmetry plane. */
bool side_is_surface(const struct walls *walls, size_t side);

/* The wall or patch at a point of a side. Where patches overlap, the last in the case wins. */
const struct wall *wall_at(const struct walls *walls, size_t side, const double *point,
                           molrad_error *error);

/* Whether an energy balance has to find its temperature. */
static inline bool
wall_is_thermal(const struct wall *wall)
{
  return wall->heat_flux || wall->coolant_temperature;
}

/* Whether a field of the case holds on this wall. */
bool wall_takes(const struct wall *wall, const struct setting *field);

/* Whether its temperature or emissivity differs from point to point. */
bool wall_varies(const struct wall *wall);

/* A symmetry plane has temperature and emissivity 0. */
bool wall_state_at(const struct wall *wall, const double *point, struct wall_state *state,
                   molrad_error *error);

#endif
