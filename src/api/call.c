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
find_fingerprint(const molrad_case *problem, bool has_parts, uint64_t *print, molrad_error *error)
{
  struct arena arena = {0};
  const char *text = "";
  const struct mesh_file *mesh = case_mesh(problem);
  *print = !mesh       ? 0
           : has_parts ? mesh->dimensions * (mesh->face_owners != NULL)
                       : mesh_arrays_fingerprint(&problem->mesh);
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
  call->has_parts = false;
  uint64_t print = 0;
  if (!problem->has_communicator)
    return true;
  if (!call_join(call, problem->communicator))
    return false;
  call->has_parts = call->ranks.count > 1 &&
                    ranks_any(&call->ranks, case_mesh(problem) && case_mesh(problem)->is_part);
  return ranks_agree(&call->ranks, find_fingerprint(problem, call->has_parts, &print, &call->error),
                     &call->error) &&
         fingerprint_check_shared(&call->ranks, print,
                                  call->has_parts
                                      ? "cases: their keys differ, or one has no mesh by faces. A "
                                        "rank without cells stays out of the communicator"
                                      : "cases: their keys or meshes differ. If each has a part of "
                                        "a mesh, share the faces between the parts",
                                  &call->error);
}

bool
call_share_whole(struct call *call, const molrad_case *problem)
{
  return call_share(call, problem) &&
         (!call->has_parts || fail(&call->error, MOLRAD_EINPUT,
                                   "a mesh that the host has divided among ranks needs a "
                                   "molrad_solver; no other call takes it"));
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
