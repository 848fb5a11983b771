/* Matching a table's coordinates with those of the enclosure. */
#ifndef MOLRAD_IO_TABLES_AXES_H
#define MOLRAD_IO_TABLES_AXES_H

#include "io/tables/columns.h"

/* Fills the dataset's coordinates, in metres, with the offset added and r made positive. */
bool axes_read(struct table_reading *reading);

#endif
