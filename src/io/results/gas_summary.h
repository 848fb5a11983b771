/* What the gas models make of one state, for people and for programs. */
#ifndef MOLRAD_IO_RESULTS_GAS_SUMMARY_H
#define MOLRAD_IO_RESULTS_GAS_SUMMARY_H

#include "problem/medium.h"

struct gas_reading {
  const char *model;
  double emissivity, planck_mean;
  size_t count; /* gray gases */
  double *weights, *absorption;
  struct warnings warnings;
};

struct gas_summary {
  struct state state;
  double path; /* m */
  struct gas_reading *readings;
  size_t count;
};

void gas_summary_text(const struct gas_summary *summary, struct text *text);
bool gas_summary_json(struct arena *arena, const struct gas_summary *summary, struct text *text,
                      molrad_error *error);

#endif
