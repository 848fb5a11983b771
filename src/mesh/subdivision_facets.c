#include "mesh/subdivision_facets.h"

#include <string.h>

#include "base/union_find.h"

static size_t
facet_size(const struct facets *facets, size_t facet)
{
  return facets->first_in_ring[facet + 1] - facets->first_in_ring[facet];
}

static void
add_facet(struct facets *facets, const uint32_t *ring, size_t count)
{
  const size_t facet = facets->count++;
  memcpy(facets->rings + facets->first_in_ring[facet], ring, count * sizeof *ring);
  facets->first_in_ring[facet + 1] = facets->first_in_ring[facet] + (uint32_t)count;
}

static void
add_inner_face(const struct cell_list *cells, size_t face, struct facets *facets)
{
  const uint32_t *ring = face_ring(cells, face);
  const size_t count = face_vertex_count(cells, face);
  double centre[MAX_AXES];
  if (count <= 4 || ring_find_centre(cells, ring, count, centre)) {
    add_facet(facets, ring, count);
    return;
  }
  uint8_t triangles[MAX_CELL_CORNERS][3];
  for (size_t t = ring_triangulate(cells, ring, count, triangles); t--;)
    add_facet(
        facets,
        (const uint32_t[]){ring[triangles[t][0]], ring[triangles[t][1]], ring[triangles[t][2]]}, 3);
}

/* Returns the facet of each boundary face. */
static const uint32_t *
list_facets(const struct halving *halving, struct facets *facets)
{
  const struct mesh *mesh = halving->coarse;
  const struct cell_list *cells = &mesh->cells;
  const size_t triangles = cells->first_in_ring[cells->face_count] - 2 * cells->face_count;
  struct arena *work = halving->work;
  molrad_error *error = halving->error;
  *facets = (struct facets){arena_alloc(work, cells->face_count + 1, sizeof(uint32_t), error),
                            arena_alloc(work, triangles + 1, sizeof(uint32_t), error),
                            arena_alloc(work, 3 * triangles, sizeof(uint32_t), error),
                            arena_alloc(work, 3 * triangles, sizeof(uint32_t), error),
                            .centres = arena_alloc(work, triangles, sizeof(uint32_t), error)};
  uint32_t *first_part = arena_alloc(work, cells->face_count, sizeof *first_part, error);
  uint32_t *of_boundary = arena_alloc(work, mesh->boundary_face_count, sizeof *of_boundary, error);
  if (!facets->of_face || !facets->first_in_ring || !facets->rings || !facets->midpoints ||
      !facets->centres || !first_part || !of_boundary)
    return NULL;
  const struct boundary_face *parts = mesh->boundary_faces;
  for (size_t i = mesh->boundary_face_count; i--;)
    first_part[cell_face(cells, parts[i].cell, parts[i].face)] = (uint32_t)i;
  for (size_t face = 0; face < cells->face_count; face++) {
    size_t part = first_part[face];
    if (cells->face_cells[face][1] != NO_CELL)
      add_inner_face(cells, face, facets);
    else
      do {
        of_boundary[part] = (uint32_t)facets->count;
        add_facet(facets, parts[part].vertices, parts[part].corner_count);
      } while (++part < mesh->boundary_face_count && boundary_face_continues(mesh, part));
    facets->of_face[face + 1] = (uint32_t)facets->count;
  }
  return of_boundary;
}

static struct sector
make_sector(const struct facets *facets, uint32_t facet, uint32_t corner, bool is_owned)
{
  const uint32_t first = facets->first_in_ring[facet];
  const uint32_t last = facets->first_in_ring[facet + 1] - 1;
  const uint32_t own = first + corner;
  const uint32_t after = own == last ? first : own + 1;
  const uint32_t before = own == first ? last : own - 1;
  return (struct sector){facets->rings[own],
                         facet,
                         is_owned ? own : before,
                         is_owned ? before : own,
                         facets->rings[is_owned ? after : before],
                         facets->rings[is_owned ? before : after],
                         NO_SECTOR};
}

void
facets_list_sectors(const struct cell_list *cells, const struct facets *facets, size_t cell,
                    struct cell_sectors *sectors)
{
  const size_t corner_count = cell_corner_count(cells, cell);
  memset(sectors->of_corner, 0xff, corner_count * sizeof *sectors->of_corner);
  sectors->count = 0;
  for (size_t local = 0; local < cell_face_count(cells, cell); local++) {
    const size_t face = cell_face(cells, cell, local);
    const bool is_owned = cell_owns_face(cells, cell, local);
    for (uint32_t facet = facets->of_face[face]; facet < facets->of_face[face + 1]; facet++) {
      const uint32_t size = (uint32_t)facet_size(facets, facet);
      for (uint32_t i = 0; i < size; i++) {
        struct sector *sector = &sectors->list[sectors->count];
        *sector = make_sector(facets, facet, is_owned ? i : size - 1 - i, is_owned);
        uint32_t *first = &sectors->of_corner[place_of_vertex(cell_corners(cells, cell),
                                                              corner_count, sector->vertex)];
        sector->sibling = *first;
        *first = (uint32_t)sectors->count++;
      }
    }
  }
}

const struct sector *
sector_ahead(const struct cell_sectors *sectors, size_t corner, const struct sector *sector)
{
  for (uint32_t i = sectors->of_corner[corner]; i != NO_SECTOR; i = sectors->list[i].sibling)
    if (sectors->list[i].previous == sector->next)
      return &sectors->list[i];
  return NULL;
}

const struct sector *
sector_behind(const struct cell_sectors *sectors, size_t corner, const struct sector *sector)
{
  for (uint32_t i = sectors->of_corner[corner]; i != NO_SECTOR; i = sectors->list[i].sibling)
    if (sectors->list[i].next == sector->previous)
      return &sectors->list[i];
  return NULL;
}

/* The cell's corner at the middle of the edge ahead, counted from 1; or 0. */
static uint32_t
find_hanging_node(const struct cell_list *cells, size_t cell, const struct sector *sector)
{
  double middle[MAX_AXES];
  mean_of_vertices(cells, (const uint32_t[]){sector->vertex, sector->next}, 2, middle);
  const double margin =
      0.25 * SEAM_TOLERANCE * vertex_distance(cells, sector->vertex, sector->next);
  for (size_t i = 0; i < cell_corner_count(cells, cell); i++) {
    const double *at = cells->vertices[cell_corners(cells, cell)[i]];
    if (hypot(hypot(at[0] - middle[0], at[1] - middle[1]), at[2] - middle[2]) < margin)
      return cell_corners(cells, cell)[i] + 1;
  }
  return 0;
}

/* Links each place in the rings to the lowest that has the same edge. Edges are the same if a cell
 * joins them, so those on the two faces of a baffle stay apart even if they share their ends.
 * Leaves in the midpoint of that lowest place what find_hanging_node gives. */
static void
join_edges(const struct cell_list *cells, const struct facets *facets, struct cell_sectors *sectors,
           uint32_t *links)
{
  for (uint32_t place = 0; place < facets->first_in_ring[facets->count]; place++)
    links[place] = place;
  for (size_t cell = 0; cell < cells->count; cell++) {
    facets_list_sectors(cells, facets, cell, sectors);
    for (size_t corner = 0; corner < cell_corner_count(cells, cell); corner++)
      for (uint32_t i = sectors->of_corner[corner]; i != NO_SECTOR; i = sectors->list[i].sibling) {
        const struct sector *other = sector_ahead(sectors, corner, &sectors->list[i]);
        const uint32_t a = find_root(links, sectors->list[i].ahead);
        const uint32_t b = other ? find_root(links, other->behind) : a;
        links[size_max(a, b)] = (uint32_t)size_min(a, b);
        const uint32_t node = other ? facets->midpoints[size_max(a, b)]
                                    : find_hanging_node(cells, cell, &sectors->list[i]);
        if (node)
          facets->midpoints[size_min(a, b)] = node;
      }
  }
}

/* Midpoints come before centres. A quadrilateral is cut from its lowest vertex, so the opposite
 * faces of a thin, warped hexahedron are then cut alike. */
static void
add_vertices(struct halving *halving, struct facets *facets, uint32_t *links)
{
  for (uint32_t facet = 0; facet < facets->count; facet++)
    for (uint32_t i = 0; i < facet_size(facets, facet); i++) {
      const struct sector sector = make_sector(facets, facet, i, true);
      const uint32_t root = find_root(links, sector.ahead);
      uint32_t *midpoint = &facets->midpoints[sector.ahead];
      *midpoint = root != sector.ahead ? facets->midpoints[root]
                  : *midpoint          ? *midpoint - 1
                                       : halving_add_midpoint(halving, sector.vertex, sector.next);
    }
  for (size_t facet = 0; facet < facets->count; facet++) {
    double centre[MAX_AXES];
    const size_t size = facet_size(facets, facet);
    facets->centres[facet] =
        size > 3 && ring_find_centre(&halving->cells, facets->rings + facets->first_in_ring[facet],
                                     size, centre)
            ? halving_add_vertex(halving, centre)
            : NO_CENTRE;
  }
}

static void
list_subfaces(const struct facets *facets, uint32_t facet, struct subface subfaces[4])
{
  const uint32_t *midpoints = facets->midpoints + facets->first_in_ring[facet];
  subfaces[3] = (struct subface){3, {midpoints[0], midpoints[1], midpoints[2]}};
  for (uint32_t i = 0; i < facet_size(facets, facet); i++) {
    const struct sector sector = make_sector(facets, facet, i, true);
    subfaces[i] = sector_subface(facets, &sector);
  }
}

bool
facets_create(struct halving *halving, struct facets *facets)
{
  const struct mesh *mesh = halving->coarse;
  const struct cell_list *cells = &mesh->cells;
  const uint32_t *of_boundary = list_facets(halving, facets);
  if (!of_boundary)
    return false;
  const size_t places = facets->first_in_ring[facets->count];
  uint32_t *links = arena_alloc(halving->work, places, sizeof *links, halving->error);
  struct cell_sectors *sectors = arena_alloc(halving->work, 1, sizeof *sectors, halving->error);
  /* Each place is a sector of up to two cells, and only a polyhedron has seams. */
  const size_t total = 2 * places;
  size_t seams = 0;
  for (size_t cell = 0; cell < cells->count; cell++)
    seams += cells->types[cell] == ELEMENT_POLYHEDRON ? 12 * cell_corner_count(cells, cell) : 0;
  if (!links || !sectors ||
      !halving_reserve(halving, (struct halving_capacity){cells->vertex_count + places +
                                                              facets->count + cells->count,
                                                          total + total / 3, 7 * total + 4 * seams,
                                                          11 * total + 20 * seams}))
    return false;
  join_edges(cells, facets, sectors, links);
  add_vertices(halving, facets, links);
  for (size_t i = 0; i < mesh->boundary_face_count; i++)
    list_subfaces(facets, of_boundary[i], halving->subfaces + 4 * i);
  return true;
}
