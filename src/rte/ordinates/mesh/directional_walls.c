#include "rte/ordinates/mesh/directional_walls.h"

#include "base/vector_algebra.h"
#include "rte/ordinates/mesh/mesh_plan.h"

#define SAME_TILT 1e-6 /* rad: normals that differ by less share their images */

enum { NEAREST = 8 }; /* directions, among which an image is interpolated */

struct unit_direction {
  double of[MAX_AXES];
  uint32_t index;
};

/* In two dimensions, a direction stands for those on both sides of the plane. */
static struct unit_direction
unit_direction(const struct mesh_plan *mesh, size_t index)
{
  const double *cosine = mesh->directions.list[index].cosine;
  return (struct unit_direction){
      {cosine[0], cosine[1],
       mesh->cells.dimensions == 3
           ? cosine[2]
           : sqrt(real_max(1.0 - cosine[0] * cosine[0] - cosine[1] * cosine[1], 0.0))},
      (uint32_t)index};
}

/* The nearest come first. Returns their number. */
static size_t
find_nearest(const struct unit_direction *list, size_t count, const double *target,
             const struct unit_direction *nearest[NEAREST])
{
  double cosines[NEAREST];
  size_t found = 0;
  for (const struct unit_direction *own = list; own < list + count; own++) {
    const double cosine = inner_product(own->of, target);
    if (found == NEAREST && cosine <= cosines[NEAREST - 1])
      continue;
    size_t i = found < NEAREST ? found++ : NEAREST - 1;
    for (; i > 0 && cosines[i - 1] < cosine; i--) {
      cosines[i] = cosines[i - 1];
      nearest[i] = nearest[i - 1];
    }
    cosines[i] = cosine;
    nearest[i] = own;
  }
  return found;
}

/* Each step goes along the chord that leads nearest to the target (Frank and Wolfe 1956), so the
 * weights are never negative. */
static struct mirror_image
interpolate(const struct unit_direction *arriving, size_t count, const double *target)
{
  const struct unit_direction *nearest[NEAREST];
  const size_t found = find_nearest(arriving, count, target, nearest);
  struct mirror_image image = {0};
  if (!found)
    return image;
  double at[MAX_AXES];
  memcpy(at, nearest[0]->of, sizeof at);
  image.from[0] = nearest[0]->index;
  for (size_t step = 0; step < COUNT_OF(image.shares); step++) {
    const double gap[] = {target[0] - at[0], target[1] - at[1], target[2] - at[2]};
    const struct unit_direction *best = nearest[0];
    double most = 0.0;
    for (size_t i = 0; i < found; i++) {
      const double *to = nearest[i]->of;
      const double chord[] = {to[0] - at[0], to[1] - at[1], to[2] - at[2]};
      const double square = inner_product(chord, chord) + 1e-30;
      const double share = clamp(inner_product(gap, chord) / square, 0.0, 1.0);
      const double gain = share * (2.0 * inner_product(gap, chord) - share * square);
      if (gain > most) {
        most = gain;
        best = nearest[i];
        image.shares[step] = (float)share;
      }
    }
    image.from[1 + step] = best->index;
    for (size_t axis = 0; axis < MAX_AXES; axis++)
      at[axis] += (double)image.shares[step] * (best->of[axis] - at[axis]);
  }
  return image;
}

/* `arriving` is work space. */
static void
find_images(const struct mesh_plan *mesh, const struct directional_point *point,
            struct unit_direction *arriving, struct mirror_image *images)
{
  const struct directions *directions = &mesh->directions;
  size_t count = 0;
  for (size_t d = 0; d < directions->count; d++)
    if (directions->list[d].weight > 0.0 &&
        direction_dot(&directions->list[d], point->normal) > 0.0)
      arriving[count++] = unit_direction(mesh, d);
  for (size_t d = 0; d < directions->count; d++) {
    if (!direction_enters(&directions->list[d], point))
      continue;
    struct unit_direction image = unit_direction(mesh, d);
    const double along = direction_dot(&directions->list[d], point->mirror);
    for (size_t axis = 0; axis < MAX_AXES; axis++)
      image.of[axis] -= 2.0 * along * point->mirror[axis];
    images[mesh->directional.slots[d]] = interpolate(arriving, count, image.of);
  }
}

static void
find_normals(const struct space *space, const struct mesh_plan *mesh)
{
  const struct directional_walls *walls = &mesh->directional;
  for (size_t i = 0; i < mesh->cells.wall_link_count; i++) {
    const struct wall_link *link = &mesh->cells.wall_links[i];
    if (walls->places[link->point] != NOT_DIRECTIONAL)
      add_into(walls->list[walls->places[link->point]].normal, link->area, MAX_AXES);
  }
  for (const struct wall_face *face = space->faces; face < space->faces + space->face_count; face++)
    for (size_t i = 0; i < face->corner_count; i++) {
      const uint32_t place = walls->places[space->corners[face->first_corner + i].point];
      const size_t first = space->geometry->mesh->boundary_faces[face->boundary_face].first_corner;
      if (place != NOT_DIRECTIONAL)
        add_into(walls->list[place].mirror, space->smooth_normals[first + i], MAX_AXES);
    }
  for (struct directional_point *own = walls->list; own < walls->list + walls->count; own++)
    if (inner_product(own->normal, own->mirror) != 0.0) {
      (void)make_unit(own->normal);
      (void)make_unit(own->mirror);
    }
}

static bool
list_points(struct arena *arena, const struct space *space, struct mesh_plan *mesh,
            molrad_error *error)
{
  struct directional_walls *walls = &mesh->directional;
  const struct wall_corner *end = space->corners + space->corner_count;
  uint32_t *places = walls->places =
      arena_alloc(arena, space->wall_point_count, sizeof *places, error);
  if (!places)
    return false;
  for (size_t point = 0; point < space->wall_point_count; point++)
    places[point] = NOT_DIRECTIONAL;
  for (const struct wall_corner *c = space->corners; c < end; c++)
    if ((optics_mirror(c->optics) || c->is_baffle) && places[c->point] == NOT_DIRECTIONAL)
      places[c->point] = (uint32_t)walls->count++;
  if (!(walls->list = arena_alloc(arena, walls->count, sizeof *walls->list, error)))
    return false;
  for (size_t point = 0; point < space->wall_point_count; point++)
    if (places[point] != NOT_DIRECTIONAL)
      walls->list[places[point]] = (struct directional_point){point, .beyond = NOT_DIRECTIONAL};
  for (const struct wall_corner *c = space->corners; c < end; c++)
    if (c->is_baffle)
      walls->list[places[c->point]].beyond = places[c->beyond];
  find_normals(space, mesh);
  return true;
}

/* A point takes the images of the one before, if that faces the same way and the same directions
 * enter there. */
static bool
faces_alike(const struct directions *directions, const struct directional_point *a,
            const struct directional_point *b)
{
  bool same = inner_product(a->mirror, b->mirror) > 1.0 - 0.5 * SAME_TILT * SAME_TILT;
  for (size_t d = 0; same && d < directions->count; d++)
    same = direction_enters(&directions->list[d], a) == direction_enters(&directions->list[d], b);
  return same;
}

static bool
list_images(struct arena *arena, const struct transport_plan *plan, molrad_error *error)
{
  const struct space *space = plan->space;
  const struct mesh_plan *mesh = plan->mesh;
  const struct directional_walls *walls = &mesh->directional;
  struct unit_direction *work = arena_alloc(arena, mesh->directions.count, sizeof *work, error);
  const struct directional_point *last = NULL;
  for (size_t i = 0; work && i < space->corner_count; i++) {
    if (!optics_mirror(space->corners[i].optics))
      continue;
    struct directional_point *point = &walls->list[walls->places[space->corners[i].point]];
    if (!point->images && last && faces_alike(&mesh->directions, last, point))
      point->images = last->images;
    if (point->images)
      continue;
    struct mirror_image *images = arena_alloc(arena, walls->slot_count, sizeof *images, error);
    if (!images || !progress_check(plan->progress, error))
      return false;
    find_images(mesh, point, work, images);
    point->images = images;
    last = point;
  }
  return work != NULL;
}

bool
directional_walls_create(struct arena *arena, struct transport_plan *plan, molrad_error *error)
{
  struct mesh_plan *mesh = plan->mesh;
  struct directional_walls *walls = &mesh->directional;
  const struct directions *directions = &mesh->directions;
  *walls = (struct directional_walls){.offset = plan->lagged_count};
  if (!plan->space->has_directional_walls)
    return true;
  if (!(walls->slots = arena_alloc(arena, directions->count, sizeof *walls->slots, error)))
    return false;
  for (size_t d = 0; d < directions->count; d++) {
    const size_t opposite = directions->list[d].opposite;
    walls->slots[d] = opposite < d ? walls->slots[opposite] : (uint32_t)walls->slot_count++;
  }
  if (!list_points(arena, plan->space, mesh, error) || !list_images(arena, plan, error))
    return false;
  plan->lagged_count += walls->count * walls->slot_count * plan->width;
  plan->counts.arrived = walls->count * directions->count * plan->width;
  plan->has_lagged_symmetry = true;
  return true;
}

static void
add_image(const struct mirror_image *image, const double *arrived, const double *reflectivity,
          size_t width, double *sent)
{
  for (size_t gas = 0; gas < width; gas++) {
    double value = arrived[image->from[0] * width + gas];
    for (size_t i = 0; i < COUNT_OF(image->shares); i++)
      value += (double)image->shares[i] * (arrived[image->from[1 + i] * width + gas] - value);
    sent[gas] += reflectivity[gas] * value;
  }
}

static void
send_from(const struct transport *transport, size_t place, double *sent)
{
  const struct mesh_plan *mesh = transport->plan->mesh;
  const struct directional_walls *walls = &mesh->directional;
  const struct directional_point *point = &walls->list[place];
  const size_t width = transport->plan->width;
  const size_t count = mesh->directions.count;
  const double *passing = transport->wall_passing + point->point * width;
  double flux[MAX_LANES] = {0};
  double moment = 1e-300;
  memset(sent, 0, walls->slot_count * width * sizeof *sent);
  for (size_t d = 0; d < count; d++) {
    const struct direction *direction = &mesh->directions.list[d];
    if (!direction_enters(direction, point))
      continue;
    double *own = sent + walls->slots[d] * width;
    if (point->images)
      add_image(&point->images[walls->slots[d]], transport->arrived + place * count * width,
                transport->wall_specular + point->point * width, width, own);
    for (size_t gas = 0; point->beyond != NOT_DIRECTIONAL && gas < width; gas++)
      own[gas] += passing[gas] * transport->arrived[(point->beyond * count + d) * width + gas];
    const double weight = -direction->weight * direction_dot(direction, point->normal);
    moment += weight;
    for (size_t gas = 0; gas < width; gas++)
      flux[gas] += weight * own[gas];
  }
  for (size_t gas = 0; gas < width; gas++)
    flux[gas] /= moment;
  for (size_t d = 0; d < count; d++)
    if (direction_enters(&mesh->directions.list[d], point))
      for (size_t gas = 0; gas < width; gas++)
        sent[walls->slots[d] * width + gas] -= flux[gas];
}

void
directional_walls_send(const struct transport *transport, double *next_lagged)
{
  const struct directional_walls *walls = &transport->plan->mesh->directional;
  const size_t width = transport->plan->width;
  for (size_t place = 0; place < walls->count; place++) {
    const struct directional_point *own = &walls->list[place];
    send_from(transport, place, next_lagged + walls->offset + place * walls->slot_count * width);
    for (size_t gas = 0; own->beyond != NOT_DIRECTIONAL && gas < width; gas++)
      next_lagged[own->point * width + gas] +=
          transport->wall_passing[own->point * width + gas] * M_1_PI *
          transport->threads[0].incident[walls->list[own->beyond].point * width + gas];
  }
}
