/* What enters at a wall point of a periodic side, from the values at its partner's points.
 *
 * The two sides' faces need not match. The transfer is a Galerkin projection, so it conserves the
 * integral and keeps a linear function. */
#ifndef MOLRAD_PROBLEM_PERIODIC_TRANSFER_H
#define MOLRAD_PROBLEM_PERIODIC_TRANSFER_H

#include "base/halo.h"

struct space;

struct donor {
  size_t receiver, point; /* wall points; the second may be a remote one */
  double weight;
};

struct remote_donor {
  struct remote_item cell;
  uint32_t point, wall;
};

/* A point's weights sum to the share of its area that the partner covers. That is 1 except at a
 * curved rim that the two sides cut differently. */
struct periodic_transfer {
  struct donor *donors;
  size_t *first_donor; /* of each wall point, and past the last; NULL without periodic sides */

  /* In a subdomain: the donors that other ranks have. They are numbered after the wall points. */
  struct remote_donor *remote;
  struct halo halo; /* from those ranks' wall points */
};

bool periodic_transfer_create(struct arena *arena, const struct space *space,
                              struct periodic_transfer *transfer, molrad_error *error);

/* W/m² out of the gas at a wall point, from the incident flux at all, the remote ones
 * included; 0 unless it is periodic. */
static inline double
periodic_net_flux(const struct periodic_transfer *transfer, size_t point,
                  const double *incident_flux)
{
  if (!transfer->first_donor)
    return 0.0;
  double sum = 0.0;
  for (size_t i = transfer->first_donor[point]; i < transfer->first_donor[point + 1]; i++)
    sum += transfer->donors[i].weight *
           (incident_flux[point] - incident_flux[transfer->donors[i].point]);
  return sum;
}

#endif
