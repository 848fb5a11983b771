#include "rte/mirror_normals.h"

#include "base/vector_algebra.h"

/* Until the end, a normal is the sum of its faces' area vectors. */
static void
add_area(const double *area, size_t side, struct mirror_normals *mirrors)
{
  const double size = sqrt(inner_product(area, area));
  struct mirror_normal *mirror = mirrors->list;
  while (mirror < mirrors->list + mirrors->count &&
         inner_product(mirror->normal, area) <
             cos(SAME_NORMAL) * size * sqrt(inner_product(mirror->normal, mirror->normal)))
    mirror++;
  if (mirror == mirrors->list + MAX_MIRRORS || size == 0.0)
    return;
  if (mirror == mirrors->list + mirrors->count)
    mirrors->list[mirrors->count++].side = side;
  add_into(mirror->normal, area, MAX_AXES);
}

static bool
merge_over_ranks(const struct mesh *mesh, struct mirror_normals *mirrors, molrad_error *error)
{
  struct arena work = {0};
  size_t count = mirrors->count;
  const struct mirror_normal *all =
      ranks_gather_all(&work, mesh_ranks(mesh), mirrors->list, &count, sizeof *all, error);
  *mirrors = (struct mirror_normals){0};
  for (size_t side = 0; all && side < mesh->side_count; side++)
    for (size_t i = 0; i < count; i++)
      if (all[i].side == side)
        add_area(all[i].normal, side, mirrors);
  arena_release(&work);
  return all != NULL;
}

bool
mirror_normals_find(const struct mesh *mesh, const struct walls *walls,
                    struct mirror_normals *mirrors, molrad_error *error)
{
  *mirrors = (struct mirror_normals){0};
  for (const struct boundary_face *face = mesh->boundary_faces;
       face < mesh->boundary_faces + mesh->boundary_face_count; face++) {
    if (walls->of_side[face->side]->type != WALL_SYMMETRY)
      continue;
    double area[MAX_AXES];
    face_area_vector(&mesh->cells, face->vertices, face->corner_count, area);
    add_area(area, face->side, mirrors);
  }
  if (mesh_ranks(mesh) && !merge_over_ranks(mesh, mirrors, error))
    return false;
  for (size_t i = 0; i < mirrors->count; i++)
    mirrors->list[i].area = make_unit(mirrors->list[i].normal);
  return true;
}
