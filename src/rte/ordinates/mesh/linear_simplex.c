/* Upwind discontinuous elements on triangles and tetrahedra. As on a grid, the source is
 * continuous, and the share τ²/(τ² + 9) of the mass matrix is lumped; τ is taken over the mean
 * height. */
#include "rte/ordinates/mesh/kernel.h"

struct simplex_gas {
  lanes absorption, blackbody[MAX_SIMPLEX_CORNERS];
  lanes extinction, source[MAX_SIMPLEX_CORNERS]; /* the same, with scattering */

  /* The mass matrix is diag(v) (1 - spread) + spread v vᵀ/V, v being the corners' volumes. */
  lanes spread;
};

KERNEL void
load_gas(const struct sweep_arguments *args, size_t cell, struct simplex_gas *gas,
         size_t corner_count)
{
  const uint32_t *corners = args->cells.corners + cell * corner_count;
  gas->absorption = lanes_fill(0.0);
  UNROLLED
  for (size_t i = 0; i < corner_count; i++) {
    gas->absorption += args->pack[2 * corners[i]] * (1.0 / (double)corner_count);
    gas->source[i] = gas->blackbody[i] = args->pack[2 * corners[i] + 1] * args->emission[0];
  }
  gas->extinction = gas->absorption;
  if (args->scattered) {
    gas->extinction += args->scattering_moments[cell * args->degree_count];
    const lanes free_path = 1.0 / (gas->extinction + 1e-300);
    UNROLLED
    for (size_t i = 0; i < corner_count; i++)
      gas->source[i] =
          (gas->absorption * gas->blackbody[i] + args->scattered[cell * corner_count + i]) *
          free_path;
  }
  const lanes thickness = gas->extinction * args->cells.measures[cell].height;
  gas->spread =
      9.0 * (double)corner_count / (double)(corner_count + 1) / (thickness * thickness + 9.0);
}

/* What the neighbour beyond a face has at the cell's corner `corner`. */
KERNEL lanes
beyond(const struct sweep_arguments *args, size_t link, size_t face, size_t corner,
       size_t corner_count)
{
  enum { SPAN = sizeof(lanes) };
  /* In bytes, from the neighbour's corner that is not on the face. */
  static const int16_t offsets[3][LINK_FACES] = {{SPAN, -SPAN, -2 * SPAN, -3 * SPAN},
                                                 {2 * SPAN, SPAN, -SPAN, -2 * SPAN},
                                                 {3 * SPAN, 2 * SPAN, SPAN, -SPAN}};
  const size_t rank = corner - (corner > face);
  const lanes *apart =
      args->leaving.values +
      (corner_count == LINK_FACES ? link : link / LINK_FACES * corner_count + link % LINK_FACES);
  return *(const lanes *)((const char *)apart + offsets[rank][link % LINK_FACES]);
}

/* With a_f and p_f the inward and outward parts of Ω·A_f/(n (n - 1)) for the n faces, and a the sum
 * of either, the equation of corner i is
 *
 *   (a + d) I_i + (a - a_i + o) Σ I_j - Σ p_j I_j = known_i,
 *
 * where d + o and o are the extinction matrix's entries. Its two sums follow from two equations. */
KERNEL void
solve_straight(const struct sweep_arguments *args, size_t cell, const struct simplex_gas *gas,
               lanes *values, size_t corner_count)
{
  const double n = (double)corner_count;
  const lanes per_corner = gas->extinction * (args->cells.measures[cell].volume / n);
  const lanes off = per_corner * gas->spread * (1.0 / n);
  const lanes own = per_corner - n * off;
  lanes sources = gas->source[0];
  UNROLLED
  for (size_t i = 1; i < corner_count; i++)
    sources += gas->source[i];
  lanes rhs[MAX_SIMPLEX_CORNERS];
  UNROLLED
  for (size_t i = 0; i < corner_count; i++)
    rhs[i] = own * gas->source[i] + off * sources;

  struct face_flows flows;
  find_face_flows(args, cell, corner_count - 1, corner_count, 0.5 / (n * (n - 1.0)), &flows);
  const double *inward = flows.inward;
  const double *outward = flows.outward;
  const double through = flows.through;
  UNROLLED
  for (size_t face = 0; face < corner_count; face++) {
    lanes entering[MAX_SIMPLEX_CORNERS];
    lanes sum = lanes_fill(-0.0);
    UNROLLED
    for (size_t i = 0; i < corner_count; i++)
      if (i != face)
        sum += entering[i] = beyond(args, flows.links[face], face, i, corner_count);
    UNROLLED
    for (size_t i = 0; i < corner_count; i++)
      if (i != face)
        rhs[i] += inward[face] * (entering[i] + sum);
  }
  lanes plain = rhs[0];
  lanes weighted = outward[0] * rhs[0];
  UNROLLED
  for (size_t i = 1; i < corner_count; i++) {
    plain += rhs[i];
    weighted += outward[i] * rhs[i];
  }
  const lanes diagonal = through + own;
  const lanes common = through + off;
  const lanes first = own + n * common;
  const lanes determinant = first * own + n * through * common;
  const lanes per_both = 1.0 / (determinant * diagonal);
  const lanes sum = (own * plain + n * weighted) * per_both;
  const lanes leaving = (first * weighted - through * common * plain) * per_both;
  UNROLLED
  for (size_t i = 0; i < corner_count; i++)
    values[i] = rhs[i] * (determinant * per_both) + (leaving - (common - inward[i]) * sum);
}

/* By Cramer's rule. */
KERNEL void
solve_three(lanes matrix[3][3], const lanes *rhs, lanes *values)
{
  lanes determinant = lanes_fill(0.0);
  UNROLLED
  for (size_t j = 0; j < 3; j++) {
    values[j] = lanes_fill(0.0);
    UNROLLED
    for (size_t i = 0; i < 3; i++) {
      const lanes *next = matrix[(i + 1) % 3];
      const lanes *last = matrix[(i + 2) % 3];
      const lanes cofactor =
          next[(j + 1) % 3] * last[(j + 2) % 3] - next[(j + 2) % 3] * last[(j + 1) % 3];
      values[j] += cofactor * rhs[i];
      if (j == 0)
        determinant += cofactor * matrix[i][0];
    }
  }
  const lanes scale = 1.0 / determinant;
  UNROLLED
  for (size_t j = 0; j < 3; j++)
    values[j] *= scale;
}

/* About an axis. The corners' volumes are those of the median dual. The integrals of the shape
 * functions would miss div q on the axis by a quarter in thick gas. The angular redistribution is
 * integrated over the same parts, or an intensity that is linear in space would not be exact. */
KERNEL void
solve_ring(const struct sweep_arguments *args, size_t cell, const struct simplex_gas *gas,
           lanes *values)
{
  const struct ring *ring = &args->cells.rings[cell];
  const double area = args->cells.measures[cell].volume;
  const double redistribution = args->direction.redistribution * area * (M_PI / 54.0);
  const lanes spread =
      gas->extinction * gas->spread * (1.0 / (ring->volume[0] + ring->volume[1] + ring->volume[2]));
  const lanes own = gas->extinction * (1.0 - gas->spread);
  lanes matrix[3][3];
  lanes rhs[3] = {0};
  struct face_flows flows;
  find_face_flows(args, cell, 2, 3, 1.0, &flows);
  UNROLLED
  for (size_t entry = 0; entry < 9; entry++) {
    const size_t i = entry / 3;
    const size_t j = entry % 3;
    const lanes mass =
        ring->volume[i] * (i == j ? own + spread * ring->volume[j] : spread * ring->volume[j]);
    const double redistributed = (i == j ? 22.0 : 7.0) * redistribution;
    double streaming =
        redistributed - ring->volume[i] * (flows.outward[j] - flows.inward[j]) * (0.25 / area);
    rhs[i] += mass * gas->source[j] + redistributed * args->edges[3 * cell + j];
    UNROLLED
    for (size_t face = 0; face < 3; face++) {
      if (face == i || face == j)
        continue;
      const double radii = ring->radius[3 - face - i] + (i == j ? 3.0 : 1.0) * ring->radius[i];
      const double entering = flows.inward[face] * radii * (M_PI / 12.0);
      streaming += entering;
      rhs[i] += entering * beyond(args, flows.links[face], face, j, 3);
    }
    matrix[i][j] = mass + streaming;
  }
  solve_three(matrix, rhs, values);
}

KERNEL void
tally_corners(const struct sweep_arguments *args, size_t cell, const struct simplex_gas *gas,
              size_t corner_count, bool axisymmetric)
{
  lanes losses[MAX_SIMPLEX_CORNERS] = {0};
  lanes values[MAX_SIMPLEX_CORNERS] = {0};
  UNROLLED
  for (size_t i = 0; i < corner_count; i++) {
    values[i] = args->leaving.values[cell * corner_count + i];
    losses[i] = gas->absorption * (gas->blackbody[i] - values[i]);
  }
  quad loss;
  quad intensity;
  lanes_sum_each(losses, &loss);
  lanes_sum_each(values, &intensity);
  UNROLLED
  for (size_t i = 0; i < corner_count; i++) {
    const double weight =
        args->direction.weight *
        (axisymmetric ? args->cells.rings[cell].volume[i]
                      : args->cells.measures[cell].volume * (1.0 / (double)corner_count));
    tally_direction(args, args->cells.corners[cell * corner_count + i], weight * loss[i],
                    weight * intensity[i], corner_count - 1);
  }
}

KERNEL void
prefetch_simplex(const struct sweep_arguments *args, size_t cell, size_t corner_count)
{
  const struct sweep_cells *cells = &args->cells;
  prefetch(cells->areas + cell * corner_count * (corner_count - 1),
           corner_count * (corner_count - 1) * sizeof(double));
  prefetch(cells->links + cell * corner_count, 1);
  prefetch(cells->corners + cell * corner_count, 1);
  prefetch(cells->measures + cell, 1);
  prefetch(args->leaving.values + cell * corner_count, corner_count * sizeof(lanes));
}

KERNEL void
sweep_simplex(const struct sweep_arguments *args, size_t cell, const struct simplex_gas *gas,
              enum pass_kind kind, size_t corner_count, bool axisymmetric)
{
  lanes values[MAX_SIMPLEX_CORNERS];
  if (axisymmetric)
    solve_ring(args, cell, gas, values);
  else
    solve_straight(args, cell, gas, values, corner_count);
  UNROLLED
  for (size_t i = 0; i < corner_count; i++) {
    values[i] = store_intensity(args, &args->leaving, cell * corner_count + i, values[i], kind);
    if (axisymmetric)
      advance_angular_edge(args, cell * corner_count + i, values[i]);
  }
}

/* The steps for one simplex depend on each other for longer than the processor looks ahead, so each
 * step is taken for a few simplices in turn. */
KERNEL void
sweep_simplices(const struct sweep_arguments *args, enum pass_kind kind, size_t corner_count,
                bool axisymmetric)
{
  enum { FEW = 8 };
  for (size_t first = 0; first < args->count; first += FEW) {
    const size_t count = size_min(FEW, args->count - first);
    struct simplex_gas gases[FEW];
    for (size_t i = 0; i < count; i++)
      load_gas(args, cell_at(args, first + i), &gases[i], corner_count);
    for (size_t i = 0; i < count; i++) {
      prefetch_simplex(args, cell_ahead(args, first + i, FETCH_AHEAD), corner_count);
      prefetch_neighbours(args, cell_ahead(args, first + i, FETCH_AHEAD / 2), corner_count,
                          corner_count);
      sweep_simplex(args, cell_at(args, first + i), &gases[i], kind, corner_count, axisymmetric);
    }
    for (size_t i = 0; kind == PASS_TALLY && i < count; i++)
      tally_corners(args, cell_at(args, first + i), &gases[i], corner_count, axisymmetric);
  }
}

KERNEL void
linear_variant(const struct sweep_arguments *args, enum pass_kind kind)
{
  if (args->cells.axisymmetric)
    sweep_simplices(args, kind, 3, true);
  else if (args->cells.dimensions == 2)
    sweep_simplices(args, kind, 3, false);
  else
    sweep_simplices(args, kind, 4, false);
}

static void
run_linear(const struct sweep_arguments *args)
{
  specialise_pass(args, linear_variant);
}

const struct mesh_kernel WIDE(linear_mesh_kernel) = {run_linear};
