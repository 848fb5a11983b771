#include "io/report/fragment.h"

#include "io/report/markup.h"
#include "io/report/report.h"
#include "io/report/report_check.h"
#include "io/report/report_energy.h"
#include "io/report/report_figures.h"
#include "io/report/report_instruments.h"
#include "io/report/report_sensitivities.h"

/* Each rule holds only inside the element. Text takes the page's colours and tints are translucent,
 * so that a dark theme works; a figure brings its own white ground. */
static const char *const rules[] = {
    "h1{font-size:1.3em;margin:.4em 0}",
    "h2{font-size:1.1em;margin:1.2em 0 .3em}",
    "p{margin:.3em 0}",
    "summary{cursor:pointer;margin:.8em 0;font-weight:bold}",
    "svg{display:inline-block;max-width:100%;height:auto;margin:.2em;vertical-align:top}",
    ".table{overflow-x:auto;margin:.5em 0}",
    "table{border-collapse:collapse;margin:0;table-layout:auto;color:inherit}",
    "tr>*{padding:.2em .8em;text-align:left}",
    "tr>th{border-bottom:1px solid}",
    "tr>.number{text-align:right;font-variant-numeric:tabular-nums}",
    "td.number{white-space:nowrap}",
    ".total td{border-top:1px solid #8888}",
    ".note{opacity:.8;font-size:.9em}",
    ".warnings{background:#e69f0022;border-left:4px solid #e69f00;padding:.5em 1em .5em 2em}",
    ".failed{background:#e0303033;font-weight:bold}"};

/* The further classes keep MathJax from reading a user's dollar signs as a formula. */
static void
begin_fragment(FILE *file, const char *title)
{
  markup(file, "<div class=\"molrad tex2jax_ignore mathjax_ignore\">\n<style>\n");
  for (size_t i = 0; i < COUNT_OF(rules); i++)
    markup(file, "div.molrad %s\n", rules[i]);
  markup(file, "</style>\n");
  if (title)
    markup_element(file, "h1", title);
}

void
fragment_write(FILE *file, const void *results)
{
  const struct results *r = results;
  const bool is_slab = r->shape->axes == 1;
  begin_fragment(file, r->title);
  report_overview(file, r);
  report_derivatives(file, r);
  report_intervals(file, r);
  report_check(file, r);
  report_history(file, r);
  report_comparisons(file, r);
  report_maps(file, r);
  if (!is_slab)
    markup(file, "<details><summary>Wall fluxes and profiles</summary>\n");
  report_wall_fluxes(file, r);
  report_profiles(file, r);
  if (!is_slab)
    markup(file, "</details>\n");
  report_spectra(file, r);
  report_lines(file, r);
  report_cameras(file, r);
  markup(file, "</div>\n");
}

void
study_fragment_write(FILE *file, const void *study)
{
  const struct study_results *s = study;
  begin_fragment(file, s->title);
  study_report_sections(file, s, NULL);
  markup(file, "</div>\n");
}
