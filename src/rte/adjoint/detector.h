/* A result as a weighted sum of the radiation. Its weights are the adjoint's sources. */
#ifndef MOLRAD_RTE_ADJOINT_DETECTOR_H
#define MOLRAD_RTE_ADJOINT_DETECTOR_H

#include "rte/radiation.h"

enum mapped_kind {
  MAPPED_NET_FLUX,
  MAPPED_INCIDENT_FLUX, /* on a wall, or at a radiometer */
  MAPPED_DIV_Q,
  MAPPED_INCIDENT_RADIATION,
  MAPPED_NET_POWER,
  MAPPED_GAS_LOSS,
};

struct mapped_result {
  enum mapped_kind kind;
  const struct probe *probe; /* NULL for the two powers */
  const struct wall *wall;   /* of the net power */
};

enum viewpoint_kind { NO_VIEWPOINT, VIEW_FROM_GAS, VIEW_FROM_WALL, VIEW_OF_RADIOMETER };

/* The point that a probe's weights stand for. */
struct viewpoint {
  enum viewpoint_kind kind;
  double position[MAX_AXES];
  size_t side;                /* on a wall */
  double axis[3], half_angle; /* of a radiometer: Cartesian as in rte/rays/ray.h, and rad */
};

/* A radiometer has only its viewpoint. */
struct detector {
  double *div_q, *incident_radiation; /* at each point of the gas; both NULL unless it is there */
  double *incident_flux;              /* at each wall corner, like the next */
  double *spectral_net_flux;          /* on Σ ε (H - π I_b), with each gray gas's own ε */
  struct viewpoint viewpoint;
};

/* With weights of 0. */
bool detector_create(struct arena *arena, const struct space *space, bool is_in_gas,
                     struct detector *detector, molrad_error *error);

/* All of the result but what a gray wall emits itself. The radiation, which may be NULL, shows
 * where a probe's slope between cells is limited. A power is multiplied by `scale`. */
bool detector_of_result(struct arena *arena, const struct space *space,
                        const struct radiation *radiation, const struct mapped_result *result,
                        double scale, struct detector *detector, molrad_error *error);

/* Stores each corner's share of a probe, among those on the probe's own wall or patch. */
void probe_corner_shares(const struct space *space, const struct probe *probe, double *shares);

#endif
