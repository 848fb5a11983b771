/* What every public function does on entry and exit. */
#ifndef MOLRAD_API_CALL_H
#define MOLRAD_API_CALL_H

#include <locale.h>

#include "case/tree.h"

struct molrad_case {
  struct arena arena;
  struct node root;
};

/* Between call_begin and call_end, this thread reads and writes numbers in the C locale. */
struct call {
  molrad_error error;
  locale_t ours, hosts;
};

/* Fails unless `has_arguments`, which says that no required argument is NULL. */
bool call_begin(struct call *call, bool has_arguments);

molrad_status call_end(struct call *call, bool succeeded, molrad_error *error);

#endif
