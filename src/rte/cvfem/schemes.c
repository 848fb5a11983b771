/* The schemes of cvfem. */
#include "rte/cvfem/cvfem.h"

/* By enum closure; the first is the default. */
static const struct {
  const char *name, *help;
} closures[] = {
    {"diffusion", "with a linear source along each path: right in thick cells"},
    {"exponential", "with a uniform source along each path: never negative"},
    {"upwind", "the upwind vertex's intensity: never negative, and the most diffusive"},
};

const char *
cvfem_scheme_name(const void *table, size_t index)
{
  (void)table;
  return index < COUNT_OF(closures) ? closures[index].name : NULL;
}

const char *
cvfem_scheme_help(const void *table, size_t index)
{
  (void)table;
  return closures[index].help;
}
