/* Discrete transfer as a transport operator. The lagged unknowns are the radiosities over π, and
 * with scattering the source function at each vertex. A sweep carries all rays once. */
#ifndef MOLRAD_RTE_DTM_OPERATOR_H
#define MOLRAD_RTE_DTM_OPERATOR_H

#include "rte/transport_operator.h"

extern const struct transport_operations dtm_operations;

#endif
