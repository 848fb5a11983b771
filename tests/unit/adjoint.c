/* The adjoint against the forward solver itself, for random temperatures, absorption and weights.
 */
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "check.h"
#include "rte/adjoint/adjoint.h"
#include "run/run.h"

#define ROUNDING 1e-11 /* of the sum of the terms' magnitudes */
#define STEP 1e-4      /* the largest relative change of a temperature */

enum { ROW = 4, LAYER = ROW * ROW };

enum cells { GRID, TRIANGLES, QUADRILATERALS, TETRAHEDRA, HEXAHEDRA };

static const struct form {
  enum cells cells;
  const char *geometry, *axis;
  const char *mirror, *period; /* walls, or NULL */
} forms[] = {
#define MIRROR "m: {part_of: boundary, where: x < 1e-6, type: symmetry}"
#define PERIOD                                                                                     \
  "a: {part_of: boundary, where: x < 1e-6, type: periodic, partner: b}, b: {part_of: boundary, "   \
  "where: x > 0.999999, type: periodic}"
    {GRID, "shape: slab, length: 1, points: 6, grading: 3", "x", "xmin: {type: symmetry}", NULL},
    {GRID, "shape: cylinder, radius: 0.6, length: 1, points: [4, 5], grading: 2", "z",
     "top: {type: symmetry}", NULL},
    {GRID, "shape: box, size: [1, 0.6], points: [5, 4], grading: 2", "x", "xmin: {type: symmetry}",
     NULL},
    {GRID, "shape: box, size: [1, 0.6, 0.8], points: [4, 3, 4], grading: 2", "x",
     "xmin: {type: symmetry}, zmax: {type: symmetry}", NULL},
    {TRIANGLES, "shape: mesh", "x", MIRROR, PERIOD},
    {QUADRILATERALS, "shape: mesh", "x", MIRROR, PERIOD},
    {TRIANGLES, "shape: mesh, axis: y", "z",
     "m: {part_of: boundary, where: z < 1e-6, type: symmetry}", NULL},
    {QUADRILATERALS, "shape: mesh, axis: y", "z", NULL, NULL},
    {TETRAHEDRA, "shape: mesh", "x", MIRROR, PERIOD},
    {HEXAHEDRA, "shape: mesh", "x", MIRROR, PERIOD},
};

/* Parts of a case, each empty or starting with a comma. */
struct variant {
  double absorption; /* 1/m, in the mean */
  const char *medium, *all_walls, *solver, *gas;
  bool mirrored, periodic;
  double of_sections; /* the discrepancy that is allowed on a mesh about an axis, if more */
};

struct fixture {
  struct arena arena;
  struct node root;
  struct parsed_case parsed;
  struct run run;
  struct results results;
  struct progress progress;
  struct detector detector;
  struct derivatives derivatives;
  molrad_error error;
};

/* From 0 to 1, the same for the same arguments. */
static double
noise(size_t series, size_t index)
{
  return fmod(fabs(sin(12.9898 * (double)(index + 1) + 78.233 * (double)series)) * 43758.5453, 1.0);
}

/* The unit square or cube, whose inner vertices are moved at random. */
static void
write_mesh(int file, enum cells cells)
{
  static const struct {
    int type, corner_count, count;
    int corners[6][8]; /* as bits of x, y and z */
  } kinds[] = {
      [TRIANGLES] = {2, 3, 2, {{0, 1, 3}, {0, 3, 2}}},
      [QUADRILATERALS] = {3, 4, 1, {{0, 1, 3, 2}}},
      [TETRAHEDRA] =
          {4,
           4,
           6,
           {{0, 1, 3, 7}, {0, 3, 2, 7}, {0, 2, 6, 7}, {0, 6, 4, 7}, {0, 4, 5, 7}, {0, 5, 1, 7}}},
      [HEXAHEDRA] = {5, 8, 1, {{0, 1, 3, 2, 4, 5, 7, 6}}}};
  const bool is_solid = cells >= TETRAHEDRA;
  const int count = is_solid ? ROW * LAYER : LAYER;
  dprintf(file, "$MeshFormat\n2.2 0 8\n$EndMeshFormat\n$Nodes\n%d\n", count);
  for (int v = 0; v < count; v++) {
    const int at[] = {v % ROW, v / ROW % ROW, v / LAYER};
    const bool is_inner =
        at[0] % (ROW - 1) && at[1] % (ROW - 1) && (!is_solid || at[2] % (ROW - 1));
    dprintf(file, "%d", v + 1);
    for (size_t axis = 0; axis < MAX_AXES; axis++)
      dprintf(file, " %.17g",
              (at[axis] +
               (is_inner && (is_solid || axis < 2) ? 0.4 * noise(axis, (size_t)v) - 0.2 : 0.0)) /
                  (ROW - 1));
    dprintf(file, "\n");
  }
  dprintf(file, "$EndNodes\n$Elements\n%d\n",
          kinds[cells].count * (ROW - 1) * (ROW - 1) * (is_solid ? ROW - 1 : 1));
  for (int v = 0, number = 0; v < count; v++)
    for (int i = 0; i < kinds[cells].count && v % ROW < ROW - 1 && v / ROW % ROW < ROW - 1 &&
                    v / LAYER < ROW - 1;
         i++) {
      dprintf(file, "%d %d 0", ++number, kinds[cells].type);
      for (const int *c = kinds[cells].corners[i];
           c < kinds[cells].corners[i] + kinds[cells].corner_count; c++)
        dprintf(file, " %d", v + 1 + *c % 2 + *c / 2 % 2 * ROW + *c / 4 * LAYER);
      dprintf(file, "\n");
    }
  dprintf(file, "$EndElements\n");
}

static const char *
or_nothing(const char *text)
{
  return text ? text : "";
}

static bool
read_case(struct fixture *f, const struct form *form, const struct variant *variant)
{
  char path[] = "/tmp/molrad-lattice-XXXXXX.msh";
  const int file = mkstemps(path, 4);
  if (file < 0)
    return false;
  if (form->cells)
    write_mesh(file, form->cells);
  const char *text = arena_format(
      &f->arena, &f->error,
      "{geometry: {%s%s%s}, medium: {temperature: 900 + %s, absorption: 1%s}, gas: {%s}, solver: "
      "{method: sweep, quadrature: S4, tolerance: 1e-13%s}, walls: {all: {temperature: 300%s}, "
      "%s}}",
      form->geometry, form->cells ? ", file: " : "", form->cells ? path : "", form->axis,
      or_nothing(variant->medium), or_nothing(variant->gas), or_nothing(variant->solver),
      or_nothing(variant->all_walls),
      variant->mirrored   ? form->mirror
      : variant->periodic ? form->period
                          : "");
  const bool is_read =
      close(file) == 0 && text && tree_parse(&f->arena, text, "case.yaml", &f->root, &f->error) &&
      case_parse(&f->arena, &f->root, &f->parsed, &f->error) &&
      run_set_up(&f->arena, &f->parsed, &(struct run_request){0}, &f->run, &f->results, &f->error);
  return unlink(path) == 0 && is_read;
}

/* The relative change of a temperature in the central differences. Corners follow the points. */
static double
shift_of(size_t index)
{
  return STEP * (2.0 * noise(3, index) - 1.0);
}

static void
set_temperatures(struct enclosure *enclosure, double shifts)
{
  const struct space *space = &enclosure->space;
  for (size_t i = 0; i < space->point_count + space->corner_count; i++)
    *(i < space->point_count ? &enclosure->medium.states[i].of[QUANTITY_TEMPERATURE]
                             : &space->corners[i - space->point_count].state.temperature) =
        (900.0 + 400.0 * noise(4, i)) * (1.0 + shifts * shift_of(i));
}

static bool
randomise(struct fixture *f, const struct variant *variant, bool in_cells)
{
  struct enclosure *enclosure = &f->run.enclosure;
  struct space *space = &enclosure->space;
  if (in_cells && !space_need_cells(&f->arena, space, &f->error))
    return false;
  space_set_points(space, in_cells);
  if (!(enclosure->medium.states =
            arena_alloc(&f->arena, space->point_count, sizeof(struct state), &f->error)) ||
      !detector_create(&f->arena, space, true, &f->detector, &f->error))
    return false;
  for (size_t i = 0; i < space->point_count; i++) {
    enclosure->medium.states[i] = enclosure->medium.mean;
    enclosure->medium.states[i].of[QUANTITY_ABSORPTION] =
        variant->absorption * (0.2 + 1.6 * noise(5, i));
    f->detector.div_q[i] = (noise(6, i) - 0.5) / (1.0 + variant->absorption);
    f->detector.incident_radiation[i] = noise(7, i) - 0.5;
  }
  for (const struct wall_face *face = space->faces; face < space->faces + space->face_count; face++)
    for (size_t i = 0; wall_is_surface(&space->walls->list[face->wall]) && i < face->corner_count;
         i++)
      f->detector.incident_flux[face->first_corner + i] = noise(8, face->first_corner + i) - 0.5;
  set_temperatures(enclosure, 0.0);
  return enclosure_restart(enclosure, &f->error);
}

struct sum {
  double value, magnitude; /* the second sums the terms' */
};

static void
add_term(struct sum *sum, double term)
{
  sum->value += term;
  sum->magnitude += fabs(term);
}

/* The detector's reading, with the gray gases as they were prepared. */
static double
solve_forward(struct fixture *f, double shifts)
{
  const struct space *space = &f->run.enclosure.space;
  set_temperatures(&f->run.enclosure, shifts);
  struct radiation radiation;
  struct radiation_solver *solver =
      run_create_solver(&f->arena, &f->run, false, &f->progress, &f->results.warnings, &f->error);
  if (!solver || !radiation_create(&f->arena, &f->run.enclosure, &radiation, &f->error) ||
      !radiation_solver_solve(solver, f->run.job.options.tolerance, &f->progress, &radiation,
                              &f->error))
    return NAN;
  struct sum sum = {0};
  for (size_t i = 0; i < space->point_count; i++) {
    add_term(&sum, f->detector.div_q[i] * radiation.div_q[i]);
    add_term(&sum, f->detector.incident_radiation[i] * radiation.incident_radiation[i]);
  }
  for (size_t i = 0; i < space->corner_count; i++)
    add_term(&sum, f->detector.incident_flux[i] * radiation.incident_flux[space->corners[i].point]);
  return sum.value;
}

/* A gray gas's result is Σ T ∂/∂T / 4, since it is linear in T⁴. A real gas needs differences. */
static double
discrepancy(struct fixture *f, bool is_gray)
{
  const struct enclosure *enclosure = &f->run.enclosure;
  const struct space *space = &enclosure->space;
  struct solver_options options = f->run.job.options;
  options.progress = &f->progress;
  if (!adjoint_solve(&f->arena,
                     &(struct adjoint_request){enclosure, &options, .detector = &f->detector},
                     &f->derivatives, &f->error))
    return NAN;
  struct sum adjoint = {0};
  for (size_t i = 0; i < space->point_count; i++)
    add_term(&adjoint, f->derivatives.by_gas[i] *
                           enclosure->medium.states[i].of[QUANTITY_TEMPERATURE] *
                           (is_gray ? 0.25 : shift_of(i)));
  for (size_t i = 0; i < space->corner_count; i++)
    add_term(&adjoint, f->derivatives.by_wall[i] * space->corners[i].state.temperature *
                           (is_gray ? 0.25 : shift_of(space->point_count + i)));
  const double forward =
      is_gray ? solve_forward(f, 0.0) : 0.5 * (solve_forward(f, 1.0) - solve_forward(f, -1.0));
  return fabs(adjoint.value - forward) / adjoint.magnitude;
}

/* In every form, with fields at the vertices and in the cells. */
static void
check_variant(struct variant variant, double tolerance)
{
  for (size_t i = 0; i < 2 * COUNT_OF(forms); i++) {
    const struct form *form = &forms[i / 2];
    if ((variant.mirrored && !form->mirror) || (variant.periodic && !form->period))
      continue;
    struct fixture f = {0};
    const double found = read_case(&f, form, &variant) && randomise(&f, &variant, i % 2)
                             ? discrepancy(&f, !variant.gas)
                             : NAN;
    const double allowed =
        strstr(form->geometry, "axis") ? real_max(tolerance, variant.of_sections) : tolerance;
    if (!(found <= allowed))
      (void)printf("  form %zu in %s, absorption %g: %.1e %s\n", i / 2,
                   i % 2 ? "cells" : "vertices", variant.absorption, found,
                   isnan(found) ? f.error.message : "");
    CU_ASSERT(found <= allowed);
    arena_release(&f.run.work);
    arena_release(&f.arena);
  }
}

#define GRAY_WALLS ", emissivity: 0.4"
#define SCATTERING ", scattering: 2, asymmetry: 0.6"
#define FLUE_GAS ", H2O: 0.2, CO2: 0.1"
#define DIFFERENCES 1e-4 /* they straddle kinks of the limiter, and see shares that are floats */

static void
black_walls(void)
{
  check_variant((struct variant){.absorption = 0.01}, ROUNDING);
  check_variant((struct variant){.absorption = 3.0}, ROUNDING);
  check_variant((struct variant){.absorption = 100.0}, ROUNDING);
}

static void
reflection(void)
{
  check_variant((struct variant){1.0, .all_walls = GRAY_WALLS}, ROUNDING);
  check_variant((struct variant){1.0, .all_walls = GRAY_WALLS, .solver = ", threads: 3"}, ROUNDING);
}

static void
specular_reflection(void)
{
  check_variant(
      (struct variant){1.0, .all_walls = GRAY_WALLS ", specular: 0.5", .of_sections = 0.005},
      ROUNDING);
}

static void
scattering(void)
{
  check_variant((struct variant){1.0, .medium = ", scattering: 30"}, ROUNDING);
  check_variant((struct variant){1.0, SCATTERING, .all_walls = GRAY_WALLS}, ROUNDING);
}

static void
symmetry_planes(void)
{
  check_variant((struct variant){1.0, SCATTERING, GRAY_WALLS, .mirrored = true}, ROUNDING);
}

static void
periodic_sides(void)
{
  check_variant((struct variant){1.0, SCATTERING, GRAY_WALLS, .periodic = true}, ROUNDING);
}

static void
real_gas(void)
{
  check_variant((struct variant){0.01, FLUE_GAS, .gas = "model: planck-mean"}, DIFFERENCES);
  check_variant((struct variant){0.01, FLUE_GAS SCATTERING, GRAY_WALLS, .gas = "model: wsgg"},
                DIFFERENCES);
  check_variant(
      (struct variant){0.01, FLUE_GAS, GRAY_WALLS, .gas = "gray_gases: 8", .mirrored = true},
      DIFFERENCES);
}

CU_TestInfo adjoint_tests[] = {{"dot product between black walls", black_walls},
                               {"dot product with reflection", reflection},
                               {"dot product with specular reflection", specular_reflection},
                               {"dot product with scattering", scattering},
                               {"dot product with symmetry planes", symmetry_planes},
                               {"dot product with periodic sides", periodic_sides},
                               {"central differences in a real gas", real_gas},
                               CU_TEST_INFO_NULL};
