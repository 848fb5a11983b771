#include "problem/face_overlaps.h"

#include <string.h>

#define FACING 0.5   /* the least cosine between the normals of pieces that cover each other */
#define MAX_GAP 0.25 /* of the larger piece's radius: what flat faces leave of a curved wall */
#define SLIVER 1e-11 /* of the smaller piece: an overlap that only rounding makes */

enum { PIECES_IN_LEAF = 2, MAX_CLIPPED = 12 };

static struct box
bound_piece(const void *owner, size_t index)
{
  const struct wall_piece *piece = &((const struct wall_pieces *)owner)->list[index];
  struct box box = EMPTY_BOX;
  for (size_t i = 0; i < piece->of_face.corner_count; i++)
    box_include(&box, piece->corners[i]);
  return box;
}

static void
subtract(const double *a, const double *b, double *difference)
{
  for (size_t k = 0; k < MAX_AXES; k++)
    difference[k] = a[k] - b[k];
}

/* An edge's second span is the unit vector along z. */
static void
find_spans(const struct wall_piece *piece, double spans[2][MAX_AXES])
{
  subtract(piece->corners[1], piece->corners[0], spans[0]);
  if (piece->of_face.corner_count == 3)
    subtract(piece->corners[2], piece->corners[0], spans[1]);
  else
    memcpy(spans[1], (const double[]){0.0, 0.0, 1.0}, sizeof spans[1]);
}

/* False for a piece without area. */
static bool
measure_piece(const struct mesh *mesh, struct wall_piece *piece)
{
  const uint32_t *vertices = mesh->boundary_faces[piece->boundary_face].vertices;
  double spans[2][MAX_AXES];
  for (size_t i = 0; i < piece->of_face.corner_count; i++)
    memcpy(piece->corners[i], mesh->cells.vertices[vertices[piece->of_face.corners[i]]],
           sizeof piece->corners[i]);
  find_spans(piece, spans);
  cross_product(spans[0], spans[1], piece->normal);
  const double length = sqrt(inner_product(piece->normal, piece->normal));
  if (length <= SLIVER * inner_product(spans[0], spans[0]))
    return false;
  for (size_t k = 0; k < MAX_AXES; k++)
    piece->normal[k] /= length;
  piece->measure = piece->of_face.corner_count == 3 ? 0.5 * length : length;
  return true;
}

bool
wall_pieces_create(struct arena *arena, const struct mesh *mesh, const struct walls *walls,
                   size_t wall, struct wall_pieces *pieces, molrad_error *error)
{
  const struct side *side = &mesh->sides[walls->list[wall].side];
  *pieces = (struct wall_pieces){
      arena_alloc(arena, side->face_count, 2 * sizeof(struct wall_piece), error),
      .axisymmetric = mesh->cells.axisymmetric};
  if (!pieces->list)
    return false;
  for (size_t face = side->first_face; face < side->first_face + side->face_count; face++) {
    struct face_piece parts[2];
    const size_t count = boundary_face_split(mesh, &mesh->boundary_faces[face], parts);
    for (size_t i = 0; walls->of_face[face] == wall && i < count; i++) {
      pieces->list[pieces->count] = (struct wall_piece){
          face, parts[i], (uint32_t)ranks_index(mesh_ranks(mesh)), mesh->boundary_faces[face].cell,
          .first_corner = mesh->boundary_faces[face].first_corner};
      pieces->count += measure_piece(mesh, &pieces->list[pieces->count]);
    }
  }
  if (mesh_ranks(mesh) &&
      !(pieces->list = ranks_gather_all(arena, mesh_ranks(mesh), pieces->list, &pieces->count,
                                        sizeof *pieces->list, error)))
    return false;
  const struct boxed_items items = {pieces, bound_piece, 0, pieces->count, PIECES_IN_LEAF};
  return box_tree_build(arena, &items, &pieces->tree, error);
}

/* A point of the first piece, by the shape functions of both and its height above the second. */
struct shared_point {
  double shapes[2][3], height;
};

static struct shared_point
between(const struct shared_point *a, const struct shared_point *b, double fraction)
{
  struct shared_point point = {.height = a->height + fraction * (b->height - a->height)};
  for (size_t n = 0; n < 2; n++)
    for (size_t i = 0; i < 3; i++)
      point.shapes[n][i] = a->shapes[n][i] + fraction * (b->shapes[n][i] - a->shapes[n][i]);
  return point;
}

static struct shared_point
project_corner(const struct wall_piece *first, size_t corner, const struct wall_piece *second)
{
  double spans[2][MAX_AXES], offset[MAX_AXES], duals[2][MAX_AXES];
  find_spans(second, spans);
  subtract(first->corners[corner], second->corners[0], offset);
  cross_product(spans[1], second->normal, duals[0]);
  cross_product(second->normal, spans[0], duals[1]);
  const double u = inner_product(offset, duals[0]) / inner_product(spans[0], duals[0]);
  const double v = inner_product(offset, duals[1]) / inner_product(spans[1], duals[1]);
  struct shared_point point = {{{0}, {1.0 - u - v, u, v}}, inner_product(offset, second->normal)};
  point.shapes[0][corner] = 1.0;
  return point;
}

/* A step of Sutherland and Hodgman's clipping: keeps the part where a shape function of the second
 * piece is not negative. */
static size_t
clip(struct shared_point *ring, size_t count, size_t shape)
{
  struct shared_point kept[MAX_CLIPPED];
  size_t kept_count = 0;
  for (size_t i = 0; i < count && kept_count + 2 <= MAX_CLIPPED; i++) {
    const struct shared_point *next = &ring[(i + 1) % count];
    const double here = ring[i].shapes[1][shape];
    const double there = next->shapes[1][shape];
    if (here >= 0.0)
      kept[kept_count++] = ring[i];
    if ((here >= 0.0) != (there >= 0.0))
      kept[kept_count++] = between(&ring[i], next, here / (here - there));
  }
  memcpy(ring, kept, kept_count * sizeof *ring);
  return kept_count;
}

static void
add_point(struct overlap *overlap, const struct shared_point *point, double measure, double metric)
{
  overlap->measure += measure;
  overlap->gap += measure * fabs(point->height);
  for (size_t i = 0; i < 3; i++)
    for (size_t j = 0; j < 3; j++)
      overlap->products[i][j] += metric * measure * point->shapes[0][i] * point->shapes[1][j];
}

/* By Gauss's rule of two points, which is exact with the factor 2πr too. */
static void
integrate_edge(struct overlap *overlap, const struct shared_point *ring, size_t count,
               const struct wall_piece *second, bool axisymmetric)
{
  const struct shared_point *low = ring;
  const struct shared_point *high = ring;
  for (size_t i = 1; i < count; i++) {
    low = ring[i].shapes[1][1] < low->shapes[1][1] ? &ring[i] : low;
    high = ring[i].shapes[1][1] > high->shapes[1][1] ? &ring[i] : high;
  }
  for (size_t i = 0; i < 2; i++) {
    const struct shared_point point = between(low, high, 0.5 + ((double)i - 0.5) / sqrt(3.0));
    const double radius =
        point.shapes[1][0] * second->corners[0][0] + point.shapes[1][1] * second->corners[1][0];
    add_point(overlap, &point, 0.5 * second->measure * (high->shapes[1][1] - low->shapes[1][1]),
              axisymmetric ? 2.0 * M_PI * radius : 1.0);
  }
}

/* The middles of a triangle's edges integrate a quadratic exactly. */
static void
integrate_polygon(struct overlap *overlap, const struct shared_point *ring, size_t count,
                  const struct wall_piece *second)
{
  for (size_t last = 2; last < count; last++) {
    const struct shared_point *corners[] = {ring, &ring[last - 1], &ring[last]};
    double normal[MAX_AXES];
    cross_product(corners[1]->shapes[1], corners[2]->shapes[1], normal);
    const double area = second->measure * fabs(inner_product(ring->shapes[1], normal));
    for (size_t i = 0; i < 3; i++) {
      const struct shared_point middle = between(corners[i], corners[(i + 1) % 3], 0.5);
      add_point(overlap, &middle, area / 3.0, 1.0);
    }
  }
}

struct overlap
overlap_of(const struct wall_piece *first, const struct wall_piece *second, bool axisymmetric)
{
  const size_t corners = first->of_face.corner_count;
  struct shared_point ring[MAX_CLIPPED];
  size_t count = corners;
  for (size_t i = 0; i < corners; i++)
    ring[i] = project_corner(first, i, second);
  for (size_t i = 0; i < corners; i++)
    count = clip(ring, count, i);
  struct overlap overlap = {0};
  if (corners == 3)
    integrate_polygon(&overlap, ring, count, second);
  else if (count)
    integrate_edge(&overlap, ring, count, second, axisymmetric);
  overlap.gap /= overlap.measure > 0.0 ? overlap.measure : 1.0;
  return overlap;
}

/* Of the smallest sphere about the centroid that holds the piece. */
static double
find_radius(const struct wall_piece *piece, double centre[MAX_AXES])
{
  const size_t count = piece->of_face.corner_count;
  double square = 0.0;
  for (size_t k = 0; k < MAX_AXES; k++)
    centre[k] =
        (piece->corners[0][k] + piece->corners[1][k] + piece->corners[2][k]) / (double)count;
  for (size_t i = 0; i < count; i++) {
    double offset[MAX_AXES];
    subtract(piece->corners[i], centre, offset);
    square = real_max(square, inner_product(offset, offset));
  }
  return sqrt(square);
}

struct overlap_search {
  const struct wall_pieces *others;
  overlap_visitor *visit;
  void *context;
  size_t index;
  struct wall_piece moved;
  double radius, squared_reach;
};

static double
try_piece(void *context, size_t index)
{
  const struct overlap_search *search = context;
  const struct wall_piece *other = &search->others->list[index];
  if (inner_product(search->moved.normal, other->normal) > -FACING)
    return search->squared_reach;
  struct overlap overlap = overlap_of(&search->moved, other, search->others->axisymmetric);
  double centre[MAX_AXES];
  overlap.pieces[0] = search->index;
  overlap.pieces[1] = index;
  if (overlap.measure > SLIVER * real_min(search->moved.measure, other->measure) &&
      overlap.gap < MAX_GAP * real_max(search->radius, find_radius(other, centre)))
    search->visit(search->context, &overlap);
  return search->squared_reach;
}

void
visit_overlaps(const struct wall_pieces pair[2], const struct rigid_motion *motion,
               overlap_visitor *visit, void *context)
{
  struct overlap_search search = {&pair[1], visit, .context = context};
  for (; search.index < pair->count; search.index++) {
    const struct wall_piece *piece = &pair->list[search.index];
    double centre[MAX_AXES];
    search.moved = *piece;
    motion_turn(motion, piece->normal, search.moved.normal);
    for (size_t i = 0; i < piece->of_face.corner_count; i++)
      motion_move(motion, piece->corners[i], search.moved.corners[i]);
    search.radius = find_radius(&search.moved, centre);
    search.squared_reach = pow((1.0 + MAX_GAP) * search.radius, 2);
    box_tree_visit_near(&pair[1].tree, centre, search.squared_reach, try_piece, &search);
  }
}
