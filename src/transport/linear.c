/* The kernel of upwind discontinuous elements: linear, bilinear or trilinear. Along a straight axis,
 * with c = μ/h, the mean u and the half rise v of a cell obey
 *
 *   c (u + v - I_in) + κ (u - Su) = 0,    c λ (v - u + I_in) + κ (v - Sv) = 0.
 *
 * λ is 3 with the consistent mass matrix, which goes negative in thick cells, and 1 with the lumped
 * one, which is less accurate in thin cells. The share τ²/(τ² + 9) is lumped, τ being the cell's
 * optical thickness along the axis. The source is continuous, as the diffusion limit needs. */
#include "transport/linear_cell.h"
#include "transport/row.h"

/* A 2×2 matrix, as a multiple of the unit matrix and the rest. */
struct split_matrix {
  lanes mean;
  struct traceless rest;
};

/* One axis of a cell, per unit of cosine. */
struct streaming {
  struct split_matrix matrix;
  lanes inflow[2]; /* on the entering intensity, in each mode's equation */
};

struct cell {
  double width; /* along axis 0 */
  lanes absorption;
  lanes source[MOST_CORNERS]; /* modes */
  struct streaming streaming[MOST_AXES];
  struct split_matrix turning; /* in a cylinder: 1/r as it acts on the radial modes */
};

KERNEL struct split_matrix
split(lanes a, lanes b, lanes c, lanes d)
{
  return (struct split_matrix){0.5 * (a + d), {0.5 * (a - d), b, c}};
}

KERNEL struct streaming
straight_streaming(lanes thickness, double per_width)
{
  const lanes c = lanes_fill(per_width);
  const lanes lambda = c + 6.0 * c / (thickness * thickness + 3.0);
  return (struct streaming){split(c, c, -lambda, lambda), {c, -lambda}};
}

/* Along a radius the elements are linear in r², as smooth fields are near the axis. Elements linear
 * in r would miss div q there by a quarter in thick gas. The equations are the weak form's, tested
 * with 1 and with the rise's shape σ; its integrals follow by parts from the means of r and σ r.
 * Their lumped values make the diffusion limit exact for a source linear in r². */
KERNEL void
radial_streaming(const struct spacing *spacing, struct cell *cell)
{
  const double from = spacing->radius[0];
  const double to = spacing->radius[1];
  const double sum = from + to;
  const double sign = to > from ? 1.0 : -1.0;
  const double lumped_radius = sqrt(0.5 * (from * from + to * to));
  const lanes thickness = cell->absorption * spacing->width;
  const lanes consistent = 9.0 / (thickness * thickness + 9.0);
  const lanes radius =
      lumped_radius + consistent * (2.0 / 3.0 * (sum - from * to / sum) - lumped_radius);
  const lanes tilt = consistent * (2.0 / 15.0 * (to - from) * (1.0 + from * to / (sum * sum)));

  const double of_mean = 2.0 / (sum * spacing->width); /* the inverse of the mass matrix */
  const lanes of_rise = of_mean * 3.0 / (3.0 - 2.0 * consistent);
  const lanes into_mean = lanes_fill(of_mean * from);
  cell->streaming[0] = (struct streaming){split(into_mean, of_mean * (2.0 * radius - from),
                                                -of_rise * from, of_rise * (2.0 * tilt + from)),
                                          {into_mean, -of_rise * from}};
  const lanes mixed = sign * (sum - 2.0 * radius);
  cell->turning = split(lanes_fill(of_mean * spacing->width), of_mean * mixed, of_rise * mixed,
                        of_rise * (spacing->width - 4.0 * sign * tilt));
}

KERNEL size_t
corner_vertex(const struct row *row, size_t first, size_t corner, size_t axes)
{
  UNROLLED
  for (size_t axis = 0; axis < axes; axis++)
    first = bit_of(corner, axis) ? moved(first, row->step[axis]) : first;
  return first;
}

KERNEL void
load_cell(const struct row *row, const struct spacing *const spacing[MOST_AXES], size_t site,
          size_t vertex, struct cell *cell, enum geometry geometry)
{
  const size_t axes = geometry_axes(geometry);
  cell->width = spacing[0]->width;
  cell->absorption = load_gases(row->absorption, site, row->one_gas);
  UNROLLED
  for (size_t corner = 0; corner < two_to(axes); corner++)
    cell->source[corner] =
        load_gases(row->source, corner_vertex(row, vertex, corner, axes), row->one_gas) *
        row->emission;
  corners_to_modes(cell->source, axes);
  if (geometry == GEOMETRY_CYLINDER)
    radial_streaming(spacing[0], cell);
  UNROLLED
  for (size_t axis = geometry == GEOMETRY_CYLINDER; axis < axes; axis++)
    cell->streaming[axis] =
        straight_streaming(cell->absorption * spacing[axis]->width, spacing[axis]->near);
}

/* One slot's equations: (s + Σ n) I = known. */
struct equations {
  lanes s;
  struct traceless n[MOST_AXES];
  lanes known[MOST_CORNERS];
};

KERNEL void
add_streaming(const struct streaming *streaming, lanes cosine, const lanes *face, size_t axis,
              struct equations *equations, size_t axes)
{
  const struct traceless *rest = &streaming->matrix.rest;
  equations->s += cosine * streaming->matrix.mean;
  equations->n[axis] =
      (struct traceless){cosine * rest->diagonal, cosine * rest->upper, cosine * rest->lower};
  UNROLLED
  for (size_t bit = 0; bit < 2; bit++) {
    const lanes inflow = cosine * streaming->inflow[bit];
    UNROLLED
    for (size_t mode = 0; mode < two_to(axes) / 2; mode++)
      equations->known[insert_bit(mode, axis, bit)] += inflow * face[mode];
  }
}

KERNEL void
add_turning(const struct split_matrix *per_radius, lanes turning, const lanes *edge,
            struct equations *equations)
{
  const lanes mean = turning * per_radius->mean;
  const struct traceless rest = {turning * per_radius->rest.diagonal,
                                 turning * per_radius->rest.upper, turning * per_radius->rest.lower};
  equations->s += mean;
  equations->n[0].diagonal += rest.diagonal;
  equations->n[0].upper += rest.upper;
  equations->n[0].lower += rest.lower;
  UNROLLED
  for (size_t mode = 0; mode < 4; mode += 2) {
    equations->known[mode] += (mean + rest.diagonal) * edge[mode] + rest.upper * edge[mode + 1];
    equations->known[mode + 1] += rest.lower * edge[mode] + (mean - rest.diagonal) * edge[mode + 1];
  }
}

/* Where a slot's values are. */
struct cursor {
  lanes *faces[MOST_AXES];
  const lanes *in;
  lanes *out;
};

/* Finds the modes of a slot's intensity, and moves the cursor on to the next slot. */
KERNEL void
update(const struct row *row, const struct cell *cell, const struct slot *slot, const lanes *edge,
       struct cursor *at, lanes *modes, enum geometry geometry, enum pass_kind kind)
{
  const size_t axes = geometry_axes(geometry);
  const size_t count = two_to(axes);
  struct equations equations;
  equations.s = kind == PASS_SOLVE ? cell->absorption + row->shift : cell->absorption;
  UNROLLED
  for (size_t mode = 0; mode < count; mode++) {
    equations.known[mode] = cell->absorption * cell->source[mode];
    if (kind == PASS_SOLVE && row->in)
      equations.known[mode] += row->gain * at->in[mode];
  }
  if (geometry == GEOMETRY_SLAB) { /* lumping by the thickness along the ray keeps I positive */
    const struct streaming along_ray =
        straight_streaming(cell->absorption * cell->width / slot->cosine[0], 1.0 / cell->width);
    add_streaming(&along_ray, slot->cosine[0], at->faces[0], 0, &equations, axes);
  } else {
    UNROLLED
    for (size_t axis = 0; axis < axes; axis++)
      add_streaming(&cell->streaming[axis], slot->cosine[axis], at->faces[axis], axis, &equations,
                    axes);
  }
  if (geometry == GEOMETRY_CYLINDER)
    add_turning(&cell->turning, slot->turning, edge, &equations);

  lanes product[MOST_CORNERS];
  if (kind == PASS_APPLY) {
    memcpy(modes, at->in, count * sizeof *modes);
    cell_multiply(equations.s, equations.n, false, modes, product, axes);
  } else {
    cell_solve(equations.s, equations.n, equations.known, modes, axes);
  }
  if (kind == PASS_APPLY || kind == PASS_SOLVE) {
    UNROLLED
    for (size_t mode = 0; mode < count; mode++)
      at->out[mode] = kind == PASS_SOLVE ? modes[mode] : equations.known[mode] - product[mode];
    if (row->in)
      at->in += count;
    at->out += count;
  }
  UNROLLED
  for (size_t axis = 0; axis < axes; axis++) {
    UNROLLED
    for (size_t mode = 0; mode < count / 2; mode++)
      *at->faces[axis]++ = modes[insert_bit(mode, axis, 0)] + modes[insert_bit(mode, axis, 1)];
  }
}

/* `kept` has the modes of every slot. */
KERNEL void
tally_cell(const struct row *row, const struct spacing *const spacing[MOST_AXES],
           const struct cell *cell, const lanes *kept, size_t vertex, size_t axes)
{
  const size_t count = two_to(axes);
  lanes sums[TALLY_SIZE][MOST_CORNERS] = {0};
const double volume = spacing[0]->extent * spacing[1]->extent * spacing[2]->extent / (double)count;
  UNROLLED
  for (size_t mode = 0; mode < count; mode++) {
    struct moments moments = {0};
    for (size_t slot = 0; slot < row->slot_count; slot++)
      moments_add(&moments, &row->slots[slot], cell->source[mode], kept[slot * count + mode], axes);
    sums[TALLY_DIV_Q][mode] = moments.deficit;
    sums[TALLY_INCIDENT][mode] = moments.incident;
    UNROLLED
    for (size_t axis = 0; axis < axes; axis++)
      sums[TALLY_FLUX + axis][mode] = moments.flux[axis];
  }
  UNROLLED
  for (size_t i = 0; i < TALLY_FLUX + axes; i++)
    modes_to_corners(sums[i], axes);
  UNROLLED
  for (size_t corner = 0; corner < count; corner++) {
    const struct moments moments = {
        sums[TALLY_DIV_Q][corner],
        sums[TALLY_INCIDENT][corner],
        {sums[TALLY_FLUX][corner], sums[TALLY_FLUX + 1][corner], sums[TALLY_FLUX + 2][corner]}};
    moments_tally(row, &moments, cell->absorption, volume, corner_vertex(row, vertex, corner, axes),
                  axes);
  }
}

KERNEL void
update_chains(const struct row *row, const struct cell *cell, struct cursor *at, lanes *edges,
              enum geometry geometry, enum pass_kind kind)
{
  const size_t count = two_to(geometry_axes(geometry));
  const bool cylinder = geometry == GEOMETRY_CYLINDER;
  lanes *kept = row->kept;
  at->faces[0] = row->faces[0];
  for (size_t first = 0; first < row->slot_count; first += row->chain_length) {
    lanes edge[4] = {0};
    UNROLLED
    for (size_t mode = 0; mode < 4; mode++) /* the flow turns round, and the radial rise with it */
      if (cylinder && !row->inward)
        edge[mode] = mode % 2 ? -edges[mode] : edges[mode];
    for (size_t i = first; i < first + row->chain_length; i++) {
      lanes modes[MOST_CORNERS];
      update(row, cell, &row->slots[i], edge, at, modes, geometry, kind);
      UNROLLED
      for (size_t mode = 0; mode < count; mode++) {
        if (cylinder)
          edge[mode] += row->slots[i].reach * (modes[mode] - edge[mode]);
        if (kind == PASS_TALLY)
          *kept++ = modes[mode];
      }
    }
    UNROLLED
    for (size_t mode = 0; mode < 4; mode++)
      if (cylinder)
        *edges++ = edge[mode];
  }
}

KERNEL void
run_row(const struct row *shared, enum geometry geometry, enum pass_kind kind)
{
  const struct row copy = *shared; /* which no store through a pointer can change */
  const struct row *row = &copy;
  const struct spacing *spacing[MOST_AXES] = {row->spacing[0], row->spacing[1], row->spacing[2]};
  struct cursor at = {{NULL, row->faces[1], row->faces[2]}, row->in, row->out};
  for (size_t i = 0; i < row->count; i++, spacing[0]++) {
    const ptrdiff_t along = (ptrdiff_t)i * row->step[0];
    struct cell cell;
    load_cell(row, spacing, moved(row->site, along), moved(row->corner, along), &cell, geometry);
    update_chains(row, &cell, &at, row_edges(row, i, geometry), geometry, kind);
    if (kind == PASS_TALLY)
      tally_cell(row, spacing, &cell, row->kept, moved(row->corner, along), geometry_axes(geometry));
  }
}

static void
run_linear(const struct row *row)
{
  specialise(row, run_row);
}

const struct row_kernel WIDE(linear_kernel) = {run_linear};
