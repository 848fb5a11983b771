#include "io/report/contour.h"

/* A path's steps are whole numbers of tenths of a pixel, which are short to write. */
#define STEPS_PER_PIXEL 10.0

struct tracing {
  FILE *file;
  const struct plot_frame *frame;
  const struct raster *raster;
  double level;
  /* The crossing to the right of each sample. */
  bool passed[MAX_COLUMNS_OF_SAMPLES][MAX_ROWS_OF_SAMPLES];
};

/* The outline passes between the sample (i, j), which is inside, and (i + di, j + dj). */
struct contour_crossing {
  int i, j, di, dj;
};

struct spot {
  long x, y;
};

/* NaN beyond the raster, and for what cannot be drawn. */
static double
value_at(const struct raster *raster, int i, int j)
{
  const bool on_raster =
      i >= 0 && j >= 0 && i < (int)raster->counts[0] && j < (int)raster->counts[1];
  return on_raster && is_drawable(raster->values[i][j]) ? raster->values[i][j] : NAN;
}

static bool
is_inside(const struct tracing *tracing, int i, int j)
{
  return value_at(tracing->raster, i, j) >= tracing->level;
}

static struct spot
locate(const struct tracing *tracing, struct contour_crossing c)
{
  const struct raster *raster = tracing->raster;
  const double inner = value_at(raster, c.i, c.j);
  const double outer = value_at(raster, c.i + c.di, c.j + c.dj);
  double x = raster->coordinates[0][c.i];
  double y = raster->coordinates[1][c.j];
  if (!isnan(outer)) {
    const double share = (inner - tracing->level) / (inner - outer);
    x += share * (raster->coordinates[0][c.i + c.di] - x);
    y += share * (raster->coordinates[1][c.j + c.dj] - y);
  }
  return (struct spot){lround(STEPS_PER_PIXEL * frame_x(tracing->frame, x)),
                       lround(STEPS_PER_PIXEL * frame_y(tracing->frame, y))};
}

/* The next crossing, with the region on the left. Samples that touch only diagonally stay apart. */
static struct contour_crossing
advance(const struct tracing *tracing, struct contour_crossing c)
{
  const int ahead_i = c.i - c.dj;
  const int ahead_j = c.j + c.di;
  if (!is_inside(tracing, ahead_i, ahead_j))
    return (struct contour_crossing){c.i, c.j, -c.dj, c.di};
  if (!is_inside(tracing, ahead_i + c.di, ahead_j + c.dj))
    return (struct contour_crossing){ahead_i, ahead_j, c.di, c.dj};
  return (struct contour_crossing){ahead_i + c.di, ahead_j + c.dj, c.dj, -c.di};
}

static void
write_loop(struct tracing *tracing, struct contour_crossing c)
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
contour_write(FILE *file, const struct plot_frame *frame, const struct raster *raster, double level,
              const char *attributes)
{
  struct tracing tracing = {file, frame, raster, .level = level};
  markup(file, "<path transform=\"scale(%g)\" %s d=\"", 1.0 / STEPS_PER_PIXEL, attributes);
  for (int i = 0; i < (int)raster->counts[0]; i++)
    for (int j = 0; j < (int)raster->counts[1]; j++)
      if (is_inside(&tracing, i, j) && !is_inside(&tracing, i + 1, j) && !tracing.passed[i][j])
        write_loop(&tracing, (struct contour_crossing){i, j, 1, 0});
  markup(file, "\"/>\n");
}
