/* A case file for an OpenFOAM case, with what that gives each patch as comments. */
#include <limits.h>
#include <stdlib.h>
#include <string.h>

#include "io/case/examples.h"
#include "io/case/wall_keys.h"
#include "io/openfoam/patches.h"

static void
append_quoted(struct text *text, const char *name)
{
  static const char plain[] = "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789_./-";
  const char *quote = name[strspn(name, plain)] ? "'" : "";
  text_append(text, "%s", quote);
  for (; *name; name++)
    text_append(text, *name == '\'' ? "''" : "%c", *name);
  text_append(text, "%s", quote);
}

/* What cannot be read is for the user to give. */
static bool
append_fault(struct text *text, const char *indent, const char *key, molrad_error *error)
{
  if (error->status != MOLRAD_EINPUT)
    return false;
  make_printable(error->message);
  text_append(text, "%s%s: give this, as %s\n", indent, key, error->message);
  return true;
}

static void
append_quantity(struct text *text, const char *indent, const char *key,
                const struct foam_quantity *quantity)
{
  if (!quantity->values)
    return;
  double low = HUGE_VAL;
  double high = -HUGE_VAL;
  for (size_t i = 0; i < quantity->count; i++) {
    low = real_min(low, quantity->values[i]);
    high = real_max(high, quantity->values[i]);
  }
  text_append(text, "%s%s: %.6g", indent, key, high);
  text_append(text, low < high ? "    # the case's varies from %.6g to this\n" : "\n", low);
}

static bool
append_wall(struct text *text, struct foam_patch_reader *reader, size_t index)
{
  static const char indent[] = "  #   ";
  const struct foam_case *foam = reader->foam;
  const struct foam_patch *patch = &foam->mesh->patches[index];
  molrad_error *error = foam->context.error;
  enum wall_type type = WALL_SOLID;
  struct foam_quantity quantity;
  text_append(text, "  # ");
  append_quoted(text, foam->wall_names[index]);
  text_append(text, ":\n");
  if (!foam_patch_type(reader, patch, &type))
    return append_fault(text, indent, "type", error);
  text_append(text, "%stype: %s\n", indent, wall_type_names[type]);
  if (type != WALL_SOLID && type != WALL_OPEN)
    return true;
  if (foam_patch_temperature(reader, patch, &quantity))
    append_quantity(text, indent, "temperature", &quantity);
  else if (!append_fault(text, indent, "temperature", error))
    return false;
  if (type == WALL_OPEN)
    return true;
  if (!foam_patch_emissivity(reader, patch, &quantity))
    return append_fault(text, indent, "emissivity", error);
  append_quantity(text, indent, "emissivity", &quantity);
  return true;
}

static bool
append_medium(struct text *text, struct foam_case *foam)
{
  struct foam_gas_request request = {.soot_density =
                                         strtod(key_named("gas.soot_density")->fallback, NULL)};
  struct foam_quantity gas[CASE_QUANTITIES];
  for (size_t q = 0; q < CASE_QUANTITIES; q++)
    request.wanted[q] = true;
  if (!foam_gas_read(foam, &request, gas))
    return append_fault(text, "  # ", "the gas", foam->context.error);
  for (size_t q = 0; q < CASE_QUANTITIES; q++)
    append_quantity(text, "  # ", state_names[q], &gas[q]);
  return true;
}

/* The path is absolute, so that the file may be saved anywhere. */
static bool
append_case(struct text *text, struct foam_patch_reader *reader)
{
  struct foam_case *foam = reader->foam;
  char whole[PATH_MAX];
  const char *folder = realpath(foam->context.folder, whole) ? whole : foam->context.folder;
  text_append(text, "# Solve this with `molrad run FILE`; `molrad keys` describes every key.\n"
                    "# The comments show what the OpenFOAM case gives, in SI and by mole. A key "
                    "replaces that.\ngeometry:\n  shape: mesh\n  file: ");
  append_quoted(text, folder);
  text_append(text, "\nopenfoam:\n  time: latest                 # which is now %s\n",
              foam->shared->time);
  if (*foam->location.region) {
    text_append(text, "  region: ");
    append_quoted(text, foam->location.region);
    text_append(text, "\n");
  }
  text_append(text, "medium:\n  file: ");
  append_quoted(text, folder);
  text_append(text, "\n");
  bool done = append_medium(text, foam);
  text_append(text, "walls:\n  # all: {emissivity: 0.8}     # for every patch\n");
  for (size_t i = 0; done && i < foam->mesh->patch_count; i++)
    done = !foam->mesh->patches[i].count || append_wall(text, reader, i);
  text_append(text, "probes:                        # points to report on\n"
                    "  # flame: {at: [0, 0, 1]}\n"
                    "check:\n  walls: true                  # molrad check covers their powers\n");
  return done;
}

bool
example_write_openfoam(const char *path, struct text *text, molrad_error *error)
{
  struct arena arena = {0};
  struct warnings ignored = {.arena = &arena};
  struct foam_patch_reader reader = {
      .foam =
          foam_case_open(&arena, path, &(struct foam_choice){.may_guess = true}, &ignored, error)};
  const bool done = reader.foam && append_case(text, &reader);
  arena_release(&reader.work);
  arena_release(&arena);
  if (!done) {
    free(text->characters);
    *text = (struct text){0};
  }
  return done;
}
