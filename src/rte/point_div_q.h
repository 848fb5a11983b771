/* div q at a point. A method gives means over the volumes of its vertices or cells, which miss a
 * peak of the absorption or the temperature. */
#ifndef MOLRAD_RTE_POINT_DIV_Q_H
#define MOLRAD_RTE_POINT_DIV_Q_H

#include "rte/radiation.h"

/* Fills in div q, in W/m³, for those of the probes that are in the gas. */
bool point_div_q(const struct enclosure *enclosure, const struct radiation *radiation,
                 const struct probe *probes, size_t count, double *div_q, molrad_error *error);

#endif
