#include "rte/fine_walls.h"

#include <string.h>

#include "problem/patch_search.h"
#include "problem/smooth_normals.h"

#define NO_INDEX SIZE_MAX

/* Sums that are weighted by area. */
struct state_sums {
  double area, emissivity, emitted;
};

struct net_sums {
  double area, power;
};

/* Of the fine faces' spectral and transmitted fluxes, in W, and the areas that they go to. */
struct optical_sums {
  double spectral, transmitted, fine_area, user_area;
};

/* The part of a coarse boundary face that lies on one wall. In a flat view, it may be several of
 * the user's wall faces. */
struct face_part {
  size_t wall, next; /* the user's wall, and the face's next part or NO_INDEX */
  struct state_sums corners[MAX_FACE_CORNERS];
  struct net_sums user, fine;
  struct optical_sums optical;
};

struct fine_walls {
  size_t *fine_of_wall, *user_of_wall; /* in struct walls; NO_INDEX where there is none */
  struct face_part *parts;
  size_t part_count;
  size_t *part_of_user, *part_of_fine; /* of each wall face */
  double (*weights)[MAX_FACE_CORNERS]; /* of the coarse face's corners, at each fine one */
  struct gathered (*gathered)[MAX_FACE_CORNERS]; /* of each coarse boundary face */
  struct net_sums *missing;                      /* of each of the user's walls */
};

static bool
flatten_field(const struct fine_view *view, const struct field **field, molrad_error *error)
{
  if (!*field || !(*field)->source.at)
    return true;
  struct flat_field *flat = arena_alloc(view->arena, 1, sizeof *flat, error);
  if (!flat)
    return false;
  fine_view_flatten_field(view, *field, flat);
  *field = &flat->field;
  return true;
}

/* The flat view's walls have neither fields nor patches, so they get the user's. */
static bool
restore_patches(struct fine_view *view, molrad_error *error)
{
  const struct walls *user = view->user->space.walls;
  const struct walls *flat = view->coarse->space.walls;
  struct walls *walls = &view->problem.walls;
  size_t *fine_of_wall = view->walls->fine_of_wall;
  if (!(walls->list = arena_alloc(view->arena, user->count, sizeof *walls->list, error)) ||
      !(walls->of_side = (const struct wall **)arena_alloc(view->arena, flat->side_count,
                                                           sizeof(struct wall *), error)))
    return false;
  for (size_t i = 0; i < user->count; i++)
    fine_of_wall[i] = NO_INDEX;
  for (size_t side = 0; side < flat->side_count; side++) {
    walls->list[side] = flat->list[side];
    walls->of_side[side] = &walls->list[side];
    fine_of_wall[user->of_side[view->flat->extrusion->solid_sides[side]] - user->list] = side;
  }
  for (size_t i = 0; i < user->count; i++) {
    const struct wall *given = &user->list[i];
    const size_t side = fine_of_wall[user->of_side[given->side] - user->list];
    if (!given->parent || side == NO_INDEX)
      continue;
    fine_of_wall[i] = walls->count++;
    walls->list[fine_of_wall[i]] = (struct wall){given->name, side, flat->list[side].normal_axis,
                                                 given->type, .where = given->where};
  }
  for (size_t i = 0; i < user->count; i++) {
    if (fine_of_wall[i] == NO_INDEX)
      continue;
    const struct wall *given = &user->list[i];
    struct wall *wall = &walls->list[fine_of_wall[i]];
    view->walls->user_of_wall[fine_of_wall[i]] = i;
    wall->temperature = given->temperature;
    wall->emissivity = given->emissivity;
    wall->optics = given->optics;
    wall->has_patches = given->has_patches;
    wall->parent = given->parent ? &walls->list[fine_of_wall[given->parent - user->list]] : NULL;
    if (!flatten_field(view, &wall->temperature, error) ||
        !flatten_field(view, &wall->emissivity, error) || !flatten_field(view, &wall->where, error))
      return false;
  }
  return patch_search_create(view->arena, walls, error);
}

/* A face is periodic if its parent is. */
static bool
inherit_periodic_faces(struct fine_view *view, molrad_error *error)
{
  struct walls *walls = &view->problem.walls;
  if (!walls->of_face)
    return true;
  const size_t count = view->problem.geometry->face_count;
  size_t *of_face = arena_alloc(view->arena, count, sizeof *of_face, error);
  for (size_t face = 0; of_face && face < count; face++)
    of_face[face] = walls->of_face[face / view->subdivision->face_children];
  return (walls->of_face = of_face) != NULL;
}

static size_t
parent_face(const struct fine_view *view, const struct wall_face *face)
{
  return face->boundary_face / view->subdivision->face_children;
}

static size_t
find_part(const struct fine_walls *walls, size_t first, size_t wall)
{
  while (first != NO_INDEX && walls->parts[first].wall != wall)
    first = walls->parts[first].next;
  return first;
}

/* A sliver of a patch that only the fine face finds belongs to any part of its parent. */
static void
match_faces(const struct fine_view *view, size_t *first_part)
{
  struct fine_walls *walls = view->walls;
  const struct space *user = &view->user->space;
  const struct space *fine = &view->enclosure.space;
  for (size_t face = 0; face < view->coarse->space.geometry->face_count; face++)
    first_part[face] = NO_INDEX;
  for (size_t i = 0; i < user->face_count; i++) {
    const struct wall_face *face = &user->faces[i];
    const size_t coarse =
        view->flat ? view->flat->extrusion->edges[face->boundary_face] : face->boundary_face;
    walls->part_of_user[i] =
        coarse == NO_EDGE ? NO_INDEX : find_part(walls, first_part[coarse], face->wall);
    if (coarse == NO_EDGE || walls->part_of_user[i] != NO_INDEX)
      continue;
    walls->parts[walls->part_count] = (struct face_part){face->wall, .next = first_part[coarse]};
    walls->part_of_user[i] = first_part[coarse] = walls->part_count++;
  }
  const struct mesh *mesh = view->coarse->space.geometry->mesh;
  for (size_t i = 0; i < fine->face_count; i++) {
    const struct wall_face *face = &fine->faces[i];
    const size_t parent = parent_face(view, face);
    const size_t part = find_part(walls, first_part[parent], walls->user_of_wall[face->wall]);
    walls->part_of_fine[i] = part == NO_INDEX ? first_part[parent] : part;
    for (size_t k = face->first_corner; k < face->first_corner + face->corner_count; k++)
      boundary_face_weights(mesh, &mesh->boundary_faces[parent],
                            view->subdivision->mesh.cells.vertices[fine->corners[k].vertex],
                            walls->weights[k]);
  }
}

/* The fine facets lie in the coarse ones, and so cannot tell how the wall curves. */
static void
inherit_normals(const struct fine_view *view)
{
  const struct space *coarse = &view->coarse->space;
  const struct space *fine = &view->enclosure.space;
  const struct mesh *mesh = fine->geometry->mesh;
  for (size_t i = 0;
       coarse->smooth_normals && fine->smooth_normals && i < mesh->boundary_face_count; i++) {
    const struct boundary_face *face = &mesh->boundary_faces[i];
    for (size_t k = 0; k < face->corner_count; k++)
      smooth_normal_at(coarse, i / view->subdivision->face_children,
                       mesh->cells.vertices[face->vertices[k]],
                       fine->smooth_normals[face->first_corner + k]);
  }
}

bool
fine_walls_create(struct fine_view *view, struct progress *progress, molrad_error *error)
{
  struct arena *arena = view->arena;
  const struct space *user = &view->user->space;
  struct space *fine = &view->enclosure.space;
  const size_t coarse_faces = view->coarse->space.geometry->face_count;
  struct fine_walls *walls = view->walls = arena_alloc(arena, 1, sizeof *walls, error);
  if (!walls ||
      !(walls->fine_of_wall = arena_alloc(arena, user->walls->count, sizeof(size_t), error)) ||
      !(walls->user_of_wall = arena_alloc(arena, user->walls->count, sizeof(size_t), error)))
    return false;
  for (size_t i = 0; i < user->walls->count; i++)
    walls->fine_of_wall[i] = walls->user_of_wall[i] = i;
  if ((view->flat && !restore_patches(view, error)) || !inherit_periodic_faces(view, error) ||
      !space_build(arena, fine, progress, error))
    return false;
  walls->parts = arena_alloc(arena, user->face_count, sizeof *walls->parts, error);
  walls->part_of_user = arena_alloc(arena, user->face_count, sizeof(size_t), error);
  walls->part_of_fine = arena_alloc(arena, fine->face_count, sizeof(size_t), error);
  walls->weights = arena_alloc(arena, fine->corner_count, sizeof *walls->weights, error);
  walls->gathered = arena_alloc(arena, coarse_faces, sizeof *walls->gathered, error);
  walls->missing = arena_alloc(arena, user->walls->count, sizeof *walls->missing, error);
  size_t *first_part = arena_alloc(arena, coarse_faces, sizeof *first_part, error);
  if (!walls->parts || !walls->part_of_user || !walls->part_of_fine || !walls->weights ||
      !walls->gathered || !walls->missing || !first_part)
    return false;
  match_faces(view, first_part);
  inherit_normals(view);
  return true;
}

const struct wall *
fine_walls_find(const struct fine_view *view, const struct wall *wall)
{
  const size_t index = view->walls->fine_of_wall[wall - view->user->space.walls->list];
  return index == NO_INDEX ? NULL : &view->problem.walls.list[index];
}

static void
sum_user_states(const struct fine_view *view)
{
  const struct fine_walls *walls = view->walls;
  const struct space *user = &view->user->space;
  for (size_t part = 0; part < walls->part_count; part++)
    memset(walls->parts[part].corners, 0, sizeof walls->parts[part].corners);
  for (size_t i = 0; i < user->face_count; i++)
    for (size_t k = 0; walls->part_of_user[i] != NO_INDEX && k < user->faces[i].corner_count; k++) {
      const size_t index = user->faces[i].first_corner + k;
      const struct wall_corner *corner = &user->corners[index];
      /* Each flat wall face has two corners. */
      struct state_sums *sums = &walls->parts[walls->part_of_user[i]]
                                     .corners[view->flat ? view->flat->corners[index] % 2 : k];
      const double area = corner->area + 1e-100;
      sums->area += area;
      sums->emissivity += area * corner->state.emissivity;
      sums->emitted += area * emissive_power(corner->state.temperature);
    }
}

/* A position alone would not tell a baffle's two faces apart. */
static bool
is_given_on_faces(const struct field *field)
{
  return field && field->source.on_faces;
}

void
fine_walls_update(const struct fine_view *view)
{
  const struct fine_walls *walls = view->walls;
  const struct space *fine = &view->enclosure.space;
  sum_user_states(view);
  for (size_t i = 0; i < fine->face_count; i++) {
    const struct wall_face *face = &fine->faces[i];
    const struct wall *given = &view->user->space.walls->list[walls->user_of_wall[face->wall]];
    const struct state_sums *sums = walls->parts[walls->part_of_fine[i]].corners;
    for (size_t k = face->first_corner; k < face->first_corner + face->corner_count; k++) {
      struct state_sums mean = {0};
      for (size_t corner = 0; corner < MAX_FACE_CORNERS && sums[corner].area > 0.0; corner++) {
        mean.emissivity += walls->weights[k][corner] * sums[corner].emissivity / sums[corner].area;
        mean.emitted += walls->weights[k][corner] * sums[corner].emitted / sums[corner].area;
        mean.area += walls->weights[k][corner];
      }
      if (given->temperature_is_solved || is_given_on_faces(given->temperature))
        fine->corners[k].state.temperature =
            sqrt(sqrt(mean.emitted / (mean.area * STEFAN_BOLTZMANN)));
      if (given->emissivity_is_set || is_given_on_faces(given->emissivity) ||
          wall_emissivity_follows_temperature(given))
        fine->corners[k].state.emissivity = real_min(mean.emissivity / mean.area, 1.0);
    }
  }
}

void
fine_walls_collect(const struct fine_view *view, double *incident_flux)
{
  const struct fine_walls *walls = view->walls;
  const struct space *coarse = &view->coarse->space;
  const struct space *fine = &view->enclosure.space;
  const struct mesh *mesh = coarse->geometry->mesh;
  memset(walls->gathered, 0, mesh->boundary_face_count * sizeof *walls->gathered);
  for (const struct wall_face *face = fine->faces; face < fine->faces + fine->face_count; face++)
    for (size_t k = face->first_corner; k < face->first_corner + face->corner_count; k++)
      for (size_t corner = 0; corner < MAX_FACE_CORNERS; corner++) {
        struct gathered *sums = &walls->gathered[parent_face(view, face)][corner];
        const double weight = fine->corners[k].area * walls->weights[k][corner];
        sums->weight += weight;
        sums->mean += weight * view->radiation.incident_flux[fine->corners[k].point];
      }
  const struct wall_face *end = coarse->faces + coarse->face_count;
  for (const struct wall_face *face = coarse->faces; face < end; face++)
    for (size_t k = 0; k < face->corner_count; k++)
      walls->gathered[face->boundary_face][k].own += coarse->corners[face->first_corner + k].area;
  for (size_t face = 0; face < mesh->boundary_face_count; face++)
    gathered_to_means(walls->gathered[face], mesh->boundary_faces[face].corner_count);
  memset(incident_flux, 0, coarse->wall_point_count * sizeof *incident_flux);
  for (const struct wall_face *face = coarse->faces; face < end; face++)
    for (size_t k = 0; k < face->corner_count; k++) {
      const struct wall_corner *corner = &coarse->corners[face->first_corner + k];
      incident_flux[corner->point] += corner->share * walls->gathered[face->boundary_face][k].mean;
    }
}

static void
add_face_power(const struct space *space, const struct wall_face *face, const double *incident_flux,
               struct net_sums *sums)
{
  for (size_t k = face->first_corner; k < face->first_corner + face->corner_count; k++) {
    const struct wall_corner *corner = &space->corners[k];
    sums->area += corner->area;
    sums->power += corner->area * corner_net_flux(space, corner, incident_flux);
  }
}

static void
add_unresolved_flux(const struct space *space, const struct wall_face *face, double flux)
{
  for (size_t k = face->first_corner; k < face->first_corner + face->corner_count; k++)
    space->corners[k].unresolved_flux += flux;
}

/* Sums the parts, and starts each wall's missing power at all that it has on the fine mesh. */
static void
sum_powers(const struct fine_view *view, const double *incident_flux)
{
  const struct fine_walls *walls = view->walls;
  const struct space *user = &view->user->space;
  const struct space *fine = &view->enclosure.space;
  memset(walls->missing, 0, user->walls->count * sizeof *walls->missing);
  for (size_t part = 0; part < walls->part_count; part++)
    walls->parts[part].user = walls->parts[part].fine = (struct net_sums){0};
  for (size_t k = 0; k < user->corner_count; k++)
    user->corners[k].unresolved_flux = 0.0;
  for (size_t i = 0; i < user->face_count; i++)
    if (walls->part_of_user[i] != NO_INDEX)
      add_face_power(user, &user->faces[i], incident_flux,
                     &walls->parts[walls->part_of_user[i]].user);
  for (size_t i = 0; i < fine->face_count; i++) {
    const size_t wall = walls->user_of_wall[fine->faces[i].wall];
    struct face_part *part = &walls->parts[walls->part_of_fine[i]];
    struct net_sums own = {0};
    add_face_power(fine, &fine->faces[i], view->radiation.incident_flux, &own);
    walls->missing[wall].power += own.power * (view->flat ? view->flat->extrusion->scale : 1.0);
    part->fine.area += part->wall == wall ? own.area : 0.0;
    part->fine.power += part->wall == wall ? own.power : 0.0;
  }
}

/* Each part gets the power that passes its fine faces, and their mean spectral flux. */
static void
report_optical_fluxes(const struct fine_view *view)
{
  const struct fine_walls *walls = view->walls;
  const struct space *user = &view->user->space;
  const struct space *fine = &view->enclosure.space;
  for (size_t part = 0; part < walls->part_count; part++)
    walls->parts[part].optical = (struct optical_sums){0};
  for (size_t i = 0; i < user->face_count; i++)
    if (walls->part_of_user[i] != NO_INDEX)
      walls->parts[walls->part_of_user[i]].optical.user_area += user->faces[i].area;
  for (size_t i = 0; i < fine->face_count; i++) {
    const struct wall_face *face = &fine->faces[i];
    struct face_part *part = &walls->parts[walls->part_of_fine[i]];
    for (size_t k = 0; part->wall == walls->user_of_wall[face->wall] && k < face->corner_count;
         k++) {
      const struct wall_corner *corner = &fine->corners[face->first_corner + k];
      part->optical.spectral += corner->area * corner->spectral_flux;
      part->optical.transmitted += corner->area * corner->transmitted_flux;
      part->optical.fine_area += corner->area;
    }
  }
  const double scale = view->flat ? view->flat->extrusion->scale : 1.0;
  for (size_t i = 0; i < user->face_count; i++)
    for (size_t k = 0; walls->part_of_user[i] != NO_INDEX && k < user->faces[i].corner_count; k++) {
      const struct optical_sums *sums = &walls->parts[walls->part_of_user[i]].optical;
      struct wall_corner *corner = &user->corners[user->faces[i].first_corner + k];
      corner->spectral_flux = sums->spectral / (sums->fine_area + 1e-300);
      corner->transmitted_flux = scale * sums->transmitted / (sums->user_area + 1e-300);
    }
}

/* The areas of a patch or a warped face differ a little between the meshes. The power that this
 * leaves over is spread over the wall. */
void
fine_walls_report(const struct fine_view *view, const double *incident_flux)
{
  const struct fine_walls *walls = view->walls;
  const struct space *user = &view->user->space;
  if (user->walls->has_optics)
    report_optical_fluxes(view);
  sum_powers(view, incident_flux);
  for (size_t i = 0; i < user->face_count; i++) {
    if (walls->part_of_user[i] == NO_INDEX)
      continue;
    const struct wall_face *face = &user->faces[i];
    const struct face_part *part = &walls->parts[walls->part_of_user[i]];
    if (part->fine.area > 0.0 && part->user.area > 0.0)
      add_unresolved_flux(user, face,
                          part->fine.power / part->fine.area - part->user.power / part->user.area);
    struct net_sums own = {0};
    add_face_power(user, face, incident_flux, &own);
    walls->missing[face->wall].area += own.area;
    walls->missing[face->wall].power -= own.power;
  }
  for (size_t i = 0; i < user->face_count; i++) {
    const struct net_sums *missing = &walls->missing[user->faces[i].wall];
    if (walls->part_of_user[i] != NO_INDEX && missing->area > 0.0)
      add_unresolved_flux(user, &user->faces[i], missing->power / missing->area);
  }
}

bool
fine_walls_gather(const struct fine_view *view, const double *at_fine, double *at_user,
                  molrad_error *error)
{
  const struct fine_walls *walls = view->walls;
  const struct space *user = &view->user->space;
  const struct space *fine = &view->enclosure.space;
  struct arena work = {0};
  struct net_sums *sums = arena_alloc(&work, walls->part_count, sizeof *sums, error);
  for (size_t i = 0; sums && i < fine->face_count; i++)
    for (size_t k = 0; k < fine->faces[i].corner_count; k++)
      sums[walls->part_of_fine[i]].power += at_fine[fine->faces[i].first_corner + k];
  for (size_t i = 0; sums && i < user->face_count; i++)
    if (walls->part_of_user[i] != NO_INDEX)
      sums[walls->part_of_user[i]].area += user->faces[i].area;
  for (size_t i = 0; sums && i < user->face_count; i++) {
    const struct wall_face *face = &user->faces[i];
    const size_t part = walls->part_of_user[i];
    for (size_t k = face->first_corner; k < face->first_corner + face->corner_count; k++)
      at_user[k] = part == NO_INDEX || face->area == 0.0
                       ? 0.0
                       : sums[part].power * user->corners[k].area / sums[part].area;
  }
  arena_release(&work);
  return sums != NULL;
}
