/* The summaries' parts on the map of a result's sensitivity. They add nothing if there is none. */
#ifndef MOLRAD_IO_RESULTS_MAP_SUMMARY_H
#define MOLRAD_IO_RESULTS_MAP_SUMMARY_H

#include "io/report/markup.h"
#include "io/results/json.h"
#include "post/results.h"

/* Takes over the summary, as json_with_member does. */
json_t *map_summary_add(json_t *summary, const struct results *results);

void map_summary_write(struct text *text, const struct results *results, size_t name_width);

enum { MAP_SENTENCES = 4 };

/* What the text and the report both say of it. Those that do not apply are empty. */
void describe_map(const struct results *results, struct label sentences[MAP_SENTENCES]);

#endif
