/* The molar mass of a species, from the formula in its name. */
#ifndef MOLRAD_IO_TABLES_SPECIES_H
#define MOLRAD_IO_TABLES_SPECIES_H

/* In g/mol, or 0 if the name is no formula. Letter case is ignored, and so are the marks that
 * mechanisms give to isomers and excited states, as in nC7H16, C4H8-1, CH2(S) and OH*. */
double species_molar_mass(const char *name);

#endif
