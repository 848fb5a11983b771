#include "io/report/report_instruments.h"

#include "io/report/page.h"
#include "io/report/plot.h"
#include "io/report/svg.h"
#include "io/results/instrument_summary.h"

enum { LEVELS = 48, IMAGE_SIDE = 396, BAR_GAP = 12, BAR_HEIGHT = 12 };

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

/* From black through red and yellow to white, as a glowing body looks. */
static struct label
colour_of(size_t level)
{
  const double heat = 3.0 * (double)level / (LEVELS - 1);
  return label_format("#%02x%02x%02x", (unsigned)(255.0 * clamp(heat, 0.0, 1.0)),
                      (unsigned)(255.0 * clamp(heat - 1.0, 0.0, 1.0)),
                      (unsigned)(255.0 * clamp(heat - 2.0, 0.0, 1.0)));
}

/* LEVELS for a pixel without a value. */
static size_t
level_of(const struct scale *scale, double radiance)
{
  return isnan(radiance) ? LEVELS
                         : (size_t)clamp(LEVELS * scale_fraction(scale, radiance), 0.0, LEVELS - 1);
}

/* One path for each colour, of the runs of pixels that have it. */
static void
write_pixels(FILE *file, const struct camera_image *image, const double *radiances,
             const struct scale *scale)
{
  const size_t width = image->pixels[0];
  for (size_t level = 0; level < LEVELS; level++) {
    markup(file, "<path stroke=\"%s\" d=\"", colour_of(level).text);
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

static void
write_image(FILE *file, const struct camera_image *image, const double *radiances)
{
  const double pixel = IMAGE_SIDE / (double)size_max(image->pixels[0], image->pixels[1]);
  const double width = pixel * (double)image->pixels[0];
  const struct plot_frame frame = {0.5 * (FIGURE_WIDTH - width), TOP_MARGIN, width,
                                   .height = pixel * (double)image->pixels[1]};
  const struct plot_frame bar = {0.5 * (FIGURE_WIDTH - IMAGE_SIDE),
                                 frame.top + frame.height + BAR_GAP, IMAGE_SIDE, BAR_HEIGHT,
                                 .x = scale_exact((struct measure){"Radiance", "W/(m² sr)"},
                                                  (struct range){0.0, image->peak_radiance}, 6.0)};
  svg_begin(file, &frame, FIGURE_WIDTH, bar.top + BAR_HEIGHT + AXIS_HEIGHT,
            label_format("Image of %s", image->name).text);
  markup(file,
         "<g transform=\"translate(%.1f %.1f) scale(%.4f)\" shape-rendering=\"crispEdges\">\n",
         frame.left, frame.top, pixel);
  write_pixels(file, image, radiances, &bar.x);
  markup(file, "</g>\n");
  /* Each colour lies over the last, so that no seam shows between them. */
  for (size_t level = 0; level < LEVELS; level++) {
    const double left = bar.left + bar.width * (double)level / LEVELS;
    markup(file, "<path d=\"M%.1f %.1fH%.1fv%dH%.1fz\" fill=\"%s\"/>\n", left, bar.top,
           bar.left + bar.width, BAR_HEIGHT, left, colour_of(level).text);
  }
  markup(file, "<path d=\"M%.1f %.1fh%.1fv%dH%.1fz\" fill=\"none\" stroke=\"" INK "\"/>\n",
         bar.left, bar.top, bar.width, BAR_HEIGHT, bar.left);
  svg_lower_axis(file, &bar, 1);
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
    write_image(file, image, result_table_values(&results->pixels, "radiance") + image->first_row);
  }
}
