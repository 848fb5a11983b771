#include "mesh/subdomain.h"

#include "base/vector_algebra.h"

#define MISPLACEMENT 0.05 /* of a face's size: how far its two copies may lie apart */

/* What a rank tells its partner of a face. */
struct face_notice {
  uint32_t cell, first_corner, corner_count;
  double middle[MAX_AXES];
};

struct corner_notice {
  uint32_t vertex;
  double position[MAX_AXES];
};

struct joiner {
  struct arena *arena, work;
  struct mesh *mesh;
  struct subdomain *subdomain;
  struct face_notice *notices[2];   /* of this rank's faces, and of their partners */
  struct corner_notice *corners[2]; /* likewise */
  size_t corner_count;
  struct remote_item *wanted; /* with room for every corner */
  molrad_error *error;
};

static bool
sort_by_rank(struct joiner *joiner, const struct shared_face *faces)
{
  struct subdomain *own = joiner->subdomain;
  struct cell_list *cells = &joiner->mesh->cells;
  size_t *starts = arena_alloc(&joiner->work, own->ranks->count + 1, sizeof *starts, joiner->error);
  bool *is_shared = arena_alloc(joiner->arena, cells->face_count, sizeof(bool), joiner->error);
  if (!starts || !is_shared ||
      !(own->faces = arena_alloc(joiner->arena, own->face_count, sizeof *faces, joiner->error)))
    return false;
  for (size_t i = 0; i < own->face_count; i++) {
    const size_t face = cell_face(cells, faces[i].cell, faces[i].face);
    starts[faces[i].beyond.rank + 1]++;
    is_shared[face] = true;
    joiner->corner_count += face_vertex_count(cells, face);
  }
  for (size_t rank = 0; rank < own->ranks->count; rank++)
    starts[rank + 1] += starts[rank];
  for (size_t i = 0; i < own->face_count; i++)
    own->faces[starts[faces[i].beyond.rank]++] = faces[i];
  cells->is_shared = is_shared;
  return true;
}

/* Each rank asks for the partner's first, second, ... face among those that the two share. */
static bool
pair_faces(struct joiner *joiner)
{
  struct subdomain *own = joiner->subdomain;
  struct remote_item *wanted = joiner->wanted;
  for (size_t i = 0; i < own->face_count; i++) {
    const uint32_t rank = own->faces[i].beyond.rank;
    wanted[i] =
        (struct remote_item){rank, i && wanted[i - 1].rank == rank ? wanted[i - 1].index + 1 : 0};
  }
  struct halo *halo = &own->partners;
  if (!halo_create(joiner->arena, own->ranks, wanted, own->face_count, halo, joiner->error))
    return false;
  for (const struct halo_peer *peer = halo->peers; peer < halo->peers + halo->peer_count; peer++) {
    if (peer->leaf_count != peer->root_count)
      return fail(joiner->error, MOLRAD_EINPUT,
                  "rank %zu shares %zu faces with rank %zu, but that shares %zu with it",
                  own->ranks->index, peer->leaf_count, peer->rank, peer->root_count);
    for (size_t i = 0; i < peer->root_count; i++)
      halo->roots[peer->first_root + i] += (uint32_t)peer->first_leaf;
  }
  return true;
}

static void
describe_faces(const struct joiner *joiner)
{
  const struct cell_list *cells = &joiner->mesh->cells;
  for (uint32_t i = 0, first = 0; i < joiner->subdomain->face_count; i++) {
    const struct shared_face *shared = &joiner->subdomain->faces[i];
    const size_t face = cell_face(cells, shared->cell, shared->face);
    struct face_notice *notice = &joiner->notices[0][i];
    *notice = (struct face_notice){shared->cell, first,
                                   .corner_count = (uint32_t)face_vertex_count(cells, face)};
    for (size_t k = 0; k < notice->corner_count; k++, first++) {
      struct corner_notice *corner = &joiner->corners[0][first];
      corner->vertex = face_ring(cells, face)[k];
      for (size_t axis = 0; axis < MAX_AXES; axis++)
        notice->middle[axis] +=
            (corner->position[axis] = cells->vertices[corner->vertex][axis]) / notice->corner_count;
    }
  }
}

static double
distance_between(const double *a, const double *b)
{
  const double gap[MAX_AXES] = {a[0] - b[0], a[1] - b[1], a[2] - b[2]};
  return sqrt(inner_product(gap, gap));
}

/* Checks that the two copies of each face coincide, and asks for the partner's corners. */
static bool
compare_faces(const struct joiner *joiner)
{
  const struct subdomain *subdomain = joiner->subdomain;
  for (size_t i = 0, place = 0; i < subdomain->face_count; i++) {
    const struct face_notice *own = &joiner->notices[0][i];
    const struct face_notice *other = &joiner->notices[1][i];
    struct remote_item *beyond = &subdomain->faces[i].beyond;
    const double size =
        distance_between(own->middle, joiner->corners[0][own->first_corner].position);
    place = i && subdomain->faces[i - 1].beyond.rank == beyond->rank ? place + 1 : 1;
    if (own->corner_count != other->corner_count ||
        distance_between(own->middle, other->middle) > MISPLACEMENT * size)
      return fail(joiner->error, MOLRAD_EINPUT,
                  "ranks %zu and %u do not list their shared faces in the same order: number %zu "
                  "has %u corners about (%g, %g, %g) on one, and %u about (%g, %g, %g) on the "
                  "other. The faces of a periodic side are named, and not shared",
                  subdomain->ranks->index, beyond->rank, place, own->corner_count, own->middle[0],
                  own->middle[1], own->middle[2], other->corner_count, other->middle[0],
                  other->middle[1], other->middle[2]);
    beyond->index = other->cell;
    for (uint32_t k = 0; k < own->corner_count; k++)
      joiner->wanted[own->first_corner + k] =
          (struct remote_item){beyond->rank, other->first_corner + k};
  }
  return true;
}

/* Each corner then wants the nearest vertex of its face's partner. */
static void
match_corners(const struct joiner *joiner)
{
  for (const struct face_notice *face = joiner->notices[0];
       face < joiner->notices[0] + joiner->subdomain->face_count; face++) {
    const size_t end = face->first_corner + face->corner_count;
    for (size_t i = face->first_corner; i < end; i++) {
      double least = HUGE_VAL;
      for (size_t k = face->first_corner; k < end; k++) {
        const double distance =
            distance_between(joiner->corners[0][i].position, joiner->corners[1][k].position);
        joiner->wanted[i].index =
            distance < least ? joiner->corners[1][k].vertex : joiner->wanted[i].index;
        least = real_min(least, distance);
      }
    }
  }
}

static bool
precedes(struct remote_item a, struct remote_item b)
{
  return a.rank != b.rank ? a.rank < b.rank : a.index < b.index;
}

/* The first of a vertex's copies owns it. Its name spreads from face to face. */
static bool
find_owners(struct joiner *joiner)
{
  struct subdomain *own = joiner->subdomain;
  const size_t vertex_count = joiner->mesh->cells.vertex_count;
  struct halo across;
  struct remote_item *owners =
      arena_alloc(&joiner->work, vertex_count, sizeof *owners, joiner->error);
  uint32_t *copies =
      arena_alloc(&joiner->work, joiner->corner_count, sizeof *copies, joiner->error);
  if (!owners || !copies ||
      !halo_create(&joiner->work, own->ranks, joiner->wanted, joiner->corner_count, &across,
                   joiner->error))
    return false;
  for (uint32_t vertex = 0; vertex < vertex_count; vertex++)
    owners[vertex] = (struct remote_item){(uint32_t)own->ranks->index, vertex};
  for (bool has_changed = true; ranks_any(own->ranks, has_changed);) {
    halo_fetch(&across, owners, joiner->wanted, sizeof *owners);
    has_changed = false;
    for (size_t i = 0; i < joiner->corner_count; i++) {
      struct remote_item *owner = &owners[joiner->corners[0][i].vertex];
      has_changed |= precedes(joiner->wanted[i], *owner);
      *owner = precedes(joiner->wanted[i], *owner) ? joiner->wanted[i] : *owner;
    }
  }
  size_t count = 0;
  for (uint32_t vertex = 0; vertex < vertex_count; vertex++)
    if (owners[vertex].rank != own->ranks->index || owners[vertex].index != vertex) {
      joiner->wanted[count] = owners[vertex];
      copies[count++] = vertex;
    }
  if (!halo_create(joiner->arena, own->ranks, joiner->wanted, count, &own->vertices, joiner->error))
    return false;
  for (size_t i = 0; i < count; i++)
    own->vertices.leaves[i] = copies[own->vertices.leaves[i]];
  own->vertex_count = ranks_reduced(own->ranks, COMBINE_SUM, (double)(vertex_count - count));
  return true;
}

static bool
join(struct joiner *joiner, const struct shared_face *faces)
{
  struct subdomain *own = joiner->subdomain;
  struct arena *work = &joiner->work;
  molrad_error *error = joiner->error;
  if (!sort_by_rank(joiner, faces) ||
      !(joiner->wanted = arena_alloc(work, joiner->corner_count, sizeof *joiner->wanted, error)))
    return false;
  for (size_t i = 0; i < 2; i++)
    if (!(joiner->notices[i] =
              arena_alloc(work, own->face_count, sizeof(struct face_notice), error)) ||
        !(joiner->corners[i] =
              arena_alloc(work, joiner->corner_count, sizeof(struct corner_notice), error)))
      return false;
  if (!pair_faces(joiner))
    return false;
  describe_faces(joiner);
  halo_fetch(&own->partners, joiner->notices[0], joiner->notices[1], sizeof(struct face_notice));
  struct halo corners;
  if (!ranks_barrier(own->ranks, error) || !compare_faces(joiner) ||
      !halo_create(work, own->ranks, joiner->wanted, joiner->corner_count, &corners, error))
    return false;
  halo_fetch(&corners, joiner->corners[0], joiner->corners[1], sizeof(struct corner_notice));
  match_corners(joiner);
  return find_owners(joiner);
}

bool
subdomain_create(struct arena *arena, struct ranks *ranks, const struct shared_face *faces,
                 size_t count, struct mesh *mesh, molrad_error *error)
{
  struct subdomain *own = arena_alloc(arena, 1, sizeof *own, error);
  if (!own)
    return false;
  *own = (struct subdomain){ranks, .face_count = count};
  struct joiner joiner = {arena, .mesh = mesh, .subdomain = own, .error = error};
  const bool joined = join(&joiner, faces);
  arena_release(&joiner.work);
  if (!joined)
    return false;
  mesh->subdomain = own;
  own->cell_count = ranks_reduced(ranks, COMBINE_SUM, (double)mesh->cells.count);
  ranks_reduce(ranks, COMBINE_MIN, mesh->low, MAX_AXES);
  ranks_reduce(ranks, COMBINE_MAX, mesh->high, MAX_AXES);
  for (struct side *side = mesh->sides; side < mesh->sides + mesh->side_count; side++) {
    side->is_baffle = ranks_any(ranks, side->is_baffle);
    mesh_find_normal_axis(mesh, side);
  }
  return ranks_barrier(ranks, error);
}

static void
read_value(void *values, size_t vertex, void *item)
{
  *(double *)item = ((const double *)values)[vertex];
}

static void
add_value(void *values, size_t vertex, const void *item)
{
  ((double *)values)[vertex] += *(const double *)item;
}

void
mesh_sum_at_shared_vertices(const struct mesh *mesh, double *values)
{
  if (!mesh_ranks(mesh))
    return;
  const struct halo *halo = &mesh->subdomain->vertices;
  halo_move(halo, &(struct halo_transfer){sizeof *values, true, read_value, add_value, values});
  halo_fetch(halo, values, values, sizeof *values);
}
