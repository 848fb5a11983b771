#include "energy/panel_schemes.h"

#include <string.h>

#define MAX_PECLET 500.0  /* past which the exponential is a step anyway */
#define MIN_PECLET 1e-12  /* below which it is a straight line */
#define MAX_OVERSHOOT 0.5 /* the most negative weight of a corner on a panel */

/* W/K through each panel, with the velocity in its middle. */
static void
find_flows(const struct triangle *triangle, const struct corner_gas *gas, double flows[3])
{
  for (size_t panel = 0; panel < 3; panel++) {
    flows[panel] = 0.0;
    for (size_t i = 0; i < 3; i++) {
      const double *zero = triangle->corners[next_corner(i, 1)];
      const double *middle = triangle->middles[panel];
      flows[panel] += plane_dot(triangle->gradients[i],
                                (const double[]){middle[0] - zero[0], middle[1] - zero[1]}) *
                      plane_dot(gas->carried[i], triangle->areas[panel]);
    }
  }
}

/* Of each corner's temperature in that of a panel. */
struct weights {
  double of[3];
};

static struct triangle_transfer
assemble(const struct triangle *triangle, const double flows[3], const struct weights weights[3])
{
  struct triangle_transfer transfer = {0};
  memcpy(transfer.vertices, triangle->vertices, sizeof transfer.vertices);
  for (size_t panel = 0; panel < 3; panel++)
    for (size_t side = 1; side <= 2; side++) {
      const size_t corner = next_corner(panel, side);
      const double outflow = side == 1 ? flows[panel] : -flows[panel];
      for (size_t i = 0; i < 3; i++)
        transfer.matrix[corner][i] += outflow * (weights[panel].of[i] - (i == corner));
    }
  return transfer;
}

/* Equations 31 and 32: a panel passes on what enters its upwind corner through the other panel, and
 * takes the rest from that corner. Three steps lead back to the first panel, so normalising what
 * they gather solves the system. */
static struct weights
skew_weights(const double flows[3], size_t panel)
{
  struct weights weights = {0};
  double left = 1.0;
  for (size_t step = 0; step < 3; step++) {
    const size_t upwind = next_corner(panel, flows[panel] > 0.0 ? 1 : 2);
    const size_t feeding = 3 - panel - upwind;
    const double passed =
        flows[panel] != 0.0 ? clamp(flows[feeding] / flows[panel], 0.0, 1.0) : 0.0;
    weights.of[upwind] += left * (1.0 - passed);
    left *= passed;
    panel = feeding;
  }
  const double sum = weights.of[0] + weights.of[1] + weights.of[2];
  for (size_t i = 0; i < 3; i++) /* a perfect vortex carries the same through all panels */
    weights.of[i] = sum > 0.0 ? weights.of[i] / sum : 1.0 / 3.0;
  return weights;
}

struct triangle_transfer
transfer_by_skew_upwind(const struct triangle *triangle, const struct corner_gas *gas)
{
  double flows[3];
  find_flows(triangle, gas, flows);
  return assemble(triangle, flows,
                  (const struct weights[]){skew_weights(flows, 0), skew_weights(flows, 1),
                                           skew_weights(flows, 2)});
}

/* Coordinates in which the temperature is linear: equations 19 and 20, up to a scale and a shift
 * that keep the exponential from overflowing. */
struct flow_frame {
  double along[2];
  double end, length; /* of the triangle, along the flow */
  double peclet;
};

static struct flow_frame
frame_of(const struct triangle *triangle, const struct corner_gas *gas)
{
  double sum[2] = {0};
  double conductivity = 0.0;
  for (size_t i = 0; i < 3; i++) {
    add_into(sum, gas->carried[i], 2);
    conductivity += gas->conductivity[i];
  }
  const double speed = hypot(sum[0], sum[1]);
  struct flow_frame frame = {
      {speed > 0.0 ? sum[0] / speed : 1.0, speed > 0.0 ? sum[1] / speed : 0.0}, .end = -HUGE_VAL};
  double start = HUGE_VAL;
  for (size_t i = 0; i < 3; i++) {
    start = real_min(start, plane_dot(frame.along, triangle->corners[i]));
    frame.end = real_max(frame.end, plane_dot(frame.along, triangle->corners[i]));
  }
  frame.length = frame.end - start;
  frame.peclet = conductivity > 0.0
                     ? clamp(speed * frame.length / conductivity, MIN_PECLET, MAX_PECLET)
                     : MAX_PECLET;
  return frame;
}

double
triangle_peclet(const struct triangle *triangle, const struct corner_gas *gas)
{
  return frame_of(triangle, gas).peclet;
}

static void
transform(const struct flow_frame *frame, const double *point, double image[2])
{
  image[0] = expm1(frame->peclet * (plane_dot(frame->along, point) - frame->end) / frame->length);
  image[1] = frame->along[0] * point[1] - frame->along[1] * point[0];
}

/* Equation 21. False if the weights overshoot, or the triangle's image is flat. */
static bool
oriented_weights(const struct triangle *triangle, const struct flow_frame *frame, size_t panel,
                 struct weights *weights)
{
  double middle[2];
  double corners[3][2];
  transform(frame, triangle->middles[panel], middle);
  for (size_t i = 0; i < 3; i++)
    transform(frame, triangle->corners[i], corners[i]);
  double sum = 0.0;
  for (size_t i = 0; i < 3; i++) {
    const double *from = corners[next_corner(i, 1)];
    const double *to = corners[next_corner(i, 2)];
    sum += weights->of[i] =
        (from[0] - middle[0]) * (to[1] - middle[1]) - (from[1] - middle[1]) * (to[0] - middle[0]);
  }
  bool sound = sum != 0.0;
  for (size_t i = 0; sound && i < 3; i++)
    sound = (weights->of[i] /= sum) >= -MAX_OVERSHOOT;
  return sound;
}

struct triangle_transfer
transfer_by_flow_oriented(const struct triangle *triangle, const struct corner_gas *gas)
{
  const struct flow_frame frame = frame_of(triangle, gas);
  struct weights weights[3];
  for (size_t panel = 0; panel < 3; panel++)
    if (!oriented_weights(triangle, &frame, panel, &weights[panel]))
      return transfer_by_skew_upwind(triangle, gas);
  double flows[3];
  find_flows(triangle, gas, flows);
  return assemble(triangle, flows, weights);
}
