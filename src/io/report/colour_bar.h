/* Colours for values, and the bar under a figure that explains them. */
#ifndef MOLRAD_IO_REPORT_COLOUR_BAR_H
#define MOLRAD_IO_REPORT_COLOUR_BAR_H

#include "io/report/svg.h"

enum palette {
  PALETTE_BANDS,  /* a colour between each two ticks; they diverge from zero if any is negative */
  PALETTE_GLOW,   /* from black through red and yellow to white, as a glowing body looks */
  PALETTE_CURVES, /* dark enough for thin lines */
};

enum { SHADES = 48 }; /* in the bar of a palette without bands */

struct colour_bar {
  enum palette palette;
  struct scale scale;
  struct range values; /* an end of the bar that they pass is pointed */
};

/* As 0xRRGGBB. The first takes a band, or one of the SHADES. */
unsigned colour_of_level(const struct colour_bar *bar, size_t level);
unsigned colour_of_value(const struct colour_bar *bar, double value);

/* With its ticks and title. */
double colour_bar_height(const struct colour_bar *bar);

/* `centre` must be half of FIGURE_WIDTH, less the margins, from both edges of the figure. */
void colour_bar_write(FILE *file, const struct colour_bar *bar, double centre, double top);

#endif
