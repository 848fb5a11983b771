/* What every public function does on entry and exit. */
#ifndef MOLRAD_API_CALL_H
#define MOLRAD_API_CALL_H

#include <locale.h>

#include "mesh/mesh_arrays.h"
#include "run/study.h"

struct molrad_case {
  struct arena arena;
  struct node root;
  struct variation *variations;
  size_t variation_count;
  struct mesh_arrays mesh; /* counts only while geometry.file points to it */
  size_t index_base;
  struct observer observer;
  struct refinement_log log;
  bool has_communicator, uses_workers;
  int communicator;
};

/* A host's callback, and the locale that it is called in on every thread. */
struct host_callback {
  struct observer observer;
  locale_t locale;
};

/* Calls `host`, which must outlive it, and then returns to the library's locale. */
struct observer host_observer(struct host_callback *host);

/* Between call_begin and call_end, this thread reads and writes numbers in the C locale. */
struct call {
  molrad_error error;
  locale_t ours, hosts;
  struct host_callback host; /* these three are set by call_share */
  struct observer observer;
  struct ranks ranks;
  bool has_parts; /* several ranks each have a part of the mesh */
};

bool call_enter_locale(struct call *call);

/* Fails unless `has_arguments`, which says that no required argument is NULL. */
static inline bool
call_begin(struct call *call, bool has_arguments)
{
  call->ours = (locale_t)0;
  call->observer = (struct observer){0};
  return has_arguments ? call_enter_locale(call)
                       : fail(&call->error, MOLRAD_EINPUT, "a required argument is NULL");
}

/* Begins a call that reads a result, whose tables and summaries may have yet to be built. */
static inline bool
call_begin_reading(struct call *call, const molrad_result *result, bool has_arguments)
{
  return call_begin(call, result && has_arguments) && outcome_complete(result, &call->error);
}

/* Builds them for the functions that have no status. */
bool result_is_readable(const molrad_result *result);

/* The mesh from arrays that is the case's geometry, or NULL. */
const struct mesh_file *case_mesh(const molrad_case *problem);

/* Joins the ranks of a communicator until call_end. */
bool call_join(struct call *call, int communicator);

/* Joins the ranks of the case's communicator, if it has one, until call_end. It fails unless all
 * have the same case; after that, the job must end with ranks_agree. */
bool call_share(struct call *call, const molrad_case *problem);

molrad_status call_end(struct call *call, bool succeeded, molrad_error *error);

/* As call_share, for a job that needs the whole mesh on every rank. */
bool call_share_whole(struct call *call, const molrad_case *problem);

#endif
