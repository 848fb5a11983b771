/* The boundary conditions: the walls and their patches. */
#ifndef MOLRAD_PROBLEM_WALLS_H
#define MOLRAD_PROBLEM_WALLS_H

#include "field/field.h"
#include "mesh/rigid_motion.h"
#include "problem/wall_optics.h"

enum wall_type { WALL_SOLID, WALL_OPEN, WALL_SYMMETRY, WALL_PERIODIC };

struct wall {
  const char *name;
  size_t side;        /* of the geometry */
  size_t normal_axis; /* along which that side is flat, else MAX_AXES */
  enum wall_type type;
  const struct field *temperature, *emissivity; /* NULL where the type or default fixes them */
  const struct field *emissivity_formula;       /* in its place, if that uses the wall's T */
  const struct wall_optics *optics;             /* NULL if it is gray, diffuse and opaque */
  const struct field *convection_coefficient;   /* on the gas's side, or NULL */
  /* In place of a temperature, or NULL. */
  const struct field *heat_flux, *coolant_temperature, *heat_transfer_coefficient;
  const struct origin *conduction_only; /* if not NULL, those three leave radiation out */
  const struct wall *parent;            /* of a patch, else NULL */
  const struct field *where;            /* other than 0 on a patch */
  bool has_patches;
  bool emissivity_is_set;     /* its corners hold a host's values */
  bool temperature_is_solved; /* its corners hold a result, which the field does not give */

  /* Of a periodic side. */
  size_t partner; /* in struct walls */
  const struct origin *partner_origin;
  struct rigid_motion motion; /* takes it onto its partner */
};

/* The room in `fields` for a side's own copies of a shared temperature and emissivity. */
enum { OWN_FIELDS_OF_SIDE = 2 };

struct walls {
  struct wall *list; /* the sides first, then the patches */
  size_t count, side_count;
  const struct wall **of_side; /* NULL where there is none */
  struct field *fields;        /* that the walls point to; several may share one */
  size_t field_count, axes;
  const struct box *patch_boxes; /* see patch_search.h */
  const size_t
      *of_face;     /* the wall at each boundary face's centre; NULL unless a mesh is periodic */
  bool has_optics;  /* any of them */
  bool keeps_power; /* a face is averaged even where its formulas bend only gently */
};

/* A spectral wall has its Planck-mean emissivity here; see wall_corner.spectral_flux. */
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

/* For another thread. */
bool walls_copy(struct arena *arena, const struct walls *walls, struct walls *copy,
                molrad_error *error);

/* A name_list over a struct walls. */
const char *wall_name(const void *walls, size_t index);

/* Whether it is a solid wall or an opening. Beyond the others, the gas goes on. */
static inline bool
wall_is_surface(const struct wall *wall)
{
  return wall->type == WALL_SOLID || wall->type == WALL_OPEN;
}

/* The same for a side as a whole. The axis is none. */
bool side_is_surface(const struct walls *walls, size_t side);

/* NULL if there is none. */
const struct wall *walls_first_periodic(const struct walls *walls);

/* The wall or patch at a point of a side. Where patches overlap, the last in the case wins. */
const struct wall *wall_at(const struct walls *walls, size_t side, const double *point,
                           molrad_error *error);

/* The same on a boundary face, which is periodic as a whole or not at all. */
const struct wall *wall_on_face(const struct walls *walls, size_t side, size_t face,
                                const double *point, molrad_error *error);

/* Whether an energy balance has to find its temperature. */
static inline bool
wall_is_thermal(const struct wall *wall)
{
  return wall->heat_flux || wall->coolant_temperature;
}

static inline bool
wall_emissivity_follows_temperature(const struct wall *wall)
{
  return wall->emissivity_formula || optics_emit_spectrally(wall->optics);
}

/* Sets such an emissivity for the state's temperature. An iteration may pass through temperatures
 * at which a sound formula leaves the range, so with `error` NULL it is clamped. */
bool wall_follow_temperature(const struct wall *wall, const double *point, struct wall_state *state,
                             molrad_error *error);

/* Whether a field holds on this wall. */
bool wall_takes(const struct wall *wall, const struct field *field);

/* Whether its temperature or emissivity differs from point to point. */
bool wall_varies(const struct wall *wall);

/* What is no surface has temperature and emissivity 0. */
bool wall_state_at(const struct wall *wall, const double *point, struct wall_state *state,
                   molrad_error *error);

/* A point on a boundary face of a geometry. */
struct wall_place {
  const struct geometry *geometry;
  size_t face;
  const double *point;
  const double *inside; /* a point of the same face that is on none of its edges */
};

/* As wall_state_at, but a field that is uniform on each face gives that face's own value. */
bool wall_state_on_face(const struct wall *wall, const struct wall_place *place,
                        struct wall_state *state, molrad_error *error);

/* Whether its temperature or emissivity differs from point to point of one face. */
bool wall_varies_within_faces(const struct wall *wall);

#endif
