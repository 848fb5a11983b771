#include "run/instruments.h"

#include <string.h>

#include "base/vector_algebra.h"
#include "post/probe_lines.h"
#include "post/spectrum.h"
#include "rte/rays/image.h"
#include "run/check.h"
#include "spectral/blackbody.h"
#include "spectral/model_choice.h"

#define PIXEL_ERROR 5.0 /* times check.standard_error */

/* Streams of random numbers, apart from those of the probes and walls. */
#define SPECTRUM_STREAMS ((uint64_t)1 << 40U)
#define CAMERA_STREAMS ((uint64_t)2 << 40U)

enum { COLUMN, ROW, RADIANCE, STANDARD_ERROR, TEMPERATURE, PIXEL_COLUMNS };

struct observing {
  struct arena *arena, work;
  const struct run *run;
  struct results *results;
  struct progress progress;
  struct tracer tracer;
  struct floors floors;
  size_t added_readings; /* between the probes of lines */
  molrad_error *error;
};

/* The probes come first, and then the cameras. */
static const struct probe *
sensor_at(const struct problem *problem, size_t index)
{
  return index < problem->probe_count ? &problem->probes[index]
                                      : &problem->cameras[index - problem->probe_count].sensor;
}

/* A gas without absorbers is the same in every model. */
static bool
choose_spectral_model(const struct run *run, const struct probe *sensor,
                      struct gas_options *options, molrad_error *error)
{
  const struct gas_model *model = gas_model_get(options->model);
  bool absorbs = false;
  for (size_t q = FIRST_SPECIES; q <= QUANTITY_SOOT; q++)
    absorbs |= run->enclosure.medium.max.of[q] > 0.0;
  options->is_default = false;
  if (model->band_of || model->element_band_of)
    return true;
  options->data = NULL;
  return (!absorbs && find_name(gas_model_name, NULL, "grouped-k", &options->model)) ||
         fail(error, MOLRAD_EINPUT,
              "%.200s has a band or a spectrum, but the %s model does not resolve the spectrum; "
              "take grouped-k or snbck",
              sensor->name, model->name);
}

bool
instruments_create_tracer(struct arena *arena, const struct run *run, struct progress *progress,
                          struct tracer *tracer, molrad_error *error)
{
  const struct problem *problem = &run->job.problem;
  const size_t count = problem->probe_count + problem->camera_count;
  double *ends = arena_alloc(arena, count, 2 * sizeof *ends, error);
  if (!ends)
    return false;
  struct gas_reference division = {.band_ends = ends};
  const struct probe *spectral = NULL;
  for (size_t i = 0; i < count; i++) {
    const struct probe *sensor = sensor_at(problem, i);
    spectral = sensor->has_spectrum || sensor->band[1] > 0.0 ? sensor : spectral;
    division.divides_clear_bands |= sensor->has_spectrum;
    for (size_t k = 0; k < 2; k++)
      ends[division.band_end_count++] = sensor->band[k];
  }
  if (!spectral)
    return run_tracer(arena, run, progress, tracer, error);
  struct gas_options options = problem->gas;
  const struct gas *gas =
      choose_spectral_model(run, spectral, &options, error)
          ? run_gas_for_rays(arena, run, options, CHECK_BY_MONTE_CARLO, &division, error)
          : NULL;
  return gas && run_tracer_in(arena, run, gas, progress, tracer, error);
}

static double
temperature_of(const struct probe *sensor, double radiance)
{
  return brightness_temperature(sensor->band[0], sensor->band[1] > 0.0 ? sensor->band[1] : HUGE_VAL,
                                M_PI * radiance);
}

void
radiometer_store(const struct probe *probe, const struct estimate *estimate,
                 struct probe_reading *reading)
{
  reading->incident_flux = estimate->value;
  reading->standard_error = estimate->standard_error;
  reading->radiance = estimate->value / (M_PI * pow(sin(probe->half_angle), 2.0));
  reading->brightness_temperature = temperature_of(probe, reading->radiance);
}

static struct random
stream(const struct observing *job, uint64_t number)
{
  return random_child((struct random){job->run->job.check.seed}, number);
}

static bool
read_radiometer(struct observing *job, size_t index)
{
  const struct probe *probe = &job->run->enclosure.probes[index];
  struct probe_reading *reading = &job->results->probes[index];
  struct estimate estimate;
  const struct target target = probe_target(job->run, index, reading, &job->floors,
                                            job->run->job.check.standard_error, &(double){0.0});
  if (!run_monte_carlo(job->run, &job->tracer, &target, index, &estimate, job->error) ||
      !warn_if_short(&target, &estimate, reading->name, job->results, job->error))
    return false;
  radiometer_store(probe, &estimate, reading);
  progress_finish_part(&job->progress);
  if (!probe->has_spectrum || estimate_is_void(&estimate))
    return true;
  struct arena work = {0};
  size_t count = 0;
  const struct band_flux *bands =
      sensor_spectrum_estimate(&work, &job->tracer, &target, stream(job, SPECTRUM_STREAMS + index),
                               estimate.value, &count, job->error);
  const bool done = bands && spectrum_append(job->arena, reading->name, bands, count,
                                             &job->results->spectrum, job->error);
  arena_release(&work);
  return done;
}

static bool
read_on_line(void *context, const struct probe_line *line, double share, double *flux)
{
  struct observing *job = context;
  const double *end = job->run->enclosure.probes[line->first + line->count - 1].position;
  struct target target =
      probe_target(job->run, line->first, &job->results->probes[line->first], &job->floors,
                   job->run->job.check.standard_error, &(double){0.0});
  double towards[MAX_AXES];
  for (size_t axis = 0; axis < MAX_AXES; axis++) {
    target.position[axis] += share * (end[axis] - target.position[axis]);
    towards[axis] = line->look_at[axis] - target.position[axis];
  }
  if (line->faces_point && make_unit(towards) > 0.0)
    memcpy(target.normal, towards, sizeof towards);
  struct estimate estimate;
  if (!run_monte_carlo(job->run, &job->tracer, &target,
                       job->results->probe_count + job->added_readings++, &estimate, job->error))
    return false;
  *flux = estimate.value;
  return true;
}

static bool
take_image(struct observing *job, size_t index, size_t first_row,
           double *const columns[PIXEL_COLUMNS])
{
  const struct camera *camera = &job->run->job.problem.cameras[index];
  const struct check_options *check = &job->run->job.check;
  const struct image_request request = {
      camera,           stream(job, CAMERA_STREAMS + index), PIXEL_ERROR * check->standard_error,
      check->max_paths, columns[RADIANCE] + first_row,       columns[STANDARD_ERROR] + first_row};
  struct camera_image *image = &job->results->images[index];
  *image = (struct camera_image){
      arena_printable(job->arena, camera->sensor.name, job->error),
      {camera->pixels[0], camera->pixels[1]},
      first_row,
      {camera->sensor.band[0], camera->sensor.band[1]},
      .view_angle = 360.0 / M_PI * atan(sqrt(inner_product(camera->right, camera->right)))};
  if (!image->name || !image_estimate(&job->tracer, &request, job->error))
    return false;
  const size_t count = camera->pixels[0] * camera->pixels[1];
  for (size_t i = 0, row = first_row; i < count; i++, row++) {
    const size_t above = i / camera->pixels[0];
    job->results->pixels.labels[row] = image->name;
    columns[COLUMN][row] = (double)(i % camera->pixels[0] + 1);
    columns[ROW][row] = (double)(above + 1);
    columns[TEMPERATURE][row] = temperature_of(&camera->sensor, columns[RADIANCE][row]);
    image->mean_radiance += columns[RADIANCE][row] / (double)count;
    image->peak_radiance = fmax(image->peak_radiance, columns[RADIANCE][row]);
    image->standard_error = fmax(image->standard_error, columns[STANDARD_ERROR][row]);
  }
  image->peak_temperature = temperature_of(&camera->sensor, image->peak_radiance);
  progress_finish_part(&job->progress);
  return !isnan(image->mean_radiance) ||
         add_warning(
             &job->results->warnings, job->error,
             "some pixels of the camera %.200s have no value, as their paths scatter too often",
             image->name);
}

static bool
take_images(struct observing *job)
{
  static const char *const names[] = {
      "column", "row", "radiance", "standard_error", "brightness_temperature", NULL};
  const struct problem *problem = &job->run->job.problem;
  struct results *results = job->results;
  double *columns[PIXEL_COLUMNS];
  results->pixels = (struct result_table){0};
  for (size_t i = 0; i < problem->camera_count; i++)
    results->pixels.row_count += problem->cameras[i].pixels[0] * problem->cameras[i].pixels[1];
  bool done = (results->images = arena_alloc(job->arena, problem->camera_count,
                                             sizeof *results->images, job->error)) &&
              result_table_add_labels(job->arena, &results->pixels, "camera", job->error) &&
              result_table_add_columns(job->arena, &results->pixels, names, columns, job->error);
  for (size_t i = 0, row = 0; done && i < problem->camera_count; i++) {
    done = take_image(job, i, row, columns);
    row += problem->cameras[i].pixels[0] * problem->cameras[i].pixels[1];
  }
  results->image_count = problem->camera_count;
  return done;
}

static bool
trace(struct observing *job)
{
  bool done =
      instruments_create_tracer(&job->work, job->run, &job->progress, &job->tracer, job->error) &&
      find_floors(job->run, job->results, &job->floors, job->error);
  for (size_t i = 0; done && i < job->results->probe_count; i++)
    done = !job->results->probes[i].is_radiometer || read_radiometer(job, i);
  return done && take_images(job);
}

bool
instruments_read(struct arena *arena, const struct run *run, struct observer observer,
                 struct results *results, molrad_error *error)
{
  struct observing job = {arena,
                          .run = run,
                          results,
                          {.observer = observer, .parts = run->job.problem.camera_count},
                          .error = error};
  for (size_t i = 0; i < results->probe_count; i++)
    job.progress.parts += results->probes[i].is_radiometer;
  const bool done = (!job.progress.parts || trace(&job)) &&
                    probe_lines_read(arena, &run->job.problem,
                                     (struct line_gauge){read_on_line, &job}, results, error);
  arena_release(&job.work);
  return done;
}
