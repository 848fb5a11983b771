/* Rays in a unit square whose temperatures have been solved, as a grid and as a mesh. The case
 * itself says 300 K everywhere. */
#include <gsl/gsl_sf_expint.h>
#include <stdio.h>
#include <stdlib.h>
#include <unistd.h>

#include "check.h"
#include "run/check.h"

#define ABSORPTION 2.0

static const char square[] = "$MeshFormat\n2.2 0 8\n$EndMeshFormat\n"
                             "$PhysicalNames\n4\n1 1 \"xmin\"\n1 2 \"xmax\"\n1 3 \"ymin\"\n"
                             "1 4 \"ymax\"\n$EndPhysicalNames\n"
                             "$Nodes\n6\n1 0 0 0\n2 0.5 0 0\n3 1 0 0\n4 1 1 0\n5 0.5 1 0\n6 0 1 0\n"
                             "$EndNodes\n$Elements\n9\n"
                             "1 1 2 3 1 1 2\n2 1 2 3 1 2 3\n3 1 2 2 2 3 4\n4 1 2 4 3 4 5\n"
                             "5 1 2 4 3 5 6\n6 1 2 1 4 6 1\n"
                             "7 3 2 5 1 1 2 5 6\n8 2 2 5 1 2 3 4\n9 2 2 5 1 2 4 5\n$EndElements\n";

struct fixture {
  struct arena arena;
  struct node root;
  struct parsed_case parsed;
  struct run run;
  struct progress progress;
  struct tracer tracer;
};

/* σT⁴ rises evenly with x. */
static double
temperature_at(double x)
{
  return 1000.0 * pow(1.0 + x, 0.25);
}

static void
solve_in(struct fixture *f, bool meshed, double absorption, const char *walls)
{
  char path[] = "/tmp/molrad-square-XXXXXX.msh";
  const int file = mkstemps(path, 4);
  CU_ASSERT_FATAL(file >= 0 && dprintf(file, "%s", square) > 0 && close(file) == 0);
  molrad_error error;
  struct results results;
  *f = (struct fixture){0};
  const char *text = arena_format(
      &f->arena, &error,
      "{geometry: {shape: %s%s}, medium: {temperature: 300, absorption: %g}, solver: {quadrature: "
      "S2}, walls: {all: {temperature: 300}, %s}}",
      meshed ? "mesh, file: " : "box, size: [1, 1], points: 3", meshed ? path : "", absorption,
      walls);
  const bool solved =
      text && tree_parse(&f->arena, text, "square.yaml", &f->root, &error) &&
      case_parse(&f->arena, &f->root, &f->parsed, &error) &&
      run_set_up(&f->arena, &f->parsed, &(struct run_request){0}, &f->run, &results, &error);
  CU_ASSERT_FATAL(unlink(path) == 0 && solved);
}

static void
solve(struct fixture *f, bool meshed, const char *walls)
{
  solve_in(f, meshed, ABSORPTION, walls);
}

/* Does what an energy balance would, to the gas and every surface but ymax. A patch's is
 * multiplied by the factor. */
static void
overwrite_temperatures(struct fixture *f, double patch_factor)
{
  molrad_error error;
  struct enclosure *enclosure = &f->run.enclosure;
  const struct space *space = &enclosure->space;
  struct state *states =
      arena_alloc(&f->arena, space->geometry->vertex_count, sizeof *states, &error);
  CU_ASSERT_FATAL(states != NULL);
  for (size_t vertex = 0; states && vertex < space->geometry->vertex_count; vertex++) {
    double position[MAX_AXES];
    geometry_vertex(space->geometry, vertex, position);
    states[vertex] = enclosure->medium.mean;
    states[vertex].of[QUANTITY_TEMPERATURE] = temperature_at(position[0]);
  }
  enclosure->medium.states = states;
  enclosure->medium.uniform = false;
  enclosure->medium.temperature_is_solved = true;
  for (const struct wall_face *face = space->faces; face < space->faces + space->face_count;
       face++) {
    struct wall *wall = &space->walls->list[face->wall];
    wall->temperature_is_solved = wall->type != WALL_SYMMETRY && wall->side != 3;
    for (size_t i = 0; wall->temperature_is_solved && i < face->corner_count; i++) {
      struct wall_corner *corner = &space->corners[face->first_corner + i];
      corner->state.temperature =
          (wall->parent ? patch_factor : 1.0) *
          medium_state(&enclosure->medium, corner->vertex)->of[QUANTITY_TEMPERATURE];
    }
  }
  CU_ASSERT_FATAL(run_tracer(&f->run.work, &f->run, &f->progress, &f->tracer, &error));
}

static void
tear_down(struct fixture *f)
{
  arena_release(&f->run.work);
  arena_release(&f->arena);
}

static void
check_estimate(const struct fixture *f, struct target target, double exact)
{
  molrad_error error;
  struct estimate estimate;
  target.relative_tolerance = 0.003;
  CU_ASSERT_FATAL(run_monte_carlo(&f->run, &f->tracer, &target, 0, &estimate, &error));
  CU_ASSERT(target_is_met(&target, &estimate));
  CHECK_WITHIN(estimate.value, exact, 4.0 * estimate.standard_error);
}

/* Between mirrors it is a slab, whose solution is in exponential integrals. */
static void
paths_see_the_solved_gas_and_walls(void)
{
  const double rise = emissive_power(1000.0);
  for (size_t meshed = 0; meshed < 2; meshed++) {
    struct fixture f;
    solve(&f, meshed, "ymin: {type: symmetry}, ymax: {type: symmetry}");
    overwrite_temperatures(&f, 1.0);
    check_estimate(
        &f, (struct target){TARGET_DIV_Q, .position = {0.2, 0.4}},
        2.0 * rise *
            (gsl_sf_expint_En(3, 0.8 * ABSORPTION) - gsl_sf_expint_En(3, 0.2 * ABSORPTION)));
    check_estimate(&f, (struct target){TARGET_WALL_POWER, .wall = 0},
                   2.0 * rise / ABSORPTION * (1.0 / 3.0 - gsl_sf_expint_En(4, ABSORPTION)));
    tear_down(&f);
  }
}

/* G and the incident flux at xmin follow from the same exponential integrals. */
static void
paths_give_the_incident_radiation_and_a_faces_flux(void)
{
  const double rise = emissive_power(1000.0);
  for (size_t meshed = 0; meshed < 2; meshed++) {
    struct fixture f;
    solve(&f, meshed,
          "ymin: {type: symmetry}, ymax: {type: symmetry}, low: {part_of: xmin, where: y < 0.3}");
    overwrite_temperatures(&f, 1.0);
    check_estimate(&f, (struct target){TARGET_INCIDENT_RADIATION, .position = {0.2, 0.4}},
                   4.8 * rise - 2.0 * rise / ABSORPTION *
                                    (gsl_sf_expint_En(3, 0.8 * ABSORPTION) -
                                     gsl_sf_expint_En(3, 0.2 * ABSORPTION)));
    const struct space *space = &f.run.enclosure.space;
    for (size_t face = 0; face < space->face_count; face++)
      if (space->faces[face].centre[0] == 0.0) {
        CHECK_CLOSE(face_emitted_reference(space, face), rise, 1e-12);
        check_estimate(&f, (struct target){TARGET_WALL_FACE, .face = face},
                       2.0 * rise / ABSORPTION * (1.0 / 3.0 - gsl_sf_expint_En(4, ABSORPTION)));
      }
    tear_down(&f);
  }
}

/* The part of ymin below x = 0.3 sees a hot xmin through clear gas, by Hottel's crossed strings. */
static void
a_face_is_only_its_own_walls_part(void)
{
  for (size_t meshed = 0; meshed < 2; meshed++) {
    struct fixture f;
    solve_in(&f, meshed, 0.0, "xmin: {temperature: 1000}, near: {part_of: ymin, where: x < 0.3}");
    CU_ASSERT_FATAL(run_tracer(&f.run.work, &f.run, &f.progress, &f.tracer, &(molrad_error){0}));
    const struct space *space = &f.run.enclosure.space;
    size_t face = 0;
    while (!space->walls->list[space->faces[face].wall].parent)
      face++;
    check_estimate(&f, (struct target){TARGET_WALL_FACE, .face = face},
                   (emissive_power(1000.0) - emissive_power(300.0)) * (1.3 - hypot(0.3, 1.0)) /
                       0.6);
    tear_down(&f);
  }
}

static void
a_small_budget_gives_an_honest_rough_estimate(void)
{
  enum { SEEDS = 200, BUDGET = 256 };
  const double exact =
      2.0 * emissive_power(1000.0) / ABSORPTION * (1.0 / 3.0 - gsl_sf_expint_En(4, ABSORPTION));
  struct fixture f;
  solve(&f, false, "ymin: {type: symmetry}, ymax: {type: symmetry}");
  overwrite_temperatures(&f, 1.0);
  size_t covered = 0;
  for (uint64_t seed = 0; seed < SEEDS; seed++) {
    struct estimate estimate;
    CU_ASSERT_FATAL(monte_carlo_estimate(&f.tracer, &(struct target){TARGET_WALL_POWER, .wall = 0},
                                         (struct random){seed}, BUDGET, &estimate,
                                         &(molrad_error){0}));
    CU_ASSERT(estimate.paths <= BUDGET && estimate.standard_error < 0.1 * exact);
    covered += fabs(estimate.value - exact) <= 2.0 * estimate.standard_error;
  }
  CU_ASSERT(covered >= 180);
  tear_down(&f);
}

static double
wall_temperature(const struct fixture *f, size_t side, double x, double y)
{
  const struct hit point = scene_wall_point(f->tracer.scenes, side, (const double[]){x, y, 0.0});
  return scene_surface(f->tracer.scenes, &point).state.temperature;
}

static void
a_patch_keeps_its_edge_and_a_given_wall_its_setting(void)
{
  for (size_t meshed = 0; meshed < 2; meshed++) {
    struct fixture f;
    solve(&f, meshed, "left: {part_of: ymin, where: x < 0.5}");
    overwrite_temperatures(&f, 2.0);
    CHECK_CLOSE(wall_temperature(&f, 2, 0.4, 0.0), 2.0 * temperature_at(0.4), 1e-9);
    CHECK_CLOSE(wall_temperature(&f, 2, 0.6, 0.0), temperature_at(0.6), 1e-9);
    CHECK_CLOSE(wall_temperature(&f, 3, 0.6, 1.0), 300.0, 1e-9);
    tear_down(&f);
  }
}

CU_TestInfo solved_ray_tests[] = {
    {"paths see the solved gas and walls", paths_see_the_solved_gas_and_walls},
    {"paths give the incident radiation and a face's flux",
     paths_give_the_incident_radiation_and_a_faces_flux},
    {"a face is only its own wall's part", a_face_is_only_its_own_walls_part},
    {"a small budget gives an honest rough estimate",
     a_small_budget_gives_an_honest_rough_estimate},
    {"a patch keeps its edge and a given wall its setting",
     a_patch_keeps_its_edge_and_a_given_wall_its_setting},
    CU_TEST_INFO_NULL};
