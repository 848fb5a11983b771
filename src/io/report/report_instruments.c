#include "io/report/report_instruments.h"

#include "io/report/page.h"
#include "io/report/plot.h"
#include "io/report/spread.h"
#include "io/results/instrument_summary.h"

enum { IMAGE_SIDE = 396, BAR_GAP = 12 };

static void
write_sentence(FILE *file, const char *name, const char *sentence)
{
  markup(file, "<p>");
  markup_element(file, "b", name);
  markup(file, ": ");
  markup_text(file, sentence);
  markup(file, "</p>\n");
}

void
report_lines(FILE *file, const struct results *results)
{
  if (results->line_count)
    page_section(file, "Lines of probes", NULL);
  for (size_t i = 0; i < results->line_count; i++) {
    const struct line_reading *reading = &results->lines[i];
    const struct probe_line *line = &reading->line;
    const bool is_in_gas = probe_kind_of(&results->probes[line->first]) == PROBE_IN_GAS;
    struct plot plot = {label_format("Along %s", line->name),
                        {"Distance from its start", "m"},
                        .y = measure_of(is_in_gas ? "incident_radiation" : "incident_flux")};
    const double ends[] = {0.0, reading->distances[line->count - 1]};
    const double level[] = {line->threshold, line->threshold};
    plot_add(&plot, (struct series){SERIES_CURVE, .x = reading->distances, .y = reading->fluxes,
                                    .count = line->count});
    if (line->threshold > 0.0) {
      plot_add(&plot,
               (struct series){SERIES_CURVE, {"threshold"}, 1, .x = ends, .y = level, .count = 2});
      write_sentence(file, line->name, describe_threshold(results, reading).text);
    }
    plot_write(file, &plot);
  }
}

/* SHADES for a pixel without a value. */
static size_t
level_of(const struct scale *scale, double radiance)
{
  return isnan(radiance) ? SHADES
                         : (size_t)clamp(SHADES * scale_fraction(scale, radiance), 0.0, SHADES - 1);
}

/* One path for each colour, of the runs of pixels that have it. */
static void
write_pixels(FILE *file, const struct camera_image *image, const double *radiances,
             const struct colour_bar *bar)
{
  const struct scale *scale = &bar->scale;
  const size_t width = image->pixels[0];
  for (size_t level = 0; level < SHADES; level++) {
    markup(file, "<path stroke=\"#%06x\" d=\"", colour_of_level(bar, level));
    for (size_t row = 0; row < image->pixels[1]; row++)
      for (size_t first = 0, end = 0; first < width; first = end + 1) {
        for (end = first; end < width && level_of(scale, radiances[row * width + end]) == level;)
          end++;
        if (end > first)
          markup(file, "M%zu %zu.5h%zu", first, row, end - first);
      }
    markup(file, "\"/>\n");
  }
}

/* Images in the same band share their colours. */
static struct colour_bar
colours_of_band(const struct results *results, const double band[2])
{
  const double *radiances = result_table_values(&results->pixels, "radiance");
  struct spread spread = EMPTY_SPREAD;
  for (size_t i = 0; i < results->image_count; i++) {
    const struct camera_image *image = &results->images[i];
    if (image->band[0] == band[0] && image->band[1] == band[1])
      for (size_t pixel = 0; pixel < image->pixels[0] * image->pixels[1]; pixel++)
        spread_include(&spread, radiances[image->first_row + pixel]);
  }
  const struct measure measure = {"Radiance", "W/(m² sr)"};
  const double log_floor = spread_log_floor(&spread, RATIO_FOR_AXIS);
  const struct range from_zero = {0.0, range_magnitude(spread.range)};
  return (struct colour_bar){PALETTE_GLOW,
                             log_floor > 0.0
                                 ? scale_logarithmic(measure, spread.range, 9.0, log_floor)
                                 : scale_exact(measure, from_zero, 6.0),
                             spread.range};
}

static void
write_image(FILE *file, const struct camera_image *image, const double *radiances,
            const struct colour_bar *bar)
{
  const double pixel = IMAGE_SIDE / (double)size_max(image->pixels[0], image->pixels[1]);
  const double width = pixel * (double)image->pixels[0];
  const struct plot_frame frame = {0.5 * (FIGURE_WIDTH - width), TOP_MARGIN, width,
                                   .height = pixel * (double)image->pixels[1]};
  const double bar_top = frame.top + frame.height + BAR_GAP;
  svg_begin(file, &frame, FIGURE_WIDTH, bar_top + colour_bar_height(bar),
            label_format("Image of %s", image->name).text);
  markup(file,
         "<g transform=\"translate(%.1f %.1f) scale(%.4f)\" shape-rendering=\"crispEdges\">\n",
         frame.left, frame.top, pixel);
  write_pixels(file, image, radiances, bar);
  markup(file, "</g>\n");
  colour_bar_write(file, bar, 0.5 * FIGURE_WIDTH, bar_top);
  svg_end(file);
}

void
report_cameras(FILE *file, const struct results *results)
{
  if (results->image_count)
    page_section(file, "Cameras",
                 "cameras.csv has each pixel's radiance and brightness temperature.");
  for (size_t i = 0; i < results->image_count; i++) {
    const struct camera_image *image = &results->images[i];
    write_sentence(file, image->name, describe_image(image).text);
    const struct colour_bar bar = colours_of_band(results, image->band);
    write_image(file, image, result_table_values(&results->pixels, "radiance") + image->first_row,
                &bar);
  }
}
