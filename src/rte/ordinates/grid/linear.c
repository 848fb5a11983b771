/* The kernel of upwind discontinuous elements: linear, bilinear or trilinear. Along a straight
 * axis, with c = μ/h, the mean u and the half rise v of a cell obey
 *
 *   c (u + v - I_in) + κ (u - Su) = 0,    c λ (v - u + I_in) + κ (v - Sv) = 0.
 *
 * λ is 3 with the consistent mass matrix, which goes negative in thick cells, and 1 with the lumped
 * one, which is less accurate in thin cells. The share τ²/(τ² + 9) is lumped, τ being the cell's
 * optical thickness along the axis. The source is continuous, as the diffusion limit needs. */
#include "rte/ordinates/grid/linear_cell.h"
#include "rte/ordinates/grid/row_scattering.h"

enum { SLOTS_AT_ONCE = 16 };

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

struct linear_cell {
  double width; /* along axis 0 */
  lanes absorption, extinction;
  lanes source[MAX_CORNERS],
      emission[MAX_CORNERS]; /* the modes of S, and of κ S with what is scattered */
  struct streaming streaming[MAX_AXES];
  struct split_matrix redistribution; /* in a cylinder: 1/r as it acts on the radial modes */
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
radial_streaming(const struct spacing *spacing, struct linear_cell *cell)
{
  const double from = spacing->radius[0];
  const double to = spacing->radius[1];
  const double sum = from + to;
  const double sign = to > from ? 1.0 : -1.0;
  const double lumped_radius = sqrt(0.5 * (from * from + to * to));
  const lanes thickness = cell->extinction * spacing->width;
  const lanes consistent = 9.0 / (thickness * thickness + 9.0);
  const lanes radius =
      lumped_radius + consistent * (2.0 / 3.0 * (sum - from * to / sum) - lumped_radius);
  const lanes rise_moment =
      consistent * (2.0 / 15.0 * (to - from) * (1.0 + from * to / (sum * sum)));

  const double of_mean = 2.0 / (sum * spacing->width); /* the inverse of the mass matrix */
  const lanes of_rise = of_mean * 3.0 / (3.0 - 2.0 * consistent);
  const lanes into_mean = lanes_fill(of_mean * from);
  cell->streaming[0] =
      (struct streaming){split(into_mean, of_mean * (2.0 * radius - from), -of_rise * from,
                               of_rise * (2.0 * rise_moment + from)),
                         {into_mean, -of_rise * from}};
  const lanes mixed = sign * (sum - 2.0 * radius);
  cell->redistribution =
      split(lanes_fill(of_mean * spacing->width), of_mean * mixed, of_rise * mixed,
            of_rise * (spacing->width - 4.0 * sign * rise_moment));
}

KERNEL size_t
corner_vertex(const struct row *row, size_t first, size_t corner, size_t axes)
{
  UNROLLED
  for (size_t axis = 0; axis < axes; axis++)
    first = bit_of(corner, axis) ? moved(first, row->step[axis]) : first;
  return first;
}

/* Turns the corners' sources into modes with the cell's own mean. The slopes are flattened where a
 * corner would be negative, as in cold gas beside a flame. The factor on the emission may have
 * either sign. */
KERNEL void
take_cell_source(lanes mean, lanes *source, size_t axes)
{
  lanes nearest = lanes_max(source[0], -source[0]);
  UNROLLED
  for (size_t corner = 1; corner < two_to(axes); corner++)
    nearest = lanes_min(nearest, lanes_max(source[corner], -source[corner]));
  corners_to_modes(source, axes);
  const lanes own = lanes_max(mean, -mean) + 1e-300;
  const lanes scale = own / lanes_max(lanes_max(source[0], -source[0]) - nearest, own);
  UNROLLED
  for (size_t mode = 0; mode < two_to(axes); mode++)
    source[mode] = mode ? scale * source[mode] : mean;
}

KERNEL void
load_cell(const struct row *row, const struct spacing *const spacing[MAX_AXES], size_t index,
          size_t vertex, const struct cell_scattering *scattering, struct linear_cell *cell,
          enum grid_kind geometry)
{
  const size_t axes = geometry_axes(geometry);
  cell->width = spacing[0]->width;
  cell->absorption = load_gases(row->absorption, index, row->one_gas);
  cell->extinction = scattering ? cell->absorption + scattering->extinction : cell->absorption;
  UNROLLED
  for (size_t corner = 0; corner < two_to(axes); corner++)
    cell->source[corner] =
        load_gases(row->source, corner_vertex(row, vertex, corner, axes), row->one_gas) *
        row->emission;
  if (row->cell_source)
    take_cell_source(load_gases(row->cell_source, index, row->one_gas) * row->emission,
                     cell->source, axes);
  else
    corners_to_modes(cell->source, axes);
  UNROLLED
  for (size_t mode = 0; mode < two_to(axes); mode++)
    cell->emission[mode] = scattering
                               ? cell->absorption * cell->source[mode] + scattering->modes[mode]
                               : cell->absorption * cell->source[mode];
  if (geometry == GEOMETRY_CYLINDER)
    radial_streaming(spacing[0], cell);
  UNROLLED
  for (size_t axis = geometry == GEOMETRY_CYLINDER; axis < axes; axis++)
    cell->streaming[axis] =
        straight_streaming(cell->extinction * spacing[axis]->width, spacing[axis]->near);
}

/* One slot's equations in a cell, as far as they do not depend on what enters it. */
struct equations {
  struct cell_operator matrix;
  struct cell_inverse inverse;
  lanes inflow[MAX_AXES][2];
  struct matrix redistribution; /* on the edge's radial modes */
};

KERNEL struct split_matrix
scaled(lanes factor, const struct split_matrix *matrix)
{
  const struct traceless *rest = &matrix->rest;
  return (struct split_matrix){
      factor * matrix->mean, {factor * rest->diagonal, factor * rest->upper, factor * rest->lower}};
}

KERNEL void
set_up(const struct row *row, const struct linear_cell *cell, const struct slot *slot,
       struct equations *equations, enum grid_kind geometry, enum pass_kind kind)
{
  const size_t axes = geometry_axes(geometry);
  struct cell_operator matrix;
  matrix.s = kind == PASS_SOLVE ? cell->extinction + row->shift : cell->extinction;
  UNROLLED
  for (size_t axis = 0; axis < axes; axis++) {
    const lanes cosine = slot->cosine[axis];
    /* In a slab, lumping by the thickness along the ray keeps every intensity positive. */
    const struct streaming streaming =
        geometry == GEOMETRY_SLAB
            ? straight_streaming(cell->extinction * cell->width / cosine, 1.0 / cell->width)
            : cell->streaming[axis];
    struct split_matrix part = scaled(cosine, &streaming.matrix);
    if (geometry == GEOMETRY_CYLINDER && axis == 0) {
      const struct split_matrix redistribution =
          scaled(slot->redistribution, &cell->redistribution);
      equations->redistribution =
          matrix_of(redistribution.mean, lanes_fill(1.0), &redistribution.rest);
      part = (struct split_matrix){part.mean + redistribution.mean,
                                   {part.rest.diagonal + redistribution.rest.diagonal,
                                    part.rest.upper + redistribution.rest.upper,
                                    part.rest.lower + redistribution.rest.lower}};
    }
    matrix.s += part.mean;
    equations->matrix.n[axis] = matrix.n[axis] = part.rest;
    equations->inflow[axis][0] = cosine * streaming.inflow[0];
    equations->inflow[axis][1] = cosine * streaming.inflow[1];
  }
  equations->matrix.s = matrix.s;
  if (kind != PASS_APPLY)
    cell_invert(&matrix, &equations->inverse, axes);
}

/* Where a slot's values are. */
struct linear_cursor {
  lanes *faces[MAX_AXES];
  const lanes *in;
  lanes *out;
};

/* The right-hand side: emission, and what enters through the faces and from the edge. */
KERNEL void
gather_rhs(const struct linear_cell *cell, const struct equations *equations,
           const struct linear_cursor *at, const lanes *edge, lanes *rhs, enum grid_kind geometry)
{
  const size_t axes = geometry_axes(geometry);
  UNROLLED
  for (size_t mode = 0; mode < two_to(axes); mode++) {
    rhs[mode] = cell->emission[mode];
    UNROLLED
    for (size_t axis = 0; axis < axes; axis++)
      rhs[mode] +=
          equations->inflow[axis][bit_of(mode, axis)] * at->faces[axis][remove_bit(mode, axis)];
    UNROLLED
    for (size_t radial = 0; radial < 2; radial++)
      if (geometry == GEOMETRY_CYLINDER)
        rhs[mode] += equations->redistribution.at[mode % 2][radial] * edge[mode / 2 * 2 + radial];
  }
}

/* Finds the modes of a slot's intensity, and moves the cursor on to the next slot. */
KERNEL void
update(const struct row *row, const struct equations *equations, lanes *rhs,
       struct linear_cursor *at, lanes *modes, size_t axes, enum pass_kind kind)
{
  const size_t count = two_to(axes);
  if (kind == PASS_APPLY || (kind == PASS_SOLVE && row->in)) {
    UNROLLED
    for (size_t mode = 0; mode < count; mode++) {
      modes[mode] = *at->in++;
      if (kind == PASS_SOLVE)
        rhs[mode] += row->gain * modes[mode];
    }
  }
  lanes product[MAX_CORNERS];
  if (kind == PASS_APPLY)
    cell_multiply(&equations->matrix, false, modes, product, axes);
  else
    cell_solve(&equations->matrix, &equations->inverse, rhs, modes, axes);
  UNROLLED
  for (size_t mode = 0; mode < count; mode++)
    if (kind == PASS_APPLY || (kind == PASS_SOLVE && row->out))
      *at->out++ = kind == PASS_SOLVE ? modes[mode] : rhs[mode] - product[mode];
  UNROLLED
  for (size_t axis = 0; axis < axes; axis++) {
    UNROLLED
    for (size_t mode = 0; mode < count / 2; mode++)
      *at->faces[axis]++ = modes[insert_bit(mode, axis, 0)] + modes[insert_bit(mode, axis, 1)];
  }
}

/* From the modes that every slot has left in row->kept. */
KERNEL void
tally_cell(const struct row *row, const struct linear_cell *cell, double volume, size_t vertex,
           size_t axes)
{
  const size_t count = two_to(axes);
  struct tally tallies[MAX_CORNERS];
  for (size_t mode = 0; mode < count; mode += 2) {
    struct moments moments[2] = {0};
    for (size_t slot = 0; slot < row->slot_count; slot++) {
      moments_add(&moments[0], &row->slots[slot], row->kept[slot * count + mode], axes);
      moments_add(&moments[1], &row->slots[slot], row->kept[slot * count + mode + 1], axes);
    }
    tally_of(row, &moments[0], cell->absorption, cell->source[mode], &tallies[mode], axes);
    tally_of(row, &moments[1], cell->absorption, cell->source[mode + 1], &tallies[mode + 1], axes);
  }
  UNROLLED
  for (size_t axis = 0; axis < axes; axis++) {
    UNROLLED
    for (size_t i = 0; i < count / 2; i++) {
      struct tally *upstream = &tallies[insert_bit(i, axis, 0)];
      struct tally *downstream = &tallies[insert_bit(i, axis, 1)];
      const struct tally mean = *upstream;
      *upstream = (struct tally){mean.first - downstream->first, mean.last - downstream->last};
      *downstream = (struct tally){mean.first + downstream->first, mean.last + downstream->last};
    }
  }
  UNROLLED
  for (size_t corner = 0; corner < count; corner++)
    tally_add(row, &tallies[corner], volume / (double)count,
              corner_vertex(row, vertex, corner, axes), axes);
}

/* With cell data only the mean counts. What is absorbed on the spot adds to the incident radiation.
 */
KERNEL void
tally_mean(const struct row *row, const struct linear_cell *cell, double volume, size_t index,
           size_t axes)
{
  struct moments moments = {0};
  for (size_t slot = 0; slot < row->slot_count; slot++)
    moments_add(&moments, &row->slots[slot], row->kept[slot * two_to(axes)], axes);
  const lanes reabsorbed = load_gases(row->reabsorbed, index, row->one_gas) * row->emission;
  moments.incident += row->weight * reabsorbed;
  struct tally tally;
  tally_of(row, &moments, cell->absorption, cell->source[0] + reabsorbed, &tally, axes);
  tally_add(row, &tally, volume, index, axes);
}

/* Where the flow turns outward, the rise along it changes sign. */
KERNEL lanes *
prepare_edges(const struct row *row, size_t index)
{
  lanes *edges = row_edges(row, index, 4);
  for (size_t i = 0; i < 4 * row->chain_count; i += 2) {
    if (row->inward)
      edges[i] = edges[i + 1] = lanes_fill(0.0);
    else
      edges[i + 1] = -edges[i + 1];
  }
  return edges;
}

/* Setting up is a long chain of dependent operations. In a loop of its own, the processor can
 * overlap it for several slots. */
KERNEL void
update_slots(const struct row *row, const struct linear_cell *cell, size_t index,
             const struct cell_scattering *scattering, struct linear_cursor *at,
             enum grid_kind geometry, enum pass_kind kind)
{
  const size_t axes = geometry_axes(geometry);
  const bool cylinder = geometry == GEOMETRY_CYLINDER;
  lanes *edges = cylinder ? prepare_edges(row, index) : NULL;
  at->faces[0] = row->faces[0];
  for (size_t first = 0; first < row->slot_count; first += SLOTS_AT_ONCE) {
    const size_t end = size_min(first + SLOTS_AT_ONCE, row->slot_count);
    struct equations equations[SLOTS_AT_ONCE];
    for (size_t i = first; i < end; i++)
      set_up(row, cell, &row->slots[i], &equations[i - first], geometry, kind);
    for (size_t i = first; i < end; i++) {
      lanes *edge = cylinder ? edges + 4 * row->links[i].chain : NULL;
      lanes rhs[MAX_CORNERS];
      lanes modes[MAX_CORNERS];
      gather_rhs(cell, &equations[i - first], at, edge, rhs, geometry);
      if (scattering)
        rhs[0] += scattered_into(row, scattering, i);
      update(row, &equations[i - first], rhs, at, modes, axes, kind);
      UNROLLED
      for (size_t mode = 0; mode < two_to(axes); mode++) {
        if (cylinder)
          edge[mode] += row->slots[i].diamond_weight * (modes[mode] - edge[mode]);
        if (kind == PASS_TALLY || scattering)
          row->kept[i * two_to(axes) + mode] = modes[mode];
      }
    }
  }
}

KERNEL void
run_row(const struct row *shared, enum grid_kind geometry, enum pass_kind kind, bool scatters)
{
  const struct row copy = *shared; /* which no store through a pointer can change */
  const struct row *row = &copy;
  const struct spacing *spacing[MAX_AXES] = {row->spacing[0], row->spacing[1], row->spacing[2]};
  struct linear_cursor at = {{NULL, row->faces[1], row->faces[2]}, row->in, row->out};
  for (size_t i = 0; i < row->count; i++, spacing[0]++) {
    const ptrdiff_t along = (ptrdiff_t)i * row->step[0];
    struct linear_cell cell;
    struct cell_scattering scattering;
    if (scatters)
      load_scattering(row, moved(row->cell, along), &scattering, geometry_axes(geometry));
    load_cell(row, spacing, moved(row->cell, along), moved(row->corner, along),
              scatters ? &scattering : NULL, &cell, geometry);
    update_slots(row, &cell, i, scatters ? &scattering : NULL, &at, geometry, kind);
    if (scatters && row->moments)
      gather_moments(row, moved(row->cell, along), row->kept, geometry_axes(geometry));
    const double volume = spacing[0]->extent * spacing[1]->extent * spacing[2]->extent;
    if (kind == PASS_TALLY && row->cell_source)
      tally_mean(row, &cell, volume, moved(row->cell, along), geometry_axes(geometry));
    else if (kind == PASS_TALLY)
      tally_cell(row, &cell, volume, moved(row->corner, along), geometry_axes(geometry));
  }
}

static void
run_linear(const struct row *row)
{
  specialise(row, run_row);
}

const struct row_kernel WIDE(linear_kernel) = {run_linear};
