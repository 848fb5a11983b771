/* Reads the points, cells and data arrays of all pieces of a VTU or VTP file. */
#include "io/meshes/vtu.h"

#include <math.h>
#include <string.h>

static bool
decode_points(const struct vtu *vtu, struct vtu_piece *piece)
{
  const struct mesh_reading *reading = vtu->reading;
  const struct vtu_array *array = vtu_find(vtu, piece, VTU_POINTS, NULL);
  if (!array || array->components != MAX_AXES)
    return mesh_fail_at(reading, piece->line,
                        "the piece needs an array in <Points>, with NumberOfComponents=\"3\"");
  piece->coordinates = vtu_decode_for(vtu, array, reading->scratch, piece->point_count, "points");
  if (!piece->coordinates)
    return false;
  piece->first_point = reading->file->point_count;
  for (size_t i = 0; i < MAX_AXES * piece->point_count; i++)
    if (!isfinite(piece->coordinates[i]))
      return mesh_fail(reading, "a coordinate of point %zu is not a finite number",
                       piece->first_point + i / MAX_AXES);
  reading->file->point_count += piece->point_count;
  return reading->file->point_count <= MAX_MESH_POINTS ||
         mesh_fail(reading, "it has more than the limit of %d points", MAX_MESH_POINTS);
}

static bool
read_points(const struct vtu *vtu)
{
  const struct mesh_reading *reading = vtu->reading;
  struct mesh_file *file = reading->file;
  for (size_t i = 0; i < vtu->piece_count; i++)
    if (vtu->pieces[i].point_count && !decode_points(vtu, &vtu->pieces[i]))
      return false;
  file->points =
      arena_alloc(reading->arena, file->point_count + 1, sizeof *file->points, reading->error);
  for (size_t i = 0; file->points && i < vtu->piece_count; i++) {
    const struct vtu_piece *piece = &vtu->pieces[i];
    if (piece->point_count)
      memcpy(file->points + piece->first_point, piece->coordinates,
             piece->point_count * sizeof *file->points);
  }
  return file->points != NULL;
}

static bool
read_cells(const struct vtu *vtu)
{
  bool read = true;
  for (size_t i = 0, first = 0; read && i < vtu->piece_count; i++) {
    struct vtu_piece *piece = &vtu->pieces[i];
    struct arena scratch = {0};
    piece->first_cell = first;
    first += piece->cell_count;
    read = !piece->cell_count || vtu_read_cells(vtu, piece, &scratch);
    arena_release(&scratch);
  }
  return read;
}

/* The arrays of one name in all pieces fill one array of the file. */
static bool
read_array(const struct vtu *vtu, const struct vtu_piece *piece, const struct vtu_array *array,
           struct arena *arena)
{
  const bool in_cells = array->part == VTU_CELL_DATA;
  const size_t count = in_cells ? piece->cell_count : piece->point_count;
  const size_t width = array->components;
  if (!count || (!in_cells && array->part != VTU_POINT_DATA))
    return true;
  const double *own = vtu_decode_for(vtu, array, arena, count, in_cells ? "cells" : "points");
  const struct mesh_data form = {array->name, in_cells, .components = width};
  const struct mesh_data *data = own ? mesh_data_like(vtu->reading, form) : NULL;
  bool differs = false;
  for (size_t i = 0; data && i < count; i++) {
    const size_t first = in_cells ? piece->first_elements[i] : piece->first_point + i;
    const size_t end = in_cells ? piece->first_elements[i + 1] : first + 1;
    for (size_t item = first; item < end; item++)
      for (size_t k = 0; k < width; k++) {
        double *value = &data->values[item * width + k];
        differs |= !isnan(*value) && *value != own[i * width + k];
        *value = own[i * width + k];
      }
  }
  return data && (!differs || add_warning(vtu->reading->warnings, vtu->reading->error,
                                          "%s: several arrays are called '%s', and their values "
                                          "differ; the last is read",
                                          vtu->reading->file->path, array->name));
}

static bool
read_data(const struct vtu *vtu)
{
  bool read = true;
  for (size_t i = 0; i < vtu->piece_count; i++)
    for (size_t k = vtu->pieces[i].first_array; read && k < vtu->pieces[i].end_array; k++) {
      struct arena scratch = {0};
      read = read_array(vtu, &vtu->pieces[i], &vtu->arrays[k], &scratch);
      arena_release(&scratch);
    }
  return read;
}

static bool
list_pieces(const struct vtu *vtu)
{
  struct mesh_reading *reading = vtu->reading;
  reading->piece_ends = arena_alloc(reading->arena, vtu->piece_count + 1,
                                    sizeof *reading->piece_ends, reading->error);
  for (size_t i = 0; reading->piece_ends && i < vtu->piece_count; i++)
    if (vtu->pieces[i].point_count)
      reading->piece_ends[reading->piece_count++] =
          vtu->pieces[i].first_point + vtu->pieces[i].point_count;
  return reading->piece_ends != NULL;
}

bool
vtu_read(struct mesh_reading *reading)
{
  struct vtu vtu = {.reading = reading};
  return vtu_outline(&vtu) && read_points(&vtu) && read_cells(&vtu) && read_data(&vtu) &&
         vtu_read_groups(&vtu) && list_pieces(&vtu);
}
