/* Solves cases that differ only in one number, in its order. Each starts from the trend of those
 * before. If there are many and their sweeps are costly, most are swept with few directions, and
 * get what the full set adds to that by interpolation between the others. */
#ifndef MOLRAD_RUN_RERUN_LINE_H
#define MOLRAD_RUN_RERUN_LINE_H

#include "run/rerun.h"

struct line_case {
  const struct node *root;
  double value; /* of the number */
};

struct rerun_line {
  struct rerunner *rerunner;
  size_t count;
  struct line_case (*case_at)(void *context, size_t index);
  /* Takes over each solution, which is NULL if the case has failed. */
  void (*deliver)(void *context, size_t index, struct solution *solution);
  void *context;
};

void rerun_line_solve(const struct rerun_line *line);

#endif
