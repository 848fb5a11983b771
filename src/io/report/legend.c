#include "io/report/legend.h"

#include "io/report/svg.h"

enum { KEY_GAP = 6, ENTRY_GAP = 18, ROW_GAP = 2, LEFT = 36, WIDTH = FIGURE_WIDTH - LEFT - 4 };

struct point
legend_add(struct legend *legend, const char *name)
{
  const double room = WIDTH - KEY_LENGTH - KEY_GAP;
  const double width = KEY_LENGTH + KEY_GAP + typeset_width(name);
  if (legend->used == 0.0 || legend->used + width > WIDTH) {
    legend->row_top = legend->height;
    legend->height += typeset_height(name, room) + ROW_GAP;
    legend->used = 0.0;
  }
  const struct point key = {LEFT + legend->used, legend->top + legend->row_top + 0.5 * LEADING};
  legend->used += width + ENTRY_GAP;
  if (legend->file)
    svg_text(legend->file, key.x + KEY_LENGTH + KEY_GAP, key.y + 4.5, "start", room, name);
  return key;
}
