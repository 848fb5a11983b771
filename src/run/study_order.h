/* A study's runs in the order of their values, and the sets into which they divide. A key is smooth
 * if its values are numbers of the problem, and not of how that is solved. */
#ifndef MOLRAD_RUN_STUDY_ORDER_H
#define MOLRAD_RUN_STUDY_ORDER_H

#include "run/study.h"

struct study_order {
  const struct study_plan *plan;
  bool *is_smooth; /* of each key */
  size_t *ranks;   /* for each run and key: the place of its value, rising if the key is smooth */
  size_t *runs;    /* each set's are consecutive, with the last key changing fastest */
  size_t *scratch; /* the same room again */
  size_t *first_of_families, family_count; /* a family's runs differ only in smooth keys */
};

/* All combinations of a range of each key's values. */
struct run_set {
  const struct study_order *order;
  size_t first, count;
};

bool study_order_create(struct arena *arena, const struct study_plan *plan, size_t run_count,
                        struct study_order *order, molrad_error *error);

static inline struct run_set
study_family(const struct study_order *order, size_t index)
{
  const size_t *firsts = order->first_of_families + index;
  return (struct run_set){order, firsts[0], firsts[1] - firsts[0]};
}

static inline size_t
run_at_place(const struct run_set *set, size_t place)
{
  return set->order->runs[set->first + place];
}

/* Whether each key has its lowest or its highest value there; or its middle one. */
bool place_is_outermost(const struct run_set *set, size_t place);
bool place_is_middle(const struct run_set *set, size_t place);

/* Along the key with the most values. It reorders the set, and overwrites its scratch room. */
void run_set_halve(const struct run_set *set, struct run_set halves[2]);

/* The last key that varies in the set. */
size_t run_set_fastest_key(const struct run_set *set);

/* Whether two runs agree in all keys before this one. */
bool runs_are_in_line(const struct study_order *order, size_t key, size_t run, size_t other);

/* In SI; NaN unless it is a number. */
double run_value(const struct study_order *order, size_t run, size_t key);

#endif
