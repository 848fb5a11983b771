#include "rte/rays/gas_table.h"

#define STEP 2.0 /* K; linear interpolation is then good to a few parts in a million */
enum { NODES = 2000, MAX_GASES = 256 };

struct gas_table_node {
  double weight, absorption;
  bool filled;
};

struct gas_table {
  const struct gas *gas;
  struct state state;
  struct gas_table_node *nodes; /* KNOTS for each gray gas */
};

bool
gas_table_suits(const struct gas *gas)
{
  return gas->prepared.total <= MAX_GASES;
}

struct gas_table *
gas_table_create(struct arena *arena, const struct gas *gas, struct state state,
                 molrad_error *error)
{
  struct gas_table *table = arena_alloc(arena, 1, sizeof *table, error);
  struct gas_table_node *nodes =
      arena_alloc(arena, gas->prepared.total * NODES, sizeof *nodes, error);
  if (!table || !nodes)
    return NULL;
  *table = (struct gas_table){gas, state, nodes};
  return table;
}

static void
evaluate_model(const struct gas_table *table, size_t index, double temperature, double *weight,
               double *absorption)
{
  struct gas_sample sample = {.state = table->state, .source_temperature = temperature};
  sample.state.of[QUANTITY_TEMPERATURE] = temperature;
  gas_evaluate(&(struct gas_pack){table->gas, index, SIMD_NONE}, &sample, 1, weight, absorption);
}

static const struct gas_table_node *
node_at(struct gas_table *table, size_t index, size_t place)
{
  struct gas_table_node *node = &table->nodes[index * NODES + place];
  if (!node->filled) {
    evaluate_model(table, index, (double)place * STEP, &node->weight, &node->absorption);
    node->filled = true;
  }
  return node;
}

void
gas_table_evaluate(struct gas_table *table, size_t index, const struct gas_sample *samples,
                   size_t count, double *weights, double *absorption)
{
  for (size_t i = 0; i < count; i++) {
    const double place = samples[i].source_temperature / STEP;
    if (place < 100.0 || place >= NODES - 1) { /* cold gas changes too fast, with its density */
      evaluate_model(table, index, samples[i].source_temperature, &weights[i], &absorption[i]);
      continue;
    }
    const struct gas_table_node *low = node_at(table, index, (size_t)place);
    const struct gas_table_node *high = node_at(table, index, (size_t)place + 1);
    const double share = place - (double)(size_t)place;
    weights[i] = low->weight + share * (high->weight - low->weight);
    absorption[i] = low->absorption + share * (high->absorption - low->absorption);
  }
}
