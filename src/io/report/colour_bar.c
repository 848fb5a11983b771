#include "io/report/colour_bar.h"

enum { BAR_WIDTH = 360, BAR_HEIGHT = 12, BAR_CAP = 12, ANCHORS = 7 };

/* In sRGB. Lightness rises steadily along all but the last, and falls alike to both its ends. */
static const double sequential[ANCHORS][3] = {{24, 14, 60},   {88, 24, 110},  {152, 42, 102},
                                              {208, 74, 68},  {242, 130, 36}, {250, 192, 62},
                                              {252, 246, 180}};
static const double glow[ANCHORS][3] = {{0, 0, 0},      {128, 0, 0},   {255, 0, 0},
                                        {255, 128, 0},  {255, 255, 0}, {255, 255, 128},
                                        {255, 255, 255}};
static const double for_curves[ANCHORS][3] = {{40, 10, 80},   {50, 60, 160}, {20, 115, 175},
                                              {10, 150, 135}, {90, 175, 60}, {190, 175, 20},
                                              {250, 165, 30}};
static const double diverging[ANCHORS][3] = {{24, 68, 130},   {72, 136, 190},  {166, 200, 226},
                                             {248, 247, 245}, {242, 182, 154}, {208, 102, 78},
                                             {138, 22, 38}};

static unsigned
blend(const double (*anchors)[3], double fraction)
{
  const double place = clamp(fraction, 0.0, 1.0) * (ANCHORS - 1);
  const size_t below = size_min((size_t)place, ANCHORS - 2);
  unsigned colour = 0;
  for (size_t channel = 0; channel < 3; channel++) {
    const double rise = anchors[below + 1][channel] - anchors[below][channel];
    colour = colour << 8U | (unsigned)(anchors[below][channel] + (place - (double)below) * rise);
  }
  return colour;
}

static unsigned
colour_at(const struct colour_bar *bar, double fraction)
{
  if (bar->palette != PALETTE_BANDS)
    return blend(bar->palette == PALETTE_GLOW ? glow : for_curves, fraction);
  if (bar->scale.range.low >= 0.0)
    return blend(sequential, fraction);
  const double zero = scale_fraction(&bar->scale, 0.0);
  const double share = (fraction - zero) / real_max(zero, 1.0 - zero);
  /* The bands beside zero keep clear of white, so that the sign can be told. */
  return blend(diverging, 0.5 + 0.5 * (copysign(0.1, share) + 0.9 * share));
}

/* The fraction of the bar at which a level starts. */
static double
start_of_level(const struct colour_bar *bar, size_t level)
{
  return bar->palette == PALETTE_BANDS ? scale_fraction(&bar->scale, scale_tick(&bar->scale, level))
                                       : (double)level / SHADES;
}

unsigned
colour_of_level(const struct colour_bar *bar, size_t level)
{
  return colour_at(bar, 0.5 * (start_of_level(bar, level) + start_of_level(bar, level + 1)));
}

unsigned
colour_of_value(const struct colour_bar *bar, double value)
{
  return colour_at(bar, scale_fraction(&bar->scale, value));
}

/* Long numbers at its ends shorten it. */
static struct plot_frame
frame_of_bar(const struct colour_bar *bar, double centre, double top)
{
  const double width =
      real_min(BAR_WIDTH, FRAME_WIDTH + 2 * RIGHT_MARGIN - 4.0 - svg_widest_label(&bar->scale));
  return (struct plot_frame){centre - 0.5 * width, top, width, BAR_HEIGHT, .x = bar->scale};
}

double
colour_bar_height(const struct colour_bar *bar)
{
  const struct plot_frame frame = frame_of_bar(bar, 0.0, 0.0);
  return BAR_HEIGHT + svg_lower_axis_height(&frame);
}

void
colour_bar_write(FILE *file, const struct colour_bar *bar, double centre, double top)
{
  const struct plot_frame frame = frame_of_bar(bar, centre, top);
  const size_t levels = bar->palette == PALETTE_BANDS ? bar->scale.tick_count - 1 : SHADES;
  const double right = frame.left + frame.width;
  /* Each level lies over the last, so that no seam shows between them. */
  for (size_t level = 0; level < levels; level++) {
    const double left = frame.left + frame.width * start_of_level(bar, level);
    markup(file, "<path d=\"M%.1f %.1fH%.1fv%dH%.1fz\" fill=\"#%06x\"/>\n", left, top, right,
           BAR_HEIGHT, left, colour_of_level(bar, level));
  }
  const int caps[2] = {scale_fraction(&bar->scale, bar->values.low) < -1e-4 ? -BAR_CAP : 0,
                       scale_fraction(&bar->scale, bar->values.high) > 1.0001 ? BAR_CAP : 0};
  for (size_t end = 0; end < 2; end++)
    if (caps[end])
      markup(file, "<path d=\"M%.1f %.1fl%d %d %d %dz\" fill=\"#%06x\" stroke=\"" INK "\"/>\n",
             end ? right : frame.left, top, caps[end], BAR_HEIGHT / 2, -caps[end], BAR_HEIGHT / 2,
             colour_of_level(bar, end ? levels - 1 : 0));
  markup(file, "<path d=\"M%.1f %.1fH%.1fv%dH%.1fz\" fill=\"none\" stroke=\"" INK "\"/>\n",
         frame.left, top, right, BAR_HEIGHT, frame.left);
  svg_lower_axis(file, &frame);
}
