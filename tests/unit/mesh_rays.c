/* The search of a mesh and its boundary, on a graded, skewed L: the square from (0, 0) to (2, 2)
 * without its corner beyond (1, 1), as a plane, turned about x = 0, or 1 m deep. */
#include "check.h"
#include "rte/rays/mesh_boundary.h"
#include "rte/rays/random.h"

enum form { PLANE, TURNED, SOLID, FORMS };
enum { HALF = 4, ROW = 2 * HALF + 1, LAYERS = 3, MAX_CELLS = ROW * ROW * LAYERS };

struct fixture {
  struct arena arena;
  double vertices[ROW * ROW * (LAYERS + 1)][MAX_AXES];
  uint8_t types[MAX_CELLS];
  uint32_t corners[8 * MAX_CELLS], first_corner[MAX_CELLS + 1];
  struct boundary_face boundary_faces[6 * MAX_CELLS];
  struct mesh mesh;
  const struct mesh_boundary *boundary;
};

/* Cells shrink 175-fold towards 1. */
static double
graded(size_t point)
{
  const double even = (double)point / HALF - 1.0;
  return 1.0 + copysign(pow(even, 4), even);
}

static void
lay_cells(struct fixture *f, enum form form)
{
  const size_t room = form == SOLID ? 8 : 4;
  struct cell_list *cells = &f->mesh.cells;
  *cells = (struct cell_list){.dimensions = form == SOLID ? 3 : 2,
                              .axisymmetric = form == TURNED,
                              .vertex_count = COUNT_OF(f->vertices),
                              .vertices = (const double(*)[MAX_AXES])f->vertices,

                              .types = f->types,
                              .first_corner = f->first_corner,
                              .corners = f->corners};
  for (uint32_t v = 0; v < COUNT_OF(f->vertices); v++) {
    const uint32_t i = v % ROW, j = v / ROW % ROW, k = v / (ROW * ROW);
    f->vertices[v][0] = graded(i);
    f->vertices[v][1] = graded(j);
    f->vertices[v][2] = (k + (k % LAYERS ? 0.2 * sin(3.0 * graded(i) + graded(j)) : 0.0)) / LAYERS;
    if (i + 1 == ROW || j + 1 == ROW || k >= (form == SOLID ? LAYERS : 1) ||
        (i >= HALF && j >= HALF))
      continue;
    const uint32_t ring[] = {v, v + 1, v + ROW + 1, v + ROW};
    for (size_t c = 0; c < room; c++)
      f->corners[cells->count * room + c] = ring[c % 4] + (c < 4 ? 0 : ROW * ROW);
    f->first_corner[cells->count + 1] = (uint32_t)((cells->count + 1) * room);
    f->types[cells->count++] = form == SOLID ? ELEMENT_HEXAHEDRON : ELEMENT_QUADRILATERAL;
  }
}

static void
set_up(struct fixture *f, enum form form)
{
  molrad_error error;

  static struct side side;
  struct mesh *mesh = &f->mesh;
  *f = (struct fixture){.mesh = {.boundary_faces = f->boundary_faces,
                                 .sides = &side,
                                 .side_count = 1,
                                 .high = {2.0, 2.0, 1.0}}};
  lay_cells(f, form);
  CU_ASSERT_FATAL(cell_list_link(&f->arena, &mesh->cells, &(struct cell_links){0}, &error));
  for (uint32_t cell = 0; cell < mesh->cells.count; cell++)
    for (uint32_t face = 0; face < cell_element(&mesh->cells, cell)->face_count; face++) {
      const struct element_face *shape = &cell_element(&mesh->cells, cell)->faces[face];
      struct boundary_face boundary_face = {cell, face, .corner_count = shape->corner_count};
      for (size_t i = 0; i < shape->corner_count; i++)
        boundary_face.vertices[i] = cell_corners(&mesh->cells, cell)[shape->corners[i]];
      const bool on_axis =
          form == TURNED && boundary_face.vertices[0] % ROW + boundary_face.vertices[1] % ROW == 0;
      if (cell_neighbour(&mesh->cells, cell, face) == NO_CELL && !on_axis)
        f->boundary_faces[mesh->boundary_face_count++] = boundary_face;
    }
  const struct mesh_search *search = mesh_search_create(&f->arena, mesh, &error);
  CU_ASSERT_FATAL(search && (f->boundary = mesh_boundary_create(&f->arena, mesh, search, &error)));
}

static double
distance_from_box(const double *p, double width, double height)
{
  return sqrt(box_squared_distance(&(struct box){{0.0}, {width, height, 1.0}}, p));
}

static void
finds_the_nearest_point(void)
{
  struct random random = {1};
  for (enum form form = 0; form < FORMS; form++) {
    struct fixture f;
    set_up(&f, form);
    for (size_t n = 0; n < 3000; n++) {
      double p[MAX_AXES] = {0};
      for (size_t axis = 0; axis < f.mesh.cells.dimensions; axis++)
        p[axis] = 1.0 + 1.5 * pow(2.0 * random_fraction(&random) - 1.0, 3);
      const struct mesh_point found = mesh_find_in_gas(f.boundary->search, p);
      const double exact = real_min(distance_from_box(p, 2.0, 1.0), distance_from_box(p, 1.0, 2.0));
      CHECK_WITHIN(found.distance, exact, 1e-12);
      if (exact > 0.0 && form != TURNED)
        CHECK_WITHIN(mesh_find_on_wall(f.boundary->search, ANY_SIDE, p).distance, exact,
                     1e-12 + 5e-6 * exact);
      const uint32_t *corners = cell_corners(&f.mesh.cells, found.index);
      for (size_t axis = 0; axis < MAX_AXES; axis++) {
        double sum = 0.0;
        for (size_t i = 0; i < found.count; i++)
          sum += fabs(found.weights[i]) * f.vertices[corners[found.corners[i]]][axis];
        CHECK_WITHIN(sum, found.position[axis], 1e-11);
      }
    }
    arena_release(&f.arena);
  }
}

/* All of the L is in sight of its corner square. */
static void
no_ray_slips_through_an_edge_or_a_vertex(void)
{
  for (enum form form = 0; form < FORMS; form++) {
    struct fixture f;
    set_up(&f, form);
    const struct vector origin = {{0.3, form == TURNED ? 0.0 : 0.6, 0.45}};
    for (size_t n = 0; n < 11 * f.boundary->panel_count; n++) {
      const double along = 0.1 * (double)(n % 11);
      struct ray aim = {origin, origin};
      const struct hit spot = panel_point(f.boundary, &f.boundary->panels[n / 11],
                                          (const double[]){along, n % 2 ? 1.0 - along : 0.0});
      const struct vector goal = vector_at(form == TURNED, spot.coordinates);
      for (size_t k = 0; k < 3; k++)
        aim.direction.of[k] = goal.of[k] - origin.of[k];
      const double length = sqrt(inner_product(aim.direction.of, aim.direction.of));
      for (size_t k = 0; k < 3; k++)
        aim.direction.of[k] /= length;
      CHECK_CLOSE(mesh_boundary_hit(f.boundary, &aim, HUGE_VAL).distance, length, 1e-8);
    }
    arena_release(&f.arena);
  }
}

/* Between diffuse reflections it is 4 V/S in any enclosure (Cauchy). */
static void
the_mean_free_path_is_exact(void)
{
  enum { FLIGHTS = 100000 };
  const double exact[FORMS] = {4.0 * 3.0 / 8.0, 4.0 * 5.0 / 14.0, 4.0 * 3.0 / 14.0};
  struct random random = {2};
  for (enum form form = 0; form < FORMS; form++) {
    struct fixture f;
    set_up(&f, form);
    struct hit hit = mesh_wall_point(f.boundary, 0, f.vertices[0]);
    double total = 0.0;
    for (size_t n = 0; n < FLIGHTS; n++) {
      const double cosine = sqrt(random_fraction(&random));
      const struct ray ray = {hit.normal.origin, direction_about(&hit.normal.direction, cosine,
                                                                 random_fraction(&random))};
      hit = mesh_boundary_hit(f.boundary, &ray, HUGE_VAL);
      CU_ASSERT_FATAL(hit.distance > 0.0);
      total += hit.distance;
    }
    CHECK_CLOSE(total / FLIGHTS, exact[form], 0.012);
    arena_release(&f.arena);
  }
}

CU_TestInfo mesh_ray_tests[] = {
    {"finds the nearest point", finds_the_nearest_point},
    {"no ray slips through an edge or a vertex", no_ray_slips_through_an_edge_or_a_vertex},
    {"the mean free path is exact", the_mean_free_path_is_exact},
    CU_TEST_INFO_NULL};
