/* Where the spectra of walls and particles are used beyond what they hold for. */
#ifndef MOLRAD_RUN_MATERIAL_WARNINGS_H
#define MOLRAD_RUN_MATERIAL_WARNINGS_H

#include "rte/enclosure.h"

bool materials_warn(const struct enclosure *enclosure, struct warnings *warnings,
                    molrad_error *error);

#endif
