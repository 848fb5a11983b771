#include "rte/quadrature/quadrature.h"

#include <stdlib.h>
#include <string.h>
#include <strings.h>

#include "base/gauss.h"
#include "base/size_limits.h"
#include "base/text.h"
#include "base/vector_algebra.h"

#define MAX_STRETCH 20.0

enum { MAX_ROWS = 5, PERMUTATIONS = 6, MIN_SECTOR_LEVELS = 6 };

/* A row stands for every permutation of its cosines. S4 to S8 are Fiveland's sets, as in Çayan
 * (2006); S12 is that of Lathrop and Carlson, and LC11 Lebedev's, after Koch and Becker. */
static const struct named_set {
  const char *name;
  struct ordinate rows[MAX_ROWS];
} named_sets[] = {
    {"S2", {{{0.5773503, 0.5773503, 0.5773503}, 1.5707963}}},
    {"S4", {{{0.2958759, 0.2958759, 0.9082483}, 0.5235988}}},
    {"S6",
     {{{0.1838670, 0.1838670, 0.9656013}, 0.1609517},
      {{0.1838670, 0.6950514, 0.6950514}, 0.3626469}}},
    {"S8",
     {{{0.1422555, 0.1422555, 0.9795544}, 0.1712359},
      {{0.1422555, 0.5773503, 0.8040087}, 0.0992284},
      {{0.5773503, 0.5773503, 0.5773503}, 0.4617179}}},
    {"S12",
     {{{0.1672126, 0.1672126, 0.9716377}, 0.1111536},
      {{0.1672126, 0.4595476, 0.8722706}, 0.0877778},
      {{0.1672126, 0.6280191, 0.7600210}, 0.0586499},
      {{0.4595476, 0.4595476, 0.7600210}, 0.0789826},
      {{0.4595476, 0.6280191, 0.6280191}, 0.0406071}}},
    {"LC11",
     {{{0.1891433, 0.1891433, 0.9635609}, 0.1308997},
      {{0.4486223, 0.4486223, 0.7729657}, 0.1308997},
      {{0.2391061, 0.6865960, 0.6865960}, 0.1308997},
      {{0.0, 0.4758284, 0.8795381}, 0.1308997 / 2}}}, /* two octants share these */
};

const char *
quadrature_name(const void *table, size_t index)
{
  (void)table;
  static const char *const patterns[] = {"PxA", "CAPxA", "EWn", "RGn", NULL};
  return index < COUNT_OF(named_sets)
             ? named_sets[index].name
             : patterns[size_min(index - COUNT_OF(named_sets), COUNT_OF(patterns) - 1)];
}

static int
compare_by_level(const void *first, const void *second)
{
  const double *a = ((const struct ordinate *)first)->cosine;
  const double *b = ((const struct ordinate *)second)->cosine;
  return a[2] != b[2] ? (a[2] > b[2]) - (a[2] < b[2]) : (a[0] < b[0]) - (a[0] > b[0]);
}

static bool
expand_named_set(struct arena *arena, const struct named_set *set, struct quadrature *quadrature,
                 molrad_error *error)
{
  static const size_t orders[PERMUTATIONS][MAX_AXES] = {{0, 1, 2}, {0, 2, 1}, {1, 0, 2},
                                                        {1, 2, 0}, {2, 0, 1}, {2, 1, 0}};
  struct ordinate *ordinates = arena_alloc(arena, MAX_ROWS, sizeof(*ordinates) * 6, error);
  if (!ordinates)
    return false;
  size_t listed = 0;
  for (size_t row = 0; row < MAX_ROWS && set->rows[row].weight > 0.0; row++)
    for (size_t order = 0; order < PERMUTATIONS; order++, listed++) {
      ordinates[listed].weight = set->rows[row].weight;
      for (size_t axis = 0; axis < MAX_AXES; axis++)
        ordinates[listed].cosine[axis] = set->rows[row].cosine[orders[order][axis]];
    }
  qsort(ordinates, listed, sizeof *ordinates, compare_by_level);

  size_t count = 0;
  double sum = 0.0;
  for (size_t i = 0; i < listed; i++)
    if (!count || compare_by_level(&ordinates[count - 1], &ordinates[i]) != 0) {
      ordinates[count++] = ordinates[i];
      sum += ordinates[i].weight;
    }
  for (size_t i = 0; i < count; i++) /* the table has only seven digits */
    ordinates[i].weight *= M_PI_2 / sum;
  *quadrature = (struct quadrature){set->name, ordinates, .count = count};
  return true;
}

/* The middle of an azimuthal step, moved away from 45° by the share `shift` of its distance. */
static double
azimuth(size_t step, size_t steps, double shift)
{
  const double middle = M_PI_2 * ((double)step + 0.5) / (double)steps;
  return middle + shift * (middle - M_PI_4);
}

/* The middles of equal steps overstate the mean cosine, by 0.6 % with four steps. This finds the
 * slight shift within the steps that gives `mean_cosine`, while directions stay unit vectors. */
static double
azimuth_shift(size_t steps, double mean_cosine)
{
  double shift = 0.0;
  for (size_t iteration = 0; steps > 1 && iteration < 8; iteration++) {
    double excess = -mean_cosine * (double)steps;
    double slope = 0.0;
    for (size_t step = 0; step < steps; step++) {
      const double angle = azimuth(step, steps, shift);
      excess += cos(angle);
      slope -= sin(angle) * (azimuth(step, steps, 1.0) - azimuth(step, steps, 0.0));
    }
    shift -= excess / slope;
  }
  return shift;
}

static bool
create_product(struct arena *arena, size_t levels, size_t steps, double shift,
               struct quadrature *quadrature, molrad_error *error)
{
  struct ordinate *ordinates = arena_alloc(arena, levels * steps, sizeof *ordinates, error);
  const char *name = arena_format(arena, error, "%zux%zu", levels, steps);
  if (!ordinates || !name)
    return false;
  for (size_t level = 0; level < levels; level++) {
    const struct gauss_point point = gauss_point(level, levels);
    const double polar = 0.5 + 0.5 * point.x;
    const double sine = sqrt(1.0 - polar * polar);
    for (size_t step = 0; step < steps; step++) {
      const double angle = azimuth(step, steps, shift);
      ordinates[level * steps + step] = (struct ordinate){
          {sine * cos(angle), sine * sin(angle), polar}, M_PI_4 * point.weight / (double)steps};
    }
  }
  *quadrature = (struct quadrature){name, ordinates, levels * steps, .polar = levels};
  return true;
}

/* Adds a level of equal solid angles between two polar cosines. Each direction has its mean polar
 * cosine, and the middle azimuth. */
static void
add_band(struct quadrature *quadrature, double low, double high, size_t steps)
{
  const double polar = 0.5 * (low + high);
  const double sine = sqrt(1.0 - polar * polar);
  for (size_t step = 0; step < steps; step++) {
    const double angle = azimuth(step, steps, 0.0);
    quadrature->ordinates[quadrature->count++] = (struct ordinate){
        {sine * cos(angle), sine * sin(angle), polar}, M_PI_2 * (high - low) / (double)steps};
  }
}

/* Equal steps in both angles: the azimuthal discretisation of Rousse (2000, section 4.1). */
static bool
create_control_angles(struct arena *arena, size_t levels, size_t steps,
                      struct quadrature *quadrature, molrad_error *error)
{
  *quadrature = (struct quadrature){
      arena_format(arena, error, "CA%zux%zu", levels, steps),
      arena_alloc(arena, levels * steps, sizeof(struct ordinate), error), .polar = levels};
  const double step = M_PI_2 / (double)levels;
  for (size_t level = 0; quadrature->ordinates && level < levels; level++)
    add_band(quadrature, sin(step * (double)level), sin(step * (double)(level + 1)), steps);
  return quadrature->name && quadrature->ordinates;
}

/* Equal solid angles in the pattern of Sn: n/2 levels, the k-th from the pole with k directions. */
static bool
create_equal_weights(struct arena *arena, const char *digits, struct quadrature *quadrature,
                     molrad_error *error)
{
  const size_t order = digits[strspn(digits, "0123456789")] ? 0 : strtoul(digits, NULL, 10);
  if (order < 2 || order % 2 || order > MAX_ANGLE_DIVISIONS) {
    error_append(error, "the n of EWn must be even, and 2 to %d, as in EW8", MAX_ANGLE_DIVISIONS);
    return false;
  }
  const size_t count = order * (order + 2) / 8;
  *quadrature =
      (struct quadrature){arena_format(arena, error, "EW%zu", order),
                          arena_alloc(arena, count, sizeof(struct ordinate), error), .count = 0};
  for (size_t steps = order / 2; quadrature->ordinates && steps; steps--)
    add_band(quadrature, (double)quadrature->count / (double)count,
             (double)(quadrature->count + steps) / (double)count, steps);
  return quadrature->name && quadrature->ordinates;
}

/* The reduced Gaussian grid of Hortal and Simmons (1991): Gauss points in the polar cosine from -1
 * to 1, with fewer azimuths near the poles. The directions are about evenly spaced, and a narrow
 * beam is integrated as well at the poles as elsewhere. */
static bool
create_reduced_gauss(struct arena *arena, const char *digits, struct quadrature *quadrature,
                     molrad_error *error)
{
  const size_t levels = digits[strspn(digits, "0123456789")] ? 0 : strtoul(digits, NULL, 10);
  if (levels < 1 || levels > MAX_ANGLE_DIVISIONS)
    return fail_append(error, "the n of RGn must be 1 to %d, as in RG16", MAX_ANGLE_DIVISIONS);
  *quadrature = (struct quadrature){
      arena_format(arena, error, "RG%zu", levels),
      arena_alloc(arena, levels * (levels + 1), sizeof(struct ordinate), error), .count = 0};
  for (size_t level = 0; quadrature->ordinates && level < levels; level++) {
    const struct gauss_point point = gauss_point(levels + level, 2 * levels);
    const double sine = sqrt(1.0 - point.x * point.x);
    const size_t steps = (size_t)(sine * (double)levels + 1.5);
    for (size_t step = 0; step < steps; step++) {
      const double angle = azimuth(step, steps, 0.0);
      quadrature->ordinates[quadrature->count++] = (struct ordinate){
          {sine * cos(angle), sine * sin(angle), point.x}, M_PI_2 * point.weight / (double)steps};
    }
  }
  return quadrature->name && quadrature->ordinates;
}

static bool
parse_product(const char *name, size_t divisions[2])
{
  for (size_t i = 0; i < 2; i++) {
    name += strspn(name, " ");
    const size_t digits = strspn(name, "0123456789");
    divisions[i] = strtoul(name, NULL, 10);
    name += digits + strspn(name + digits, " ");
    const size_t cross = strncmp(name, "×", strlen("×")) ? strspn(name, "xX") : strlen("×");
    if (!digits || (i == 0) != (cross > 0))
      return false;
    name += cross;
  }
  return !*name;
}

static bool
create_named(struct arena *arena, const char *name, struct quadrature *quadrature,
             molrad_error *error)
{
  for (size_t i = 0; i < COUNT_OF(named_sets); i++)
    if (strcasecmp(named_sets[i].name, name) == 0)
      return expand_named_set(arena, &named_sets[i], quadrature, error);
  if (strncasecmp(name, "EW", 2) == 0)
    return create_equal_weights(arena, name + 2, quadrature, error);
  if (strncasecmp(name, "RG", 2) == 0)
    return create_reduced_gauss(arena, name + 2, quadrature, error);
  const bool control_angles = strncasecmp(name, "CA", 2) == 0;
  size_t divisions[2] = {0};
  if (!parse_product(control_angles ? name + 2 : name, divisions)) {
    error_append(error, "unknown name '%.80s'", name);
    suggest_name(quadrature_name, NULL, name, error);
    error_append(error, "; PxA stands for two counts, as in 4x4");
    return false;
  }
  if (size_min(divisions[0], divisions[1]) < 1 ||
      size_max(divisions[0], divisions[1]) > MAX_ANGLE_DIVISIONS) {
    error_append(error, "both counts of PxA must be 1 to %d", MAX_ANGLE_DIVISIONS);
    return false;
  }
  return control_angles
             ? create_control_angles(arena, divisions[0], divisions[1], quadrature, error)
             : create_product(arena, divisions[0], divisions[1],
                              azimuth_shift(divisions[1], M_2_PI), quadrature, error);
}

/* Maps each direction Ω to SΩ/|SΩ|, and weighs it by the Jacobian det S/|SΩ|³. That draws the
 * directions towards the axes with the larger factors. */
static void
stretch(struct quadrature *quadrature, const double *factors)
{
  double sum = 0.0;
  for (struct ordinate *o = quadrature->ordinates; o < quadrature->ordinates + quadrature->count;
       o++) {
    const double polar = o->cosine[2];
    for (size_t axis = 0; axis < MAX_AXES; axis++)
      o->cosine[axis] *= factors[axis];
    const double length =
        factors[0] == factors[1] /* so that a level stays one to the last digit */
            ? sqrt(factors[0] * factors[0] * (1.0 - polar * polar) + o->cosine[2] * o->cosine[2])
            : sqrt(inner_product(o->cosine, o->cosine));
    for (size_t axis = 0; axis < MAX_AXES; axis++)
      o->cosine[axis] /= length;
    sum += o->weight /= length * length * length;
  }
  for (size_t i = 0; i < quadrature->count; i++)
    quadrature->ordinates[i].weight *= M_PI_2 / sum;
  quadrature->lacks_levels = factors[0] != factors[1];
  quadrature->polar = 0;
}

bool
quadrature_create(struct arena *arena, const char *name, struct quadrature *quadrature,
                  molrad_error *error)
{
  const char *mark = strchr(name, '@');
  if (!mark)
    return create_named(arena, name, quadrature, error);
  double factors[MAX_AXES];
  const char *next = mark;
  for (size_t axis = 0; axis < MAX_AXES; axis++) {
    char *end = NULL;
    factors[axis] = strtod(next + 1, &end);
    if (!(factors[axis] >= 1.0 && factors[axis] <= MAX_STRETCH) ||
        *end != (axis + 1 < MAX_AXES ? ':' : 0))
      return fail_append(error, "after @ come three factors from 1 to %g, as in RG16@3:1:1",
                         MAX_STRETCH);
    next = end;
  }
  const char *base = arena_copy_text(arena, name, (size_t)(mark - name), error);
  if (!base || !create_named(arena, base, quadrature, error))
    return false;
  stretch(quadrature, factors);
  return (quadrature->name = arena_format(arena, error, "%s%s", quadrature->name, mark)) != NULL;
}

static void
merge_levels(struct quadrature *quadrature)
{
  struct ordinate *ordinates = quadrature->ordinates;
  size_t count = 0;
  for (size_t i = 0; i < quadrature->count; i++) {
    if (count && ordinates[count - 1].cosine[0] == ordinates[i].cosine[2])
      ordinates[count - 1].weight += ordinates[i].weight;
    else
      ordinates[count++] = (struct ordinate){{ordinates[i].cosine[2]}, ordinates[i].weight};
  }
  quadrature->count = count;
}

bool
quadrature_has_levels(const struct quadrature *quadrature)
{
  return quadrature->ordinates[0].cosine[2] > 0.0 && !quadrature->lacks_levels;
}

size_t
quadrature_direction_count(const struct quadrature *quadrature, size_t axes)
{
  size_t count = 0;
  for (size_t i = 0; i < quadrature->count; i++) {
    size_t signs = 1;
    for (size_t axis = 0; axis < axes; axis++)
      signs *= quadrature->ordinates[i].cosine[axis] > 0.0 ? 2 : 1;
    count += signs;
  }
  return count;
}

void
quadrature_fold(struct quadrature *quadrature, size_t axes)
{
  for (size_t i = 0; i < quadrature->count; i++)
    quadrature->ordinates[i].weight *= (double)two_to(MAX_AXES - axes);
}

void
quadrature_fit_to_grid(struct quadrature *quadrature, size_t axes, bool cylindrical)
{
  struct ordinate *ordinates = quadrature->ordinates;
  if (axes == 1)
    merge_levels(quadrature);
  for (size_t i = 0; cylindrical && i < quadrature->count; i++)
    ordinates[i].cosine[1] = ordinates[i].cosine[2];

  /* Scales the cosines so that the half moment Σ w |Ω·n| is π. Only then can a wall both conserve
   * energy and stay in equilibrium with the gas. The cosine of S2 becomes 0.5, as in the slabs of
   * Çayan (2006). */
  for (size_t axis = 0; axis < axes; axis++) {
    double moment = 0.0;
    for (size_t i = 0; i < quadrature->count; i++)
      moment += ordinates[i].weight * ordinates[i].cosine[axis];
    for (size_t i = 0; i < quadrature->count; i++)
      ordinates[i].cosine[axis] *= M_PI_4 / moment;
  }
  quadrature_fold(quadrature, axes);
}

void
quadrature_turn(struct quadrature *quadrature, const double *axis, const double *start)
{
  double(*frame)[MAX_AXES] = quadrature->frame;
  quadrature->azimuth_step = 1;
  memcpy(frame[0], start, sizeof frame[0]);
  memcpy(frame[2], axis, sizeof frame[2]);
  cross_product(axis, start, frame[1]);
}

bool
quadrature_fit_to_sector(struct arena *arena, struct quadrature *quadrature, size_t axes,
                         const double *axis, const double *start, size_t sectors, bool may_replace,
                         molrad_error *error)
{
  const size_t step = sectors / (sectors % 4 == 0 ? 4 : sectors % 2 == 0 ? 2 : 1);
  const size_t polar = quadrature->polar;
  const size_t in_octant = quadrature_direction_count(quadrature, MAX_AXES) / two_to(MAX_AXES);
  const size_t usual = polar ? in_octant / polar : (size_t)ceil(sqrt((double)in_octant));
  const size_t steps = round_up(usual, step);
  const bool suits_as_it_is = step == 1 && fabs(axis[2]) == 1.0 && fabs(start[0] * start[1]) < 1e-9;
  if (steps > MAX_ANGLE_DIVISIONS || suits_as_it_is || !(may_replace || (polar && steps == usual)))
    return true;
  if (quadrature->name[0] != 'C' || steps != usual) {
    if (!create_product(arena, polar ? polar : size_max(in_octant / steps, MIN_SECTOR_LEVELS),
                        steps, 0.0, quadrature, error))
      return false;
    quadrature_fold(quadrature, axes);
  }
  quadrature_turn(quadrature, axis, start);
  quadrature->azimuth_step = step;
  return true;
}

void
quadrature_fit_to_shape(struct quadrature *quadrature, const struct shape *shape)
{
  if (shape->kind == SHAPE_MESH && !shape->axisymmetric)
    quadrature_fold(quadrature, shape->axes);
  else
    quadrature_fit_to_grid(quadrature, shape->axes, shape->axisymmetric);
}
