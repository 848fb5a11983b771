/* What rays are traced for. */
#ifndef MOLRAD_RAYS_TARGET_H
#define MOLRAD_RAYS_TARGET_H

#include "base/progress.h"
#include "rays/scene.h"

enum target_kind {
  TARGET_DIV_Q,      /* W/m³: at `low`, or with a `volume`, its weighted mean up to `high` */
  TARGET_WALL_POINT, /* W/m²: the incident flux at `low`, less the wall's σT⁴ */
  TARGET_WALL_POWER, /* W: the net power into `wall` */
  TARGET_RADIOMETER, /* W/m²: the flux at `low` from within a cone about `normal` */
};

struct target {
  enum target_kind kind;
  double low[MOST_AXES], high[MOST_AXES]; /* in the shape's coordinates */
  double full[2][MOST_AXES],
      volume;  /* the weight falls from 1 there to 0 at the ends; its integral */
  size_t wall; /* in struct walls */
  struct vector normal;
  double half_angle;
  double tolerance, relative_tolerance; /* a standard error within either one will do */
};

struct estimate {
  double value, standard_error;
  size_t paths;
};

static inline bool
target_is_met(const struct target *target, const struct estimate *estimate)
{
  return estimate->standard_error <=
         greater(target->tolerance, target->relative_tolerance * fabs(estimate->value));
}

/* A scene for each thread. */
struct tracer {
  struct scene *scenes;
  size_t threads;
  const struct medium *medium;
  struct progress *progress;
};

/* All but the scenes must be set. */
bool tracer_create(struct arena *arena, const struct settings *settings, const struct space *space,
                   const struct gas *gas, struct tracer *tracer, molrad_error *error);

/* Fails if a field was at fault somewhere along the rays, or the job is cancelled. */
bool tracer_check(const struct tracer *tracer, molrad_error *error);

#endif
