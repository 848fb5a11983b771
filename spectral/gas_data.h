/* How the models get the user's tables from a folder. The readers are in src/io/tables. */
#ifndef MOLRAD_SPECTRAL_GAS_DATA_H
#define MOLRAD_SPECTRAL_GAS_DATA_H

#include "base/arena.h"

struct albdf;
struct snb_tables;

struct gas_data_readers {
  bool (*em2c)(struct arena *arena, const char *folder, const bool *wanted,
               struct snb_tables *tables, molrad_error *error);
  bool (*albdf)(const char *folder, const struct albdf *albdf, molrad_error *error);
};

#endif
