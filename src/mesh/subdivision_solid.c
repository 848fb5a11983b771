/* Halves cells in three dimensions.
 *
 * A tetrahedron or a prism becomes eight of its kind, and a pyramid six pyramids and four
 * tetrahedra. Any other cell becomes cones from a centre. There is one over the sectors at each
 * corner if those cones are well shaped, which makes eight hexahedra of a hexahedron. Else there is
 * one over each part of each facet: they are more, but concave ones would be upwind of each other.
 * A cell without a point that sees all its faces stays whole, with its faces halved. */
#include <string.h>

#include "base/vector_algebra.h"
#include "mesh/subdivision_facets.h"

/* Of the cell's depth behind a facet: the centre is moved if it is nearer to that facet. */
#define GOOD_CLEARANCE 0.15
/* The same: a centre that stays nearer would give slivers. */
#define MIN_CLEARANCE 0.005
/* Of a child's volume with bilinear faces: the least that it may have with them in triangles. */
#define MIN_TRIANGULATED 0.25

/* A child's corner is the mean of those corners of its parent whose bits are set. */
struct pattern {
  uint8_t type, corners[6];
};

enum { A = 1, B = 2, C = 4, D = 8, E = 16, F = 32 };

static const struct pattern tetrahedron_tips[] = {{ELEMENT_TETRAHEDRON, {A, A | B, A | C, A | D}},
                                                  {ELEMENT_TETRAHEDRON, {A | B, B, B | C, B | D}},
                                                  {ELEMENT_TETRAHEDRON, {A | C, B | C, C, C | D}},
                                                  {ELEMENT_TETRAHEDRON, {A | D, B | D, C | D, D}}};

/* Each diagonal of the octahedron between those tips, and the vertices round it. */
static const uint8_t octahedra[3][6] = {{A | B, C | D, A | C, A | D, B | D, B | C},
                                        {A | C, B | D, A | D, A | B, B | C, C | D},
                                        {A | D, B | C, A | B, A | C, C | D, B | D}};

enum { BASE = A | B | C | D, AB = A | B | D | E, BC = B | C | E | F, CA = C | A | F | D };

static const struct pattern pyramid_parts[] = {
    {ELEMENT_PYRAMID, {A, A | B, BASE, A | D, A | E}},
    {ELEMENT_PYRAMID, {A | B, B, B | C, BASE, B | E}},
    {ELEMENT_PYRAMID, {BASE, B | C, C, C | D, C | E}},
    {ELEMENT_PYRAMID, {A | D, BASE, C | D, D, D | E}},
    {ELEMENT_PYRAMID, {A | E, B | E, C | E, D | E, E}},
    {ELEMENT_PYRAMID, {A | E, D | E, C | E, B | E, BASE}},
    {ELEMENT_TETRAHEDRON, {A | B, A | E, B | E, BASE}},
    {ELEMENT_TETRAHEDRON, {B | C, B | E, C | E, BASE}},
    {ELEMENT_TETRAHEDRON, {C | D, C | E, D | E, BASE}},
    {ELEMENT_TETRAHEDRON, {A | D, D | E, A | E, BASE}}};

static const struct pattern prism_parts[] = {{ELEMENT_PRISM, {A, A | B, A | C, A | D, AB, CA}},
                                             {ELEMENT_PRISM, {A | B, B, B | C, AB, B | E, BC}},
                                             {ELEMENT_PRISM, {A | C, B | C, C, CA, BC, C | F}},
                                             {ELEMENT_PRISM, {A | B, B | C, A | C, AB, BC, CA}},
                                             {ELEMENT_PRISM, {A | D, AB, CA, D, D | E, D | F}},
                                             {ELEMENT_PRISM, {AB, B | E, BC, D | E, E, E | F}},
                                             {ELEMENT_PRISM, {CA, BC, C | F, D | F, E | F, F}},
                                             {ELEMENT_PRISM, {AB, BC, CA, D | E, E | F, D | F}}};

/* A facet's plane, with its unit normal out of the cell. */
struct facet_plane {
  double normal[MAX_AXES], level, depth;
};

/* A stretch of a coarse edge, as a sector runs along it. */
struct stretch {
  uint32_t sector, from, to;
};

/* The cell that is being halved. */
struct parent {
  struct halving *halving;
  struct facets facets;
  const uint32_t *corners;
  size_t corner_count;
  uint32_t centre;
  struct cell_sectors sectors;
  struct facet_plane planes[MAX_CELL_TRIANGLES];
  size_t plane_count;
  /* The halves of the edges on seams, and where two sectors meet along them. */
  struct stretch halves[2 * MAX_SECTORS_OF_CELL], seams[4 * MAX_SECTORS_OF_CELL];
  size_t seam_count;
};

/* A polyhedron whose shell is being written at the halving's end. */
struct polyhedron {
  uint32_t corners[MAX_CELL_CORNERS];
  size_t corner_count, length;
  uint32_t *shell;
  bool is_too_large;
};

/* Three times the volume of the cone over a face, as the solver takes it: by its area vector. */
static double
cone_over(const struct cell_list *cells, const uint32_t *ring, size_t count, const double *apex)
{
  double area[MAX_AXES];
  double offset[MAX_AXES];
  face_area_vector(cells, ring, count, area);
  mean_of_vertices(cells, ring, count, offset);
  for (size_t axis = 0; axis < MAX_AXES; axis++)
    offset[axis] -= apex[axis];
  return inner_product(area, offset);
}

/* The mean of its corners must see all its faces, which have three or four corners. */
static bool
is_valid(const struct halving *halving, size_t child)
{
  const struct cell_list *cells = &halving->cells;
  double mean[MAX_AXES];
  mean_of_vertices(cells, cell_corners(cells, child), cell_corner_count(cells, child), mean);
  double volume = 0.0;
  double triangulated = 0.0;
  for (struct face_walk walk =
           face_walk_start(cells->types[child], cell_corners(cells, child),
                           cell_corner_count(cells, child), halving->shells[child]);
       walk.face < walk.face_count;) {
    uint32_t ring[MAX_CELL_CORNERS];
    const size_t count = face_walk_next(&walk, ring);
    const double cone = cone_over(cells, ring, count, mean);
    if (!(cone > 0.0))
      return false;
    volume += cone;
    uint32_t lowest = ring[0];
    for (size_t i = 1; i < count; i++)
      lowest = ring[i] < lowest ? ring[i] : lowest;
    /* A fan of triangles has the face's area vector, and all of them touch its first vertex. */
    double area[MAX_AXES];
    face_area_vector(cells, ring, count, area);
    for (size_t axis = 0; axis < MAX_AXES; axis++)
      triangulated += area[axis] * (cells->vertices[lowest][axis] - mean[axis]);
  }
  return triangulated > MIN_TRIANGULATED * volume;
}

static bool
are_valid(const struct halving *halving, size_t first_child)
{
  bool valid = true;
  for (size_t child = first_child; valid && child < halving->cells.count; child++)
    valid = is_valid(halving, child);
  return valid;
}

/* The new vertices of a standard element, by the bits of the corners whose mean they are. */
static void
name_vertices(const struct parent *parent, uint32_t vertices[2 * F])
{
  const struct cell_sectors *sectors = &parent->sectors;
  size_t of_facet = 0;
  for (size_t i = 0; i < sectors->count; i++) {
    const struct sector *sector = &sectors->list[i];
    const size_t own =
        two_to(place_of_vertex(parent->corners, parent->corner_count, sector->vertex));
    const size_t next =
        two_to(place_of_vertex(parent->corners, parent->corner_count, sector->next));
    vertices[own] = sector->vertex;
    vertices[own | next] = parent->facets.midpoints[sector->ahead];
    of_facet |= own;
    if (i + 1 < sectors->count && sector[1].facet == sector->facet)
      continue;
    vertices[of_facet] = parent->facets.centres[sector->facet];
    of_facet = 0;
  }
}

static void
add_patterns(struct halving *halving, const uint32_t *vertices, const struct pattern *patterns,
             size_t count)
{
  for (const struct pattern *pattern = patterns; pattern < patterns + count; pattern++) {
    uint32_t corners[MAX_ELEMENT_CORNERS];
    const size_t corner_count = elements[pattern->type].corner_count;
    for (size_t i = 0; i < corner_count; i++)
      corners[i] = vertices[pattern->corners[i]];
    halving_add_cell(halving, pattern->type, corners, corner_count);
  }
}

/* The shortest diagonal keeps the children's shapes from worsening (Zhang 1995). */
static void
add_tetrahedra(struct halving *halving, const uint32_t *vertices)
{
  add_patterns(halving, vertices, tetrahedron_tips, COUNT_OF(tetrahedron_tips));
  const uint8_t *best = octahedra[0];
  for (size_t i = 1; i < COUNT_OF(octahedra); i++)
    if (vertex_distance(&halving->cells, vertices[octahedra[i][0]], vertices[octahedra[i][1]]) <
        vertex_distance(&halving->cells, vertices[best[0]], vertices[best[1]]))
      best = octahedra[i];
  for (size_t i = 0; i < 4; i++)
    add_patterns(halving, vertices,
                 &(struct pattern){ELEMENT_TETRAHEDRON,
                                   {best[0], best[1], best[2 + i], best[2 + (i + 1) % 4]}},
                 1);
}

static void
start_polyhedron(const struct halving *halving, struct polyhedron *polyhedron)
{
  polyhedron->corner_count = 0;
  polyhedron->length = 1;
  polyhedron->shell = halving->shell_end;
  polyhedron->shell[0] = 0;
  polyhedron->is_too_large = false;
}

static void
add_face(struct polyhedron *polyhedron, struct subface face)
{
  polyhedron->shell[0]++;
  polyhedron->shell[polyhedron->length++] = face.count;
  for (size_t i = 0; i < face.count && !polyhedron->is_too_large; i++) {
    const size_t place =
        place_of_vertex(polyhedron->corners, polyhedron->corner_count, face.vertices[i]);
    polyhedron->is_too_large = place == MAX_CELL_CORNERS;
    if (place == polyhedron->corner_count && !polyhedron->is_too_large)
      polyhedron->corners[polyhedron->corner_count++] = face.vertices[i];
    polyhedron->shell[polyhedron->length++] = (uint32_t)place;
  }
}

static bool
add_polyhedron(struct halving *halving, const struct polyhedron *polyhedron)
{
  if (polyhedron->is_too_large)
    return false;
  halving->shells[halving->cells.count] = polyhedron->shell;
  halving->shell_end += polyhedron->length;
  halving_add_cell(halving, ELEMENT_POLYHEDRON, polyhedron->corners, polyhedron->corner_count);
  return true;
}

/* The middle of the triangular facet whose sectors start here; else it has no corners. */
static struct subface
middle_triangle(const struct parent *parent, size_t index)
{
  const struct sector *sector = &parent->sectors.list[index];
  const uint32_t *midpoints = parent->facets.midpoints;
  if (parent->facets.centres[sector->facet] != NO_CENTRE ||
      (index && sector[-1].facet == sector->facet))
    return (struct subface){0};
  return (struct subface){
      3, {midpoints[sector[0].ahead], midpoints[sector[1].ahead], midpoints[sector[2].ahead]}};
}

/* Its inner faces are quadrilaterals round the midpoints. So the corner needs three sectors or
 * more, each with a centre and a neighbour. */
static bool
add_corner_cone(const struct parent *parent, size_t corner)
{
  const struct cell_sectors *sectors = &parent->sectors;
  const uint32_t *centres = parent->facets.centres;
  const uint32_t *midpoints = parent->facets.midpoints;
  const struct sector *around[3] = {0};
  size_t count = 0;
  struct polyhedron cone;
  start_polyhedron(parent->halving, &cone);
  for (uint32_t i = sectors->of_corner[corner]; i != NO_SECTOR; i = sectors->list[i].sibling) {
    const struct sector *sector = around[0] = &sectors->list[i];
    if (!(around[1] = sector_ahead(sectors, corner, sector)) || centres[sector->facet] == NO_CENTRE)
      return false;
    add_face(&cone, sector_subface(&parent->facets, sector));
    add_face(&cone, (struct subface){4,
                                     {centres[sector->facet], midpoints[sector->ahead],
                                      centres[around[1]->facet], parent->centre}});
    count++;
  }
  if (count != 3)
    return count > 3 && add_polyhedron(parent->halving, &cone);
  around[2] = sector_ahead(sectors, corner, around[1]);
  halving_add_cell(parent->halving, ELEMENT_HEXAHEDRON,
                   (const uint32_t[]){around[0]->vertex, midpoints[around[2]->ahead],
                                      centres[around[0]->facet], midpoints[around[0]->ahead],
                                      midpoints[around[1]->ahead], centres[around[2]->facet],
                                      parent->centre, centres[around[1]->facet]},
                   8);
  return true;
}

static bool
add_corner_cones(const struct parent *parent)
{
  const size_t first = parent->halving->cells.count;
  for (size_t corner = 0; corner < parent->corner_count; corner++)
    if (!add_corner_cone(parent, corner))
      return false;
  return are_valid(parent->halving, first);
}

/* Adds the stretch that two halves share, if they run against each other on one line. */
static void
add_overlap(struct parent *parent, const struct stretch *own, const struct stretch *other)
{
  const struct cell_list *cells = &parent->halving->cells;
  const double *start = cells->vertices[own->from];
  const double *end = cells->vertices[own->to];
  double along[] = {end[0] - start[0], end[1] - start[1], end[2] - start[2]};
  const double length = make_unit(along);
  const double margin =
      SEAM_TOLERANCE * real_max(length, vertex_distance(cells, other->from, other->to));
  const uint32_t ends[] = {other->to, other->from};
  double places[2];
  for (size_t i = 0; i < 2; i++) {
    const double *at = cells->vertices[ends[i]];
    const double offset[] = {at[0] - start[0], at[1] - start[1], at[2] - start[2]};
    double across[MAX_AXES];
    cross_product(offset, along, across);
    if (inner_product(across, across) > margin * margin)
      return;
    places[i] = inner_product(offset, along);
  }
  if (real_min(places[1], length) - real_max(places[0], 0.0) <= 1e-6 * length)
    return;
  const uint32_t from = places[0] > 0.0 ? ends[0] : own->from;
  const uint32_t to = places[1] < length ? ends[1] : own->to;
  parent->seams[parent->seam_count++] = (struct stretch){own->sector, from, to};
  parent->seams[parent->seam_count++] = (struct stretch){other->sector, to, from};
}

static void
find_seams(struct parent *parent)
{
  const struct cell_sectors *sectors = &parent->sectors;
  const uint32_t *midpoints = parent->facets.midpoints;
  struct stretch *halves = parent->halves;
  size_t count = 0;
  for (size_t corner = 0; corner < parent->corner_count; corner++)
    for (uint32_t i = sectors->of_corner[corner]; i != NO_SECTOR; i = sectors->list[i].sibling) {
      const struct sector *sector = &sectors->list[i];
      if (!sector_ahead(sectors, corner, sector))
        halves[count++] = (struct stretch){i, sector->vertex, midpoints[sector->ahead]};
      if (!sector_behind(sectors, corner, sector))
        halves[count++] = (struct stretch){i, midpoints[sector->behind], sector->vertex};
    }
  /* Stretches along a line overlap in fewer places than there are of them. */
  parent->seam_count = 0;
  for (size_t i = 0; i < count; i++)
    for (size_t k = i + 1; k < count && parent->seam_count < 2 * count; k++)
      add_overlap(parent, &halves[i], &halves[k]);
}

/* A tetrahedron or a pyramid. */
static void
add_plain_cone(const struct parent *parent, struct subface base)
{
  const uint32_t *at = base.vertices;
  if (base.count == 3)
    halving_add_cell(parent->halving, ELEMENT_TETRAHEDRON,
                     (const uint32_t[]){parent->centre, at[0], at[1], at[2]}, 4);
  else
    halving_add_cell(parent->halving, ELEMENT_PYRAMID,
                     (const uint32_t[]){at[0], at[3], at[2], at[1], parent->centre}, 5);
}

/* A side that stands on a seam is in as many parts as it has neighbours. */
static bool
add_sector_cone(const struct parent *parent, size_t corner, uint32_t index)
{
  const struct sector *sector = &parent->sectors.list[index];
  const struct subface base = sector_subface(&parent->facets, sector);
  const bool has_ahead = sector_ahead(&parent->sectors, corner, sector) != NULL;
  const bool has_behind = sector_behind(&parent->sectors, corner, sector) != NULL;
  if (has_ahead && has_behind) {
    add_plain_cone(parent, base);
    return true;
  }
  struct polyhedron cone;
  start_polyhedron(parent->halving, &cone);
  add_face(&cone, base);
  for (size_t i = !has_ahead; i < base.count - !has_behind; i++)
    add_face(&cone,
             (struct subface){
                 3, {base.vertices[(i + 1) % base.count], base.vertices[i], parent->centre}});
  for (const struct stretch *seam = parent->seams; seam < parent->seams + parent->seam_count;
       seam++)
    if (seam->sector == index)
      add_face(&cone, (struct subface){3, {seam->to, seam->from, parent->centre}});
  return add_polyhedron(parent->halving, &cone);
}

static bool
add_facet_cones(struct parent *parent)
{
  const struct cell_sectors *sectors = &parent->sectors;
  find_seams(parent);
  for (size_t corner = 0; corner < parent->corner_count; corner++)
    for (uint32_t i = sectors->of_corner[corner]; i != NO_SECTOR; i = sectors->list[i].sibling) {
      if (!add_sector_cone(parent, corner, i))
        return false;
      if (middle_triangle(parent, i).count)
        add_plain_cone(parent, middle_triangle(parent, i));
    }
  return true;
}

static void
list_planes(struct parent *parent)
{
  const struct cell_list *cells = &parent->halving->cells;
  const struct cell_sectors *sectors = &parent->sectors;
  parent->plane_count = 0;
  for (size_t i = 0; i < sectors->count;) {
    uint32_t ring[MAX_CELL_CORNERS];
    size_t count = 0;
    for (const uint32_t facet = sectors->list[i].facet;
         i < sectors->count && sectors->list[i].facet == facet; i++)
      ring[count++] = sectors->list[i].vertex;
    struct facet_plane *plane = &parent->planes[parent->plane_count++];
    double middle[MAX_AXES];
    face_area_vector(cells, ring, count, plane->normal);
    make_unit(plane->normal);
    mean_of_vertices(cells, ring, count, middle);
    plane->level = inner_product(plane->normal, middle);
    plane->depth = 1e-300;
    for (size_t k = 0; k < parent->corner_count; k++)
      plane->depth =
          real_max(plane->depth, plane->level - inner_product(plane->normal,
                                                              cells->vertices[parent->corners[k]]));
  }
}

/* Steps away from the nearest facet, by ever less. Returns the best clearance that it has found. */
static double
move_centre(struct parent *parent)
{
  enum { STEPS = 200 };
  double *centre = parent->halving->vertices[parent->centre];
  double trial[] = {centre[0], centre[1], centre[2]};
  double best = -HUGE_VAL;
  double step = 0.1;
  list_planes(parent);
  for (size_t i = 0; i < STEPS && best < GOOD_CLEARANCE; i++) {
    const struct facet_plane *nearest = parent->planes;
    double least = HUGE_VAL;
    for (const struct facet_plane *plane = parent->planes;
         plane < parent->planes + parent->plane_count; plane++) {
      const double own = (plane->level - inner_product(plane->normal, trial)) / plane->depth;
      nearest = own < least ? plane : nearest;
      least = real_min(least, own);
    }
    if (least > best)
      memcpy(centre, trial, sizeof trial);
    best = real_max(best, least);
    for (size_t axis = 0; axis < MAX_AXES; axis++)
      trial[axis] -= step * nearest->depth * nearest->normal[axis];
    step *= 0.98;
  }
  return best;
}

/* Then the cones fill the cell without overlap. */
static bool
centre_sees_surface(const struct parent *parent)
{
  const struct cell_list *cells = &parent->halving->cells;
  const double *apex = cells->vertices[parent->centre];
  bool sees = true;
  for (size_t i = 0; sees && i < parent->sectors.count; i++) {
    const struct subface base = sector_subface(&parent->facets, &parent->sectors.list[i]);
    const uint32_t *at = base.vertices;
    sees = cone_over(cells, at, 3, apex) > 0.0 &&
           (base.count == 3 ||
            cone_over(cells, (const uint32_t[]){at[0], at[2], at[3]}, 3, apex) > 0.0);
  }
  return sees;
}

static bool
add_whole(const struct parent *parent)
{
  struct polyhedron whole;
  start_polyhedron(parent->halving, &whole);
  for (size_t i = 0; i < parent->sectors.count; i++) {
    add_face(&whole, sector_subface(&parent->facets, &parent->sectors.list[i]));
    if (middle_triangle(parent, i).count)
      add_face(&whole, middle_triangle(parent, i));
  }
  return add_polyhedron(parent->halving, &whole);
}

/* Takes back the children from `first` on. */
static void
drop_children(struct halving *halving, size_t first, uint32_t *shell_end)
{
  while (halving->cells.count > first)
    halving->shells[--halving->cells.count] = NULL;
  halving->shell_end = shell_end;
}

static bool
halve_into_cones(struct parent *parent, bool is_hexahedron)
{
  struct halving *halving = parent->halving;
  const size_t first = halving->cells.count;
  uint32_t *shell_end = halving->shell_end;
  double mean[MAX_AXES];
  mean_of_vertices(&halving->cells, parent->corners, parent->corner_count, mean);
  parent->centre = halving_add_vertex(halving, mean);
  if (is_hexahedron && add_corner_cones(parent))
    return true;
  drop_children(halving, first, shell_end);
  if (move_centre(parent) >= MIN_CLEARANCE) {
    if (add_corner_cones(parent))
      return true;
    drop_children(halving, first, shell_end);
    if (centre_sees_surface(parent) && add_facet_cones(parent))
      return true;
    drop_children(halving, first, shell_end);
  }
  halving->cells.vertex_count--;
  return add_whole(parent) ||
         fail(halving->error, MOLRAD_EINPUT,
              "the concave cell at (%g, %g, %g) m cannot be split, and its halved faces would give "
              "it more than %d corners; lower solver.subdivisions",
              mean[0], mean[1], mean[2], MAX_CELL_CORNERS);
}

static bool
halve_cell(struct parent *parent, enum element_type type)
{
  struct halving *halving = parent->halving;
  if (type == ELEMENT_HEXAHEDRON || type == ELEMENT_POLYHEDRON)
    return halve_into_cones(parent, type == ELEMENT_HEXAHEDRON);
  const size_t first = halving->cells.count;
  uint32_t vertices[2 * F] = {0};
  name_vertices(parent, vertices);
  if (type == ELEMENT_TETRAHEDRON)
    add_tetrahedra(halving, vertices);
  else if (type == ELEMENT_PRISM)
    add_patterns(halving, vertices, prism_parts, COUNT_OF(prism_parts));
  else
    add_patterns(halving, vertices, pyramid_parts, COUNT_OF(pyramid_parts));
  if (type == ELEMENT_TETRAHEDRON || are_valid(halving, first))
    return true;
  drop_children(halving, first, halving->shell_end);
  return halve_into_cones(parent, false);
}

bool
halve_solid_cells(struct halving *halving)
{
  const struct cell_list *coarse = &halving->coarse->cells;
  struct parent *parent = arena_alloc(halving->work, 1, sizeof *parent, halving->error);
  if (!parent || !facets_create(halving, &parent->facets))
    return false;
  parent->halving = halving;
  for (size_t cell = 0; cell < coarse->count; cell++) {
    parent->corners = cell_corners(coarse, cell);
    parent->corner_count = cell_corner_count(coarse, cell);
    facets_list_sectors(coarse, &parent->facets, cell, &parent->sectors);
    if (!halve_cell(parent, coarse->types[cell]))
      return false;
    halving->first_child[cell + 1] = (uint32_t)halving->cells.count;
  }
  return true;
}
