/* The kernels of the schemes with one intensity in a site: step, upwind2 and upwind3. Each solves
 *
 *   Σ μ ((near + far) I - near I₋₁ - far I₋₂) + turning × curvature × (I - I₋) + κ (I - S) = 0.
 */
#include "rte/ordinates/grid/row_scattering.h"

struct stencil_form {
  enum geometry geometry;
  enum pass_kind kind;
  size_t reach; /* upstream sites */
  bool at_vertices, scatters;
};

/* The coefficients of a site. */
struct site {
  lanes absorption, source;
  const struct site_scattering *scattering; /* NULL without */
  double near[MAX_AXES], far[MAX_AXES], curvature;
  bool held; /* its directions are given, so extrapolating from one to the next would only add noise
              */
};

/* Where a slot's values are. */
struct cursor {
  const struct slot *slot;
  lanes *faces[MAX_AXES];
  const lanes *in;
  lanes *out;
};

/* A vertex that a wall or the axis holds drops every term but those that tie it there. */
KERNEL void
hold(struct site *site, const struct spacing *const spacing[MAX_AXES], size_t axes)
{
  site->held = true;
  site->scattering = NULL;
  site->absorption = lanes_fill(0.0);
  UNROLLED
  for (size_t axis = 0; axis < axes; axis++)
    if (!spacing[axis]->held)
      site->near[axis] = site->far[axis] = 0.0;
}

/* Returns the intensity of the cursor's slot, and moves on to the next. */
KERNEL lanes
update(const struct row *row, const struct site *site, struct cursor *at, lanes edge,
       struct stencil_form form)
{
  lanes diagonal = site->absorption;
  lanes known = site->absorption * site->source;
  if (form.scatters && site->scattering) {
    diagonal += site->scattering->extinction;
    known += site->scattering->modes[0] +
             scattered_into(row, site->scattering, (size_t)(at->slot - row->slots));
  }
  if (form.kind == PASS_SOLVE) {
    diagonal += row->shift;
    if (at->in)
      known += row->gain * *at->in++;
  }
  UNROLLED
  for (size_t axis = geometry_axes(form.geometry); axis--;) {
    const lanes near = at->slot->cosine[axis] * site->near[axis];
    diagonal += near;
    known += near * at->faces[axis][0];
    if (form.reach == 2) {
      const lanes far = at->slot->cosine[axis] * site->far[axis];
      diagonal += far;
      known += far * at->faces[axis][1];
    }
  }
  if (form.geometry == GEOMETRY_CYLINDER) {
    const lanes turning = at->slot->turning * site->curvature;
    diagonal += turning;
    known += turning * edge;
  }
  /* The reciprocal does not wait for the upstream intensities, as a quotient would. */
  const lanes intensity = form.kind == PASS_APPLY ? *at->in++ : known * (1.0 / diagonal);
  if (form.kind == PASS_APPLY)
    *at->out++ = known - diagonal * intensity;
  if (form.kind == PASS_SOLVE && at->out)
    *at->out++ = intensity;
  UNROLLED
  for (size_t axis = 0; axis < MAX_AXES; axis++) {
    if (axis >= geometry_axes(form.geometry))
      continue;
    if (form.reach == 2)
      at->faces[axis][1] = at->faces[axis][0];
    at->faces[axis][0] = intensity;
    at->faces[axis] += form.reach;
  }
  if (form.scatters)
    row->kept[at->slot - row->slots] = intensity;
  at->slot++;
  return intensity;
}

/* Starting directions take `starting`, and the others `site`. */
KERNEL void
update_slots(const struct row *row, const struct site *starting, const struct site *site,
             struct cursor *at, lanes *edges, struct moments *moments, struct stencil_form form)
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
    const lanes intensity = update(row, site, at, edge, form);
    const lanes reach = site->held ? lanes_min(slot->reach, lanes_fill(1.0)) : slot->reach;
    if (cylinder)
      edges[row->links[i].chain] = edge + reach * (intensity - edge);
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
  struct cursor at = {NULL, {NULL, row->faces[1], row->faces[2]}, row->in, row->out};
  struct site site = {.near = {0.0, spacing[1]->near, spacing[2]->near},
                      .far = {0.0, spacing[1]->far, spacing[2]->far}};
  size_t index = row->site;
  for (size_t i = 0; i < row->count; i++, spacing[0]++, index = moved(index, row->step[0])) {
    site.absorption = load_gases(row->absorption, index, row->one_gas);
    site.source = load_gases(row->source, index, row->one_gas) * row->emission;
    site.near[0] = spacing[0]->near;
    site.far[0] = spacing[0]->far;
    site.curvature = spacing[0]->curvature;
    struct site_scattering scattering;
    if (form.scatters) {
      load_scattering(row, index, &scattering, 0);
      site.scattering = &scattering;
    }
    struct site starting = site;
    struct site others = site;
    if (form.at_vertices && (spacing[0]->held || spacing[1]->held || spacing[2]->held)) {
      hold(&others, spacing, axes);
      others.curvature = 0.0;
      starting = others;
    } else if (form.at_vertices && spacing[0]->on_axis) {
      hold(&others, spacing,
           axes); /* there, all directions of a level are one (thesis, eq. 2.27) */
    }
    lanes *edges = form.geometry == GEOMETRY_CYLINDER ? row_edges(row, i, 1) : NULL;
    struct moments moments = {0};
    update_slots(row, &starting, &others, &at, edges, &moments, form);
    if (form.scatters && row->moments)
      gather_moments(row, index, row->kept, 0);
    if (form.kind == PASS_TALLY) {
      struct tally tally;
      tally_of(row, &moments, site.absorption, site.source, &tally, axes);
      tally_add(row, &tally, spacing[0]->extent * cross_section, index, axes);
    }
  }
}

KERNEL void
step_variant(const struct row *row, enum geometry geometry, enum pass_kind kind, bool scatters)
{
  run_row(row, (struct stencil_form){geometry, kind, 1, false, scatters});
}

KERNEL void
upwind2_variant(const struct row *row, enum geometry geometry, enum pass_kind kind, bool scatters)
{
  run_row(row, (struct stencil_form){geometry, kind, 1, true, scatters});
}

KERNEL void
upwind3_variant(const struct row *row, enum geometry geometry, enum pass_kind kind, bool scatters)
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
