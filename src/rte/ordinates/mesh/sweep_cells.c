#include "rte/ordinates/mesh/sweep_cells.h"

#include <string.h>

struct building {
  struct arena *arena, work;
  const struct mesh *mesh;
  struct sites *sites;
  molrad_error *error;

  struct cell_list cells; /* the mesh's, or their parts */
  uint32_t *first_part;   /* of each cell, and past the last; NULL if the cells are kept */
  double *part_volumes;   /* for each corner of each part */
  struct tree_point *by_site;
  uint32_t *site_of, *vertex_of; /* by the numbers of `cells` */
};

/* Cuts every cell into triangles or tetrahedra. */
static bool
split_cells(struct building *building)
{
  static const size_t part_counts[ELEMENT_TYPES] = {0, 1, 2, 1, 2, 3, 6};
  const struct cell_list *whole = &building->mesh->cells;
  struct cell_list *cells = &building->cells;
  const size_t room = whole->dimensions + 1;
  uint32_t *first = arena_alloc(&building->work, whole->count + 1, sizeof *first, building->error);
  if (!(building->first_part = first))
    return false;
  for (size_t cell = 0; cell < whole->count; cell++)
    first[cell + 1] = first[cell] + (uint32_t)part_counts[whole->types[cell]];
  cells->count = first[whole->count];
  cells->corner_stride = cells->face_stride = room;
  cells->types = arena_alloc(&building->work, cells->count, 1, building->error);
  cells->corners =
      arena_alloc(&building->work, cells->count * room, sizeof(uint32_t), building->error);
  building->part_volumes =
      arena_alloc(&building->work, cells->count * room, sizeof(double), building->error);
  if (!cells->types || !cells->corners || !building->part_volumes)
    return false;
  memset(cells->types, room == 4 ? ELEMENT_TETRAHEDRON : ELEMENT_TRIANGLE, cells->count);
  for (size_t cell = 0, next = 0; cell < whole->count; cell++) {
    struct simplex_part parts[MAX_SIMPLICES];
    const size_t count = cell_split(whole, cell, parts);
    for (size_t i = 0; i < count * room; i++, next++) {
      cells->corners[next] = cell_corners(whole, cell)[parts[i / room].corners[i % room]];
      building->part_volumes[next] = parts[i / room].volumes[i % room];
    }
  }
  uint32_t crowded = NO_CELL;
  cells->axisymmetric = false;
  return (cells->count == whole->count && whole->face_stride == room) ||
         cell_list_link(&building->work, cells, &crowded, building->error);
}

/* Sites by the tree, and vertices as the sites first meet them. */
static bool
renumber(struct building *building)
{
  const struct cell_list *cells = &building->cells;
  struct sites *sites = building->sites;
  struct tree_point *points =
      arena_alloc(&building->work, cells->count, sizeof *points, building->error);
  building->site_of = arena_alloc(&building->work, cells->count, sizeof(uint32_t), building->error);
  building->vertex_of =
      arena_alloc(&building->work, cells->vertex_count, sizeof(uint32_t), building->error);
  sites->vertices =
      arena_alloc(building->arena, cells->vertex_count, sizeof(uint32_t), building->error);
  if (!(building->by_site = points) || !building->site_of || !building->vertex_of ||
      !sites->vertices)
    return false;
  for (size_t cell = 0; cell < cells->count; cell++) {
    const size_t count = cell_element(cells, cell)->corner_count;
    points[cell].index = (uint32_t)cell;
    for (size_t axis = 0; axis < cells->dimensions; axis++) {
      double sum = 0.0;
      for (size_t i = 0; i < count; i++)
        sum += cells->vertices[cell_corners(cells, cell)[i]][axis];
      points[cell].position[axis] = (float)(sum / (double)count - building->mesh->low[axis]);
    }
  }
  if (!(sites->tree = site_tree_create(building->arena, points, cells->count, building->error)))
    return false;
  memset(building->vertex_of, 0xFF, cells->vertex_count * sizeof(uint32_t));
  for (uint32_t site = 0, met = 0; site < cells->count; site++) {
    const size_t cell = points[site].index;
    building->site_of[cell] = site;
    for (size_t i = 0; i < cell_element(cells, cell)->corner_count; i++) {
      const uint32_t vertex = cell_corners(cells, cell)[i];
      if (building->vertex_of[vertex] == UINT32_MAX)
        sites->vertices[building->vertex_of[vertex] = met++] = vertex;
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

/* The number that a cell's corner or face has in its site. */
static uint32_t
place_in_site(const struct building *building, size_t cell, size_t index)
{
  const uint32_t *corners = cell_corners(&building->cells, cell);
  return building->first_part ? count_below(corners, building->sites->size, corners[index])
                              : (uint32_t)index;
}

/* Faces on the boundary lead to the first ghost, which holds zeros, until a wall claims them. */
static uint32_t
link_beyond(const struct building *building, size_t cell, size_t face)
{
  const struct cell_list *cells = &building->cells;
  const uint32_t other = cells->neighbours[cell * cells->face_stride + face];
  if (other == NO_CELL)
    return (uint32_t)cells->count * LINK_FACES;
  size_t back = 0;
  while (building->first_part && cells->neighbours[other * cells->face_stride + back] != cell)
    back++;
  return building->site_of[other] * LINK_FACES + place_in_site(building, other, back);
}

/* Returns the area of all faces. */
static double
fill_faces(const struct building *building, size_t site)
{
  const struct cell_list *cells = &building->cells;
  const struct sites *sites = building->sites;
  const size_t cell = building->by_site[site].index;
  const struct element *element = cell_element(cells, cell);
  double surface = 0.0;
  for (size_t face = 0; face < sites->face_stride; face++) {
    const size_t place = place_in_site(building, cell, face);
    sites->links[site * sites->face_stride + place] = link_beyond(building, cell, face);
    if (face >= element->face_count)
      continue;
    uint32_t vertices[4];
    double area[MAX_AXES];
    for (size_t i = 0; i < 4; i++)
      vertices[i] = cell_corners(cells, cell)[element->faces[face].corners[i]];
    face_area_vector(cells, vertices, element->faces[face].corner_count, area);
    for (size_t axis = 0; axis < sites->dimensions; axis++)
      sites->areas[(site * sites->dimensions + axis) * sites->face_stride + place] = area[axis];
    surface += sqrt(area[0] * area[0] + area[1] * area[1] + area[2] * area[2]);
  }
  return surface;
}

/* These two return the site's volume. */
static double
fill_cell_corners(const struct building *building, size_t site)
{
  const struct cell_list *cells = &building->cells;
  const struct sites *sites = building->sites;
  const size_t cell = building->by_site[site].index;
  double *shares = sites->shares + site * sites->corner_stride;
  struct simplex_part parts[MAX_SIMPLICES];
  double volume = 0.0;
  for (size_t part = cell_split(cells, cell, parts); part--;)
    for (size_t i = 0; i <= cells->dimensions; i++) {
      shares[parts[part].corners[i]] += parts[part].volumes[i];
      volume += parts[part].volumes[i];
    }
  for (size_t i = 0; i < cell_element(cells, cell)->corner_count; i++) {
    sites->corners[site * sites->corner_stride + i] =
        building->vertex_of[cell_corners(cells, cell)[i]];
    shares[i] /= volume;
  }
  return volume;
}

static double
fill_part_corners(const struct building *building, size_t site)
{
  const struct cell_list *cells = &building->cells;
  const struct sites *sites = building->sites;
  const size_t part = building->by_site[site].index;
  const double *volumes = building->part_volumes + part * sites->size;
  double volume = 0.0;
  double radii = 0.0;
  for (size_t i = 0; i < sites->size; i++) {
    const uint32_t vertex = cell_corners(cells, part)[i];
    const size_t place = place_in_site(building, part, i);
    sites->corners[site * sites->size + place] = building->vertex_of[vertex];
    volume += volumes[i];
    if (sites->rings) {
      radii += sites->rings[site].radius[place] = cells->vertices[vertex][0];
      sites->rings[site].volume[place] = volumes[i];
    }
  }
  return sites->rings ? volume / (2.0 * M_PI * radii / 3.0) : volume;
}

static bool
fill_sites(const struct building *building)
{
  struct arena *arena = building->arena;
  molrad_error *error = building->error;
  struct sites *sites = building->sites;
  const size_t count = sites->count = building->cells.count;
  const bool with_corners = building->first_part != NULL;
  sites->face_stride = building->cells.face_stride;
  sites->corner_stride = building->cells.corner_stride;
  if (!(sites->areas = arena_alloc(arena, count * sites->face_stride,
                                   sites->dimensions * sizeof(double), error)) ||
      !(sites->links = arena_alloc(arena, count * sites->face_stride, sizeof(uint32_t), error)) ||
      !(sites->measures = arena_alloc(arena, count, sizeof *sites->measures, error)) ||
      !(sites->corners =
            arena_alloc(arena, count * sites->corner_stride, sizeof(uint32_t), error)) ||
      (!with_corners && !(sites->shares = arena_alloc(arena, count * sites->corner_stride,
                                                      sizeof(double), error))) ||
      (with_corners && sites->axisymmetric &&
       !(sites->rings = arena_alloc(arena, count, sizeof *sites->rings, error))))
    return false;
  for (size_t site = 0; site < count; site++) {
    const double volume = (with_corners ? fill_part_corners : fill_cell_corners)(building, site);
    const double mean_area = fill_faces(building, site) / (double)sites->face_stride;
    sites->measures[site] =
        (struct site_measure){volume, (double)sites->dimensions * volume / mean_area};
  }
  return true;
}

/* Puts a new ghost beyond a face, and returns its first intensity. */
static uint32_t
add_ghost(const struct building *building, size_t cell, size_t face)
{
  struct sites *sites = building->sites;
  const size_t ghost = sites->count_with_ghosts++;
  sites->links[building->site_of[cell] * sites->face_stride + place_in_site(building, cell, face)] =
      (uint32_t)(ghost * LINK_FACES + sites->size - 1);
  return (uint32_t)(ghost * sites->size);
}

static void
link_boundary_face(const struct building *building, const struct boundary_face *boundary_face)
{
  struct sites *sites = building->sites;
  struct wall_link *link = &sites->wall_links[sites->wall_link_count++];
  *link = (struct wall_link){building->site_of[boundary_face->cell],
                             add_ghost(building, boundary_face->cell, boundary_face->face),
                             (uint32_t)(boundary_face - building->mesh->boundary_faces),
                             .side = boundary_face->side};
  face_area_vector(&building->cells, boundary_face->vertices, boundary_face->corner_count,
                   link->area);
}

/* The part of a cell that has these vertices, and its corner that is not among them. */
static size_t
find_part(const struct building *building, size_t cell, const uint32_t *vertices, size_t *apart)
{
  const size_t size = building->sites->size;
  size_t part = building->first_part[cell];
  for (;; part++) {
    size_t others = 0;
    for (size_t i = 0; i < size; i++) {
      const uint32_t vertex = cell_corners(&building->cells, part)[i];
      if (count_below(vertices, size - 1, vertex) == count_below(vertices, size - 1, vertex + 1)) {
        *apart = i;
        others++;
      }
    }
    if (others == 1 || part + 1 == building->first_part[cell + 1])
      return part;
  }
}

static void
link_piece(const struct building *building, const struct boundary_face *boundary_face,
           const struct boundary_face_piece *piece)
{
  struct sites *sites = building->sites;
  uint32_t vertices[3] = {0};
  double normal[MAX_AXES];
  size_t face = 0;
  for (size_t i = 0; i < piece->corner_count; i++)
    vertices[i] = boundary_face->vertices[piece->corners[i]];
  face_area_vector(&building->cells, vertices, piece->corner_count, normal);
  const double length = sqrt(normal[0] * normal[0] + normal[1] * normal[1] + normal[2] * normal[2]);
  const size_t part = find_part(building, boundary_face->cell, vertices, &face);
  const uint32_t ghost = add_ghost(building, part, face);
  for (size_t i = 0; i < piece->corner_count; i++) {
    const double scale = length > 0.0 ? piece->areas[i] / length : 0.0;
    sites->wall_links[sites->wall_link_count++] = (struct wall_link){
        building->site_of[part] * (uint32_t)sites->size +
            count_below(cell_corners(&building->cells, part), sites->size, vertices[i]),
        ghost + count_below(vertices, piece->corner_count, vertices[i]),
        boundary_face->first_corner + piece->corners[i],
        boundary_face->side,
        {scale * normal[0], scale * normal[1], scale * normal[2]}};
  }
}

static bool
link_walls(const struct building *building)
{
  enum { MAX_LINKS_OF_BOUNDARY_FACE = 6 };
  const struct mesh *mesh = building->mesh;
  struct sites *sites = building->sites;
  sites->count_with_ghosts = sites->count + 1;
  sites->wall_links =
      arena_alloc(building->arena, mesh->boundary_face_count * MAX_LINKS_OF_BOUNDARY_FACE,
                  sizeof *sites->wall_links, building->error);
  for (size_t i = 0; sites->wall_links && i < mesh->boundary_face_count; i++) {
    struct boundary_face_piece pieces[2];
    if (!building->first_part)
      link_boundary_face(building, &mesh->boundary_faces[i]);
    else
      for (size_t piece = boundary_face_split(mesh, &mesh->boundary_faces[i], pieces); piece--;)
        link_piece(building, &mesh->boundary_faces[i], &pieces[piece]);
  }
  return sites->wall_links != NULL;
}

bool
sites_create(struct arena *arena, const struct space *space, struct sites *sites,
             molrad_error *error)
{
  const struct cell_list *cells = &space->mesh->cells;
  const bool with_corners = space->placement == AT_CELL_CORNERS;
  struct building building = {arena, .mesh = space->mesh, sites, error, *cells};
  *sites = (struct sites){cells->dimensions, cells->axisymmetric,
                          .size = with_corners ? cells->dimensions + 1 : 1};
  const bool built = (!with_corners || split_cells(&building)) && renumber(&building) &&
                     fill_sites(&building) && link_walls(&building);
  arena_release(&building.work);
  return built;
}
