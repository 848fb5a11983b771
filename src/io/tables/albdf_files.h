/* The user's tables of the distribution function, as Pearson et al. (2014) publish them: a file for
 * each species and pressure, such as co2_p0_25.txt, on the axes x (H2O only), Tg, Tb and C. A .bin
 * file of little-endian 32-bit floats may stand in for a .txt file. */
#ifndef MOLRAD_IO_TABLES_ALBDF_FILES_H
#define MOLRAD_IO_TABLES_ALBDF_FILES_H

#include "spectral/gas/slw/albdf.h"

/* Whether the folder, which may be NULL, holds any such file. */
bool albdf_folder_has_tables(const char *folder);

/* Fills the curves, which must be zero, for every node of the axes; linearly in ln p between the
 * files' pressures. Files that are not needed are not opened. */
bool albdf_files_read(const char *folder, const struct albdf *albdf, molrad_error *error);

#endif
