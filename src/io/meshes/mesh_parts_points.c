/* Finds the points that several parts of a mesh share. Parts may be rounded differently, so points
 * are sorted into cubic bins, and each is compared with those in the bins within its reach. */
#include <float.h>
#include <math.h>
#include <string.h>

#include "io/meshes/mesh_parts.h"
#include "mesh/vertex_sets.h"

#define TEXT_ROUNDING 1e-5 /* of the largest coordinate: what six digits can explain */
#define EDGE_SHARE 0.01    /* of the shortest edge nearby, so that no thin cell collapses */

enum { REACHES_PER_BIN = 16, MAX_BINS = 1 << 29 };

struct part_point {
  const double *position;
  double reach; /* how far another may lie along each axis; 0 if no element uses the point */
  uint32_t piece;
  uint32_t first; /* the earliest point at its place */
  uint32_t next;  /* in its bin, counted from 1 */
  bool is_shared; /* the place, by several pieces */
};

struct point_bins {
  struct part_point *points;
  size_t count;
  double width;
  struct vertex_sets bins;
  uint32_t *heads; /* of each bin, counted from 1 */
};

static double
distance(const double *a, const double *b)
{
  return real_max(fabs(a[0] - b[0]), real_max(fabs(a[1] - b[1]), fabs(a[2] - b[2])));
}

/* Of those that have a length. */
static double
shortest_in_ring(const struct mesh_file *file, const uint32_t *ring, size_t count)
{
  double shortest = HUGE_VAL;
  for (size_t i = 0, from = count - 1; i < count; from = i++) {
    const double length = distance(file->points[ring[from]], file->points[ring[i]]);
    if (length > 0.0 && length < shortest)
      shortest = length;
  }
  return shortest;
}

static double
shortest_edge(const struct mesh_file *file, const struct file_element *element)
{
  uint32_t corners[MAX_CELL_CORNERS];
  memcpy(corners, file->corners + element->first, element->corner_count * sizeof *corners);
  if (elements[element->type].dimensions < MAX_AXES)
    return shortest_in_ring(file, corners, element->corner_count);
  struct face_walk walk = face_walk_start(element->type, corners, element->corner_count,
                                          file_element_shell(file, element));
  double shortest = HUGE_VAL;
  while (walk.face < walk.face_count) {
    uint32_t ring[MAX_CELL_CORNERS];
    shortest = real_min(shortest, shortest_in_ring(file, ring, face_walk_next(&walk, ring)));
  }
  return shortest;
}

static void
describe_points(const struct mesh_part *part, uint32_t *piece, struct part_point *points)
{
  const struct mesh_file *file = &part->file;
  const size_t *end = part->piece_ends;
  for (size_t i = 0; i < file->point_count; i++) {
    for (; i == *end; end++)
      ++*piece;
    points[i] = (struct part_point){file->points[i], .piece = *piece};
  }
  ++*piece;
  for (size_t e = 0; e < file->element_count; e++) {
    const struct file_element *element = &file->elements[e];
    const double reach = real_max(EDGE_SHARE * shortest_edge(file, element), DBL_MIN);
    for (size_t i = 0; i < element->corner_count; i++) {
      struct part_point *point = &points[file->corners[element->first + i]];
      point->reach = point->reach > 0.0 ? real_min(point->reach, reach) : reach;
    }
  }
}

static void
size_bins(struct point_bins *bins)
{
  struct part_point *end = bins->points + bins->count;
  double largest = DBL_MIN;
  for (const struct part_point *point = bins->points; point < end; point++)
    if (point->reach > 0.0)
      largest = real_max(largest, distance(point->position, (const double[MAX_AXES]){0}));
  bins->width = real_max(largest / MAX_BINS * 4.0, DBL_MIN);
  for (struct part_point *point = bins->points; point < end; point++) {
    point->reach = real_min(point->reach, TEXT_ROUNDING * largest);
    bins->width = real_max(bins->width, REACHES_PER_BIN * point->reach);
  }
}

/* Each axis has a range of its own, as a set has no order. The origin lies within a bin. */
static uint32_t
bin_along(const struct point_bins *bins, size_t axis, double coordinate, double shift)
{
  return ((uint32_t)axis << 30U) +
         (uint32_t)(coordinate / bins->width + shift / bins->width + MAX_BINS + 0.37);
}

static uint32_t
find_in_bin(const struct point_bins *bins, const uint32_t *bin, const struct part_point *point)
{
  const uint32_t entry = vertex_sets_find(&bins->bins, bin, MAX_AXES);
  uint32_t found = entry == NO_ENTRY ? 0 : bins->heads[entry];
  for (; found; found = bins->points[found - 1].next) {
    const struct part_point *other = &bins->points[found - 1];
    if (distance(point->position, other->position) <= real_min(point->reach, other->reach))
      break;
  }
  return found;
}

static void
place_point(struct point_bins *bins, uint32_t index)
{
  struct part_point *point = &bins->points[index];
  uint32_t low[MAX_AXES], high[MAX_AXES], bin[MAX_AXES];
  for (size_t axis = 0; axis < MAX_AXES; axis++) {
    low[axis] = bin_along(bins, axis, point->position[axis], -point->reach);
    high[axis] = bin_along(bins, axis, point->position[axis], point->reach);
  }
  uint32_t found = 0;
  for (bin[0] = low[0]; !found && bin[0] <= high[0]; bin[0]++)
    for (bin[1] = low[1]; !found && bin[1] <= high[1]; bin[1]++)
      for (bin[2] = low[2]; !found && bin[2] <= high[2]; bin[2]++)
        found = find_in_bin(bins, bin, point);
  point->first = found ? found - 1 : index;
  if (found) {
    bins->points[point->first].is_shared |= bins->points[point->first].piece != point->piece;
    return;
  }
  for (size_t axis = 0; axis < MAX_AXES; axis++)
    bin[axis] = bin_along(bins, axis, point->position[axis], 0.0);
  uint32_t *head = &bins->heads[vertex_sets_add(&bins->bins, bin, MAX_AXES)];
  point->next = *head;
  *head = index + 1;
}

/* Points that only one piece repeats stay apart, as they do in a file of one piece. */
static bool
number_points(const struct mesh_reading *reading, const struct point_bins *bins, bool merges_all,
              uint32_t *numbers)
{
  struct mesh_file *file = reading->file;
  file->points = arena_alloc(reading->arena, bins->count + 1, sizeof *file->points, reading->error);
  for (size_t i = 0; file->points && i < bins->count; i++) {
    const struct part_point *point = &bins->points[i];
    if (point->reach == 0.0) {
      numbers[i] = UNUSED_POINT;
    } else if (point->first != i && (merges_all || bins->points[point->first].is_shared)) {
      numbers[i] = numbers[point->first];
    } else {
      memcpy(file->points + file->point_count, point->position, sizeof *file->points);
      numbers[i] = (uint32_t)file->point_count++;
    }
  }
  return file->points != NULL;
}

const uint32_t *
mesh_parts_merge_points(struct mesh_reading *reading, const struct mesh_parts *parts)
{
  const struct mesh_part *last = &parts->list[parts->count - 1];
  const size_t count = last->first_point + last->file.point_count;
  molrad_error *error = reading->error;
  struct arena work = {0};
  struct point_bins bins = {arena_alloc(&work, count + 1, sizeof *bins.points, error), count,
                            .heads = arena_alloc(&work, count + 1, sizeof *bins.heads, error)};
  uint32_t *numbers = arena_alloc(reading->scratch, count + 1, sizeof *numbers, error);
  bool merged = bins.points && bins.heads && numbers &&
                vertex_sets_create(&work, count + 1, &bins.bins, error);
  if (merged) {
    uint32_t piece = 0;
    for (const struct mesh_part *part = parts->list; part <= last; part++)
      describe_points(part, &piece, bins.points + part->first_point);
    size_bins(&bins);
    for (uint32_t i = 0; i < count; i++)
      if (bins.points[i].reach > 0.0)
        place_point(&bins, i);
    merged = number_points(reading, &bins, parts->are_blocks, numbers);
  }
  arena_release(&work);
  return merged ? numbers : NULL;
}
