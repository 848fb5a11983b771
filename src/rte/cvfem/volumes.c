#include "rte/cvfem/volumes.h"

#include <string.h>

#define PARALLEL 1e-12 /* the sine of the angle between two wall links that count as one */

struct volume_assembly {
  struct volumes *volumes;
  struct sparsity sparsity;
  double *lengths; /* of all panels on each edge */
};

static void
name_entries(void *builder, const struct triangle *triangle)
{
  for (size_t panel = 0; panel < 3; panel++) {
    const size_t from = triangle->vertices[next_corner(panel, 1)];
    const size_t to = triangle->vertices[next_corner(panel, 2)];
    sparsity_add(builder, from, to);
    sparsity_add(builder, to, from);
  }
}

static void
list_entries(const void *space, struct sparsity_builder *builder)
{
  triangles_visit(((const struct space *)space)->geometry, name_entries, builder);
}

/* The faces are the sparsity pattern's entries without its diagonal. */
static struct volume_face *
find_face(const struct volume_assembly *assembly, size_t from, size_t to)
{
  return &assembly->volumes
              ->faces[sparsity_find(&assembly->sparsity, from, to) - from - (to > from)];
}

static void
add_triangle(void *context, const struct triangle *triangle)
{
  struct volume_assembly *assembly = context;
  struct volumes *volumes = assembly->volumes;
  struct gradient_part *part = &volumes->parts[volumes->part_count++];
  memcpy(part->vertices, triangle->vertices, sizeof part->vertices);
  memcpy(part->gradients, triangle->gradients, sizeof part->gradients);
  for (size_t panel = 0; panel < 3; panel++) {
    const size_t from = next_corner(panel, 1);
    const size_t to = next_corner(panel, 2);
    part->shares[panel] = sqrt(plane_dot(triangle->areas[panel], triangle->areas[panel]));
    struct volume_face *there = find_face(assembly, part->vertices[from], part->vertices[to]);
    struct volume_face *back = find_face(assembly, part->vertices[to], part->vertices[from]);
    if (there->neighbour == back->neighbour) /* both still 0 */
      there->edge = back->edge = (uint32_t)volumes->edge_count++;
    there->neighbour = part->vertices[to];
    back->neighbour = part->vertices[from];
    for (size_t axis = 0; axis < 2; axis++) {
      back->area[axis] = -(there->area[axis] += triangle->areas[panel][axis]);
      there->offset[axis] = 0.5 * (triangle->corners[to][axis] - triangle->corners[from][axis]);
      back->offset[axis] = -there->offset[axis];
    }
    part->edges[panel] = there->edge;
    assembly->lengths[there->edge] += part->shares[panel];
  }
}

static bool
create_faces(struct arena *arena, struct arena *work, struct volumes *volumes, molrad_error *error)
{
  const struct space *space = volumes->space;
  const size_t vertices = space->geometry->vertex_count;
  struct volume_assembly assembly = {.volumes = volumes};
  if (!sparsity_create(work, vertices, list_entries, space, &assembly.sparsity, error))
    return false;
  const size_t faces = sparsity_entry_count(&assembly.sparsity) - vertices;
  if (!(volumes->first_face = arena_alloc(arena, vertices + 1, sizeof(size_t), error)) ||
      !(volumes->faces = arena_alloc(arena, faces, sizeof *volumes->faces, error)) ||
      !(volumes->parts =
            arena_alloc(arena, triangle_count(space->geometry), sizeof *volumes->parts, error)) ||
      !(assembly.lengths = arena_alloc(work, faces / 2, sizeof(double), error)))
    return false;
  for (size_t end = 1; end <= vertices; end++) {
    volumes->first_face[end] = assembly.sparsity.first[end] - end;
    volumes->max_faces =
        size_max(volumes->max_faces, volumes->first_face[end] - volumes->first_face[end - 1]);
  }
  triangles_visit(space->geometry, add_triangle, &assembly);
  for (size_t i = 0; i < volumes->part_count; i++)
    for (size_t panel = 0; panel < 3; panel++)
      volumes->parts[i].shares[panel] /= assembly.lengths[volumes->parts[i].edges[panel]];
  return true;
}

static bool
faces_same_way(const struct wall_link *wall_link, const double *normal)
{
  return fabs(wall_link->area[0] * normal[1] - wall_link->area[1] * normal[0]) <
         PARALLEL * plane_dot(wall_link->area, normal);
}

static bool
create_wall_links(struct arena *arena, struct arena *work, struct volumes *volumes,
                  molrad_error *error)
{
  const struct space *space = volumes->space;
  struct wall_link **latest =
      arena_alloc(work, space->wall_point_count, sizeof(struct wall_link *), error);
  volumes->wall_links = arena_alloc(arena, space->corner_count, sizeof *volumes->wall_links, error);
  if (!latest || !volumes->wall_links)
    return false;
  for (const struct wall_face *face = space->faces; face < space->faces + space->face_count;
       face++) {
    double normal[MAX_AXES];
    geometry_face_normal(space->geometry, face->boundary_face, normal);
    for (size_t i = 0; i < face->corner_count; i++) {
      const struct wall_corner *corner = &space->corners[face->first_corner + i];
      struct wall_link *wall_link = latest[corner->point];
      if (!wall_link || !faces_same_way(wall_link, normal)) {
        wall_link = latest[corner->point] = &volumes->wall_links[volumes->wall_link_count++];
        *wall_link = (struct wall_link){.inside = (uint32_t)corner->vertex,
                                        .point = (uint32_t)corner->point,
                                        .side = (uint32_t)space->walls->list[face->wall].side};
      }
      for (size_t axis = 0; axis < 2; axis++)
        wall_link->area[axis] += corner->area * normal[axis];
    }
  }
  return true;
}

bool
volumes_create(struct arena *arena, const struct space *space, struct volumes *volumes,
               molrad_error *error)
{
  struct arena work = {0};
  *volumes = (struct volumes){.space = space};
  const bool created =
      create_faces(arena, &work, volumes, error) && create_wall_links(arena, &work, volumes, error);
  arena_release(&work);
  return created;
}
