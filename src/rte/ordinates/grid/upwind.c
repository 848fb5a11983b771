/* The kernels of step, which has one intensity in a cell, and of upwind2 and upwind3, which have
 * one at each vertex. Each solves
 *
 *   Σ μ ((near + far) I - near I₋₁ - far I₋₂) + redistribution × (I - I₋)/r + κ (I - S) = 0. */
#include "rte/ordinates/grid/row_scattering.h"

struct stencil_form {
  enum grid_kind geometry;
  enum pass_kind kind;
  size_t depth; /* upwind points in the stencil */
  bool at_vertices, scatters;
};

/* The coefficients of a cell. */
struct upwind_cell {
  lanes absorption, source;
  const struct cell_scattering *scattering; /* NULL without */
  double near[MAX_AXES], far[MAX_AXES], curvature;
  bool held; /* by a boundary condition, so the weighted diamond must not extrapolate */
};

/* Where a slot's values are. */
struct upwind_cursor {
  const struct slot *slot;
  lanes *faces[MAX_AXES];
  const lanes *in;
  lanes *out;
};

/* At a vertex on a wall or on the axis, the boundary condition replaces the transport equation, so
 * all other terms are dropped. */
KERNEL void
hold(struct upwind_cell *cell, const struct spacing *const spacing[MAX_AXES], size_t axes)
{
  cell->held = true;
  cell->scattering = NULL;
  cell->absorption = lanes_fill(0.0);
  UNROLLED
  for (size_t axis = 0; axis < axes; axis++)
    if (!spacing[axis]->held)
      cell->near[axis] = cell->far[axis] = 0.0;
}

/* Returns the intensity of the cursor's slot, and moves on to the next. */
KERNEL lanes
update(const struct row *row, const struct upwind_cell *cell, struct upwind_cursor *at, lanes edge,
       struct stencil_form form)
{
  lanes diagonal = cell->absorption;
  lanes rhs = cell->absorption * cell->source;
  if (form.scatters && cell->scattering) {
    diagonal += cell->scattering->extinction;
    rhs += cell->scattering->modes[0] +
           scattered_into(row, cell->scattering, (size_t)(at->slot - row->slots));
  }
  if (form.kind == PASS_SOLVE) {
    diagonal += row->shift;
    if (at->in)
      rhs += row->gain * *at->in++;
  }
  UNROLLED
  for (size_t axis = geometry_axes(form.geometry); axis--;) {
    const lanes near = at->slot->cosine[axis] * cell->near[axis];
    diagonal += near;
    rhs += near * at->faces[axis][0];
    if (form.depth == 2) {
      const lanes far = at->slot->cosine[axis] * cell->far[axis];
      diagonal += far;
      rhs += far * at->faces[axis][1];
    }
  }
  if (form.geometry == GEOMETRY_CYLINDER) {
    const lanes redistribution = at->slot->redistribution * cell->curvature;
    diagonal += redistribution;
    rhs += redistribution * edge;
  }
  /* The reciprocal does not wait for the upstream intensities, as a quotient would. */
  const lanes intensity = form.kind == PASS_APPLY ? *at->in++ : rhs * (1.0 / diagonal);
  if (form.kind == PASS_APPLY)
    *at->out++ = rhs - diagonal * intensity;
  if (form.kind == PASS_SOLVE && at->out)
    *at->out++ = intensity;
  UNROLLED
  for (size_t axis = 0; axis < MAX_AXES; axis++) {
    if (axis >= geometry_axes(form.geometry))
      continue;
    if (form.depth == 2)
      at->faces[axis][1] = at->faces[axis][0];
    at->faces[axis][0] = intensity;
    at->faces[axis] += form.depth;
  }
  if (form.scatters)
    row->kept[at->slot - row->slots] = intensity;
  at->slot++;
  return intensity;
}

/* Starting directions take `starting`, and the others `cell`. */
KERNEL void
update_slots(const struct row *row, const struct upwind_cell *starting,
             const struct upwind_cell *cell, struct upwind_cursor *at, lanes *edges,
             struct moments *moments, struct stencil_form form)
{
  const bool cylinder = form.geometry == GEOMETRY_CYLINDER;
  at->slot = row->slots;
  at->faces[0] = row->faces[0];
  size_t i = 0;
  for (; cylinder && row->inward && i < row->chain_count; i++)
    edges[i] = update(row, starting, at, lanes_fill(0.0), form);
  for (; i < row->slot_count; i++) {
    const struct slot *slot = at->slot;
    const lanes edge = cylinder ? edges[row->links[i].chain] : lanes_fill(0.0);
    const lanes intensity = update(row, cell, at, edge, form);
    const lanes diamond_weight =
        cell->held ? lanes_min(slot->diamond_weight, lanes_fill(1.0)) : slot->diamond_weight;
    if (cylinder)
      edges[row->links[i].chain] = edge + diamond_weight * (intensity - edge);
    if (form.kind == PASS_TALLY)
      moments_add(moments, slot, intensity, geometry_axes(form.geometry));
  }
}

KERNEL void
run_row(const struct row *shared, struct stencil_form form)
{
  const struct row copy = *shared; /* which no store through a pointer can change */
  const struct row *row = &copy;
  const size_t axes = geometry_axes(form.geometry);
  const struct spacing *spacing[MAX_AXES] = {row->spacing[0], row->spacing[1], row->spacing[2]};
  const double cross_section = spacing[1]->extent * spacing[2]->extent;
  struct upwind_cursor at = {NULL, {NULL, row->faces[1], row->faces[2]}, row->in, row->out};
  struct upwind_cell cell = {.near = {0.0, spacing[1]->near, spacing[2]->near},
                             .far = {0.0, spacing[1]->far, spacing[2]->far}};
  size_t index = row->cell;
  for (size_t i = 0; i < row->count; i++, spacing[0]++, index = moved(index, row->step[0])) {
    cell.absorption = load_gases(row->absorption, index, row->one_gas);
    cell.source = load_gases(row->source, index, row->one_gas) * row->emission;
    cell.near[0] = spacing[0]->near;
    cell.far[0] = spacing[0]->far;
    cell.curvature = spacing[0]->curvature;
    struct cell_scattering scattering;
    if (form.scatters) {
      load_scattering(row, index, &scattering, 0);
      cell.scattering = &scattering;
    }
    struct upwind_cell starting = cell;
    struct upwind_cell others = cell;
    if (form.at_vertices && (spacing[0]->held || spacing[1]->held || spacing[2]->held)) {
      hold(&others, spacing, axes);
      others.curvature = 0.0;
      starting = others;
    } else if (form.at_vertices && spacing[0]->on_axis) {
      hold(&others, spacing, axes); /* on the axis a level is isotropic (Çayan 2006, eq. 2.27) */
    }
    lanes *edges = form.geometry == GEOMETRY_CYLINDER ? row_edges(row, i, 1) : NULL;
    struct moments moments = {0};
    update_slots(row, &starting, &others, &at, edges, &moments, form);
    if (form.scatters && row->moments)
      gather_moments(row, index, row->kept, 0);
    if (form.kind == PASS_TALLY) {
      struct tally tally;
      tally_of(row, &moments, cell.absorption, cell.source, &tally, axes);
      tally_add(row, &tally, spacing[0]->extent * cross_section, index, axes);
    }
  }
}

KERNEL void
step_variant(const struct row *row, enum grid_kind geometry, enum pass_kind kind, bool scatters)
{
  run_row(row, (struct stencil_form){geometry, kind, 1, false, scatters});
}

KERNEL void
upwind2_variant(const struct row *row, enum grid_kind geometry, enum pass_kind kind, bool scatters)
{
  run_row(row, (struct stencil_form){geometry, kind, 1, true, scatters});
}

KERNEL void
upwind3_variant(const struct row *row, enum grid_kind geometry, enum pass_kind kind, bool scatters)
{
  run_row(row, (struct stencil_form){geometry, kind, 2, true, scatters});
}

static void
run_step(const struct row *row)
{
  specialise(row, step_variant);
}

static void
run_upwind2(const struct row *row)
{
  specialise(row, upwind2_variant);
}

static void
run_upwind3(const struct row *row)
{
  specialise(row, upwind3_variant);
}

const struct row_kernel WIDE(step_kernel) = {run_step};
const struct row_kernel WIDE(upwind2_kernel) = {run_upwind2};
const struct row_kernel WIDE(upwind3_kernel) = {run_upwind3};
