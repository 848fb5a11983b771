#include "rte/methods.h"

#include "rte/cvfem/cvfem.h"
#include "rte/dtm/dtm.h"
#include "rte/ordinates/ordinates.h"

/* The first reads the options of a case that names none. */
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
lack_of(const struct method *method, const struct settings *settings)
{
  return method->lacks ? method->lacks(settings) : NULL;
}

static bool
check_method(const struct settings *settings, const struct method *method, molrad_error *error)
{
  if (!lack_of(method, settings))
    return true;
  setting_error(&settings->solver.method, error, "%s does not %s; these do", method->name,
                lack_of(method, settings));
  for (size_t i = 0, listed = 0; i < COUNT_OF(methods); i++)
    if (!lack_of(methods[i], settings))
      error_append(error, "%s %s", listed++ ? "," : ":", methods[i]->name);
  return false;
}

static bool
has_scheme(const struct method *method, const char *name)
{
  size_t index = 0;
  return method->scheme_names && find_name(method->scheme_names, NULL, name, &index);
}

/* A method without schemes warns of any, but a misspelt one is still an error. */
static bool
check_ignored_scheme(const struct setting *scheme, molrad_error *error)
{
  size_t index = 0;
  for (size_t i = 0; i < COUNT_OF(methods); i++)
    if (has_scheme(methods[i], scheme->text))
      return true;
  return setting_choose(scheme, methods[0]->scheme_names, NULL, &index, error);
}

/* A name that no method has is left to the method, which suggests one of its own. */
static bool
check_scheme(const struct setting *scheme, const struct method *method, molrad_error *error)
{
  if (!scheme->given || has_scheme(method, scheme->text))
    return true;
  if (!method->scheme_names)
    return check_ignored_scheme(scheme, error);
  size_t listed = 0;
  for (size_t i = 0; i < COUNT_OF(methods); i++) {
    if (!has_scheme(methods[i], scheme->text))
      continue;
    if (!listed)
      setting_error(scheme, error, "%s does not have the scheme %s; these do", method->name,
                    scheme->text);
    error_append(error, "%s %s", listed++ ? "," : ":", methods[i]->name);
  }
  for (size_t i = 0; listed && method->scheme_names(NULL, i); i++)
    error_append(error, "%s%s", i ? ", " : "; its own are ", method->scheme_names(NULL, i));
  return !listed;
}

static bool
read_convection(struct solver_options *options, molrad_error *error)
{
  const struct setting *setting = &options->settings->solver.convection;
  size_t choice = options->method->convection;
  if (setting->given && !setting_choose(setting, names_in_array, convection_names, &choice, error))
    return false;
  options->convection = (enum convection_scheme)choice;
  return choice == CONVECTION_LIMITED || shape_is_plane(options->settings->shape) ||
         fail_at(setting, error, "%s runs only on a plane box or mesh; take limited",
                 convection_names[choice]);
}

static bool
read_simd(const struct setting *setting, enum simd *simd, struct warnings *warnings,
          molrad_error *error)
{
  size_t choice = 0;
  if (!setting_choose(setting, names_in_array, simd_choices, &choice, error))
    return false;
  *simd = simd_widest();
  if (choice > (size_t)*simd + 1)
    return setting_ignored(setting, warnings, error, "%s is not available here, so %s is used",
                           setting->text, simd_choices[*simd + 1]);
  *simd = choice ? (enum simd)(choice - 1) : *simd;
  return true;
}

static const char *
blame(struct arena *arena, const struct setting *setting, molrad_error *error)
{
  molrad_error start;
  setting_error(setting, &start, "%s", "");
  return arena_format(arena, error, "%s", start.message);
}

bool
solver_options_read(struct arena *arena, const struct settings *settings,
                    struct solver_options *options, struct warnings *warnings, molrad_error *error)
{
  const struct solver_settings *solver = &settings->solver;
  size_t index = 0;
  if (solver->method.given && !setting_choose(&solver->method, method_name, NULL, &index, error))
    return false;
  *options = (struct solver_options){
      .settings = settings,
      .method = methods[index],
      .tolerance = solver->tolerance.number,
      .threads =
          size_min(solver->threads.given ? (size_t)solver->threads.number : threads_by_default(),
                   threads_allowed())};
  return (options->blame.method = blame(arena, &solver->method, error)) &&
         (options->blame.scheme = blame(arena, &solver->scheme, error)) &&
         (options->blame.correction = blame(arena, &solver->correction, error)) &&
         check_method(settings, options->method, error) &&
         check_scheme(&solver->scheme, options->method, error) && read_convection(options, error) &&
         read_simd(&solver->simd, &options->simd, warnings, error) &&
         (options->method == &method_dtm || dtm_warn_of_its_keys(solver, warnings, error)) &&
         options->method->read_options(arena, options, warnings, error);
}
