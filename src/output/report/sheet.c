#include "output/report/sheet.h"

/* A solid box has many maps, which share the room in the report. */
enum { MOST_SOLID_SAMPLES = 48 };

/* A cylinder lies on its side. */
static void
choose_axes(const struct results *results, size_t normal, struct sheet *sheet)
{
  const bool cylinder = results->shape->kind == SHAPE_CYLINDER;
  sheet->axes[0] = cylinder || normal == 0 ? 1 : 0;
  sheet->axes[1] = cylinder ? 0 : normal == 2 ? 1 : 2;
  sheet->range = EMPTY_RANGE;
}

/* Samples are evenly spaced in the grid's indices, and so follow its grading. */
static size_t
sampled_point(size_t sample, size_t samples, size_t points)
{
  return (sample * (points - 1) + (samples - 1) / 2) / (samples - 1);
}

void
sheet_of_field(const struct results *results, const char *quantity, size_t normal,
               struct sheet *sheet)
{
  const bool solid = results->shape->axes == MOST_AXES;
  const struct layer layer =
      solid ? layout_layer(results, normal, 0.5 * layout_length(results, normal))
            : (struct layer){0};
  const double *below = table_values(&results->field, quantity) + layer.row;
  const double *above = below + (solid ? layout_stride(results, normal) : 0);
  size_t points[2];
  size_t strides[2];
  size_t rows[2][MOST_SAMPLES] = {{0}};
  choose_axes(results, normal, sheet);
  for (size_t d = 0; d < 2; d++) {
    points[d] = results->points[sheet->axes[d]];
    strides[d] = layout_stride(results, sheet->axes[d]);
    sheet->counts[d] = fewer(points[d], solid ? MOST_SOLID_SAMPLES : MOST_SAMPLES);
    for (size_t i = 0; i < sheet->counts[d]; i++) {
      const size_t point = sampled_point(i, sheet->counts[d], points[d]);
      sheet->coordinates[d][i] = layout_coordinate(results, sheet->axes[d], point);
      rows[d][i] = point * strides[d];
    }
  }
  for (size_t i = 0; i < sheet->counts[0]; i++)
    for (size_t j = 0; j < sheet->counts[1]; j++) {
      const size_t row = rows[0][i] + rows[1][j];
      sheet->values[i][j] = below[row] + layer.weight * (above[row] - below[row]);
    }
  for (size_t i = 0; i < points[0]; i++)
    for (size_t j = 0; j < points[1]; j++) {
      const size_t row = i * strides[0] + j * strides[1];
      range_include(&sheet->range, below[row] + layer.weight * (above[row] - below[row]));
    }
}

/* The samples inside are means over bins of whole cells. Those on the rim repeat them, so that the
 * map reaches the wall's edges. */
static void
place_bins(const struct results *results, size_t d, struct sheet *sheet)
{
  const size_t axis = sheet->axes[d];
  const size_t cells = results->points[axis] - 1;
  const size_t bins = fewer(cells, MOST_SOLID_SAMPLES - 2);
  sheet->counts[d] = bins + 2;
  sheet->coordinates[d][0] = 0.0;
  for (size_t bin = 0; bin < bins; bin++)
    sheet->coordinates[d][bin + 1] =
        0.5 * (layout_coordinate(results, axis, divide_up(bin * cells, bins)) +
               layout_coordinate(results, axis, divide_up((bin + 1) * cells, bins)));
  sheet->coordinates[d][bins + 1] = layout_length(results, axis);
}

/* Without `values`, a face counts as 1 on a patch and 0 elsewhere. */
static void
average_faces(const struct results *results, const double *values, size_t side, struct sheet *sheet)
{
  const double *area = table_values(&results->wall_faces, "area");
  struct {
    double area, value;
  } sums[MOST_SOLID_SAMPLES][MOST_SOLID_SAMPLES] = {0};
  choose_axes(results, side / 2, sheet);
  place_bins(results, 0, sheet);
  place_bins(results, 1, sheet);
  for (size_t face = 0; face < results->wall_faces.row_count; face++) {
    if (face_wall(results, face)->side != side)
      continue;
    size_t at[2];
    for (size_t d = 0; d < 2; d++)
      at[d] = 1 + face_cell(results, face, sheet->axes[d]) * (sheet->counts[d] - 2) /
                      more(results->points[sheet->axes[d]] - 1, 1);
    const double value = values ? values[face] : wall_is_patch(results, face_wall(results, face));
    sums[at[0]][at[1]].area += area[face];
    sums[at[0]][at[1]].value += area[face] * value;
    range_include(&sheet->range, value);
  }
  for (size_t i = 0; i < sheet->counts[0]; i++)
    for (size_t j = 0; j < sheet->counts[1]; j++) {
      const size_t inner_i = fewer(more(i, 1), sheet->counts[0] - 2);
      const size_t inner_j = fewer(more(j, 1), sheet->counts[1] - 2);
      sheet->values[i][j] = sums[inner_i][inner_j].value / sums[inner_i][inner_j].area;
    }
}

void
sheet_of_side(const struct results *results, const char *quantity, size_t side, struct sheet *sheet)
{
  average_faces(results, table_values(&results->wall_faces, quantity), side, sheet);
}

void
sheet_of_patches(const struct results *results, size_t side, struct sheet *sheet)
{
  average_faces(results, NULL, side, sheet);
}
