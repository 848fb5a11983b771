#include "run/host_subdomain.h"

#include <stdlib.h>
#include <string.h>

#include "io/case/instrument_keys.h"

#define DIVIDED "on a mesh that the host has divided among ranks"
#define SAME_PLACE 1e-9 /* of the enclosure's length */

bool
host_subdomain_check_keys(const struct settings *settings, molrad_error *error)
{
  const struct solver_settings *solver = &settings->solver;
  if (!settings->ranks)
    return true;
  if (solver->method.given && strcmp(solver->method.text, "sweep") != 0)
    return setting_fail(&solver->method, error, "only sweep runs " DIVIDED);
  if (solver->stepping.given && strcmp(solver->stepping.text, "classic") == 0)
    return setting_fail(&solver->stepping, error,
                        "only sweep, which takes no steps, runs " DIVIDED);
  if (solver->subdivisions.number > 0.0)
    return setting_fail(&solver->subdivisions, error, "cells are not split " DIVIDED);
  if (settings->energy.solve.given)
    return setting_fail(&settings->energy.solve, error,
                        "the gas's temperature is not solved for " DIVIDED
                        "; the host's own energy equation takes div_q");
  for (size_t i = 0; i < settings->probe_count; i++)
    if (probe_is_radiometer(&settings->probes[i]))
      return setting_fail(&settings->probes[i].self, error,
                          "no radiometer is read " DIVIDED "; use a probe on a wall");
  if (settings->camera_count)
    return setting_fail(&settings->cameras->self, error, "no image is taken " DIVIDED);
  return !settings->comparison_count ||
         setting_fail(&settings->comparisons->self, error, "nothing is compared " DIVIDED);
}

struct thermal_face {
  double centre[MAX_AXES]; /* in units of SAME_PLACE, rounded */
  size_t wall;
};

static int
compare_faces(const void *first, const void *second)
{
  return memcmp(first, second, sizeof(struct thermal_face));
}

/* The two faces of a thermal baffle have one temperature, but may be on different ranks. */
static bool
find_thermal_baffle(struct arena *work, const struct space *space, molrad_error *error)
{
  const double unit = SAME_PLACE * geometry_length(space->geometry);
  struct thermal_face *faces = arena_alloc(work, space->face_count, sizeof *faces, error);
  size_t count = 0;
  for (const struct wall_face *face = space->faces;
       faces && face < space->faces + space->face_count; face++)
    if (wall_is_thermal(&space->walls->list[face->wall]) && face->area > 0.0)
      faces[count++] = (struct thermal_face){{round(face->centre[0] / unit) + 0.0,
                                              round(face->centre[1] / unit) + 0.0,
                                              round(face->centre[2] / unit) + 0.0},
                                             face->wall};
  if (!faces ||
      !(faces = ranks_gather_all(work, space_ranks(space), faces, &count, sizeof *faces, error)))
    return false;
  qsort(faces, count, sizeof *faces, compare_faces);
  for (size_t i = 1; i < count; i++)
    if (compare_faces(&faces[i - 1], &faces[i]) == 0)
      return fail(error, MOLRAD_EINPUT,
                  "walls.%.200s: a thin wall's temperature is not solved for " DIVIDED "; give it",
                  space->walls->list[faces[i].wall].name);
  return true;
}

bool
host_subdomain_check_walls(const struct space *space, molrad_error *error)
{
  struct arena work = {0};
  const bool is_sound = !space_ranks(space) || find_thermal_baffle(&work, space, error);
  arena_release(&work);
  return is_sound;
}

static bool
have_same_words(const char *a, const char *b)
{
  static const char numeric[] = "0123456789.+-e";
  for (;; a++, b++) {
    a += strspn(a, numeric);
    b += strspn(b, numeric);
    if (*a != *b || !*a)
      return *a == *b;
  }
}

bool
host_subdomain_merge_warnings(struct ranks *ranks, struct warnings *warnings, molrad_error *error)
{
  if (!ranks)
    return true;
  size_t length = 1;
  for (size_t i = 0; i < warnings->count; i++)
    length += strlen(warnings->messages[i]) + 1;
  struct arena work = {0};
  char *text = arena_alloc(&work, length, 1, error); /* an empty warning ends each rank's */
  for (size_t i = 0, used = 0; text && i < warnings->count;
       used += strlen(warnings->messages[i++]) + 1)
    memcpy(text + used, warnings->messages[i], strlen(warnings->messages[i]));
  const char *all = text ? ranks_gather_all(&work, ranks, text, &length, 1, error) : NULL;
  bool merged = all != NULL;
  size_t of_earlier_ranks = 0;
  *warnings = (struct warnings){.arena = warnings->arena};
  for (const char *warning = all; merged && warning < all + length;
       warning += strlen(warning) + 1) {
    bool is_known = !*warning;
    of_earlier_ranks = *warning ? of_earlier_ranks : warnings->count;
    for (size_t i = 0; i < of_earlier_ranks; i++)
      is_known |= have_same_words(warning, warnings->messages[i]);
    merged = is_known || add_warning(warnings, error, "%s", warning);
  }
  arena_release(&work);
  return merged;
}
