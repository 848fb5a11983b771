#include <stdlib.h>

#include "api/call.h"
#include "run/gas_state.h"

struct molrad_gas {
  struct arena arena;
  struct gas_summary summary;
};

static molrad_gas *
create_gas(const molrad_case *state, bool every_model, molrad_error *error)
{
  molrad_gas *gas = calloc(1, sizeof *gas);
  if (!gas)
    error_out_of_memory(error);
  else if (gas_state_evaluate(&gas->arena, &state->root, every_model, &gas->summary, error))
    return gas;
  molrad_gas_destroy(gas);
  return NULL;
}

molrad_status
molrad_gas_create(const molrad_case *state, molrad_gas **gas, molrad_error *error)
{
  struct call call;
  if (gas)
    *gas = NULL;
  const bool done =
      call_begin(&call, state && gas) && (*gas = create_gas(state, false, &call.error));
  return call_end(&call, done, error);
}

void
molrad_gas_destroy(molrad_gas *gas)
{
  if (gas)
    arena_release(&gas->arena);
  free(gas);
}

double
molrad_gas_emissivity(const molrad_gas *gas)
{
  return gas ? gas->summary.readings->emissivity : NAN;
}

double
molrad_gas_planck_mean(const molrad_gas *gas)
{
  return gas ? gas->summary.readings->planck_mean : NAN;
}

size_t
molrad_gas_gray_gases(const molrad_gas *gas, const double **absorption, const double **weights)
{
  if (absorption)
    *absorption = gas ? gas->summary.readings->absorption : NULL;
  if (weights)
    *weights = gas ? gas->summary.readings->weights : NULL;
  return gas ? gas->summary.readings->count : 0;
}

const char *
molrad_gas_warning(const molrad_gas *gas, size_t index)
{
  return gas ? warning_at(&gas->summary.readings->warnings, index) : NULL;
}

static char *
describe(const molrad_case *state, molrad_format format, molrad_error *error)
{
  struct text text = {0};
  molrad_gas *gas = create_gas(state, true, error);
  bool done = gas != NULL;
  if (done && format == MOLRAD_JSON)
    done = gas_summary_json(&gas->arena, &gas->summary, &text, error);
  else if (done)
    gas_summary_text(&gas->summary, &text);
  molrad_gas_destroy(gas);
  return done ? text_finish(&text, error) : NULL;
}

molrad_status
molrad_describe_gas(const molrad_case *state, molrad_format format, char **text,
                    molrad_error *error)
{
  struct call call;
  if (text)
    *text = NULL;
  const bool done =
      call_begin(&call, state && text) && (*text = describe(state, format, &call.error));
  return call_end(&call, done, error);
}
