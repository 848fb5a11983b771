#include "io/report/raster.h"

/* A solid box has many maps, which share the room in the report. */
enum { MAX_SAMPLES = 80, MAX_SOLID_SAMPLES = 48 };

/* Samples are evenly spaced in the grid's indices, and so follow its grading. */
static size_t
sampled_point(size_t sample, size_t samples, size_t points)
{
  return (sample * (points - 1) + (samples - 1) / 2) / (samples - 1);
}

void
layers_of_field(const struct results *results, const char *quantity, const struct canvas *canvas,
                struct layers *layers)
{
  struct raster *raster = &layers->values;
  const size_t normal = 0 + 1 + 2 - canvas->axes[0] - canvas->axes[1];
  const bool solid = results->shape->axes == MAX_AXES;
  const struct layer layer =
      solid ? layout_layer(results, normal, layout_middle(results, normal)) : (struct layer){0};
  const double *below = result_table_values(&results->field, quantity) + layer.row;
  const double *above = below + (solid ? layout_stride(results, normal) : 0);
  size_t points[2];
  size_t strides[2];
  size_t rows[2][MAX_SAMPLES] = {{0}};
  raster->range = EMPTY_RANGE;
  for (size_t d = 0; d < 2; d++) {
    points[d] = results->points[canvas->axes[d]];
    strides[d] = layout_stride(results, canvas->axes[d]);
    raster->counts[d] = size_min(points[d], solid ? MAX_SOLID_SAMPLES : MAX_SAMPLES);
    for (size_t i = 0; i < raster->counts[d]; i++) {
      const size_t point = sampled_point(i, raster->counts[d], points[d]);
      raster->coordinates[d][i] = layout_coordinate(results, canvas->axes[d], point);
      rows[d][i] = point * strides[d];
    }
  }
  for (size_t i = 0; i < raster->counts[0]; i++)
    for (size_t j = 0; j < raster->counts[1]; j++) {
      const size_t row = rows[0][i] + rows[1][j];
      raster->values[i][j] = below[row] + layer.weight * (above[row] - below[row]);
    }
  for (size_t i = 0; i < points[0]; i++)
    for (size_t j = 0; j < points[1]; j++) {
      const size_t row = i * strides[0] + j * strides[1];
      range_include(&raster->range, below[row] + layer.weight * (above[row] - below[row]));
    }
}

/* The samples inside are means over bins of whole cells. Those on the rim repeat them, so that the
 * map reaches the wall's edges. */
static void
place_bins(const struct results *results, size_t d, size_t axis, struct raster *raster)
{
  const size_t cells = results->points[axis] - 1;
  const size_t bins = size_min(cells, MAX_SOLID_SAMPLES - 2);
  raster->counts[d] = bins + 2;
  raster->coordinates[d][0] = 0.0;
  for (size_t bin = 0; bin < bins; bin++)
    raster->coordinates[d][bin + 1] =
        0.5 * (layout_coordinate(results, axis, divide_up(bin * cells, bins)) +
               layout_coordinate(results, axis, divide_up((bin + 1) * cells, bins)));
  raster->coordinates[d][bins + 1] = layout_length(results, axis);
}

/* Without `values`, a face counts as 1 on a patch and 0 elsewhere. */
static void
average_faces(const struct results *results, const double *values, size_t side,
              const struct canvas *canvas, struct raster *raster)
{
  const double *area = result_table_values(&results->wall_faces, "area");
  struct {
    double area, value;
  } sums[MAX_SOLID_SAMPLES][MAX_SOLID_SAMPLES] = {0};
  raster->range = EMPTY_RANGE;
  place_bins(results, 0, canvas->axes[0], raster);
  place_bins(results, 1, canvas->axes[1], raster);
  for (size_t face = 0; face < results->wall_faces.row_count; face++) {
    if (face_wall(results, face)->side != side)
      continue;
    size_t at[2];
    for (size_t d = 0; d < 2; d++)
      at[d] = 1 + face_cell(results, face, canvas->axes[d]) * (raster->counts[d] - 2) /
                      size_max(results->points[canvas->axes[d]] - 1, 1);
    const double value = values ? values[face] : wall_is_patch(results, face_wall(results, face));
    sums[at[0]][at[1]].area += area[face];
    sums[at[0]][at[1]].value += area[face] * value;
    range_include(&raster->range, value);
  }
  for (size_t i = 0; i < raster->counts[0]; i++)
    for (size_t j = 0; j < raster->counts[1]; j++) {
      const size_t inner_i = size_min(size_max(i, 1), raster->counts[0] - 2);
      const size_t inner_j = size_min(size_max(j, 1), raster->counts[1] - 2);
      raster->values[i][j] = sums[inner_i][inner_j].value / sums[inner_i][inner_j].area;
    }
}

void
layers_of_side(const struct results *results, const char *quantity, size_t side,
               const struct canvas *canvas, struct layers *layers)
{
  average_faces(results, result_table_values(&results->wall_faces, quantity), side, canvas,
                &layers->values);
  average_faces(results, NULL, side, canvas, &layers->patches);
}
