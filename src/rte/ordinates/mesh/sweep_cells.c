#include "rte/ordinates/mesh/sweep_cells.h"

#include <string.h>

struct sweep_cells_builder {
  struct arena *arena, work;
  const struct mesh *mesh;
  struct sweep_cells *swept;
  molrad_error *error;

  struct cell_list cells;  /* the mesh's, or their parts */
  uint32_t *first_part;    /* of each cell, and past the last; NULL if the cells are kept */
  double *part_volumes;    /* for each corner of each part */
  uint16_t *further_faces; /* of each cell: the parts of its boundary polygons but for the first */
  struct tree_point *in_order;
  uint32_t *cell_number, *vertex_number; /* the new numbers, by those of `cells` */
};

/* Cuts every cell into triangles or tetrahedra. */
static bool
split_cells(struct sweep_cells_builder *builder)
{
  static const size_t part_counts[ELEMENT_TYPES] = {0, 1, 2, 1, 2, 3, 6};
  const struct cell_list *whole = &builder->mesh->cells;
  struct cell_list *cells = &builder->cells;
  const size_t stride = whole->dimensions + 1;
  uint32_t *first = arena_alloc(&builder->work, whole->count + 1, sizeof *first, builder->error);
  if (!(builder->first_part = first))
    return false;
  for (size_t cell = 0; cell < whole->count; cell++) {
    if (whole->types[cell] == ELEMENT_POLYHEDRON)
      return fail(builder->error, MOLRAD_EINPUT,
                  "the mesh has polyhedra, so set solver.scheme to dmfs or step");
    first[cell + 1] =
        first[cell] + (uint32_t)(whole->dimensions == 2 ? cell_corner_count(whole, cell) - 2
                                                        : part_counts[whole->types[cell]]);
  }
  cells->count = first[whole->count];
  cells->first_corner =
      arena_alloc(&builder->work, cells->count + 1, sizeof(uint32_t), builder->error);
  cells->types = arena_alloc(&builder->work, cells->count, 1, builder->error);
  cells->corners =
      arena_alloc(&builder->work, cells->count * stride, sizeof(uint32_t), builder->error);
  builder->part_volumes =
      arena_alloc(&builder->work, cells->count * stride, sizeof(double), builder->error);
  if (!cells->types || !cells->first_corner || !cells->corners || !builder->part_volumes)
    return false;
  for (size_t part = 0; part <= cells->count; part++)
    cells->first_corner[part] = (uint32_t)(part * stride);
  memset(cells->types, stride == 4 ? ELEMENT_TETRAHEDRON : ELEMENT_TRIANGLE, cells->count);
  for (size_t cell = 0, next = 0; cell < whole->count; cell++) {
    struct simplex_part parts[MAX_SIMPLICES];
    const size_t count = cell_split(whole, cell, parts);
    for (size_t i = 0; i < count * stride; i++, next++) {
      cells->corners[next] = cell_corners(whole, cell)[parts[i / stride].corners[i % stride]];
      builder->part_volumes[next] = parts[i / stride].volumes[i % stride];
    }
  }

  cells->axisymmetric = false;
  return cells->count == whole->count ||
         cell_list_link(&builder->work, cells, &(struct cell_links){0}, builder->error);
}

/* Numbers the cells in the order of the tree, and the vertices as those cells first use them. */
static bool
renumber(struct sweep_cells_builder *builder)
{
  const struct cell_list *cells = &builder->cells;
  struct sweep_cells *swept = builder->swept;
  struct tree_point *points =
      arena_alloc(&builder->work, cells->count, sizeof *points, builder->error);
  builder->cell_number =
      arena_alloc(&builder->work, cells->count, sizeof(uint32_t), builder->error);
  builder->vertex_number =
      arena_alloc(&builder->work, cells->vertex_count, sizeof(uint32_t), builder->error);
  swept->vertices =
      arena_alloc(builder->arena, cells->vertex_count, sizeof(uint32_t), builder->error);
  if (!(builder->in_order = points) || !builder->cell_number || !builder->vertex_number ||
      !swept->vertices)
    return false;
  for (size_t cell = 0; cell < cells->count; cell++) {
    const size_t count = cell_corner_count(cells, cell);
    points[cell].index = (uint32_t)cell;
    for (size_t axis = 0; axis < cells->dimensions; axis++) {
      double sum = 0.0;
      for (size_t i = 0; i < count; i++)
        sum += cells->vertices[cell_corners(cells, cell)[i]][axis];
      points[cell].position[axis] = (float)(sum / (double)count - builder->mesh->low[axis]);
    }
  }
  if (!(swept->tree = cell_tree_create(builder->arena, points, cells->count, builder->error)))
    return false;
  memset(builder->vertex_number, 0xFF, cells->vertex_count * sizeof(uint32_t));
  for (uint32_t number = 0, met = 0; number < cells->count; number++) {
    const size_t cell = points[number].index;
    builder->cell_number[cell] = number;
    for (size_t i = 0; i < cell_corner_count(cells, cell); i++) {
      const uint32_t vertex = cell_corners(cells, cell)[i];
      if (builder->vertex_number[vertex] == UINT32_MAX)
        swept->vertices[builder->vertex_number[vertex] = met++] = vertex;
    }
  }
  return true;
}

static uint32_t
count_below(const uint32_t *vertices, size_t count, uint32_t vertex)
{
  uint32_t below = 0;
  for (size_t i = 0; i < count; i++)
    below += vertices[i] < vertex;
  return below;
}

/* The index that a corner or face of a cell has in the kernels' arrays. */
static uint32_t
local_index(const struct sweep_cells_builder *builder, size_t cell, size_t index)
{
  const uint32_t *corners = cell_corners(&builder->cells, cell);
  return builder->first_part
             ? count_below(corners, builder->swept->unknowns_per_cell, corners[index])
             : (uint32_t)index;
}

/* Faces on the boundary lead to the first ghost, which holds zeros, until a wall claims them. */
static uint32_t
link_beyond(const struct sweep_cells_builder *builder, size_t cell, size_t face)
{
  const struct cell_list *cells = &builder->cells;
  const uint32_t other =
      face < cell_face_count(cells, cell) ? cell_neighbour(cells, cell, face) : NO_CELL;
  if (other == NO_CELL)
    return (uint32_t)cells->count * LINK_FACES;
  size_t back = 0;
  while (builder->first_part && cell_neighbour(cells, other, back) != cell)
    back++;
  return builder->cell_number[other] * LINK_FACES + local_index(builder, other, back);
}

/* Returns the area of all faces. */
static double
fill_faces(const struct sweep_cells_builder *builder, size_t number)
{
  const struct cell_list *cells = &builder->cells;
  const struct sweep_cells *swept = builder->swept;
  const size_t cell = builder->in_order[number].index;

  double surface = 0.0;
  for (size_t face = 0; face < swept->face_stride; face++) {
    const size_t place = local_index(builder, cell, face);
    swept->links[number * swept->face_stride + place] = link_beyond(builder, cell, face);
    if (face >= cell_face_count(cells, cell))
      continue;
    uint32_t vertices[MAX_CELL_CORNERS];
    double area[MAX_AXES];
    face_area_vector(cells, vertices, cell_face_vertices(cells, cell, face, vertices), area);
    for (size_t axis = 0; axis < swept->dimensions; axis++)
      swept->areas[(number * swept->dimensions + axis) * swept->face_stride + place] = area[axis];
    surface += sqrt(area[0] * area[0] + area[1] * area[1] + area[2] * area[2]);
  }
  return surface;
}

/* These two return the cell's volume. */
static double
fill_cell_corners(const struct sweep_cells_builder *builder, size_t number)
{
  const struct cell_list *cells = &builder->cells;
  const struct sweep_cells *swept = builder->swept;
  const size_t cell = builder->in_order[number].index;
  double *shares = swept->shares + number * swept->corner_stride;
  const double volume = cell_corner_volumes(cells, cell, shares);
  for (size_t i = 0; i < cell_corner_count(cells, cell); i++) {
    swept->corners[number * swept->corner_stride + i] =
        builder->vertex_number[cell_corners(cells, cell)[i]];
    shares[i] /= volume;
  }
  return volume;
}

static double
fill_part_corners(const struct sweep_cells_builder *builder, size_t number)
{
  const struct cell_list *cells = &builder->cells;
  const struct sweep_cells *swept = builder->swept;
  const size_t part = builder->in_order[number].index;
  const double *volumes = builder->part_volumes + part * swept->unknowns_per_cell;
  double volume = 0.0;
  double radii = 0.0;
  for (size_t i = 0; i < swept->unknowns_per_cell; i++) {
    const uint32_t vertex = cell_corners(cells, part)[i];
    const size_t place = local_index(builder, part, i);
    swept->corners[number * swept->unknowns_per_cell + place] = builder->vertex_number[vertex];
    volume += volumes[i];
    if (swept->rings) {
      radii += swept->rings[number].radius[place] = cells->vertices[vertex][0];
      swept->rings[number].volume[place] = volumes[i];
    }
  }
  return swept->rings ? volume / (2.0 * M_PI * radii / 3.0) : volume;
}

/* Each part of a boundary polygon is a face of its own. */
static size_t
count_face_slots(const struct mesh *mesh, uint16_t *further)
{
  size_t most = mesh->cells.max_faces;
  for (size_t i = 0; i < mesh->boundary_face_count; i++) {
    const size_t cell = mesh->boundary_faces[i].cell;
    if (boundary_face_continues(mesh, i))
      most = size_max(most, cell_face_count(&mesh->cells, cell) + ++further[cell]);
  }
  return most;
}

static bool
fill_cells(const struct sweep_cells_builder *builder)
{
  struct arena *arena = builder->arena;
  molrad_error *error = builder->error;
  struct sweep_cells *swept = builder->swept;
  const size_t count = swept->count = builder->cells.count;
  const bool with_corners = builder->first_part != NULL;
  swept->face_stride = with_corners ? builder->cells.max_faces
                                    : count_face_slots(builder->mesh, builder->further_faces);
  swept->corner_stride = builder->cells.max_corners;
  if (swept->face_stride > MAX_SWEPT_FACES)
    return fail(error, MOLRAD_EINPUT, "a cell has %zu faces, but a sweep takes at most %d",
                swept->face_stride, MAX_SWEPT_FACES);
  if (!(swept->areas = arena_alloc(arena, count * swept->face_stride,
                                   swept->dimensions * sizeof(double), error)) ||
      !(swept->links = arena_alloc(arena, count * swept->face_stride, sizeof(uint32_t), error)) ||
      !(swept->measures = arena_alloc(arena, count, sizeof *swept->measures, error)) ||
      !(swept->corners =
            arena_alloc(arena, count * swept->corner_stride, sizeof(uint32_t), error)) ||
      (!with_corners && !(swept->shares = arena_alloc(arena, count * swept->corner_stride,
                                                      sizeof(double), error))) ||
      (with_corners && swept->axisymmetric &&
       !(swept->rings = arena_alloc(arena, count, sizeof *swept->rings, error))))
    return false;
  for (size_t number = 0; number < count; number++) {
    const double volume = (with_corners ? fill_part_corners : fill_cell_corners)(builder, number);
    const double mean_area =
        fill_faces(builder, number) /
        (double)(swept->face_stride > MAX_ELEMENT_FACES
                     ? cell_face_count(&builder->cells, builder->in_order[number].index)
                     : swept->face_stride);
    swept->measures[number] =
        (struct cell_measure){volume, (double)swept->dimensions * volume / mean_area};
  }
  return true;
}

/* Puts a new ghost beyond a face, and returns its first intensity. */
static uint32_t
add_ghost(const struct sweep_cells_builder *builder, size_t cell, size_t face)
{
  struct sweep_cells *swept = builder->swept;
  const size_t ghost = swept->count_with_ghosts++;
  swept->links[builder->cell_number[cell] * swept->face_stride + local_index(builder, cell, face)] =
      (uint32_t)(ghost * LINK_FACES + swept->unknowns_per_cell - 1);
  return (uint32_t)(ghost * swept->unknowns_per_cell);
}

static void
link_boundary_face(const struct sweep_cells_builder *builder,
                   const struct boundary_face *boundary_face)
{
  struct sweep_cells *swept = builder->swept;
  const size_t cell = boundary_face->cell;
  const size_t slot = boundary_face_continues(
                          builder->mesh, (size_t)(boundary_face - builder->mesh->boundary_faces))
                          ? cell_face_count(&builder->cells, cell) + --builder->further_faces[cell]
                          : boundary_face->face;
  struct wall_link *link = &swept->wall_links[swept->wall_link_count++];
  *link = (struct wall_link){
      builder->cell_number[boundary_face->cell], add_ghost(builder, boundary_face->cell, slot),
      (uint32_t)(boundary_face - builder->mesh->boundary_faces), .side = boundary_face->side};
  face_area_vector(&builder->cells, boundary_face->vertices, boundary_face->corner_count,
                   link->area);
  for (size_t axis = 0; axis < swept->dimensions; axis++)
    swept->areas[(builder->cell_number[cell] * swept->dimensions + axis) * swept->face_stride +
                 slot] = link->area[axis];
}

/* The part of a cell that has these vertices, and its corner that is not among them. */
static size_t
find_part(const struct sweep_cells_builder *builder, size_t cell, const uint32_t *vertices,
          size_t *apart)
{
  const size_t corner_count = builder->swept->unknowns_per_cell;
  size_t part = builder->first_part[cell];
  for (;; part++) {
    size_t others = 0;
    for (size_t i = 0; i < corner_count; i++) {
      const uint32_t vertex = cell_corners(&builder->cells, part)[i];
      if (count_below(vertices, corner_count - 1, vertex) ==
          count_below(vertices, corner_count - 1, vertex + 1)) {
        *apart = i;
        others++;
      }
    }
    if (others == 1 || part + 1 == builder->first_part[cell + 1])
      return part;
  }
}

static void
link_piece(const struct sweep_cells_builder *builder, const struct boundary_face *boundary_face,
           const struct face_piece *piece)
{
  struct sweep_cells *swept = builder->swept;
  uint32_t vertices[3] = {0};
  double normal[MAX_AXES];
  size_t face = 0;
  for (size_t i = 0; i < piece->corner_count; i++)
    vertices[i] = boundary_face->vertices[piece->corners[i]];
  face_area_vector(&builder->cells, vertices, piece->corner_count, normal);
  const double length = sqrt(normal[0] * normal[0] + normal[1] * normal[1] + normal[2] * normal[2]);
  const size_t part = find_part(builder, boundary_face->cell, vertices, &face);
  const uint32_t ghost = add_ghost(builder, part, face);
  for (size_t i = 0; i < piece->corner_count; i++) {
    const double scale = length > 0.0 ? piece->areas[i] / length : 0.0;
    swept->wall_links[swept->wall_link_count++] = (struct wall_link){
        builder->cell_number[part] * (uint32_t)swept->unknowns_per_cell +
            count_below(cell_corners(&builder->cells, part), swept->unknowns_per_cell, vertices[i]),
        ghost + count_below(vertices, piece->corner_count, vertices[i]),
        boundary_face->first_corner + piece->corners[i],
        boundary_face->side,
        {scale * normal[0], scale * normal[1], scale * normal[2]}};
  }
}

static bool
link_walls(const struct sweep_cells_builder *builder)
{
  enum { MAX_LINKS_OF_BOUNDARY_FACE = 6 };
  const struct mesh *mesh = builder->mesh;
  struct sweep_cells *swept = builder->swept;
  swept->count_with_ghosts = swept->count + 1;
  swept->wall_links =
      arena_alloc(builder->arena, mesh->boundary_face_count * MAX_LINKS_OF_BOUNDARY_FACE,
                  sizeof *swept->wall_links, builder->error);
  for (size_t i = 0; swept->wall_links && i < mesh->boundary_face_count; i++) {
    struct face_piece pieces[2];
    if (!builder->first_part)
      link_boundary_face(builder, &mesh->boundary_faces[i]);
    else
      for (size_t piece = boundary_face_split(mesh, &mesh->boundary_faces[i], pieces); piece--;)
        link_piece(builder, &mesh->boundary_faces[i], &pieces[piece]);
  }
  return swept->wall_links != NULL;
}

bool
sweep_cells_create(struct arena *arena, const struct space *space, struct sweep_cells *swept,
                   molrad_error *error)
{
  const struct cell_list *cells = &space->geometry->mesh->cells;
  const bool with_corners = space->placement == AT_CELL_CORNERS;
  struct sweep_cells_builder builder = {arena, .mesh = space->geometry->mesh, swept, error, *cells};
  *swept = (struct sweep_cells){cells->dimensions, cells->axisymmetric,
                                .unknowns_per_cell = with_corners ? cells->dimensions + 1 : 1};
  const bool built =
      (builder.further_faces = arena_alloc(&builder.work, cells->count, sizeof(uint16_t), error)) &&
      (!with_corners || split_cells(&builder)) && renumber(&builder) && fill_cells(&builder) &&
      link_walls(&builder);
  arena_release(&builder.work);
  return built;
}
