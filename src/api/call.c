#include "api/call.h"

#include <string.h>

#include "base/fingerprint.h"

bool
call_enter_locale(struct call *call)
{
  call->ours = newlocale(LC_ALL_MASK, "C", (locale_t)0);
  if (!call->ours) {
    error_out_of_memory(&call->error);
    return false;
  }
  call->hosts = uselocale(call->ours);
  return true;
}

static int
call_host(void *context, double fraction)
{
  const struct host_callback *host = context;
  const locale_t ours = uselocale(host->locale);
  const int cancels = host->observer.callback(host->observer.context, fraction);
  (void)uselocale(ours);
  return cancels;
}

struct observer
host_observer(struct host_callback *host)
{
  return (struct observer){host->observer.callback ? call_host : NULL, host, NULL};
}

const struct mesh_file *
case_mesh(const molrad_case *problem)
{
  const struct node *geometry = tree_child(&problem->root, "geometry");
  const struct node *file = geometry ? tree_child(geometry, "file") : NULL;
  return file ? file->mesh : NULL;
}

static bool
find_fingerprint(const molrad_case *problem, uint64_t *print, molrad_error *error)
{
  struct arena arena = {0};
  const char *text = "";
  *print = case_mesh(problem) ? mesh_arrays_fingerprint(&problem->mesh) : 0;
  for (size_t i = 0; text && i <= problem->variation_count; i++)
    if ((text = tree_text(&arena, i ? &problem->variations[i - 1].values : &problem->root, true,
                          error)))
      *print = fingerprint_add(*print, text, strlen(text));
  arena_release(&arena);
  return text != NULL;
}

bool
call_join(struct call *call, int communicator)
{
  if (!ranks_join(communicator, &call->ranks, &call->error))
    return false;
  call->observer.ranks = &call->ranks;
  return true;
}

bool
call_share(struct call *call, const molrad_case *problem)
{
  call->host = (struct host_callback){problem->observer, call->hosts};
  call->observer = host_observer(&call->host);
  uint64_t print = 0;
  return !problem->has_communicator ||
         (call_join(call, problem->communicator) &&
          ranks_agree(&call->ranks, find_fingerprint(problem, &print, &call->error),
                      &call->error) &&
          fingerprint_check_shared(&call->ranks, print, "cases", &call->error));
}

molrad_status
call_end(struct call *call, bool succeeded, molrad_error *error)
{
  ranks_leave(call->observer.ranks);
  if (call->ours) {
    (void)uselocale(call->hosts);
    freelocale(call->ours);
  }
  if (succeeded)
    error_set(&call->error, MOLRAD_OK, "%s", "");
  if (error)
    *error = call->error;
  return call->error.status;
}
