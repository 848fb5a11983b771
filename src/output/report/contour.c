#include "output/report/contour.h"

/* A path's steps are whole numbers of tenths of a pixel, which are short to write. */
#define STEPS_PER_PIXEL 10.0

struct tracing {
  FILE *file;
  const struct frame *frame;
  const struct sheet *sheet;
  double level;
  bool passed[MOST_SAMPLES][MOST_SAMPLES]; /* the crossing to the right of each sample */
};

/* The outline passes between the sample (i, j), which is inside, and (i + di, j + dj). */
struct crossing {
  int i, j, di, dj;
};

struct spot {
  long x, y;
};

/* NaN beyond the sheet, and for what cannot be drawn. */
static double
value_at(const struct sheet *sheet, int i, int j)
{
  const bool on_sheet = i >= 0 && j >= 0 && i < (int)sheet->counts[0] && j < (int)sheet->counts[1];
  return on_sheet && is_drawable(sheet->values[i][j]) ? sheet->values[i][j] : NAN;
}

static bool
is_inside(const struct tracing *tracing, int i, int j)
{
  return value_at(tracing->sheet, i, j) >= tracing->level;
}

static struct spot
locate(const struct tracing *tracing, struct crossing c)
{
  const struct sheet *sheet = tracing->sheet;
  const double inner = value_at(sheet, c.i, c.j);
  const double outer = value_at(sheet, c.i + c.di, c.j + c.dj);
  double x = sheet->coordinates[0][c.i];
  double y = sheet->coordinates[1][c.j];
  if (!isnan(outer)) {
    const double share = (inner - tracing->level) / (inner - outer);
    x += share * (sheet->coordinates[0][c.i + c.di] - x);
    y += share * (sheet->coordinates[1][c.j + c.dj] - y);
  }
  return (struct spot){lround(STEPS_PER_PIXEL * frame_x(tracing->frame, x)),
                       lround(STEPS_PER_PIXEL * frame_y(tracing->frame, y))};
}

/* The next crossing, with the region on the left. Samples that touch only diagonally stay apart. */
static struct crossing
advance(const struct tracing *tracing, struct crossing c)
{
  const int ahead_i = c.i - c.dj;
  const int ahead_j = c.j + c.di;
  if (!is_inside(tracing, ahead_i, ahead_j))
    return (struct crossing){c.i, c.j, -c.dj, c.di};
  if (!is_inside(tracing, ahead_i + c.di, ahead_j + c.dj))
    return (struct crossing){ahead_i, ahead_j, c.di, c.dj};
  return (struct crossing){ahead_i + c.di, ahead_j + c.dj, c.dj, -c.di};
}

static void
write_loop(struct tracing *tracing, struct crossing c)
{
  struct spot written = locate(tracing, c);
  struct spot last = written;
  markup(tracing->file, "M%ld %ldl", written.x, written.y);
  for (; c.di != 1 || !tracing->passed[c.i][c.j]; c = advance(tracing, c)) {
    tracing->passed[c.i][c.j] |= c.di == 1;
    const struct spot next = locate(tracing, c);
    const bool turns =
        (last.x - written.x) * (next.y - last.y) != (last.y - written.y) * (next.x - last.x);
    if (turns) {
      markup(tracing->file, "%ld %ld ", last.x - written.x, last.y - written.y);
      written = last;
    }
    last = next;
  }
  markup(tracing->file, "%ld %ldz", last.x - written.x, last.y - written.y);
}

void
contour_write(FILE *file, const struct frame *frame, const struct sheet *sheet, double level,
              const char *attributes)
{
  struct tracing tracing = {file, frame, sheet, .level = level};
  markup(file, "<path transform=\"scale(%g)\" %s d=\"", 1.0 / STEPS_PER_PIXEL, attributes);
  for (int i = 0; i < (int)sheet->counts[0]; i++)
    for (int j = 0; j < (int)sheet->counts[1]; j++)
      if (is_inside(&tracing, i, j) && !is_inside(&tracing, i + 1, j) && !tracing.passed[i][j])
        write_loop(&tracing, (struct crossing){i, j, 1, 0});
  markup(file, "\"/>\n");
}
