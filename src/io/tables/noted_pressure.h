/* The pressure that a title or a comment of a table states. */
#ifndef MOLRAD_IO_TABLES_NOTED_PRESSURE_H
#define MOLRAD_IO_TABLES_NOTED_PRESSURE_H

/* In Pa, from one of a table's remarks, such as "line 1, '# p = 5 atm'"; NaN if it has none. */
double noted_pressure(const char *remark);

#endif
