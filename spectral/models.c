/* The table of gas models. */
#include "base/lanes.h"
#include "spectral/model.h"

extern const struct gas_model WIDE(gas_constant), WIDE(gas_gray), WIDE(gas_grouped_k),
    WIDE(gas_planck_mean), WIDE(gas_rcslw), WIDE(gas_slw), WIDE(gas_snbck), WIDE(gas_wbck),
    WIDE(gas_wsgg);

static const struct gas_model *const models[] = {
    &WIDE(gas_grouped_k), &WIDE(gas_rcslw),
    &WIDE(gas_snbck),     &WIDE(gas_wsgg),
    &WIDE(gas_slw),       &WIDE(gas_wbck),
    &WIDE(gas_gray),      &WIDE(gas_planck_mean),
    &WIDE(gas_constant),  NULL,
};

const struct gas_models WIDE(gas_models) = {models};
