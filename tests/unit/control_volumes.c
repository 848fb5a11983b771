/* The coefficients of convection on single triangles, and the order of a sweep. */
#include "check.h"
#include "energy/panel_schemes.h"
#include "mesh/stiffness.h"
#include "rte/cvfem/sweep_order.h"

enum { SAMPLES = 5000 };

/* Spread evenly over -1 to 1, and differently for each prime (Weyl's sequence). */
static double
sample(size_t index, size_t prime)
{
  return 2.0 * fmod((double)(index + 1) * sqrt((double)prime), 1.0) - 1.0;
}

static void
keep(void *kept, const struct triangle *triangle)
{
  *(struct triangle *)kept = *triangle;
}

/* On the unit base; many are obtuse. */
static struct triangle
triangle_with_apex(double x, double y)
{
  const double vertices[3][MAX_AXES] = {{0.0, 0.0}, {1.0, 0.0}, {x, y}};
  const struct mesh mesh = {.cells = {2, false, 3, vertices, 1, 3, 3, (uint8_t[]){ELEMENT_TRIANGLE},
                                      (uint32_t[]){0, 3}, .corners = (uint32_t[]){0, 1, 2}}};
  struct triangle triangle = {0};
  struct arena arena = {0};
  molrad_error error;
  const struct geometry *geometry =
      geometry_of_mesh(&arena, shape_of_mesh(2, false), &mesh, &error);
  CU_ASSERT_FATAL(geometry != NULL);
  triangles_visit(geometry, keep, &triangle);
  arena_release(&arena);
  return triangle;
}

static double
max_off_diagonal(const struct triangle_transfer *transfer)
{
  double max = -HUGE_VAL;
  for (size_t i = 0; i < 3; i++) {
    CHECK_WITHIN(transfer->matrix[i][0] + transfer->matrix[i][1] + transfer->matrix[i][2], 0.0,
                 1e-12);
    for (size_t step = 1; step < 3; step++)
      max = real_max(max, transfer->matrix[i][next_corner(i, step)]);
  }
  return max;
}

/* The paper's A_nb is minus the entry. Velocities differ at the corners, so some flows circle. */
static void
skew_upwind_has_no_negative_coefficient(void)
{
  static const size_t primes[3][2] = {{5, 7}, {11, 13}, {17, 19}};
  double worst_skew = -HUGE_VAL;
  double worst_oriented = -HUGE_VAL;
  for (size_t i = 0; i < SAMPLES; i++) {
    const struct triangle triangle = triangle_with_apex(3.0 * sample(i, 2), 1.01 + sample(i, 3));
    struct corner_gas gas = {.conductivity = {0.1, 0.1, 0.1}};
    for (size_t corner = 0; corner < 3; corner++)
      for (size_t axis = 0; axis < 2; axis++)
        gas.carried[corner][axis] = sample(i, primes[i % 2 ? corner : 0][axis]);
    const struct triangle_transfer skew = transfer_by_skew_upwind(&triangle, &gas);
    const struct triangle_transfer oriented = transfer_by_flow_oriented(&triangle, &gas);
    worst_skew = real_max(worst_skew, max_off_diagonal(&skew));
    worst_oriented = real_max(worst_oriented, max_off_diagonal(&oriented));
  }
  CU_ASSERT(worst_skew <= 1e-14);
  CU_ASSERT(worst_oriented > 0.01);
}

/* With u = (1, 0), the panels of this triangle pass 1/6 from corner 2 to 1, 1/6 from 0 to 2, and
 * 1/3 from 0 to 1. All that reaches corner 2 goes on, so corner 1 gets 1/2 at corner 0's
 * temperature. */
static void
skew_upwind_passes_an_inflow_on(void)
{
  const struct triangle triangle = triangle_with_apex(0.5, 1.0);
  const struct corner_gas gas = {.carried = {{1.0, 0.0}, {1.0, 0.0}, {1.0, 0.0}}};
  const struct triangle_transfer transfer = transfer_by_skew_upwind(&triangle, &gas);
  const double expected[3][3] = {{0.0}, {-0.5, 0.5, 0.0}, {0.0}};
  for (size_t i = 0; i < 3; i++)
    for (size_t j = 0; j < 3; j++)
      CHECK_WITHIN(transfer.matrix[i][j], expected[i][j], 1e-14);
}

/* exp(Pe x) + y solves the equation from which the scheme stems. */
static double
exact_profile(const double *point)
{
  return exp(2.0 * point[0]) + point[1];
}

static void
flow_oriented_is_exact_for_its_own_profile(void)
{
  const struct triangle triangle = triangle_with_apex(0.3, 0.8);
  const struct corner_gas gas = {{{2.0, 0.0}, {2.0, 0.0}, {2.0, 0.0}}, {1.0, 1.0, 1.0}};
  const struct triangle_transfer transfer = transfer_by_flow_oriented(&triangle, &gas);
  for (size_t i = 0; i < 3; i++) {
    double loss = 0.0;
    for (size_t j = 0; j < 3; j++)
      loss += transfer.matrix[i][j] * exact_profile(triangle.corners[j]);
    const size_t in = next_corner(i, 1);
    const size_t out = next_corner(i, 2);
    const double own = exact_profile(triangle.corners[i]);
    CHECK_WITHIN(loss,
                 2.0 * triangle.areas[out][0] * (exact_profile(triangle.middles[out]) - own) -
                     2.0 * triangle.areas[in][0] * (exact_profile(triangle.middles[in]) - own),
                 1e-13);
  }
}

enum { BOX_VERTICES = 12 };

static void
add_conduction(void *context, const struct triangle *triangle)
{
  double(*matrix)[BOX_VERTICES] = context;
  for (size_t panel = 0; panel < 3; panel++)
    for (size_t i = 0; i < 3; i++) {
      const double flow = -plane_dot(triangle->areas[panel], triangle->gradients[i]);
      matrix[triangle->vertices[next_corner(panel, 1)]][triangle->vertices[i]] += flow;
      matrix[triangle->vertices[next_corner(panel, 2)]][triangle->vertices[i]] -= flow;
    }
}

static void
a_box_conducts_as_its_triangles_do(void)
{
  const struct grid grid = {.axes = 2,
                            .points = {4, 3, 1},
                            .stride = {1, 4, BOX_VERTICES},
                            .coordinates = {(const double[]){0.0, 0.1, 0.5, 2.0},
                                            (const double[]){0.0, 0.4, 0.5}, (const double[]){0.0}},
                            .vertex_count = BOX_VERTICES};
  struct arena arena = {0};
  molrad_error error;
  const struct geometry *geometry = geometry_of_grid(&arena, shape_get(2, 2), &grid, &error);
  CU_ASSERT_FATAL(geometry != NULL);
  double matrix[BOX_VERTICES][BOX_VERTICES] = {0};
  triangles_visit(geometry, add_conduction, matrix);
  struct stiffness stiffness;
  CU_ASSERT_FATAL(stiffness_create(&arena, geometry, false, &stiffness, &error));
  for (size_t row = 0; row < BOX_VERTICES; row++) {
    for (size_t i = stiffness.sparsity.first[row]; i < stiffness.sparsity.first[row + 1]; i++)
      matrix[row][stiffness.sparsity.columns[i]] += stiffness.conductances[i];
    for (size_t column = 0; column < BOX_VERTICES; column++)
      CHECK_WITHIN(column == row ? 0.0 : matrix[row][column], 0.0, 1e-13);
  }
  arena_release(&arena);
}

/* A cycle: the flow is 3 from vertex 0 to 1, 1 from 1 to 2, and 2 from 2 to 0. */
static void
a_ring_is_opened_at_its_weakest_inflow(void)
{
  struct volume_face faces[] = {{{3.0}, .neighbour = 1},  {{-2.0}, .neighbour = 2},
                                {{-3.0}, .neighbour = 0}, {{1.0}, .neighbour = 2},
                                {{2.0}, .neighbour = 0},  {{-1.0}, .neighbour = 1}};
  const struct volumes volumes = {
      &(struct space){.geometry = &(struct geometry){.vertex_count = 3}}, (size_t[]){0, 2, 4, 6},
      .faces = faces};
  struct arena arena = {0};
  struct order_workspace ordering;
  struct azimuth azimuth = {.along = {1.0, 0.0}};
  molrad_error error;
  CU_ASSERT_FATAL(ordering_create(&arena, &volumes, &ordering, &error) &&
                  find_sweep_order(&arena, &ordering, &azimuth, &error));
  CU_ASSERT(azimuth.lagged_inflow_count == 1 && azimuth.lagged_inflows[0].vertex == 2 &&
            azimuth.lagged_inflows[0].flow == 1.0);
  CU_ASSERT(azimuth.order && azimuth.order[0] == 2 && azimuth.order[1] == 0 &&
            azimuth.order[2] == 1);
  arena_release(&arena);
}

CU_TestInfo control_volume_tests[] = {
    {"skew upwind has no negative coefficient", skew_upwind_has_no_negative_coefficient},
    {"skew upwind passes an inflow on", skew_upwind_passes_an_inflow_on},
    {"flow-oriented is exact for its own profile", flow_oriented_is_exact_for_its_own_profile},
    {"a box conducts as its triangles do", a_box_conducts_as_its_triangles_do},
    {"a ring is opened at its weakest inflow", a_ring_is_opened_at_its_weakest_inflow},
    CU_TEST_INFO_NULL};
