#include "io/report/raster.h"

#include <stdlib.h>

#include "io/report/picture.h"
#include "io/results/folder.h"

/* Pixels between samples. Outlines need finer ones than colours do. */
enum { OUTLINE_STEP = 2, COLOUR_STEP = 4 };

/* Of a grid's points along an axis. A solid has many maps, so each gets fewer. */
enum { MAX_SAMPLES = 80, MAX_SOLID_SAMPLES = 48 };

static bool
picture_create(const struct canvas *canvas, struct picture *picture)
{
  static const size_t max[2] = {MAX_COLUMNS_OF_SAMPLES, MAX_ROWS_OF_SAMPLES};
  for (size_t d = 0; d < 2; d++) {
    const size_t steps = size_min((size_t)ceil(canvas->pixels[d] / COLOUR_STEP),
                                  (max[d] - 1) * OUTLINE_STEP / COLOUR_STEP);
    picture->axes[d] = canvas->axes[d];
    picture->pixels[d] = (struct axis_samples){canvas->extents[d], steps * COLOUR_STEP + 1, NULL};
  }
  picture->normal = 0 + 1 + 2 - canvas->axes[0] - canvas->axes[1];
  const size_t count = picture->pixels[0].count * picture->pixels[1].count;
  picture->values = writer_calloc(2 * count, sizeof(double));
  picture->on_patch = picture->values ? picture->values + count : NULL;
  return picture->values != NULL;
}

/* A pixel beyond the picture is taken from its rim. */
static size_t
pixel_at(const struct picture *picture, int i, int j)
{
  const size_t width = picture->pixels[0].count;
  return size_min(i < 0 ? 0 : (size_t)i, width - 1) +
         size_min(j < 0 ? 0 : (size_t)j, picture->pixels[1].count - 1) * width;
}

/* The value of the nearest pixel that has one, as far away as the next sample. */
static double
colour_at(const struct picture *picture, int i, int j)
{
  double value = picture->values[pixel_at(picture, i, j)];
  int nearest = isnan(value) ? INT32_MAX : 0;
  for (int di = -COLOUR_STEP - 1; nearest && di <= COLOUR_STEP + 1; di++)
    for (int dj = -COLOUR_STEP - 1; dj <= COLOUR_STEP + 1; dj++) {
      const double other = picture->values[pixel_at(picture, i + di, j + dj)];
      if (!isnan(other) && di * di + dj * dj < nearest) {
        nearest = di * di + dj * dj;
        value = other;
      }
    }
  return value;
}

/* A mean over 3 × 3 pixels, which smooths their steps. */
static double
share_at(const struct picture *picture, int i, int j, bool of_patches)
{
  double share = 0.0;
  for (int di = -1; di <= 1; di++)
    for (int dj = -1; dj <= 1; dj++) {
      const size_t pixel = pixel_at(picture, i + di, j + dj);
      share += of_patches ? picture->on_patch[pixel] : (double)(isnan(picture->values[pixel]) != 0);
    }
  return share / 9.0;
}

/* The layer stays empty if there is nothing to outline. */
static void
fill_shares(const struct picture *picture, bool of_patches, struct raster *raster)
{
  bool any = false;
  for (size_t i = 0; !any && i < picture->pixels[0].count * picture->pixels[1].count; i++)
    any = of_patches ? picture->on_patch[i] > 0.0 : isnan(picture->values[i]) != 0;
  for (size_t d = 0; any && d < 2; d++) {
    raster->counts[d] = picture->pixels[d].count / OUTLINE_STEP + 1;
    for (size_t i = 0; i < raster->counts[d]; i++)
      raster->coordinates[d][i] = sample_coordinate(&picture->pixels[d], i * OUTLINE_STEP);
  }
  for (size_t i = 0; i < raster->counts[0]; i++)
    for (size_t j = 0; j < raster->counts[1]; j++) {
      raster->values[i][j] =
          share_at(picture, (int)i * OUTLINE_STEP, (int)j * OUTLINE_STEP, of_patches);
      range_include(&raster->range, raster->values[i][j]);
    }
}

static struct axis_samples
colour_samples(const struct picture *picture, const struct results *results, size_t d)
{
  return samples_along(results, picture->axes[d], picture->pixels[d].range,
                       picture->pixels[d].count / COLOUR_STEP + 1);
}

/* A grid's points are thinned evenly by index, which keeps its grading. A wall is sampled evenly,
 * as the edges of its patches need not follow the grid. */
static void
place_samples(const struct picture *picture, const struct results *results, size_t d, bool on_wall,
              struct raster *raster)
{
  struct axis_samples all = colour_samples(picture, results, d);
  if (on_wall)
    all = (struct axis_samples){all.range, picture->pixels[d].count / COLOUR_STEP + 1, NULL};
  const size_t max = results->shape->axes == MAX_AXES ? MAX_SOLID_SAMPLES : MAX_SAMPLES;
  const size_t steps = (all.coordinates ? size_min(all.count, max) : all.count) - 1;
  raster->counts[d] = steps + 1;
  for (size_t i = 0; i <= steps; i++)
    raster->coordinates[d][i] =
        sample_coordinate(&all, (i * (all.count - 1) + steps / 2) / size_max(steps, 1));
}

static int
nearest_pixel(const struct picture *picture, size_t d, double coordinate)
{
  const struct range range = picture->pixels[d].range;
  return (int)lround((coordinate - range.low) / (range.high - range.low) *
                     (double)(picture->pixels[d].count - 1));
}

/* Samples `field` if there is one, and takes from the picture what that leaves. */
static void
fill_layers(const struct picture *picture, const struct results *results, const double *field,
            struct layers *layers)
{
  struct raster *raster = &layers->values;
  double position[MAX_AXES] = {0};
  if (picture->normal < results->shape->axes)
    position[picture->normal] = layout_middle(results, picture->normal);
  raster->range = EMPTY_RANGE;
  for (size_t d = 0; d < 2; d++)
    place_samples(picture, results, d, !field, raster);
  for (size_t i = 0; i < raster->counts[0]; i++)
    for (size_t j = 0; j < raster->counts[1]; j++) {
      const double x = position[picture->axes[0]] = raster->coordinates[0][i];
      const double y = position[picture->axes[1]] = raster->coordinates[1][j];
      const double value = field ? sample_field(results, field, position) : NAN;
      raster->values[i][j] = isnan(value) ? colour_at(picture, nearest_pixel(picture, 0, x),
                                                      nearest_pixel(picture, 1, y))
                                          : value;
      range_include(&raster->range, raster->values[i][j]);
    }
  for (size_t i = 0; i < picture->pixels[0].count * picture->pixels[1].count; i++)
    if (picture->values[i] < raster->range.low || picture->values[i] > raster->range.high)
      range_include(&raster->range, picture->values[i]);
  fill_shares(picture, false, &layers->blank);
  fill_shares(picture, true, &layers->patches);
}

/* Widens a cut's range by the values between its samples: in two dimensions those of all vertices,
 * and in a solid those of the points that place_samples left out. */
static void
include_unsampled(const struct picture *picture, const struct results *results, const double *field,
                  struct raster *raster)
{
  if (results->shape->axes < MAX_AXES) {
    for (size_t row = 0; row < results->field.row_count; row++)
      range_include(&raster->range, field[row]);
    return;
  }
  const struct axis_samples all[] = {colour_samples(picture, results, 0),
                                     colour_samples(picture, results, 1)};
  if (all[0].count == raster->counts[0] && all[1].count == raster->counts[1])
    return;
  double position[MAX_AXES] = {0};
  position[picture->normal] = layout_middle(results, picture->normal);
  for (size_t j = 0; j < all[1].count; j++)
    for (size_t i = 0; i < all[0].count; i++) {
      position[picture->axes[0]] = sample_coordinate(&all[0], i);
      position[picture->axes[1]] = sample_coordinate(&all[1], j);
      range_include(&raster->range, sample_field(results, field, position));
    }
}

bool
layers_of_cut(const struct results *results, const char *quantity, const struct canvas *canvas,
              struct layers *layers)
{
  const double *field = result_table_values(&results->field, quantity);
  struct picture picture;
  if (!picture_create(canvas, &picture))
    return false;
  picture_draw_cut(&picture, results, field);
  fill_layers(&picture, results, field, layers);
  include_unsampled(&picture, results, field, &layers->values);
  free(picture.values);
  return true;
}

bool
layers_of_view(const struct results *results, const char *quantity, struct view view,
               const struct canvas *canvas, struct layers *layers)
{
  struct picture picture;
  const bool done = picture_create(canvas, &picture) &&
                    picture_draw_view(&picture, results,
                                      result_table_values(&results->wall_faces, quantity), view);
  if (done)
    fill_layers(&picture, results, NULL, layers);
  free(picture.values);
  return done;
}
