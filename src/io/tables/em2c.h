/* EM2C's narrow-band tables: those of Soufiani and Taine (1997) or of Rivière and Soufiani (2012).
 */
#ifndef MOLRAD_IO_TABLES_EM2C_H
#define MOLRAD_IO_TABLES_EM2C_H

#include "spectral/gas/narrow_band/snb_tables.h"

/* Reads the wanted species, and leaves `widths_at` unset. The names of the files in the folder tell
 * which edition it holds. */
bool em2c_read(struct arena *arena, const char *folder, const bool wanted[EM2C_SPECIES],
               struct snb_tables *tables, molrad_error *error);

#endif
