#include "run/face_smoothing.h"

static bool
counts(const struct wall_face *face, size_t wall)
{
  return face->wall == wall && face->area > 0.0;
}

/* Weights of 1/area interpolate linearly on a graded grid. */
void
smooth_faces(const struct space *space, size_t wall, const double *values, struct node_mean *nodes,
             double *smoothed)
{
  const struct wall_face *end = space->faces + space->face_count;
  for (const struct wall_face *face = space->faces; face < end; face++)
    for (size_t i = 0; counts(face, wall) && i < face->corner_count; i++)
      nodes[space->corners[face->first_corner + i].node] = (struct node_mean){0};
  for (const struct wall_face *face = space->faces; face < end; face++)
    for (size_t i = 0; counts(face, wall) && i < face->corner_count; i++) {
      struct node_mean *node = &nodes[space->corners[face->first_corner + i].node];
      node->sum += values[face - space->faces] / face->area;
      node->weight += 1.0 / face->area;
      node->count++;
    }
  for (const struct wall_face *face = space->faces; face < end; face++) {
    double sum = 0.0;
    if (!counts(face, wall))
      continue;
    for (size_t i = 0; i < face->corner_count; i++) {
      const struct wall_corner *corner = &space->corners[face->first_corner + i];
      sum += corner->area * nodes[corner->node].sum / nodes[corner->node].weight;
    }
    smoothed[face - space->faces] = sum / face->area;
  }
}
