#include "io/report/mesh_raster.h"

#include <stdlib.h>

#include "io/results/folder.h"

/* Pixels between samples. Outlines need finer ones than colours do. */
enum { OUTLINE_STEP = 2, COLOUR_STEP = 4 };

/* A value for each pixel of a canvas, the first axis running fastest. */
struct picture {
  struct lattice lattice;
  size_t axes[2];
  int counts[2];
  double *values, *on_patch;
};

static bool
picture_create(const struct results *results, const struct canvas *canvas, struct picture *picture)
{
  static const size_t max[2] = {MAX_COLUMNS_OF_SAMPLES, MAX_ROWS_OF_SAMPLES};
  double middle[MAX_AXES] = {0};
  for (size_t axis = 0; axis < results->shape->axes; axis++)
    middle[axis] = layout_middle(results, axis);
  picture->lattice = lattice_at(middle);
  for (size_t d = 0; d < 2; d++) {
    const size_t steps = size_min((size_t)ceil(canvas->pixels[d] / COLOUR_STEP),
                                  (max[d] - 1) * OUTLINE_STEP / COLOUR_STEP);
    picture->axes[d] = canvas->axes[d];
    picture->counts[d] = (int)steps * COLOUR_STEP + 1;
    lattice_extend(&picture->lattice, canvas->axes[d], canvas->extents[d],
                   (size_t)picture->counts[d]);
  }
  const size_t size = lattice_size(&picture->lattice);
  picture->values = writer_calloc(2 * size, sizeof(double));
  picture->on_patch = picture->values ? picture->values + size : NULL;
  return picture->values != NULL;
}

/* Beyond the picture, its rim goes on. */
static size_t
pixel_at(const struct picture *picture, int i, int j)
{
  return (size_t)clamp(i, 0, picture->counts[0] - 1) +
         (size_t)clamp(j, 0, picture->counts[1] - 1) * (size_t)picture->counts[0];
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

enum layer_kind { LAYER_VALUES, LAYER_BLANK, LAYER_PATCHES };

static void
reduce(const struct picture *picture, enum layer_kind kind, struct raster *raster)
{
  const size_t step = kind == LAYER_VALUES ? COLOUR_STEP : OUTLINE_STEP;
  raster->range = EMPTY_RANGE;
  for (size_t d = 0; d < 2; d++) {
    raster->counts[d] = (size_t)picture->counts[d] / step + 1;
    for (size_t i = 0; i < raster->counts[d]; i++)
      raster->coordinates[d][i] = lattice_coordinate(&picture->lattice, picture->axes[d], i * step);
  }
  for (size_t i = 0; i < raster->counts[0]; i++)
    for (size_t j = 0; j < raster->counts[1]; j++) {
      const int across = (int)(i * step);
      const int up = (int)(j * step);
      raster->values[i][j] = kind == LAYER_VALUES
                                 ? colour_at(picture, across, up)
                                 : share_at(picture, across, up, kind == LAYER_PATCHES);
      range_include(&raster->range, raster->values[i][j]);
    }
}

static void
finish_layers(struct picture *picture, struct layers *layers)
{
  reduce(picture, LAYER_VALUES, &layers->values);
  reduce(picture, LAYER_BLANK, &layers->blank);
  reduce(picture, LAYER_PATCHES, &layers->patches);
  for (size_t i = 0; i < lattice_size(&picture->lattice); i++)
    range_include(&layers->values.range, picture->values[i]);
}

bool
layers_of_cut(const struct results *results, const char *quantity, const struct canvas *canvas,
              struct layers *layers)
{
  struct picture picture;
  if (!picture_create(results, canvas, &picture))
    return false;
  lattice_sample_gas(&picture.lattice, results, result_table_values(&results->field, quantity),
                     picture.values);
  finish_layers(&picture, layers);
  free(picture.values);
  return true;
}

bool
layers_of_view(const struct results *results, const char *quantity, struct view view,
               const struct canvas *canvas, struct layers *layers)
{
  struct picture picture;
  const bool done = picture_create(results, canvas, &picture) &&
                    lattice_sample_wall(&picture.lattice, results,
                                        result_table_values(&results->wall_faces, quantity), view,
                                        picture.values, picture.on_patch);
  if (done)
    finish_layers(&picture, layers);
  free(picture.values);
  return done;
}
