#include <stdlib.h>
#include <string.h>

#include "api/call.h"
#include "base/size_limits.h"
#include "base/text_file.h"
#include "io/case/openfoam_keys.h"
#include "run/case_files.h"

molrad_case *
molrad_case_create(void)
{
  molrad_case *problem = calloc(1, sizeof *problem);
  if (problem)
    problem->root.place.file = "case";
  return problem;
}

void
molrad_case_destroy(molrad_case *problem)
{
  if (problem) {
    arena_release(&problem->arena);
    mesh_arrays_release(&problem->mesh);
  }
  free(problem);
}

/* With `text` NULL, it is read from the file `name`. */
static bool
replace_case(molrad_case *problem, const char *text, const char *name, molrad_error *error)
{
  molrad_case fresh = {.index_base = problem->index_base,
                       .observer = problem->observer,
                       .log = problem->log,
                       .has_communicator = problem->has_communicator,
                       .communicator = problem->communicator};
  const char *file = arena_copy_text(&fresh.arena, name, strlen(name), error);
  const bool is_openfoam = file && !text && foam_is_case(file);
  if (file && !text && !is_openfoam)
    text = text_file_read(&fresh.arena, name, MAX_CASE_BYTES, error);
  const bool parsed =
      is_openfoam ? openfoam_keys_start(&fresh.arena, file, &fresh.root, error)
                  : file && text && tree_parse(&fresh.arena, text, file, &fresh.root, error);
  arena_release(parsed ? &problem->arena : &fresh.arena);
  if (parsed) {
    mesh_arrays_release(&problem->mesh);
    *problem = fresh;
  }
  return parsed;
}

molrad_status
molrad_case_load(molrad_case *problem, const char *path, molrad_error *error)
{
  struct call call;
  const bool done =
      call_begin(&call, problem && path) && replace_case(problem, NULL, path, &call.error);
  return call_end(&call, done, error);
}

molrad_status
molrad_case_parse(molrad_case *problem, const char *text, const char *name, molrad_error *error)
{
  struct call call;
  const bool done = call_begin(&call, problem && text) &&
                    replace_case(problem, text, name ? name : "case", &call.error);
  return call_end(&call, done, error);
}

molrad_status
molrad_case_set(molrad_case *problem, const char *key, const char *value, molrad_error *error)
{
  struct call call;
  const bool done = call_begin(&call, problem && key && value) &&
                    tree_set(&problem->arena, &problem->root, key, value, &call.error);
  return call_end(&call, done, error);
}

molrad_status
molrad_case_check_folder(const molrad_case *problem, const char *folder, molrad_error *error)
{
  struct call call;
  struct arena arena = {0};
  struct inputs inputs = {0};
  const bool done = call_begin(&call, problem && folder) &&
                    case_add_inputs(&arena, &problem->root, &inputs, &call.error) &&
                    case_check_folder(&problem->root, folder, &inputs, &call.error);
  arena_release(&arena);
  return call_end(&call, done, error);
}

void
molrad_case_set_progress(molrad_case *problem, molrad_progress callback, void *context)
{
  if (problem)
    problem->observer = (struct observer){callback, context, NULL};
}

void
molrad_case_set_log(molrad_case *problem, molrad_log callback, void *context)
{
  if (problem)
    problem->log = (struct refinement_log){callback, context};
}

void
molrad_case_use_workers(molrad_case *problem, int enabled)
{
  if (problem)
    problem->uses_workers = enabled != 0;
}

molrad_status
molrad_case_set_communicator(molrad_case *problem, int communicator, molrad_error *error)
{
  struct call call;
  const bool done =
      call_begin(&call, problem) && ranks_check_communicator(communicator, &call.error);
  if (done) {
    problem->has_communicator = true;
    problem->communicator = communicator;
  }
  return call_end(&call, done, error);
}
