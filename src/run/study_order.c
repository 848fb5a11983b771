#include "run/study_order.h"

#include <stdlib.h>
#include <string.h>

static double
number_of(const struct node *value)
{
  double number = NAN;
  const struct unit *unit = NULL;
  if (value->kind != NODE_SCALAR || !quantity_scan(value->text, &number, &unit))
    return NAN;
  return unit ? unit_to_si(unit, number) : number;
}

static bool
is_smooth(const struct study_plan *plan, const struct variation *variation)
{
  static const char *const physical[] = {"parameters.", "medium.",         "walls.",
                                         "energy.",     "geometry.length", "geometry.radius",
                                         "gas.soot_"};
  static const char *const choosing[] = {".file.where.", ".file.columns.", ".file.fit",
                                         ".file.ignore"};
  const struct node *parameters = tree_child(plan->root, "parameters");
  bool smooth = parameters && tree_child(parameters, variation->key);
  for (size_t i = 0; i < COUNT_OF(physical); i++)
    smooth |= strncmp(variation->key, physical[i], strlen(physical[i])) == 0;
  for (size_t i = 0; i < COUNT_OF(choosing); i++)
    smooth &= !strstr(variation->key, choosing[i]);
  for (size_t i = 0; i < variation->values.count; i++)
    smooth &= isfinite(number_of(&variation->values.children[i]));
  return smooth;
}

struct listed_value {
  double number;
  size_t index;
};

static int
compare_values(const void *first, const void *second)
{
  const struct listed_value *a = first;
  const struct listed_value *b = second;
  if (a->number != b->number)
    return a->number < b->number ? -1 : 1;
  return (a->index > b->index) - (a->index < b->index);
}

/* `values` is work space, for each run. */
static void
rank_runs(const struct study_order *order, size_t run_count, struct listed_value *values)
{
  const struct study_plan *plan = order->plan;
  size_t *places = order->scratch; /* of each run */
  for (size_t key = 0, stride = run_count; key < plan->variation_count; key++) {
    const struct node *list = &plan->variations[key].values;
    const bool smooth = order->is_smooth[key] = is_smooth(plan, &plan->variations[key]);
    for (size_t i = 0; i < list->count; i++)
      values[i] = (struct listed_value){smooth ? number_of(&list->children[i]) : 0.0, i};
    qsort(values, list->count, sizeof *values, compare_values);
    size_t *ranks = order->runs;
    for (size_t i = 0; i < list->count; i++)
      ranks[values[i].index] = i;
    const size_t count = size_max(list->count, 1);
    stride /= count;
    for (size_t run = 0; run < run_count; run++)
      places[run] +=
          stride * (order->ranks[run * plan->variation_count + key] = ranks[run / stride % count]);
  }
  for (size_t run = 0; run < run_count; run++)
    order->runs[places[run]] = run;
}

static size_t
rank_at(const struct run_set *set, size_t place, size_t key)
{
  return set->order->ranks[run_at_place(set, place) * set->order->plan->variation_count + key];
}

static size_t
spread(const struct run_set *set, size_t key)
{
  return rank_at(set, set->count - 1, key) - rank_at(set, 0, key);
}

static size_t
middle_rank(const struct run_set *set, size_t key)
{
  return rank_at(set, 0, key) + spread(set, key) / 2;
}

static void
halve_along(const struct run_set *set, size_t key, struct run_set halves[2])
{
  size_t *scratch = set->order->scratch + set->first;
  const size_t middle = middle_rank(set, key);
  size_t count = 0;
  for (size_t half = 0; half < 2; half++) {
    const size_t first = count;
    for (size_t place = 0; place < set->count; place++)
      if ((rank_at(set, place, key) > middle) == half)
        scratch[count++] = run_at_place(set, place);
    halves[half] = (struct run_set){set->order, set->first + first, count - first};
  }
  memcpy(set->order->runs + set->first, scratch, count * sizeof *scratch);
}

static void
find_families(struct study_order *order, const struct run_set *set)
{
  for (size_t key = 0; key < order->plan->variation_count; key++)
    if (!order->is_smooth[key] && spread(set, key)) {
      struct run_set halves[2];
      halve_along(set, key, halves);
      find_families(order, &halves[0]);
      find_families(order, &halves[1]);
      return;
    }
  order->first_of_families[++order->family_count] = set->first + set->count;
}

bool
study_order_create(struct arena *arena, const struct study_plan *plan, size_t run_count,
                   struct study_order *order, molrad_error *error)
{
  *order = (struct study_order){.plan = plan};
  struct listed_value *values = arena_alloc(arena, run_count, sizeof *values, error);
  if (!values ||
      !(order->is_smooth = arena_alloc(arena, plan->variation_count, sizeof(bool), error)) ||
      !(order->ranks =
            arena_alloc(arena, run_count * plan->variation_count, sizeof(size_t), error)) ||
      !(order->runs = arena_alloc(arena, run_count, sizeof(size_t), error)) ||
      !(order->scratch = arena_alloc(arena, run_count, sizeof(size_t), error)) ||
      !(order->first_of_families = arena_alloc(arena, run_count + 1, sizeof(size_t), error)))
    return false;
  rank_runs(order, run_count, values);
  find_families(order, &(struct run_set){order, .count = run_count});
  return true;
}

bool
place_is_outermost(const struct run_set *set, size_t place)
{
  bool holds = true;
  for (size_t key = 0; key < set->order->plan->variation_count; key++)
    holds &= rank_at(set, place, key) == rank_at(set, 0, key) ||
             rank_at(set, place, key) == rank_at(set, set->count - 1, key);
  return holds;
}

bool
place_is_middle(const struct run_set *set, size_t place)
{
  bool holds = true;
  for (size_t key = 0; key < set->order->plan->variation_count; key++)
    holds &= rank_at(set, place, key) == middle_rank(set, key);
  return holds;
}

void
run_set_halve(const struct run_set *set, struct run_set halves[2])
{
  size_t widest = 0;
  for (size_t key = 1; key < set->order->plan->variation_count; key++)
    widest = spread(set, key) > spread(set, widest) ? key : widest;
  halve_along(set, widest, halves);
}

size_t
run_set_fastest_key(const struct run_set *set)
{
  size_t key = set->order->plan->variation_count - 1;
  while (key && !spread(set, key))
    key--;
  return key;
}

bool
runs_are_in_line(const struct study_order *order, size_t key, size_t run, size_t other)
{
  const size_t count = order->plan->variation_count;
  return memcmp(order->ranks + run * count, order->ranks + other * count, key * sizeof(size_t)) ==
         0;
}

double
run_value(const struct study_order *order, size_t run, size_t key)
{
  const struct variation *variations = order->plan->variations;
  for (size_t later = key + 1; later < order->plan->variation_count; later++)
    run /= variations[later].values.count;
  return number_of(&variations[key].values.children[run % variations[key].values.count]);
}
