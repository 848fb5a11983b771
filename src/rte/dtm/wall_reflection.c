#include "rte/dtm/wall_reflection.h"

#include <string.h>

/* Makes a face's values sum to 1, unless all are 0. Returns their sum. */
static double
normalise(const struct dtm_face *face, double *values)
{
  double sum = 0.0;
  for (size_t k = 0; k < face->point_count; k++)
    sum += values[face->first_point + k];
  for (size_t k = 0; sum > 0.0 && k < face->point_count; k++)
    values[face->first_point + k] /= sum;
  return sum;
}

bool
dtm_find_reflectivity(struct dtm_plan *plan)
{
  const struct space *space = plan->space;
  memset(plan->point_shares, 0, space->wall_point_count * sizeof(double));
  memset(plan->absorbing_shares, 0, space->wall_point_count * sizeof(double));
  for (const struct wall_corner *c = space->corners; c < space->corners + space->corner_count;
       c++) {
    plan->point_shares[c->point] += c->area;
    plan->absorbing_shares[c->point] += c->area * c->state.emissivity;
  }
  bool reflects = false;
  for (size_t s = 0; s < plan->paths.face_count; s++) {
    const struct dtm_face *face = &plan->paths.faces[s];
    const double area = normalise(face, plan->point_shares);
    const double absorbing = normalise(face, plan->absorbing_shares);
    plan->reflectivity[s] = face->area > 0.0 ? 1.0 - absorbing / area : 0.0;
    reflects |= plan->reflectivity[s] > 0.0;
    if (absorbing == 0.0)
      memcpy(plan->absorbing_shares + face->first_point, plan->point_shares + face->first_point,
             face->point_count * sizeof(double));
  }
  return reflects;
}

/* Equation 19 of Coelho and Carvalho (1997), for one gas. */
static void
correct_globally(struct dtm_worker *worker, size_t gas, const double *radiosities,
                 const double *about)
{
  const struct dtm_paths *paths = &worker->plan->paths;
  const size_t width = worker->plan->width;
  double sent = 0.0, carried = 0.0, sent_about = 0.0, carried_about = 0.0;
  for (size_t s = 0, i = gas; s < paths->face_count; s++, i += width) {
    sent += paths->faces[s].area * radiosities[i];
    carried += paths->faces[s].represented_area * radiosities[i];
    sent_about += paths->faces[s].area * about[i];
    carried_about += paths->faces[s].represented_area * about[i];
  }
  const double factor = carried_about > 0.0 ? sent_about / carried_about : 1.0;
  const double change = carried_about > 0.0 ? (sent - factor * carried) / carried_about : 0.0;
  for (size_t s = 0, i = gas; s < paths->face_count; s++, i += width)
    worker->leaving[i] = factor * radiosities[i] + change * about[i];
}

void
dtm_correct_radiosities(struct dtm_worker *worker, const double *radiosities)
{
  const struct dtm_plan *plan = worker->plan;
  const enum correction correction = plan->options->correction;
  for (size_t gas = 0; correction == CORRECTION_GLOBAL && gas < plan->width; gas++)
    correct_globally(worker, gas, radiosities, worker->radiosities);
  for (size_t s = 0; correction != CORRECTION_GLOBAL && s < plan->paths.face_count; s++) {
    const struct dtm_face *face = &plan->paths.faces[s];
    const double factor = /* their equation 21 */
        correction == CORRECTION_LOCAL && face->area > 0.0 ? face->area / face->represented_area
                                                           : 1.0;
    for (size_t i = s * plan->width; i < (s + 1) * plan->width; i++)
      worker->leaving[i] = factor * radiosities[i];
  }
}

void
dtm_reflect(const struct dtm_worker *worker, bool emits, double *radiosities)
{
  const struct dtm_plan *plan = worker->plan;
  for (size_t face = 0, i = 0; face < plan->paths.face_count; face++)
    for (size_t gas = 0; gas < plan->width; gas++, i++) {
      const double arriving =
          worker->arriving[i] + (emits && plan->separates_gas ? worker->from_gas[i] : 0.0);
      radiosities[i] = (emits ? worker->emitted[i] : 0.0) + plan->reflectivity[face] * arriving;
    }
}
