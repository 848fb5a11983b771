#include "rte/methods.h"

#include "rte/cvfem/cvfem.h"
#include "rte/dtm/dtm.h"
#include "rte/ordinates/ordinates.h"

const char *const stepping_names[] = {"accelerated", "classic", NULL};

static const struct method *const methods[] = {&method_mol, &method_sweep, &method_dtm,
                                               &method_cvfem};

const char *
method_name(const void *table, size_t index)
{
  (void)table;
  return index < COUNT_OF(methods) ? methods[index]->name : NULL;
}

const struct method *
method_get(size_t index)
{
  return methods[index];
}

static const char *
lack_of(const struct method *method, const struct problem *problem)
{
  return method->lacks ? method->lacks(problem) : NULL;
}

bool
method_check(const struct solver_options *options, const struct problem *problem,
             molrad_error *error)
{
  const char *lack = lack_of(options->method, problem);
  if (!lack)
    return true;
  origin_error(&options->blame.method, error, "%s does not %s; these do", options->method->name,
               lack);
  for (size_t i = 0, listed = 0; i < COUNT_OF(methods); i++)
    if (!lack_of(methods[i], problem))
      error_append(error, "%s %s", listed++ ? "," : ":", methods[i]->name);
  return false;
}
