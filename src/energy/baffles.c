#include "energy/baffles.h"

#include <stdlib.h>

static int
compare_corners(const void *first, const void *second)
{
  const struct baffle_corner *a = first;
  const struct baffle_corner *b = second;
  const size_t keys[2][3] = {{a->point, a->vertex, a->corner}, {b->point, b->vertex, b->corner}};
  size_t i = 0;
  while (i < 2 && keys[0][i] == keys[1][i])
    i++;
  return (keys[0][i] > keys[1][i]) - (keys[0][i] < keys[1][i]);
}

/* Counts the corners with this role, and lists them if there is a list. Free ones are grouped by
 * wall too. */
static size_t
list_corners(const struct heat_model *model, enum corner_role role, struct baffle_corner *list)
{
  const struct space *space = model->space;
  size_t count = 0;
  for (const struct wall_face *face = space->faces; face < space->faces + space->face_count;
       face++) {
    if (!space->geometry->sides[space->walls->list[face->wall].side].is_baffle)
      continue;
    for (size_t i = face->first_corner; i < face->first_corner + face->corner_count; i++) {
      const size_t vertex = space->corners[i].vertex;
      if (model->corners[i].role != role || model->corners[i].conduction_only ||
          !(space->corners[i].area > 0.0) || (role == CORNER_JOINED && is_fixed(model, vertex)))
        continue;
      const size_t point = space->geometry->mesh->file_points[vertex] * space->walls->count +
                           (role == CORNER_FREE ? face->wall : 0);
      if (list)
        list[count] = (struct baffle_corner){point, vertex, .corner = i};
      count++;
    }
  }
  if (list)
    qsort(list, count, sizeof *list, compare_corners);
  return count;
}

/* The end of the run of corners at one point. */
static size_t
point_end(const struct baffle_corner *list, size_t count, size_t first)
{
  size_t end = first;
  while (end < count && list[end].point == list[first].point)
    end++;
  return end;
}

/* The unknowns of free corners are numbered anew, as some fall away. */
static void
join_free_corners(struct heat_model *model, const struct baffle_corner *list, size_t count)
{
  const struct wall_corner *corners = model->space->corners;
  for (size_t i = 0; i < model->space->corner_count; i++)
    if (model->corners[i].role == CORNER_FREE)
      model->corners[i].unknown = SIZE_MAX;
  model->count = model->gas_count;
  for (size_t first = 0, end = 0; first < count; first = end, model->count++) {
    end = point_end(list, count, first);
    double area = 0.0;
    for (size_t i = first; i < end; i++)
      area += corners[list[i].corner].area;
    for (size_t i = first; i < end; i++) {
      model->corners[list[i].corner].unknown = model->count;
      model->corners[list[i].corner].weight = corners[list[i].corner].area / area;
    }
  }
  for (size_t i = 0; i < model->space->corner_count; i++)
    if (model->corners[i].unknown == SIZE_MAX)
      model->corners[i].unknown = model->count++;
}

/* A vertex's share goes with its heat capacity, so that the two sides warm alike. */
static void
weigh_vertices(const struct heat_model *model, struct baffle_corner *first,
               const struct baffle_corner *end)
{
  double total = 0.0;
  for (struct baffle_corner *own = first; own < end; own++) {
    for (const struct baffle_corner *other = first; other < end; other++)
      own->vertex_area +=
          other->vertex == own->vertex ? model->space->corners[other->corner].area : 0.0;
    if (own == first || own->vertex != own[-1].vertex)
      total += own->share = model->capacity[own->vertex] > 0.0 ? model->capacity[own->vertex]
                                                               : model->space->volume[own->vertex];
  }
  for (struct baffle_corner *own = first; own < end; own++)
    own->share /= total;
}

bool
baffles_join(struct arena *arena, struct heat_model *model, molrad_error *error)
{
  const size_t free_count = list_corners(model, CORNER_FREE, NULL);
  model->baffle_corner_count = list_corners(model, CORNER_JOINED, NULL);
  struct baffle_corner *list =
      arena_alloc(arena, size_max(free_count, model->baffle_corner_count), sizeof *list, error);
  if (!list)
    return false;
  if (free_count)
    join_free_corners(model, list, list_corners(model, CORNER_FREE, list));
  const size_t count = list_corners(model, CORNER_JOINED, list);
  for (size_t first = 0, end = 0; first < count; first = end)
    weigh_vertices(model, list + first, list + (end = point_end(list, count, first)));
  model->baffle_corners = list;
  return true;
}

void
baffles_average(const struct heat_model *model, double *values)
{
  const struct baffle_corner *list = model->baffle_corners;
  for (size_t first = 0, end = 0; first < model->baffle_corner_count; first = end) {
    end = point_end(list, model->baffle_corner_count, first);
    double mean = 0.0;
    for (size_t i = first; i < end; i++)
      mean += list[i].share * values[list[i].vertex];
    for (size_t i = first; i < end; i++)
      values[list[i].vertex] = mean;
  }
}

void
baffles_share_losses(const struct heat_model *model, double *losses)
{
  const struct baffle_corner *list = model->baffle_corners;
  for (size_t first = 0, end = 0; first < model->baffle_corner_count; first = end) {
    end = point_end(list, model->baffle_corner_count, first);
    double total = 0.0;
    for (size_t i = first; i < end; i++)
      total += list[i].share > 0.0 ? losses[list[i].vertex] : 0.0;
    double crossing = 0.0; /* W, from the latest vertex into the baffle */
    for (size_t i = first; i < end; i++) {
      if (list[i].share > 0.0) {
        crossing = list[i].share * total - losses[list[i].vertex];
        losses[list[i].vertex] += crossing;
      }
      model->space->corners[list[i].corner].conducted_flux += crossing / list[i].vertex_area;
    }
  }
}
