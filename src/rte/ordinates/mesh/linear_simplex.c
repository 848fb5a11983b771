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
load_gas(const struct flight *flight, size_t site, struct simplex_gas *gas, size_t size)
{
  const uint32_t *corners = flight->sites.corners + site * size;
  gas->absorption = lanes_fill(0.0);
  UNROLLED
  for (size_t i = 0; i < size; i++) {
    gas->absorption += flight->pack[2 * corners[i]] * (1.0 / (double)size);
    gas->source[i] = gas->blackbody[i] = flight->pack[2 * corners[i] + 1] * flight->emission[0];
  }
  gas->extinction = gas->absorption;
  if (flight->scattered) {
    gas->extinction += flight->strengths[site * flight->strength_count];
    const lanes free_path = 1.0 / (gas->extinction + 1e-300);
    UNROLLED
    for (size_t i = 0; i < size; i++)
      gas->source[i] =
          (gas->absorption * gas->blackbody[i] + flight->scattered[site * size + i]) * free_path;
  }
  const lanes thickness = gas->extinction * flight->sites.measures[site].height;
  gas->spread = 9.0 * (double)size / (double)(size + 1) / (thickness * thickness + 9.0);
}

/* What the neighbour beyond a face has at the site's corner `corner`. */
KERNEL lanes
beyond(const struct flight *flight, size_t link, size_t face, size_t corner, size_t size)
{
  enum { SPAN = sizeof(lanes) };
  /* In bytes, from the neighbour's corner that is not on the face. */
  static const int16_t offsets[3][LINK_FACES] = {{SPAN, -SPAN, -2 * SPAN, -3 * SPAN},
                                                 {2 * SPAN, SPAN, -SPAN, -2 * SPAN},
                                                 {3 * SPAN, 2 * SPAN, SPAN, -SPAN}};
  const size_t rank = corner - (corner > face);
  const lanes *apart = flight->leaving.values +
                       (size == LINK_FACES ? link : link / LINK_FACES * size + link % LINK_FACES);
  return *(const lanes *)((const char *)apart + offsets[rank][link % LINK_FACES]);
}

/* With a_f and p_f the inward and outward parts of Ω·A_f/(n (n - 1)) for the n faces, and a the sum
 * of either, the equation of corner i is
 *
 *   (a + d) I_i + (a - a_i + o) Σ I_j - Σ p_j I_j = known_i,
 *
 * where d + o and o are the extinction matrix's entries. Its two sums follow from two equations. */
KERNEL void
solve_straight(const struct flight *flight, size_t site, const struct simplex_gas *gas,
               lanes *values, size_t size)
{
  const double n = (double)size;
  const lanes per_corner = gas->extinction * (flight->sites.measures[site].volume / n);
  const lanes off = per_corner * gas->spread * (1.0 / n);
  const lanes own = per_corner - n * off;
  lanes sources = gas->source[0];
  UNROLLED
  for (size_t i = 1; i < size; i++)
    sources += gas->source[i];
  lanes known[MAX_SIMPLEX_CORNERS];
  UNROLLED
  for (size_t i = 0; i < size; i++)
    known[i] = own * gas->source[i] + off * sources;

  struct crossings crossings;
  find_crossings(flight, site, size - 1, size, 0.5 / (n * (n - 1.0)), &crossings);
  const double *inward = crossings.inward;
  const double *outward = crossings.outward;
  const double through = crossings.through;
  UNROLLED
  for (size_t face = 0; face < size; face++) {
    lanes entering[MAX_SIMPLEX_CORNERS];
    lanes sum = lanes_fill(-0.0);
    UNROLLED
    for (size_t i = 0; i < size; i++)
      if (i != face)
        sum += entering[i] = beyond(flight, crossings.links[face], face, i, size);
    UNROLLED
    for (size_t i = 0; i < size; i++)
      if (i != face)
        known[i] += inward[face] * (entering[i] + sum);
  }
  lanes plain = known[0];
  lanes weighted = outward[0] * known[0];
  UNROLLED
  for (size_t i = 1; i < size; i++) {
    plain += known[i];
    weighted += outward[i] * known[i];
  }
  const lanes diagonal = through + own;
  const lanes common = through + off;
  const lanes first = own + n * common;
  const lanes determinant = first * own + n * through * common;
  const lanes per_both = 1.0 / (determinant * diagonal);
  const lanes sum = (own * plain + n * weighted) * per_both;
  const lanes leaving = (first * weighted - through * common * plain) * per_both;
  UNROLLED
  for (size_t i = 0; i < size; i++)
    values[i] = known[i] * (determinant * per_both) + (leaving - (common - inward[i]) * sum);
}

/* By Cramer's rule. */
KERNEL void
solve_three(lanes matrix[3][3], const lanes *known, lanes *values)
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
      values[j] += cofactor * known[i];
      if (j == 0)
        determinant += cofactor * matrix[i][0];
    }
  }
  const lanes scale = 1.0 / determinant;
  UNROLLED
  for (size_t j = 0; j < 3; j++)
    values[j] *= scale;
}

/* About an axis. The corners' volumes are those of the median dual, not the integrals of the shape
 * functions, which would miss div q on the axis by a quarter in thick gas. The turning is
 * integrated over the same parts, or an intensity that is linear in space would not be exact. */
KERNEL void
solve_ring(const struct flight *flight, size_t site, const struct simplex_gas *gas, lanes *values)
{
  const struct ring *ring = &flight->sites.rings[site];
  const double area = flight->sites.measures[site].volume;
  const double turning = flight->direction.turning * area * (M_PI / 54.0);
  const lanes spread =
      gas->extinction * gas->spread * (1.0 / (ring->volume[0] + ring->volume[1] + ring->volume[2]));
  const lanes own = gas->extinction * (1.0 - gas->spread);
  lanes matrix[3][3];
  lanes known[3] = {0};
  struct crossings crossings;
  find_crossings(flight, site, 2, 3, 1.0, &crossings);
  UNROLLED
  for (size_t entry = 0; entry < 9; entry++) {
    const size_t i = entry / 3;
    const size_t j = entry % 3;
    const lanes mass =
        ring->volume[i] * (i == j ? own + spread * ring->volume[j] : spread * ring->volume[j]);
    const double turned = (i == j ? 22.0 : 7.0) * turning;
    double streaming =
        turned - ring->volume[i] * (crossings.outward[j] - crossings.inward[j]) * (0.25 / area);
    known[i] += mass * gas->source[j] + turned * flight->edges[3 * site + j];
    UNROLLED
    for (size_t face = 0; face < 3; face++) {
      if (face == i || face == j)
        continue;
      const double radii = ring->radius[3 - face - i] + (i == j ? 3.0 : 1.0) * ring->radius[i];
      const double entering = crossings.inward[face] * radii * (M_PI / 12.0);
      streaming += entering;
      known[i] += entering * beyond(flight, crossings.links[face], face, j, 3);
    }
    matrix[i][j] = mass + streaming;
  }
  solve_three(matrix, known, values);
}

KERNEL void
tally_corners(const struct flight *flight, size_t site, const struct simplex_gas *gas, size_t size,
              bool axisymmetric)
{
  lanes losses[MAX_SIMPLEX_CORNERS] = {0};
  lanes values[MAX_SIMPLEX_CORNERS] = {0};
  UNROLLED
  for (size_t i = 0; i < size; i++) {
    values[i] = flight->leaving.values[site * size + i];
    losses[i] = gas->absorption * (gas->blackbody[i] - values[i]);
  }
  quad loss;
  quad intensity;
  lanes_sum_each(losses, &loss);
  lanes_sum_each(values, &intensity);
  UNROLLED
  for (size_t i = 0; i < size; i++) {
    const double weight =
        flight->direction.weight *
        (axisymmetric ? flight->sites.rings[site].volume[i]
                      : flight->sites.measures[site].volume * (1.0 / (double)size));
    tally_direction(flight, flight->sites.corners[site * size + i], weight * loss[i],
                    weight * intensity[i], size - 1);
  }
}

KERNEL void
fetch_simplex(const struct flight *flight, size_t site, size_t size)
{
  const struct sites *sites = &flight->sites;
  fetch(sites->areas + site * size * (size - 1), size * (size - 1) * sizeof(double));
  fetch(sites->links + site * size, 1);
  fetch(sites->corners + site * size, 1);
  fetch(sites->measures + site, 1);
  fetch(flight->leaving.values + site * size, size * sizeof(lanes));
}

KERNEL void
cross_simplex(const struct flight *flight, size_t site, const struct simplex_gas *gas,
              enum pass_kind kind, size_t size, bool axisymmetric)
{
  lanes values[MAX_SIMPLEX_CORNERS];
  if (axisymmetric)
    solve_ring(flight, site, gas, values);
  else
    solve_straight(flight, site, gas, values, size);
  UNROLLED
  for (size_t i = 0; i < size; i++) {
    values[i] = settle(flight, &flight->leaving, site * size + i, values[i], kind);
    if (axisymmetric)
      pass_edge_on(flight, site * size + i, values[i]);
  }
}

/* A site's steps wait for each other longer than the processor looks ahead, so each step is taken
 * for a few sites in turn. */
KERNEL void
cross_simplices(const struct flight *flight, enum pass_kind kind, size_t size, bool axisymmetric)
{
  enum { FEW = 8 };
  for (size_t first = 0; first < flight->count; first += FEW) {
    const size_t count = size_min(FEW, flight->count - first);
    struct simplex_gas gases[FEW];
    for (size_t i = 0; i < count; i++)
      load_gas(flight, flight_site(flight, first + i), &gases[i], size);
    for (size_t i = 0; i < count; i++) {
      fetch_simplex(flight, flight_site_ahead(flight, first + i, FETCH_AHEAD), size);
      fetch_neighbours(flight, flight_site_ahead(flight, first + i, FETCH_AHEAD / 2), size, size);
      cross_simplex(flight, flight_site(flight, first + i), &gases[i], kind, size, axisymmetric);
    }
    for (size_t i = 0; kind == PASS_TALLY && i < count; i++)
      tally_corners(flight, flight_site(flight, first + i), &gases[i], size, axisymmetric);
  }
}

KERNEL void
linear_variant(const struct flight *flight, enum pass_kind kind)
{
  if (flight->sites.axisymmetric)
    cross_simplices(flight, kind, 3, true);
  else if (flight->sites.dimensions == 2)
    cross_simplices(flight, kind, 3, false);
  else
    cross_simplices(flight, kind, 4, false);
}

static void
run_linear(const struct flight *flight)
{
  fly(flight, linear_variant);
}

const struct flight_kernel WIDE(linear_flight) = {run_linear};
