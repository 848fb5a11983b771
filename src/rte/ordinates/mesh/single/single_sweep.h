/* The sweep of `linear` in single precision, on a mesh of three dimensions. It solves the equations
 * of ../linear_cell.h for eight gray gases at once, or for eight directions of one gas.
 *
 * Intensities are counted from the pack's least blackbody intensity, so that small differences of
 * temperature keep their digits. */
#ifndef MOLRAD_RTE_ORDINATES_MESH_SINGLE_SINGLE_SWEEP_H
#define MOLRAD_RTE_ORDINATES_MESH_SINGLE_SINGLE_SWEEP_H

#include "rte/ordinates/mesh/mesh_plan.h"

/* A face through which some directions of a visit enter the cell. */
struct inflow {
  uint32_t side, upwind; /* as in sweep_cells.faces, and .neighbours */
  uint32_t place, mask;  /* of the upwind cell's intensities; the directions */
};

/* A visit's inflows are listed this many visits ahead, while their data are fetched. */
enum { LISTED_VISITS = 8 };

/* The doubles of work space that a thread needs for its lists, and for the vectors of each inflow.
 */
static inline size_t
single_sweep_work_count(const struct single_mesh *mesh)
{
  return (mesh->max_faces + 1) *
         (LISTED_VISITS * sizeof(struct inflow) + 8 * SINGLE_LANES * sizeof(float)) /
         sizeof(double);
}

/* Runs one thread's angle sets, in a pass that sweeps or tallies. It needs AVX2. */
void single_sweep_run_share(const struct transport *transport, const struct pass *pass,
                            size_t thread);

#endif
