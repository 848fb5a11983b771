/* Reads a velocity, whose components follow the file's axes and not always the enclosure's. */
#ifndef MOLRAD_IO_TABLES_VELOCITY_H
#define MOLRAD_IO_TABLES_VELOCITY_H

#include "io/tables/columns.h"

/* Fills the dataset's values of the wanted component, such as u_r, if the file has it. The axes
 * must have been read. */
bool velocity_read(const struct table_reading *reading, size_t index);

#endif
