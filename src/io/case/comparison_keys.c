#include "io/case/comparison_keys.h"

#include <string.h>

#include "io/case/probe_keys.h"

static const struct wanted_quantity on_walls[] = {{"net_flux", DIMENSION_FLUX},
                                                  {"incident_flux", DIMENSION_FLUX},
                                                  {"total_flux", DIMENSION_FLUX},
                                                  {"temperature", DIMENSION_TEMPERATURE},
                                                  {0}};

static const char *
quantity_name(const void *table, size_t index)
{
  return ((const struct wanted_quantity *)table)[index].name;
}

static bool
choose_quantity(const struct compare_settings *own, const struct shape *shape,
                struct observation *observation, molrad_error *error)
{
  static const char *const fluxes[] = {"q_r", "q_x", "q_y", "q_z"};
  struct wanted_quantity in_gas[4 + MAX_AXES + 1] = {{"div_q", DIMENSION_POWER_DENSITY},
                                                     {"emission", DIMENSION_POWER_DENSITY},
                                                     {"incident_radiation", DIMENSION_FLUX},
                                                     {"temperature", DIMENSION_TEMPERATURE}};
  for (size_t axis = 0; axis < shape->axes; axis++)
    for (size_t i = 0; i < COUNT_OF(fluxes); i++)
      if (strcmp(fluxes[i] + 2, shape->coordinates[axis]) == 0)
        in_gas[4 + axis] = (struct wanted_quantity){fluxes[i], DIMENSION_FLUX};
  const struct wanted_quantity *table = own->wall.given ? on_walls : in_gas;
  size_t index = 0;
  if (!setting_require(&own->quantity, error))
    return false;
  if (!find_name(quantity_name, table, own->quantity.text, &index) &&
      find_name(quantity_name, on_walls, own->quantity.text, &index))
    return setting_fail(&own->quantity, error, "this belongs to a wall; name it in %s",
                        own->wall.origin.name);
  if (!setting_choose(&own->quantity, quantity_name, table, &index, error))
    return false;
  observation->quantity = table[index].name;
  observation->dimension = table[index].dimension;
  return true;
}

/* A single `value` is read as a table of one row without coordinates. */
static bool
read_values(struct files *files, const struct compare_settings *own,
            const struct observation *observation, struct dataset *dataset, molrad_error *error)
{
  if (own->file.given == own->value.given)
    return setting_fail(&own->self, error, "give either a file or a value");
  if (own->file.given) {
    struct dataset_request request = {
        .normal_axis = observation->wall ? observation->wall->normal_axis : MAX_AXES,
        .wall = observation->wall ? observation->wall->name : NULL,
        .wanted = {{observation->quantity, observation->dimension}},
        .wanted_count = 1};
    return (!own->file.file->fit ||
            add_warning(files->warnings, error,
                        "%s.fit is ignored: the points are compared as they are",
                        own->file.origin.name)) &&
           files_read(files, own->file.file, &request, dataset, error);
  }
  const struct key key = {.type = KEY_NUMBER,
                          .limits.dimension = observation->dimension,
                          .limits.min = -HUGE_VAL,
                          .limits.max = HUGE_VAL};
  struct setting value = own->value;
  value.key = &key;
  dataset->count = 1;
  dataset->values[0] = arena_alloc(files->arena, 1, sizeof(double), error);
  if (!dataset->values[0] ||
      !setting_read(files->arena, &value, &(struct node){.kind = NODE_SCALAR, .text = value.text},
                    error))
    return false;
  *dataset->values[0] = value.number;
  return true;
}

/* The coordinates that the table lacks come from the wall, or from `at`. Without `at`, a contoured
 * wall in two dimensions supplies one of them row by row; that is left NaN. */
static bool
find_fixed_position(const struct compare_settings *own, const struct geometry *geometry,
                    const struct wall *wall, struct dataset *dataset, double *fixed,
                    molrad_error *error)
{
  if (own->at.given && (!probe_read_position(&own->at, geometry->shape, fixed, error) ||
                        (geometry->grid && !probe_move_inside(&own->at, geometry, fixed, error))))
    return false;
  const size_t normal = wall ? wall->normal_axis : MAX_AXES;
  if (normal < MAX_AXES) {
    fixed[normal] = geometry->sides[wall->side].level;
    dataset->coordinates[normal] = NULL;
  }
  const bool on_contour = wall && normal == MAX_AXES && geometry->shape->axes == 2 &&
                          (dataset->coordinates[0] || dataset->coordinates[1]);
  for (size_t axis = 0; !own->at.given && axis < geometry->shape->axes; axis++) {
    if (dataset->coordinates[axis] || axis == normal)
      continue;
    if (!on_contour)
      return setting_fail(&own->self, error,
                          "the values have no %s; give a point in %s to take it from",
                          geometry->shape->coordinates[axis], own->at.origin.name);
    fixed[axis] = NAN;
  }
  return true;
}

/* On a mesh of two dimensions: finds the coordinate along `axis` at which the wall has the other
 * one, or comes nearest to that. False if there are several. */
static bool
snap_to_contour(const struct geometry *geometry, const struct wall *wall, size_t axis,
                double *position)
{
  const struct mesh *mesh = geometry->mesh;
  const struct side *side = &mesh->sides[wall->side];
  const size_t known = 1 - axis;
  double min_miss = HUGE_VAL;
  double low = HUGE_VAL;
  double high = -HUGE_VAL;
  for (size_t i = side->first_face; i < side->first_face + side->face_count; i++) {
    const double *a = mesh->cells.vertices[mesh->boundary_faces[i].vertices[0]];
    const double *b = mesh->cells.vertices[mesh->boundary_faces[i].vertices[1]];
    const double nearest =
        clamp(position[known], real_min(a[known], b[known]), real_max(a[known], b[known]));
    const double fraction =
        a[known] == b[known] ? 0.5 : (nearest - a[known]) / (b[known] - a[known]);
    const double crossing = a[axis] + fraction * (b[axis] - a[axis]);
    if (fabs(nearest - position[known]) < min_miss) {
      min_miss = fabs(nearest - position[known]);
      position[axis] = crossing;
    }
    if (nearest == position[known]) {
      low = real_min(low, crossing);
      high = real_max(high, crossing);
    }
  }
  return high - low <= geometry_rounding(geometry, axis);
}

static bool
complete_on_contour(const struct compare_settings *own, const struct geometry *geometry,
                    const struct wall *wall, double *position, molrad_error *error)
{
  for (size_t axis = 0; wall && axis < geometry->shape->axes; axis++)
    if (isnan(position[axis]) && !snap_to_contour(geometry, wall, axis, position))
      return setting_fail(&own->self, error,
                          "the values have no %s, and the wall has several at %s = %g m",
                          geometry->shape->coordinates[axis],
                          geometry->shape->coordinates[1 - axis], position[1 - axis]);
  return true;
}

static bool
create_observation(struct files *files, const struct problem *problem,
                   const struct compare_settings *own, struct observation *observation,
                   molrad_error *error)
{
  const struct geometry *geometry = problem->geometry;
  size_t wall = 0;
  struct dataset dataset = {0};
  double fixed[MAX_AXES] = {0};
  if (own->wall.given && !setting_choose(&own->wall, wall_name, &problem->walls, &wall, error))
    return false;
  observation->name = own->self.text;
  observation->wall = own->wall.given ? &problem->walls.list[wall] : NULL;
  if (!choose_quantity(own, geometry->shape, observation, error) ||
      !read_values(files, own, observation, &dataset, error) ||
      !find_fixed_position(own, geometry, observation->wall, &dataset, fixed, error) ||
      !(observation->points =
            arena_alloc(files->arena, dataset.count, sizeof *observation->points, error)))
    return false;
  observation->values = dataset.values[0];
  size_t outside = 0;
  for (size_t row = 0; row < dataset.count; row++) {
    struct probe *point = &observation->points[observation->count];
    for (size_t axis = 0; axis < geometry->shape->axes; axis++)
      point->position[axis] =
          dataset.coordinates[axis] ? dataset.coordinates[axis][row] : fixed[axis];
    if (!complete_on_contour(own, geometry, observation->wall, point->position, error))
      return false;
    const bool inside =
        (observation->wall
             ? geometry_snap_to_side(geometry, observation->wall->side, point->position)
             : geometry_snap_inside(geometry, point->position))
            .near;
    outside += !inside;
    if (!inside || isnan(dataset.values[0][row]))
      continue;
    if (!problem_place_probe(problem, observation->wall, point, error))
      return point->wall && point->wall->type == WALL_PERIODIC ? setting_blame(&own->wall, error)
                                                               : false;
    observation->values[observation->count++] = dataset.values[0][row];
  }
  const bool off_wall = observation->wall && geometry->mesh;
  if (!observation->count)
    return setting_fail(&own->self, error,
                        "none of the points lies %s; check their units and offset",
                        off_wall ? "on the wall" : "inside the enclosure");
  if (!probe_warn_of_baffle(&own->self, geometry, observation->wall, files->warnings, error))
    return false;
  return !outside ||
         add_warning(files->warnings, error, "%s: %zu of the points lie %s, and are left out",
                     own->self.origin.name, outside,
                     off_wall ? "off the wall" : "outside the enclosure");
}

bool
comparison_keys_read(struct files *files, const struct settings *settings, struct problem *problem,
                     molrad_error *error)
{
  problem->observation_count = settings->comparison_count;
  problem->observations =
      arena_alloc(files->arena, settings->comparison_count, sizeof *problem->observations, error);
  for (size_t i = 0; problem->observations && i < settings->comparison_count; i++)
    if (!create_observation(files, problem, &settings->comparisons[i], &problem->observations[i],
                            error))
      return false;
  return problem->observations != NULL;
}
