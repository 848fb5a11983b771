/* The quantities that ray tracing and Monte Carlo estimate. */
#ifndef MOLRAD_RTE_RAYS_TARGET_H
#define MOLRAD_RTE_RAYS_TARGET_H

#include "base/progress.h"
#include "rte/rays/aim.h"
#include "rte/rays/gas_choice.h"

enum target_kind {
  TARGET_DIV_Q,              /* W/m³: at the position, or its mean `around` it */
  TARGET_WALL_POINT,         /* W/m²: the incident flux at the position, less the wall's σT⁴ */
  TARGET_WALL_POWER,         /* W: the net power into `wall` */
  TARGET_RADIOMETER,         /* W/m²: the flux at the position from within a cone about `normal` */
  TARGET_INCIDENT_RADIATION, /* W/m²: G at the position, or its mean `around` it */
  TARGET_WALL_FACE, /* W/m²: the mean incident flux over `face`, less its face_emitted_reference */
};

struct target {
  enum target_kind kind;
  double position[MAX_AXES], normal[MAX_AXES]; /* in the shape's coordinates */
  const struct stencil *around;                /* the vertices to average over, or NULL */
  size_t wall;                                 /* in struct walls */
  size_t face;                                 /* among the space's wall faces */
  double half_angle;
  struct band band; /* of a radiometer, at whose ends the gas's bands end; zeros for everything */
  /* If not 0, a wall point's value is its net flux over this, which differs on a spectral wall. */
  double mean_emissivity;
  double tolerance, relative_tolerance; /* a standard error within either one will do */

  /* If not 0, it may stop after this many paths, and its standard error is only rough. */
  size_t first_paths;

  /* Targets that see much the same may share their choice of gray gases, which is costly to make.
   * The first fills it in; see gas_choice_reserve. NULL for a choice of its own. */
  struct gas_choice *shared_gases;
};

struct estimate {
  double value, standard_error;
  size_t paths;
  double legs_per_path; /* between reflections and collisions, with those that are aimed */
};

/* A void one has no value, and an infinite standard error. */
static inline bool
estimate_is_void(const struct estimate *estimate)
{
  return isinf(estimate->standard_error);
}

static inline double
target_tolerance(const struct target *target, const struct estimate *estimate)
{
  return real_max(target->tolerance, target->relative_tolerance * fabs(estimate->value));
}

static inline bool
target_is_met(const struct target *target, const struct estimate *estimate)
{
  return estimate->standard_error <= target_tolerance(target, estimate);
}

/* W/m²: the mean σT⁴ of a wall face's corners, by area; 0 on a symmetry plane. */
double face_emitted_reference(const struct space *space, size_t face);

/* Only a radiometer can be. */
bool target_is_outside(const struct scene *scene, const struct target *target);

/* Where rays start for a target at one point, and the axis that they are spread about. */
struct hit target_start(const struct scene *scene, const struct target *target);

/* A scene for each thread. */
struct tracer {
  struct scene *scenes;
  size_t threads;
  const struct medium *medium;
  struct progress *progress;
  const struct sources *sources; /* of a similar case, to steer its paths alike; or NULL */
  struct aim aim;                /* for paths that are reflected or scattered anywhere */
};

/* All but the scenes and the aim must be set. */
bool tracer_create(struct arena *arena, const struct problem *problem, const struct space *space,
                   const struct gas *gas, struct tracer *tracer, molrad_error *error);

/* Fails if a field was at fault somewhere along the rays, or the job is cancelled. */
bool tracer_check(const struct tracer *tracer, molrad_error *error);

#endif
