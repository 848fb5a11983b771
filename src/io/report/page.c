#include "io/report/page.h"

static const char style[] =
    "body{max-width:1000px;margin:2em auto;padding:0 1em;color:#222;background:#fff;"
    "font:15px/1.45 Helvetica,Arial,sans-serif;overflow-wrap:break-word}\n"
    "h1{font-size:1.7em;line-height:1.2;margin-bottom:.3em}\n"
    "h2{font-size:1.15em;margin:1.8em 0 .5em;padding-bottom:.2em;border-bottom:1px solid #ccc;"
    "break-after:avoid}\n"
    "svg{max-width:100%;height:auto;margin:.4em 0;vertical-align:top;break-inside:avoid}\n"
    ".table{overflow-x:auto;margin:.8em 0}\n"
    "table{border-collapse:collapse;border-block:1.5px solid #222;font-size:14px}\n"
    "th,td{padding:.22em .8em;text-align:left;vertical-align:top;max-width:32em}\n"
    "th{border-bottom:1px solid #222;vertical-align:bottom}\n"
    ".number{text-align:right;font-variant-numeric:tabular-nums}\n"
    "td.number,td.run{white-space:nowrap}\n"
    ".total td{border-top:1px solid #bbb}\n"
    ".note,footer{color:#555;font-size:14px;margin:.4em 0}\n"
    ".warnings{background:#fdf6e3;border-left:4px solid #e69f00;padding:.6em 1em .6em 2em}\n"
    ".failed{background:#fbe9e7;color:#8a1626}\n"
    "p.failed{padding:.6em 1em;font-weight:bold}\n"
    "pre{background:#f6f6f4;padding:1em;font-size:13px;white-space:pre-wrap}\n"
    "footer{margin-top:2.5em}\n";

void
page_begin(FILE *file, const char *title)
{
  title = title ? title : "Thermal radiation";
  markup(file, "<!DOCTYPE html>\n<html lang=\"en\">\n<head>\n<meta charset=\"utf-8\">\n"
               "<meta name=\"viewport\" content=\"width=device-width, initial-scale=1\">\n"
               "<meta http-equiv=\"Content-Security-Policy\" "
               "content=\"default-src 'none'; style-src 'unsafe-inline'\">\n");
  markup_element(file, "title", title);
  markup(file, "\n<style>\n%s</style>\n</head>\n<body>\n", style);
  markup_element(file, "h1", title);
  markup(file, "\n");
}

void
page_end(FILE *file)
{
  markup(file, "<footer>Written by molrad.</footer>\n</body>\n</html>\n");
}

void
page_section(FILE *file, const char *heading, const char *note)
{
  markup_element(file, "h2", heading);
  if (note) {
    markup(file, "\n<p class=\"note\">");
    markup_text(file, note);
    markup(file, "</p>");
  }
  markup(file, "\n");
}

void
page_number_heading(FILE *file, const char *text)
{
  markup(file, "<th class=\"number\">");
  markup_text(file, text);
  markup(file, "</th>");
}

void
page_begin_table(FILE *file, const char *const *over_text, const char *const *over_numbers)
{
  markup(file, "<div class=\"table\"><table>\n<tr>");
  for (; *over_text; over_text++)
    markup_element(file, "th", *over_text);
  for (; *over_numbers; over_numbers++)
    page_number_heading(file, *over_numbers);
}

void
page_end_table(FILE *file)
{
  markup(file, "</table></div>\n");
}

void
page_begin_row(FILE *file, const char *name)
{
  markup(file, "<tr>");
  page_text_cell(file, name);
}

void
page_begin_run_row(FILE *file, const char *folder, bool failed)
{
  markup(file, "<tr%s><td class=\"run\">", failed ? " class=\"failed\"" : "");
  markup_text(file, folder);
  markup(file, "</td>");
}

void
page_end_row(FILE *file)
{
  markup(file, "</tr>\n");
}

void
page_text_cell(FILE *file, const char *text)
{
  markup_element(file, "td", text);
}

void
page_number_cell(FILE *file, double value, int digits)
{
  const double size = fabs(value);
  markup(file, "<td class=\"number\">%s", value < 0.0 ? "−" : "");
  if (!isfinite(value))
    markup(file, isnan(value) ? "NaN" : "∞");
  else if (size >= pow(10.0, digits - 1) && size < 1e9)
    markup(file, "%.0f", size);
  else
    markup(file, "%.*g", digits, size);
  markup(file, "</td>");
}
