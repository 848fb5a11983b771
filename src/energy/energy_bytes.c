#include "energy/energy_bytes.h"

/* Doubles for each unknown. Anderson acceleration keeps three vectors for each of its 30 steps,
 * also where it finds the walls' start for a transient. CVODE and its Krylov basis take fewer. */
#define HISTORY_VECTORS 100.0
#define WORK_VECTORS 60.0 /* of the balance, its linearisation, and their multigrid cycles */

/* For each pair of neighbouring vertices: the sparsity pattern, the stiffness matrix and the
 * matrices on all levels, and then a flow's areas and gradients. */
#define BYTES_PER_ENTRY 70.0
#define FLOW_BYTES_PER_ENTRY 56.0

/* A vertex and its neighbours: along the axes of a grid, or in the cells of a mesh. */
static double
entries_per_vertex(const struct space *space)
{
  static const double among_simplices[MAX_AXES + 1] = {[2] = 7.0, [3] = 15.0};
  static const double among_boxes[MAX_AXES + 1] = {[2] = 9.0, [3] = 27.0};
  const size_t axes = space->geometry->shape->axes;
  if (!space->geometry->mesh)
    return (double)(2 * axes + 1);
  const struct cell_list *cells = &space->geometry->mesh->cells;
  if (axes == 3 && cells->max_corners > MAX_ELEMENT_CORNERS) {
    double pairs = 0.0; /* of a cell's corners; about a third are also in another cell */
    for (size_t cell = 0; cell < cells->count; cell++)
      pairs += (double)(cell_corner_count(cells, cell) * cell_corner_count(cells, cell));
    return 0.7 * pairs / (double)cells->vertex_count;
  }
  return cells->max_corners > axes + 1 ? among_boxes[axes] : among_simplices[axes];
}

double
energy_bytes(const struct enclosure *enclosure)
{
  const struct space *space = &enclosure->space;
  if (!problem_needs_balance(enclosure->problem))
    return 0.0;
  const double vertices =
      enclosure->problem->energy.is_solved ? (double)space->geometry->vertex_count : 0.0;
  double unknowns = vertices;
  for (const struct wall_face *face = space->faces; face < space->faces + space->face_count; face++)
    unknowns += wall_is_thermal(&space->walls->list[face->wall]) ? (double)face->corner_count : 0.0;
  return (HISTORY_VECTORS + WORK_VECTORS) * (double)sizeof(double) * unknowns +
         (BYTES_PER_ENTRY + (enclosure->problem->energy.has_flow ? FLOW_BYTES_PER_ENTRY : 0.0)) *
             entries_per_vertex(space) * vertices;
}
