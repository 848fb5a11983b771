#include "mesh/partition.h"

#include "config.h"

#ifdef HAVE_SCOTCH
#include <stdio.h> /* scotch.h needs it first */

#include <scotch.h>

#define IMBALANCE 0.01

bool
partition_is_available(void)
{
  return true;
}

/* A context of its own leaves the host's random numbers alone. */
static bool
map_graph(SCOTCH_Graph *graph, SCOTCH_Num rank_count, SCOTCH_Num *ranks)
{
  SCOTCH_Context context;
  SCOTCH_Graph bound;
  SCOTCH_Strat strategy;
  (void)SCOTCH_contextInit(&context);
  (void)SCOTCH_graphInit(&bound);
  (void)SCOTCH_stratInit(&strategy);
  bool mapped = !SCOTCH_contextRandomClone(&context);
  if (mapped)
    SCOTCH_contextRandomSeed(&context, 1);
  mapped = mapped && !SCOTCH_contextThreadSpawn(&context, 1, NULL) &&
           !SCOTCH_contextBindGraph(&context, graph, &bound) &&
           !SCOTCH_stratGraphMapBuild(&strategy, SCOTCH_STRATSPEED | SCOTCH_STRATRECURSIVE,
                                      rank_count, IMBALANCE) &&
           !SCOTCH_graphPart(&bound, rank_count, &strategy, ranks);
  SCOTCH_stratExit(&strategy);
  SCOTCH_graphExit(&bound);
  SCOTCH_contextExit(&context);
  return mapped;
}

/* A cell's work grows with its faces. */
static bool
find_ranks(struct arena *work, const struct cell_list *cells, size_t rank_count, uint32_t *ranks,
           molrad_error *error)
{
  SCOTCH_Num *first = arena_alloc(work, 3 * cells->count + 1, sizeof *first, error);
  SCOTCH_Num *neighbours =
      arena_alloc(work, cells->first_face[cells->count], sizeof *neighbours, error);
  if (!first || !neighbours)
    return false;
  SCOTCH_Num *weights = first + cells->count + 1;
  SCOTCH_Num *found = weights + cells->count;
  SCOTCH_Num count = 0;
  for (size_t cell = 0; cell < cells->count; cell++) {
    for (size_t local = 0; local < cell_face_count(cells, cell); local++) {
      const uint32_t other = cell_neighbour(cells, cell, local);
      bool is_new = other != NO_CELL && other != cell;
      for (SCOTCH_Num i = first[cell]; i < count; i++)
        is_new &= neighbours[i] != (SCOTCH_Num)other;
      if (is_new)
        neighbours[count++] = (SCOTCH_Num)other;
    }
    first[cell + 1] = count;
    weights[cell] = (SCOTCH_Num)cell_face_count(cells, cell);
  }
  SCOTCH_Graph graph;
  (void)SCOTCH_graphInit(&graph);
  const bool mapped = !SCOTCH_graphBuild(&graph, 0, (SCOTCH_Num)cells->count, first, NULL, weights,
                                         NULL, count, neighbours, NULL) &&
                      map_graph(&graph, (SCOTCH_Num)rank_count, found);
  SCOTCH_graphExit(&graph);
  for (size_t cell = 0; cell < cells->count; cell++)
    ranks[cell] = (uint32_t)found[cell];
  return mapped || fail(error, MOLRAD_ESYSTEM,
                        "Scotch could not partition the mesh; is there enough memory?");
}

uint32_t *
partition_cells(struct arena *arena, const struct cell_list *cells, size_t rank_count,
                molrad_error *error)
{
  struct arena work = {0};
  uint32_t *ranks = arena_alloc(arena, cells->count, sizeof *ranks, error);
  const bool found = ranks && find_ranks(&work, cells, rank_count, ranks, error);
  arena_release(&work);
  return found ? ranks : NULL;
}

#else

bool
partition_is_available(void)
{
  return false;
}

uint32_t *
partition_cells(struct arena *arena, const struct cell_list *cells, size_t rank_count,
                molrad_error *error)
{
  (void)arena, (void)cells, (void)rank_count;
  error_set(error, MOLRAD_ESYSTEM, "this molrad was built without Scotch");
  return NULL;
}

#endif
