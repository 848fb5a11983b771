/* What the summaries say of lines of probes and of cameras. */
#ifndef MOLRAD_IO_RESULTS_INSTRUMENT_SUMMARY_H
#define MOLRAD_IO_RESULTS_INSTRUMENT_SUMMARY_H

#include "io/results/json.h"
#include "post/results.h"

struct instrument_sentence {
  char text[256];
};

/* These two follow the name. The first is empty for a line without a threshold. */
struct instrument_sentence describe_threshold(const struct results *results,
                                              const struct line_reading *reading);
struct instrument_sentence describe_image(const struct camera_image *image);

void instrument_summary_write(struct text *text, const struct results *results);

/* Takes over the summary, as json_with_member does. */
json_t *instrument_summary_add(json_t *summary, const struct results *results);

#endif
