#include "io/case/case_reader.h"

#include <string.h>

#include "io/case/comparison_keys.h"
#include "io/case/energy_keys.h"
#include "io/case/gas_keys.h"
#include "io/case/grid_keys.h"
#include "io/case/medium_files.h"
#include "io/case/mesh_fields.h"
#include "io/case/mesh_keys.h"
#include "io/case/openfoam_fields.h"
#include "io/case/optics_keys.h"
#include "io/case/particle_keys.h"
#include "io/case/probe_keys.h"
#include "io/case/solver_keys.h"
#include "io/case/table_uncertainties.h"
#include "io/case/wall_keys.h"
#include "problem/automatic_grid.h"
#include "problem/cell_means.h"
#include "problem/periodic_motion.h"
#include "rte/cvfem/cvfem.h"
#include "rte/fitted_directions.h"
#include "rte/methods.h"

static const char *const answers[] = {"false", "true", NULL};

const char *const check_method_names[] = {"monte-carlo", "rays", NULL};

const char *
case_title(const struct node *root)
{
  const struct node *title = tree_child(root, "title");
  const char *slash = strrchr(root->place.file, '/');
  return title && title->kind == NODE_SCALAR ? title->text : slash ? slash + 1 : root->place.file;
}

bool
case_parse(struct arena *arena, const struct node *root, struct parsed_case *parsed,
           molrad_error *error)
{
  return case_parse_like(arena, root, (struct likeness){0}, parsed, error);
}

bool
case_parse_like(struct arena *arena, const struct node *root, struct likeness likeness,
                struct parsed_case *parsed, molrad_error *error)
{
  *parsed = (struct parsed_case){root, .warnings = {.arena = arena}};
  const bool read =
      settings_read(arena, root, likeness, &parsed->settings, &parsed->warnings, error) &&
      (parsed->survey = arena_alloc(arena, 1, sizeof *parsed->survey, error));
  arena_trim(arena);
  return read;
}

bool
case_build_mesh(struct arena *arena, const struct parsed_case *parsed, molrad_error *error)
{
  struct named_wall *named = wall_keys_list(arena, &parsed->settings, error);
  return named && (!parsed->settings.mesh_file ||
                   mesh_keys_build(arena, &parsed->settings, named,
                                   &(struct warnings){.arena = arena}, error));
}

/* Its automatic axes are plain until the fields have been read. */
static bool
read_grid(const struct resolution *resolution, struct job *job, molrad_error *error)
{
  const struct settings *settings = job->files.settings;
  struct warnings *warnings = job->files.warnings;
  if (!grid_keys_read(settings, job->axes, warnings, error))
    return false;
  job->grid_scale =
      resolution->grid_scale > 0.0 ? resolution->grid_scale : settings->geometry.grid_scale.number;
  for (size_t axis = 0; axis < MAX_AXES; axis++)
    if (resolution->axes[axis].points && !resolution->axes[axis].is_automatic && !resolution->like)
      job->axes[axis] = resolution->axes[axis];
  return (job->problem.geometry = grid_keys_build(warnings->arena, settings, job->axes,
                                                  &job->problem.walls, error)) != NULL;
}

/* A mesh names the walls, while a grid is graded towards them. */
static bool
read_geometry(const struct resolution *resolution, struct named_wall *named, struct job *job,
              molrad_error *error)
{
  const struct settings *settings = job->files.settings;
  struct warnings *warnings = job->files.warnings;
  struct problem *problem = &job->problem;
  problem->geometry_origin =
      (settings->mesh_file ? settings->geometry.file : settings->geometry.points).origin;
  const struct optics_entries *optics = NULL;
  return (!settings->mesh_file || (problem->geometry = mesh_keys_build(warnings->arena, settings,
                                                                       named, warnings, error))) &&
         wall_keys_read(job->files.arena, settings, named, problem->geometry, &problem->walls,
                        &optics, warnings, error) &&
         optics_keys_read(&job->files, optics, problem, error) &&
         (settings->mesh_file || read_grid(resolution, job, error));
}

static bool
is_same_axis(const struct grid_axis *a, const struct grid_axis *b)
{
  return a->points == b->points && a->coordinates == b->coordinates;
}

/* For the axes that are automatic, or that refinement has set. */
static bool
keep_axes(const struct resolution *resolution, struct job *job, molrad_error *error)
{
  const struct job *like = resolution->like;
  for (size_t axis = 0; job->problem.geometry->grid && axis < MAX_AXES; axis++) {
    const size_t count = job->survey->line_count[axis];
    const bool is_automatic = job->axes[axis].is_automatic;
    const struct moved_lines lines = {
        like->survey->lines[axis], job->survey->lines[axis],
        is_automatic && count == like->survey->line_count[axis] ? count : 0};
    if ((is_automatic || resolution->axes[axis].points) &&
        !automatic_grid_stretch(job->files.warnings->arena, &like->axes[axis], lines,
                                &job->axes[axis], error))
      return false;
  }
  return true;
}

static bool
is_same_grid(const struct grid *grid, const struct grid *other)
{
  bool is_same = grid && other;
  for (size_t axis = 0; is_same && axis < grid->axes; axis++) {
    is_same = grid->points[axis] == other->points[axis];
    for (size_t i = 0; is_same && i < grid->points[axis]; i++)
      is_same = grid->coordinates[axis][i] == other->coordinates[axis][i];
  }
  return is_same;
}

/* Lays out the automatic axes, and averages what the vertices then miss. */
static bool
fit_to_fields(const struct parsed_case *parsed, const struct resolution *resolution,
              struct job *job, molrad_error *error)
{
  struct problem *problem = &job->problem;
  if (parsed->settings.ranks) /* each would decide for itself whether to average */
    return true;
  const struct job *like = resolution->like;
  struct arena *lasting = job->files.warnings->arena;
  const struct grid_axis plain[MAX_AXES] = {job->axes[0], job->axes[1], job->axes[2]};
  const bool is_automatic = plain[0].is_automatic || plain[1].is_automatic || plain[2].is_automatic;
  if ((!parsed->survey->is_made &&
       !field_survey_make(problem, is_automatic, parsed->survey, error)) ||
      (like && !keep_axes(resolution, job, error)) ||
      (is_automatic && !like &&
       !automatic_grid_lay_out(
           lasting, problem, parsed->survey,
           (struct grid_request){job->grid_scale, !resolution->fields_may_change &&
                                                      job->options.scheme &&
                                                      job->options.placement == AT_CELL_CORNERS},
           job->axes, error)))
    return false;
  if (!is_same_axis(&plain[0], &job->axes[0]) || !is_same_axis(&plain[1], &job->axes[1]) ||
      !is_same_axis(&plain[2], &job->axes[2]))
    job->files.geometry = problem->geometry =
        grid_keys_build(lasting, &parsed->settings, job->axes, &problem->walls, error);
  if (!problem->geometry)
    return false;
  if (like && is_same_grid(problem->geometry->grid, like->problem.geometry->grid))
    job->files.geometry = problem->geometry = like->problem.geometry;
  problem->walls.keeps_power = is_automatic;
  const bool is_alike = like && like->survey->medium_jumps == parsed->survey->medium_jumps;
  return cell_means_create(job->files.arena, parsed->survey, is_automatic ? job->grid_scale : 0.0,
                           is_alike ? &like->problem : NULL, problem, error);
}

static bool
attach_wall_files(struct files *files, const struct named_wall *named, molrad_error *error)
{
  const struct walls *walls = files->walls;
  for (size_t i = 0; i < files->settings->wall_count; i++) {
    size_t index = 0;
    const struct wall *wall =
        find_name(wall_name, walls, named[i].name, &index) ? &walls->list[index] : NULL;
    for (enum wall_field field = 0; !named[i].is_unused && field < WALL_FIELDS; field++)
      if (!files_attach_own(files, wall_setting(&files->settings->walls[i], field),
                            &walls->fields[i * WALL_FIELDS + field], wall, error))
        return false;
  }
  return true;
}

static bool
warn_of_unused_convection(const struct settings *settings, const struct problem *problem,
                          struct warnings *warnings, molrad_error *error)
{
  for (size_t i = 0; !problem_needs_balance(problem) && i < settings->wall_count; i++)
    if (!setting_ignored(&settings->walls[i].convection_coefficient, warnings, error,
                         "all temperatures are given, so there is no energy balance"))
      return false;
  return true;
}

bool
case_read_job(struct arena *arena, const struct parsed_case *parsed,
              const struct resolution *resolution, struct job *job, struct warnings *warnings,
              molrad_error *error)
{
  const struct settings *settings = &parsed->settings;
  const struct check_settings *check = &settings->check;
  struct problem *problem = &job->problem;
  *job = (struct job){.check = {check->standard_error.number, (size_t)check->paths.number,
                                .seed = (uint64_t)check->seed.number},
                      .files = {arena, settings, .walls = &problem->walls, .warnings = warnings},
                      .survey = parsed->survey};
  for (size_t q = 0; q < CASE_QUANTITIES; q++)
    problem->medium[q] = setting_field(&settings->medium[q]);
  static const struct limits any_power = {.min = -1e18, .max = 1e18}; /* W/m³ */
  for (size_t q = CASE_QUANTITIES; q < QUANTITY_COUNT; q++)
    problem->medium[q] =
        (struct field){.limits = &any_power, .shape = problem->medium[QUANTITY_ABSORPTION].shape};
  struct named_wall *named = wall_keys_list(arena, settings, error);
  if (!named || !add_warnings(warnings, &parsed->warnings, error) ||
      !solver_keys_read(arena, settings, resolution->method, resolution->quadrature, &job->options,
                        warnings, error) ||
      !gas_keys_read(&settings->gas, &problem->gas, error) ||
      !read_geometry(resolution, named, job, error))
    return false;
  resolution_apply(resolution, &job->options);
  if (resolution->gray_gases)
    problem->gas.gray_gases = resolution->gray_gases;
  problem->gas.like = resolution->like_gas;
  problem->gas.widens_like = resolution->widens_groups;
  size_t estimates = 0;
  size_t intervals = 0;
  if (!setting_choose(&settings->solver.estimate, names_in_array, answers, &estimates, error) ||
      !setting_choose(&settings->uncertainty.intervals, names_in_array, answers, &intervals, error))
    return false;
  job->finds_intervals = intervals != 0;
  job->estimates_error = estimates || settings->solver.accuracy.given;
  job->files.geometry = problem->geometry;
  return openfoam_fields_attach(&job->files, problem->medium, error) &&
         attach_wall_files(&job->files, named, error) &&
         mesh_fields_separate_baffles(arena, problem->geometry, &problem->walls, error) &&
         periodic_motions_find(arena, problem->geometry, &problem->walls, warnings, error) &&
         particle_keys_read(&job->files, problem, error) &&
         medium_files_attach(&job->files, problem->medium, error) &&
         method_check(&job->options, problem, error) &&
         fit_directions_to_sides(arena, problem->geometry, &problem->walls,
                                 !resolution->quadrature && !settings->solver.quadrature.given,
                                 &job->options, error) &&
         energy_keys_read(&job->files,
                          job->options.method == &method_cvfem ? CONVECTION_SPCU
                                                               : CONVECTION_LIMITED,
                          problem, error) &&
         warn_of_unused_convection(settings, problem, warnings, error) &&
         table_uncertainties_check(settings, warnings, error) &&
         fit_to_fields(parsed, resolution, job, error) &&
         comparison_keys_read(&job->files, settings, problem, error) &&
         probe_keys_read(arena, settings, problem, warnings, error);
}

void
resolution_apply(const struct resolution *resolution, struct solver_options *options)
{
  options->subdivisions = size_max(options->subdivisions, resolution->subdivisions);
  if (resolution->tolerance == 0.0)
    return;
  options->tolerance = resolution->tolerance;
  options->is_tolerance_given = true;
  options->stepping = STEPPING_ACCELERATED;
  options->is_stepping_given = false;
}

bool
case_read_options(struct arena *arena, const struct parsed_case *parsed,
                  const struct resolution *resolution, struct job *job, molrad_error *error)
{
  const struct settings *settings = &parsed->settings;
  struct solver_options options;
  if (!solver_keys_read(arena, settings, resolution->method, resolution->quadrature, &options,
                        &(struct warnings){.arena = arena}, error) ||
      !fit_directions_to_sides(arena, job->problem.geometry, &job->problem.walls,
                               !resolution->quadrature && !settings->solver.quadrature.given,
                               &options, error))
    return false;
  resolution_apply(resolution, &options);
  job->options = options;
  return true;
}

bool
case_vary_job(struct arena *arena, const struct job *first, const struct parsed_case *parsed,
              const struct resolution *resolution, struct job *job, struct warnings *warnings,
              molrad_error *error)
{
  struct problem *problem = &job->problem;
  *job = *first;
  job->files.arena = arena;
  job->files.warnings = warnings;
  if (resolution->gray_gases)
    problem->gas.gray_gases = resolution->gray_gases;
  if (resolution->grid_scale > 0.0) {
    problem->cell_states = NULL;
    problem->energy.source_in_cells = NULL;
  }
  return case_read_options(arena, parsed, resolution, job, error) &&
         (resolution->grid_scale == 0.0 ||
          (read_grid(resolution, job, error) && fit_to_fields(parsed, resolution, job, error))) &&
         problem_place_probes_anew(arena, problem, error);
}

bool
case_read_check(const struct parsed_case *parsed, struct check_options *check, molrad_error *error)
{
  const struct check_settings *keys = &parsed->settings.check;
  size_t method = 0;
  size_t walls = 0;
  if (!setting_choose(&keys->method, names_in_array, check_method_names, &method, error) ||
      !setting_choose(&keys->walls, names_in_array, answers, &walls, error))
    return false;
  check->method = (enum check_method)method;
  check->method_origin = keys->method.origin;
  check->checks_walls = walls != 0;
  check->gas = (struct gas_settings){keys->model, .data = keys->data,
                                     .soot_constant = parsed->settings.gas.soot_constant};
  return true;
}
