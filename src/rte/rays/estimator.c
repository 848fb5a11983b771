/* A sample is a path in a direction of the target's lobe. If sources are small in the target's
 * view, a second path is aimed at them, and both are weighed by the balance heuristic. Those
 * weights are noisy, so they are applied only to the excess over the ambient, which is 0 but for
 * the sources. */
#include "rte/rays/estimator.h"

#include "spectral/blackbody.h"

/* Of the mean intensity: an uncertainty of a segment's emission that adds little noise. */
#define FAINT 0.5

/* Of a wall's area: points that are spread over the wall would miss a smaller hot spot. */
#define SMALL_SPOT 0.02

#define AIMED_KEY ((uint64_t)1 << 63U) /* gives the aimed path draws of its own */

enum { DRAW_POLAR, DRAW_AZIMUTH, DRAW_GAS, DRAW_DEPTH, DRAW_PLACE };

enum { REGION_LOBES = 16, MAX_REDRAWS = 1 << 16 };

static bool
is_in_gas(const struct target *target)
{
  return target->kind == TARGET_DIV_Q || target->kind == TARGET_INCIDENT_RADIATION;
}

static bool
is_over_wall(const struct target *target)
{
  return target->kind == TARGET_WALL_POWER || target->kind == TARGET_WALL_FACE;
}

/* Where a sample sets out. Its value is factor × (mean intensity over the lobe - own blackbody's),
 * and for div q times κ. */
struct outset {
  struct lobe lobe;
  double factor;
  double temperature;          /* K, of that blackbody; for div q, the gas's own holds */
  const struct wall *periodic; /* whose net power is sampled at `point`, or NULL */
  struct hit point;
  struct surface surface; /* of a spectral wall whose net flux is sampled; else its wall is NULL */
  double mean_emissivity; /* against which each gray gas's own is then taken */
};

/* A face that a patch's edge crosses is only a part of its region, so points are drawn until one
 * lies on it. */
static struct outset
outset_on_face(const struct estimator *estimator, struct scene *scene, const double *draws)
{
  const size_t face = estimator->target->face;
  const struct wall *wall = &scene->problem.walls.list[scene->space->faces[face].wall];
  struct random random = {(uint64_t)(0x1p52 * draws[0])};
  struct hit point;
  (void)region_draw_on_wall(&estimator->region, draws, &point);
  for (size_t i = 0; i < MAX_REDRAWS && scene_surface(scene, &point).wall != wall; i++) {
    double others[MAX_AXES];
    for (size_t axis = 0; axis < MAX_AXES; axis++)
      others[axis] = random_fraction(&random);
    (void)region_draw_on_wall(&estimator->region, others, &point);
  }
  const double emitted = face_emitted_reference(scene->space, face);
  return (struct outset){{LOBE_COSINE, point.normal, 1.0},
                         M_PI,
                         .temperature = sqrt(sqrt(emitted / STEFAN_BOLTZMANN))};
}

static struct outset
outset_on_wall(const struct estimator *estimator, struct scene *scene, const double *draws)
{
  const struct target *target = estimator->target;
  struct hit point = estimator->start;
  const double area = target->kind == TARGET_WALL_POWER
                          ? region_draw_on_wall(&estimator->region, draws, &point)
                          : 0.0;
  const struct surface surface = scene_surface(scene, &point);
  struct outset outset = {
      {LOBE_COSINE, point.normal, 1.0}, M_PI, .temperature = surface.state.temperature};
  outset.mean_emissivity =
      target->kind == TARGET_WALL_POWER ? surface.state.emissivity : target->mean_emissivity;
  if (outset.mean_emissivity > 0.0 && optics_emit_spectrally(surface.wall->optics))
    outset.surface = surface;
  if (target->kind != TARGET_WALL_POWER)
    return outset;
  outset.periodic = surface.wall->type == WALL_PERIODIC ? surface.wall : NULL;
  outset.point = point;
  outset.factor *= surface.wall == &scene->problem.walls.list[target->wall]
                       ? area * (outset.periodic ? 1.0 : surface.state.emissivity)
                       : 0.0;
  return outset;
}

static struct outset
outset_of(const struct estimator *estimator, struct scene *scene, const double *draws)
{
  const struct target *target = estimator->target;
  if (target->kind == TARGET_RADIOMETER) {
    const double square = sin(target->half_angle) * sin(target->half_angle);
    return (struct outset){{LOBE_COSINE, estimator->start.normal, square}, .factor = M_PI * square};
  }
  if (!is_in_gas(target))
    return (target->kind == TARGET_WALL_FACE ? outset_on_face : outset_on_wall)(estimator, scene,
                                                                                draws);
  struct outset outset = {{LOBE_PHASE, estimator->start.normal, 0.0},
                          .factor = (target->kind == TARGET_DIV_Q ? -4.0 : 4.0) * M_PI};
  if (target->around)
    outset.factor *= region_draw_in_gas(&estimator->region, draws, &outset.lobe.axis.origin);
  return outset;
}

/* In the gas, paths go in opposite pairs. That cancels the first-order terms, which in thick gas
 * dwarf div q. */
static double
weighed_excess(const struct estimator *estimator, struct scene *scene, const struct lobe *lobe,
               struct path_start start, struct ray ray, size_t *collisions_left)
{
  const struct aim *aim = &estimator->aim;

  start.weight = aim_balance(aim, lobe, &ray, start.is_paired);
  if (start.weight == 0.0)
    return 0.0;
  start.faint = FAINT * M_PI * aim->intensity;
  if (estimator->is_outside)
    return outside_path_excess(scene, &estimator->surroundings, start, ray, collisions_left);
  const double forward = path_excess(scene, &start, ray, collisions_left);
  if (!start.is_paired)
    return forward;
  start.is_second = true;
  return 0.5 * (forward + path_excess(scene, &start, ray_opposite(&ray), collisions_left));
}

static double
mean_excess(const struct estimator *estimator, struct scene *scene, const struct lobe *lobe,
            struct path_start start, const double *draws, size_t *collisions_left)
{
  const double polar = start.is_paired ? 0.5 + 0.5 * draws[DRAW_POLAR] : draws[DRAW_POLAR];
  struct ray ray = {lobe->axis.origin, lobe_draw(lobe, polar, draws[DRAW_AZIMUTH])};
  const double plain = weighed_excess(estimator, scene, lobe, start, ray, collisions_left);
  if (!estimator->aim.count)
    return plain;
  ray.direction =
      aim_draw(&estimator->aim, &ray.origin,
               (const double[]){draws[DRAW_POLAR], draws[DRAW_AZIMUTH], draws[DRAW_DEPTH]});
  start.point.scramble = random_child(start.point.scramble, AIMED_KEY);
  return plain + weighed_excess(estimator, scene, lobe, start, ray, collisions_left);
}

/* In thick gas, div q keeps the local blackbody as its reference, as it is nearly in equilibrium
 * with it; and rays from each collision would keep a pair from cancelling. */
static double
sample_div_q(const struct estimator *estimator, struct scene *scene, const struct lobe *lobe,
             const struct state *state, struct path_start start, const double *draws,
             size_t *collisions_left)
{
  const struct gray_point local = start.local;
  if (local.absorption == 0.0)
    return 0.0;
  start.reference = local.intensity;
  if (estimator->aim.count && local.absorption * estimator->aim.distance < 1.0)
    start.reference = gray_point_at(scene->gas, start.gas, state, estimator->ambient).intensity;
  if (!scene->uniform && local.absorption * scene->narrowest > 10.0 && !estimator->aim.count)
    start.aim = NULL;
  return local.absorption * (mean_excess(estimator, scene, lobe, start, draws, collisions_left) +
                             (start.reference - local.intensity));
}

/* W/m² of a blackbody, in the spectrum that the gray gases give it. */
static double
sensed_power(const struct target *target, const struct scene *scene, double temperature)
{
  if (target->band.high == 0.0)
    return emissive_power(temperature);
  const struct gas_range *range = &scene->gas->prepared.range;
  const double within = clamp(temperature, range->min_temperature, range->max_temperature);
  return emissive_power(temperature) / emissive_power(within) *
         blackbody_power_between(target->band.low, target->band.high, within);
}

/* Of a radiometer. */
static struct path_start
start_at_sensor(const struct estimator *estimator, struct scene *scene, struct sobol_point point,
                size_t gas)
{
  const struct state state = estimator->is_outside
                                 ? estimator->surroundings.beside
                                 : scene_state(scene, &estimator->start.normal.origin);
  return (struct path_start){gas,
                             gray_point_of_gas(scene->gas, gas, &state),
                             gray_point_at(scene->gas, gas, &state, estimator->ambient).intensity,
                             1.0,
                             FAINT * M_PI * estimator->aim.intensity,
                             estimator->onward,
                             .point = point};
}

double
estimator_sample_gas(const struct estimator *estimator, struct scene *scene,
                     struct sobol_point point, size_t gas, size_t *collisions_left)
{
  double draws[SOBOL_DIMENSIONS];
  sobol_leading(&estimator->sobol, point, draws);
  const struct outset outset = outset_of(estimator, scene, draws + DRAW_PLACE);
  const struct path_start start = start_at_sensor(estimator, scene, point, gas);
  return outset.factor * (start.reference + mean_excess(estimator, scene, &outset.lobe, start,
                                                        draws, collisions_left));
}

double
estimator_sample_ray(const struct estimator *estimator, struct scene *scene,
                     struct sobol_point point, double gas_draw, struct vector direction,
                     size_t *collisions_left)
{
  double probability = 0.0;
  const struct path_start start = start_at_sensor(
      estimator, scene, point, gas_choice_draw(&estimator->gases, gas_draw, &probability));
  const struct ray ray = {estimator->start.normal.origin, direction};
  const double excess = estimator->is_outside ? outside_path_excess(scene, &estimator->surroundings,
                                                                    start, ray, collisions_left)
                                              : path_excess(scene, &start, ray, collisions_left);
  return excess / probability;
}

double
estimator_ambient_radiance(const struct estimator *estimator, const struct scene *scene)
{
  return M_1_PI * sensed_power(estimator->target, scene, estimator->ambient);
}

struct target_sample
estimator_sample(const struct estimator *estimator, struct scene *scene, struct sobol_point point,
                 size_t *collisions_left)
{
  double draws[SOBOL_DIMENSIONS];
  sobol_leading(&estimator->sobol, point, draws);
  double probability = 0.0;
  const size_t gas = gas_choice_draw(&estimator->gases, draws[DRAW_GAS], &probability);
  struct target_sample sample = {.gas = gas, .value = estimator->known_power};
  const struct outset outset = outset_of(estimator, scene, draws + DRAW_PLACE);
  if (outset.factor == 0.0)
    return sample;
  const struct state state = estimator->is_outside ? estimator->surroundings.beside
                                                   : scene_state(scene, &outset.lobe.axis.origin);
  struct path_start start = {gas, gray_point_of_gas(scene->gas, gas, &state),
                             .aim = estimator->onward, .point = point,
                             .is_paired = is_in_gas(estimator->target)};
  if (estimator->target->kind == TARGET_DIV_Q) {
    sample.value = sample.of_gas =
        outset.factor / probability *
        sample_div_q(estimator, scene, &outset.lobe, &state, start, draws, collisions_left);
    return sample;
  }
  /* The gray gases' weights sum to 1, so a change of reference needs no sampling. */
  const double reference = estimator->refers_to_ambient ? estimator->ambient : outset.temperature;
  if (reference > 0.0)
    start.reference = gray_point_at(scene->gas, gas, &state, reference).intensity;
  sample.of_gas = outset.factor / probability *
                  mean_excess(estimator, scene, &outset.lobe, start, draws, collisions_left);
  if (outset.periodic) { /* what reaches the partner enters here */
    const struct lobe partner = {
        LOBE_COSINE, scene_partner_point(scene, outset.periodic, &outset.point).normal, 1.0};
    sample.value = sample.of_gas -=
        outset.factor / probability *
        mean_excess(estimator, scene, &partner, start, draws, collisions_left);
    return sample;
  }
  if (outset.surface.wall) {
    const double ratio =
        scene_gray_surface(scene, &outset.surface, gas).emissivity / outset.mean_emissivity;
    const double emitted = gray_point_at(scene->gas, gas, &state, outset.temperature).intensity;
    sample.of_gas = ratio * sample.of_gas +
                    (ratio - 1.0) * outset.factor / probability * (start.reference - emitted);
  }
  const double own =
      sensed_power(estimator->target, scene, reference) - emissive_power(outset.temperature);
  sample.value += sample.of_gas + (estimator->has_hot_spot ? 0.0 : outset.factor * M_1_PI * own);
  return sample;
}

static bool
find_start(struct arena *arena, struct scene *scene, struct estimator *estimator,
           molrad_error *error)
{
  const struct target *target = estimator->target;
  struct region *region = &estimator->region;
  if (target->kind == TARGET_WALL_FACE)
    return region_of_face(arena, scene, target->face, region, error);
  if (target->kind == TARGET_WALL_POWER)
    return region_of_wall(arena, scene, target->wall, region, error);
  estimator->start = target_start(scene, target);
  if (target_is_outside(scene, target)) {
    estimator->is_outside = true;
    return surroundings_find(scene, target->position, &estimator->surroundings, error);
  }
  return !target->around || region_of_vertices(arena, scene, target->around, region, error);
}

/* From outside, all of the enclosure may stand out from the surroundings. */
static struct source
enclosure_as_source(const struct scene *scene, double surroundings)
{
  const struct geometry *geometry = scene->space->geometry;
  const struct box box = geometry_box(geometry);
  const double *power = scene->sources->power;
  const double contrast = fabs(emissive_power(scene->ambient) - emissive_power(surroundings));
  return (struct source){SOURCE_WALL, box,
                         contrast * box_area(geometry->shape, &box) +
                             0.05 * (power[SOURCE_GAS] + power[SOURCE_WALL])};
}

/* What a small hot spot emits is summed over the wall's faces, which keep a formula's integral. */
static void
find_hot_spot(const struct space *space, struct estimator *estimator)
{
  const size_t index = estimator->target->wall;
  const struct wall *wall = &space->walls->list[index];
  if (!wall_is_surface(wall) || wall->temperature_is_solved || !wall_varies(wall))
    return;
  double area = 0.0;
  double power = 0.0; /* W, net, under the ambient flux */
  double squares = 0.0;
  for (const struct wall_face *f = space->faces; f < space->faces + space->face_count; f++)
    for (size_t i = 0; f->wall == index && i < f->corner_count; i++) {
      const struct wall_corner *corner = &space->corners[f->first_corner + i];
      const double flux = wall_net_flux(&corner->state, emissive_power(estimator->ambient));
      area += corner->area;
      power += corner->area * flux;
      squares += corner->area * flux * flux;
    }
  estimator->has_hot_spot = power * power < SMALL_SPOT * area * squares;
  estimator->known_power = estimator->has_hot_spot ? power : 0.0;
}

bool
estimator_create(struct arena *arena, const struct tracer *tracer, const struct target *target,
                 struct estimator *estimator, molrad_error *error)
{
  struct scene *scene = tracer->scenes;
  *estimator = (struct estimator){target, .onward = tracer->aim.count ? &tracer->aim : NULL};
  sobol_table_fill(&estimator->sobol);
  if (!find_start(arena, scene, estimator, error))
    return false;
  if ((estimator->is_empty = is_over_wall(target) && !(estimator->region.extent > 0.0)))
    return true;
  estimator->ambient = estimator->is_outside ? estimator->surroundings.temperature : scene->ambient;

  if (target->kind == TARGET_WALL_POWER)
    find_hot_spot(scene->space, estimator);

  struct lobe lobes[REGION_LOBES];
  const uint32_t count = target->kind == TARGET_WALL_POWER ? REGION_LOBES : 1;
  double own = 0.0; /* W/m²: the mean σT⁴ of the target's own blackbody */
  double weights = 0.0;
  for (uint32_t i = 0; i < count; i++) {
    double draws[SOBOL_DIMENSIONS];
    sobol_leading(&estimator->sobol, (struct sobol_point){{0}, i}, draws);
    const struct outset outset = outset_of(estimator, scene, draws);
    lobes[i] = outset.lobe;
    own += fabs(outset.factor) * emissive_power(outset.temperature);
    weights += fabs(outset.factor);
  }
  own = weights > 0.0 ? own / weights : 0.0;
  const struct source whole = enclosure_as_source(scene, estimator->ambient);
  if (!aim_create(arena, scene, lobes, count, estimator->is_outside ? &whole : NULL,
                  &estimator->aim, error))
    return false;

  /* A wall that is far hotter than what it sees is no good reference either. */
  const double seen = emissive_power(estimator->ambient) + M_PI * estimator->aim.intensity;
  estimator->refers_to_ambient = estimator->aim.count || estimator->onward ||
                                 estimator->has_hot_spot ||
                                 (estimator->aim.boxes && own > 2.0 * seen);
  estimator->paths = (size_t)(is_in_gas(target) ? 2 : 1) * (estimator->aim.count ? 2 : 1);

  if (target->shared_gases && (estimator->gases = *target->shared_gases).count)
    return true;
  struct gas_outlook outlook = {estimator->is_outside ? estimator->surroundings.beside
                                : count > 1           ? scene->medium->mean
                                                      : scene_state(scene, &lobes->axis.origin),
                                .distance = estimator->aim.count ? estimator->aim.distance
                                                                 : 0.5 * scene->narrowest,
                                .is_div_q = target->kind == TARGET_DIV_Q, .band = target->band};
  outlook.reference = outlook.is_div_q               ? outlook.local.of[QUANTITY_TEMPERATURE]
                      : estimator->refers_to_ambient ? estimator->ambient
                                                     : pow(own / STEFAN_BOLTZMANN, 0.25);
  return gas_choice_create(arena, scene, &outlook, &estimator->gases, error);
}
