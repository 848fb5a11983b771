/* A cell is one box of a grid, or the simplices of a mesh's cell. These pieces are halved, the
 * largest first, while a step may cross them or a field bends too sharply for a Gauss rule. Those
 * that are left when the cell's allowance is spent get quasi-random points, which a step that lies
 * alike in many cells cannot bias. */
#include "field/cell_quadrature.h"

#include <string.h>

#include "base/vector_algebra.h"
#include "field/formula_bounds.h"

/* A width times a wavenumber. */
#define FOR_SIMPSON 0.5
#define FOR_GAUSS 1.0

#define FLAT 1e-3  /* of a field's largest value: a smaller change needs no halving */
#define INSET 1e-6 /* of a piece: a step on its face does not cross it */

/* By number of axes: the pieces of all the cells along a surface through the whole enclosure. */
static const double pieces_on_surface[MAX_AXES + 1] = {0, 200, 12000, 60000};
enum { MIN_PIECES = 48, MAX_PIECES = 4000, PIECES_IN_VOLUME = 1000000 };

/* A box from its first corner to its second, or a simplex. */
struct piece {
  double corners[MAX_AXES + 1][MAX_AXES];
  double volume; /* without the metric */
};

struct bounded_field {
  const struct formula_bounds *formula;
  double flat; /* a change that is too small to matter */
};

struct cell_quadrature {
  const struct cell_points *cells;
  const struct axis_profile *wavenumbers;
  size_t axes;
  bool in_boxes, has_table, may_jump;
  struct bounded_field *formulas;
  size_t formula_count;
  size_t allowance, smooth_allowance; /* of pieces, in a cell that a step crosses and in another */
  size_t sequence;
  struct piece *pieces;
  struct weighted_point *points;
  size_t piece_count, point_count;
};

struct cell_quadrature *
cell_quadrature_create(struct arena *arena, const struct cell_points *cells,
                       const struct field *fields, size_t field_count,
                       const struct axis_profile wavenumbers[MAX_AXES], molrad_error *error)
{
  const struct geometry *geometry = cells->geometry;
  const size_t axes = geometry->shape->axes;
  const double on_surface = pow((double)geometry->cell_count, 1.0 - 1.0 / (double)axes);
  struct cell_quadrature made = {
      cells,
      wavenumbers,
      axes,
      geometry->grid != NULL,
      .formulas = arena_alloc(arena, field_count, sizeof *made.formulas, error),
      .allowance = (size_t)clamp(pieces_on_surface[axes] / on_surface, MIN_PIECES, MAX_PIECES)};
  made.smooth_allowance = size_min(made.allowance, PIECES_IN_VOLUME / geometry->cell_count);
  size_t capacity = 1; /* a face has fewer triangles than the cell has corners */
  for (size_t cell = 0; geometry->mesh && cell < geometry->cell_count; cell++)
    capacity = size_max(capacity, cell_face_count(&geometry->mesh->cells, cell) *
                                      cell_corner_count(&geometry->mesh->cells, cell));
  capacity += 2 * made.allowance + 2;
  made.pieces = arena_alloc(arena, capacity, sizeof *made.pieces, error);
  made.points = arena_alloc(arena, capacity, MAX_CORNERS * sizeof *made.points, error);
  if (!made.formulas || !made.pieces || !made.points)
    return NULL;
  for (const struct field *field = fields; field < fields + field_count; field++) {
    made.has_table |= field->source.at && !field->formula;
    if (!field->source.at || !field->formula)
      continue;
    const struct formula_bounds *formula =
        formula_bounds_create(arena, field->formula, geometry->shape->coordinates, error);
    if (!formula)
      return NULL;
    const struct behaviour whole = formula_behaviour(formula, geometry->low, geometry->high);
    const double largest = real_max(whole.high, -whole.low);
    made.may_jump |= whole.may_jump;
    made.formulas[made.formula_count++] =
        (struct bounded_field){formula, isfinite(largest) ? FLAT * largest : 0.0};
  }
  return arena_copy(arena, &made, sizeof made, error);
}

/* What a box needs. */
struct need {
  bool may_jump;
  double bend;     /* its greatest width times the wavenumber; 0 if the fields are flat */
  size_t sharpest; /* the axis of that */
};

static struct need
need_of(const struct cell_quadrature *quadrature, struct box box, double inset, double enough)
{
  struct need need = {0};
  for (size_t axis = 0; axis < quadrature->axes; axis++) {
    const double width = box.high[axis] - box.low[axis];
    const double bend =
        width * profile_max(&quadrature->wavenumbers[axis], box.low[axis], box.high[axis]);
    if (bend > need.bend)
      need = (struct need){.bend = bend, .sharpest = axis};
    box.low[axis] += inset * width;
    box.high[axis] -= inset * width;
  }
  if (need.bend <= enough && !quadrature->may_jump)
    return need;
  bool is_flat = !quadrature->has_table;
  for (size_t i = 0; i < quadrature->formula_count && !need.may_jump; i++) {
    const struct behaviour bounds =
        formula_behaviour(quadrature->formulas[i].formula, box.low, box.high);
    need.may_jump = bounds.may_jump;
    is_flat &= bounds.high - bounds.low <= quadrature->formulas[i].flat;
  }
  need.bend = is_flat ? 0.0 : need.bend;
  return need;
}

static struct box
bounds_of(const struct cell_quadrature *quadrature, const struct piece *piece)
{
  struct box box = EMPTY_BOX;
  for (size_t i = 0; i < (quadrature->in_boxes ? 2 : quadrature->axes + 1); i++)
    box_include(&box, piece->corners[i]);
  return box;
}

/* Measured by the cell. */
static size_t
widest_axis(const struct cell_quadrature *quadrature, const struct box *box)
{
  const struct piece *cell = quadrature->pieces;
  size_t best = 0;
  double most = 0.0;
  for (size_t axis = 0; axis < quadrature->axes; axis++) {
    const double share =
        (box->high[axis] - box->low[axis]) / (cell->corners[1][axis] - cell->corners[0][axis]);
    if (share > 1.01 * most) {
      most = share;
      best = axis;
    }
  }
  return best;
}

/* A box is cut across the axis, and a simplex across its longest edge. */
static void
halve(struct cell_quadrature *quadrature, const struct piece *piece, size_t axis)
{
  struct piece *halves = &quadrature->pieces[quadrature->piece_count];
  quadrature->piece_count += 2;
  halves[0] = halves[1] = *piece;
  halves[0].volume = halves[1].volume = 0.5 * piece->volume;
  size_t ends[2] = {0, 1};
  double longest = 0.0;
  for (size_t i = 1; !quadrature->in_boxes && i <= quadrature->axes; i++)
    for (size_t j = 0; j < i; j++) {
      const double *a = piece->corners[i];
      const double *b = piece->corners[j];
      const double square = (a[0] - b[0]) * (a[0] - b[0]) + (a[1] - b[1]) * (a[1] - b[1]) +
                            (a[2] - b[2]) * (a[2] - b[2]);
      if (square > longest) {
        longest = square;
        ends[0] = j;
        ends[1] = i;
      }
    }
  for (size_t d = 0; d < MAX_AXES; d++)
    if (!quadrature->in_boxes || d == axis)
      halves[0].corners[ends[1]][d] = halves[1].corners[ends[0]][d] =
          0.5 * (piece->corners[ends[0]][d] + piece->corners[ends[1]][d]);
}

/* The next point of the Kronecker sequence of Roberts (2018), in the unit cube. */
static void
next_in_sequence(struct cell_quadrature *quadrature, double along[MAX_AXES])
{
  static const double steps[MAX_AXES + 1][MAX_AXES] = {
      [1] = {0.6180339887498949},
      [2] = {0.7548776662466927, 0.5698402909980532},
      [3] = {0.8191725133961645, 0.6710436067037893, 0.5497004779019703}};
  quadrature->sequence++;
  for (size_t d = 0; d < MAX_AXES; d++) {
    along[d] = (double)quadrature->sequence * steps[quadrature->axes][d];
    along[d] -= floor(along[d]);
  }
}

/* The shares of a simplex's corners: in a point of the rule of degree 2, or in a quasi-random one.
 */
static void
simplex_shares(struct cell_quadrature *quadrature, size_t index, bool is_smooth, double *shares)
{
  const size_t axes = size_min(quadrature->axes, MAX_AXES);
  const double least = (1.0 - 1.0 / sqrt((double)axes + 2.0)) / ((double)axes + 1.0);
  double along[MAX_AXES] = {0};
  if (!is_smooth)
    next_in_sequence(quadrature, along);
  double rest = 1.0;
  for (size_t i = 0; i < axes; i++) {
    shares[i] = is_smooth ? (i == index ? 1.0 - (double)axes * least : least)
                          : rest * (1.0 - pow(along[i], 1.0 / (double)(axes - i)));
    rest -= shares[i];
  }
  shares[axes] = rest;
}

static void
add_points(struct cell_quadrature *quadrature, const struct piece *piece, bool is_smooth)
{
  const size_t axes = size_min(quadrature->axes, MAX_AXES);
  const size_t count = quadrature->in_boxes ? two_to(axes) : axes + 1;
  double along[MAX_AXES] = {0};
  if (quadrature->in_boxes && !is_smooth)
    next_in_sequence(quadrature, along);
  for (size_t i = 0; i < count; i++) {
    struct weighted_point *point = &quadrature->points[quadrature->point_count++];
    *point = (struct weighted_point){.weight = piece->volume / (double)count};
    double shares[MAX_AXES + 1] = {0};
    if (!quadrature->in_boxes)
      simplex_shares(quadrature, i, is_smooth, shares);
    for (size_t d = 0; d < axes; d++) {
      /* In a box the points mirror each other, which makes them exact for a linear field. */
      const double offset = is_smooth ? 0.5 / sqrt(3.0) : 0.5 * along[d];
      if (quadrature->in_boxes) {
        shares[0] = bit_of(i, d) ? 0.5 - offset : 0.5 + offset;
        shares[1] = 1.0 - shares[0];
      }
      for (size_t corner = 0; corner <= axes; corner++)
        point->position[d] += shares[corner] * piece->corners[corner][d];
    }
    if (quadrature->cells->geometry->shape->axisymmetric)
      point->weight *= point->position[0];
  }
}

/* Joins the cell's centre to the edges, or to the triangles, of its faces. */
static void
add_simplices(struct cell_quadrature *quadrature, size_t cell)
{
  const struct geometry *geometry = quadrature->cells->geometry;
  const struct cell_list *cells = &geometry->mesh->cells;
  const size_t axes = size_min(quadrature->axes, MAX_AXES);
  for (size_t face = 0; face < cell_face_count(cells, cell); face++) {
    uint32_t vertices[MAX_CELL_CORNERS];
    const size_t count = cell_face_vertices(cells, cell, face, vertices);
    for (size_t first = 0; first + axes <= count; first++) {
      struct piece *piece = &quadrature->pieces[quadrature->piece_count++];
      double edges[MAX_AXES][MAX_AXES] = {[2] = {0.0, 0.0, 1.0}};
      memcpy(piece->corners[axes], quadrature->cells->centres[cell], sizeof *piece->corners);
      for (size_t i = 0; i < axes; i++) {
        geometry_vertex(geometry, vertices[i ? first + i : 0], piece->corners[i]);
        for (size_t d = 0; d < axes; d++)
          edges[i][d] = piece->corners[i][d] - piece->corners[axes][d];
      }
      double normal[MAX_AXES];
      cross_product(edges[0], edges[1], normal);
      piece->volume = fabs(inner_product(normal, edges[2]));
    }
  }
}

/* Simpson's rule, as far as the centre and the vertices give it: exact for a quadratic field in a
 * box or a simplex. Along a grid's radius it is taken in r². */
static struct cell_rule
centre_rule(struct cell_quadrature *quadrature, size_t cell, const struct box *box)
{
  const struct cell_points *cells = quadrature->cells;
  const size_t corners = cells->first_share[cell + 1] - cells->first_share[cell];
  struct weighted_point *centre = quadrature->points;
  memcpy(centre->position, cells->centres[cell], sizeof centre->position);
  if (quadrature->in_boxes && cells->geometry->shape->axisymmetric)
    centre->position[0] = M_SQRT1_2 * hypot(box->low[0], box->high[0]);
  const double of_vertices = 1.0 / (corners == quadrature->axes + 1 ? (double)corners + 1.0 : 3.0);
  centre->weight = 1.0 - of_vertices;
  return (struct cell_rule){centre, 1, .of_vertices = of_vertices};
}

struct cell_rule
cell_quadrature_rule(struct cell_quadrature *quadrature, size_t cell)
{
  const struct box whole = cell_bounds(quadrature->cells, cell);
  /* A step may lie on the vertices, whose values then belong to the neighbours. */
  const struct need around = need_of(quadrature, whole, -INSET, FOR_SIMPSON);
  if (!around.may_jump && around.bend <= FOR_SIMPSON)
    return centre_rule(quadrature, cell, &whole);
  const struct need first = around.may_jump ? need_of(quadrature, whole, INSET, FOR_GAUSS) : around;
  const size_t allowance = first.may_jump ? quadrature->allowance : quadrature->smooth_allowance;
  quadrature->piece_count = quadrature->in_boxes;
  quadrature->point_count = 0;
  if (quadrature->in_boxes) {
    *quadrature->pieces = (struct piece){.volume = 1.0};
    memcpy(quadrature->pieces->corners[0], whole.low, sizeof whole.low);
    memcpy(quadrature->pieces->corners[1], whole.high, sizeof whole.high);
  } else {
    add_simplices(quadrature, cell);
  }
  for (size_t i = 0; i < quadrature->piece_count; i++) {
    const struct piece *piece = &quadrature->pieces[i];
    const struct box box = bounds_of(quadrature, piece);
    const struct need need =
        quadrature->in_boxes && i == 0 ? first : need_of(quadrature, box, INSET, FOR_GAUSS);
    const bool is_smooth = !need.may_jump && need.bend <= FOR_GAUSS;
    if (is_smooth || quadrature->piece_count > 2 * allowance)
      add_points(quadrature, piece, !need.may_jump && need.bend <= 3.0 * FOR_GAUSS);
    else
      halve(quadrature, piece,
            need.may_jump && quadrature->in_boxes ? widest_axis(quadrature, &box) : need.sharpest);
  }
  double total = 0.0;
  for (size_t i = 0; i < quadrature->point_count; i++)
    total += quadrature->points[i].weight;
  for (size_t i = 0; i < quadrature->point_count; i++)
    quadrature->points[i].weight /= total;
  return (struct cell_rule){quadrature->points, quadrature->point_count, .is_cut = first.may_jump,
                            .is_at_step = around.may_jump};
}
