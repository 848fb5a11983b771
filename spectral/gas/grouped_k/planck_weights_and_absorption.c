#include "spectral/gas/grouped_k/planck_weights_and_absorption.h"

#include "spectral/gas/narrow_band/material_bands.h"

#define RANGE_MARGIN 1.05    /* so that a small change of the fields needs no new tables */
#define DIFFERENCE_STEP 1e-4 /* of a temperature, for the weights' slopes */

/* The part of one band, or of one term of it, that belongs to a group. */
struct group_part {
  uint32_t band, term, group;
  double portion; /* of the band */
};

struct group_parts {
  struct group_part *list;
  size_t count;
};

struct tabulator {
  struct arena *arena;
  const struct elements *spectrum;
  const struct groups *groups;
  struct group_tables *tables;
  struct group_parts of_bands, of_terms[FAMILY_COUNT];
  double *terms;
  double band_power[MAX_NARROW_BANDS]; /* W/m² at one temperature: the weights of the mean κ */
  double *inverse_sums;                /* 1 over each group's sum of those */
};

/* Merges elements of the same band, term and group. With FAMILY_COUNT, the term is ignored. */
static bool
list_members(struct arena *scratch, const struct tabulator *builder, enum family family,
             struct group_parts *members, molrad_error *error)
{
  const struct elements *spectrum = builder->spectrum;
  struct group_part *list = arena_alloc(scratch, spectrum->count, sizeof *list, error);
  size_t count = 0;
  for (size_t e = 0, first = 0; list && e < spectrum->count; e++) {
    const struct spectral_element *element = &spectrum->list[e];
    const struct group_part member = {element->band,
                                      family < FAMILY_COUNT ? element->terms[family] : 0,
                                      builder->groups->of_element[e], 0.0};
    first = count && list[count - 1].band == member.band ? first : count;
    size_t i = first;
    while (i < count && (list[i].term != member.term || list[i].group != member.group))
      i++;
    if (i == count)
      list[count++] = member;
    list[i].portion += element->portion;
  }
  *members = (struct group_parts){list, count};
  return list != NULL;
}

static void
sum_bands(const struct tabulator *builder, const double *of_bands, double *of_groups)
{
  const struct group_parts *members = &builder->of_bands;
  memset(of_groups, 0, builder->tables->stride * sizeof *of_groups);
  for (const struct group_part *m = members->list; m < members->list + members->count; m++)
    of_groups[m->group] += m->portion * of_bands[m->band];
}

static struct node_range
nodes_between(double min, double max, unsigned bits)
{
  const size_t first = octave_interval(min, bits).row;
  return (struct node_range){first, octave_interval(max, bits).row + 2 - first};
}

/* A group's a(T) is the sum of its elements' blackbody fractions. Cubic Hermite interpolation keeps
 * da/dT continuous, as a kink would give a spike of div q in optically thick gas. */
static bool
tabulate_planck_weights(struct arena *scratch, const struct tabulator *builder, molrad_error *error)
{
  const struct narrow_bands *bands = builder->spectrum->bands;
  struct group_tables *tables = builder->tables;
  const struct node_range nodes = tables->source_temperatures;
  const size_t stride = tables->stride;
  double *values = arena_alloc(scratch, 2 * nodes.count * stride, sizeof *values, error);
  if (!values || !(tables->weights = arena_alloc(builder->arena, nodes.count * CUBIC_TERMS * stride,
                                                 sizeof(double), error)))
    return false;
  double *slopes = values + nodes.count * stride;
  for (size_t i = 0; i < nodes.count; i++) {
    const double temperature = octave_node(nodes.first + i, TEMPERATURE_NODE_BITS);
    const double step = DIFFERENCE_STEP * temperature;
    double below[MAX_NARROW_BANDS], above[MAX_NARROW_BANDS];
    band_planck_weights_unclamped(bands, temperature - step, below);
    band_planck_weights_unclamped(bands, temperature + step, above);
    for (size_t b = 0; b < bands->count; b++) {
      const double slope = 0.5 * (above[b] - below[b]) / step;
      below[b] = 0.5 * (above[b] + below[b]);
      above[b] = slope;
    }
    sum_bands(builder, below, values + i * stride);
    sum_bands(builder, above, slopes + i * stride);
  }
  for (size_t i = 0; i + 1 < nodes.count; i++) {
    const double width = octave_node(nodes.first + i + 1, TEMPERATURE_NODE_BITS) -
                         octave_node(nodes.first + i, TEMPERATURE_NODE_BITS);
    for (size_t g = 0, at = i * stride; g < stride; g++, at++) {
      double cubic[CUBIC_TERMS];
      hermite_cubic(values[at], width * slopes[at], values[at + stride],
                    width * slopes[at + stride], cubic);
      for (size_t k = 0; k < CUBIC_TERMS; k++)
        tables->weights[(i * CUBIC_TERMS + k) * stride + g] = cubic[k];
    }
  }
  return true;
}

static void
find_band_powers(struct tabulator *builder, double temperature)
{
  const struct narrow_bands *bands = builder->spectrum->bands;
  band_planck_weights(bands, temperature, builder->band_power);
  for (size_t b = 0; b < bands->count; b++)
    builder->band_power[b] =
        builder->band_power[b] * emissive_power(temperature) + builder->groups->irradiation[b];
  sum_bands(builder, builder->band_power, builder->inverse_sums);
  for (size_t g = 0; g < builder->groups->count; g++)
    if (builder->inverse_sums[g] > 0.0)
      builder->inverse_sums[g] = 1.0 / builder->inverse_sums[g];
}

static void
tabulate_phase(const struct tabulator *builder, size_t phase, double *row)
{
  const struct narrow_bands *bands = builder->spectrum->bands;
  double weighted[MAX_NARROW_BANDS];
  for (size_t b = 0; b < bands->count; b++)
    weighted[b] =
        builder->band_power[b] *
        (phase ? band_material_means(
                     bands, b)[particle_spectrum(bands->materials, phase - 1, PARTICLE_ABSORPTION)]
               : bands->list[b].soot_absorption);
  sum_bands(builder, weighted, row);
  for (size_t g = 0; g < builder->groups->count; g++)
    row[g] *= builder->inverse_sums[g];
}

static void
tabulate_species(const struct tabulator *builder, size_t species, double temperature, double *rows)
{
  const struct elements *spectrum = builder->spectrum;
  const struct group_parts *members = &builder->of_terms[family_of(species)];
  const struct node_range nodes = builder->tables->species[species].broadenings;
  struct snb_mixture mixture;
  narrow_bands_mixture(
      spectrum->bands,
      &(struct state){{[QUANTITY_TEMPERATURE] = temperature, [QUANTITY_PRESSURE] = ATMOSPHERE}},
      &mixture);
  const double width_in_nitrogen = mixture.full_width[species];
  mixture.amount[species] = temperature * (100.0 / ATMOSPHERE);
  for (size_t i = 0; i < nodes.count; i++) {
    double *row = rows + i * builder->tables->stride;
    mixture.full_width[species] =
        width_in_nitrogen * octave_node(nodes.first + i, BROADENING_NODE_BITS);
    memset(builder->terms, 0, spectrum->term_count * sizeof(double));
    elements_add_species(spectrum, species, &mixture, builder->terms);
    for (const struct group_part *m = members->list; m < members->list + members->count; m++)
      row[m->group] += m->portion * builder->band_power[m->band] * builder->terms[m->term];
    for (size_t g = 0; g < builder->groups->count; g++)
      row[g] *= builder->inverse_sums[g];
  }
}

static void
find_width_slopes(const struct narrow_bands *bands, double temperature,
                  double width_slopes[SNB_ABSORBERS][SNB_ABSORBERS])
{
  const struct snb_widths widths = narrow_bands_widths(bands, temperature);
  for (size_t j = 0; j < SNB_ABSORBERS; j++)
    for (size_t s = 0; s < SNB_ABSORBERS; s++)
      width_slopes[j][s] = widths.of[j][s] / widths.of[SNB_REST][s] - 1.0;
}

static void
tabulate_absorption(struct tabulator *builder, size_t node)
{
  const struct narrow_bands *bands = builder->spectrum->bands;
  const struct group_tables *tables = builder->tables;
  const double temperature = narrow_bands_temperature(
      bands, octave_node(tables->temperatures.first + node, TEMPERATURE_NODE_BITS));
  find_width_slopes(bands, temperature, tables->width_slopes[node]);
  find_band_powers(builder, temperature);
  for (size_t phase = 0; phase < CONDENSED_PHASES; phase++)
    if (tables->phases[phase])
      tabulate_phase(builder, phase, tables->phases[phase] + node * tables->stride);
  for (size_t s = 0; s < SNB_ABSORBERS; s++) {
    const struct species_table *table = &tables->species[s];
    if (table->broadenings.count)
      tabulate_species(builder, s, temperature,
                       table->absorption + node * table->broadenings.count * tables->stride);
  }
}

/* The nodes that the states need, with a margin. The broadening slopes are monotonic in
 * temperature, so their extremes are at its ends. */
static struct group_tables
find_ranges(const struct narrow_bands *bands, const struct state *min, const struct state *max,
            double margin)
{
  const double coldest = narrow_bands_temperature(bands, min->of[QUANTITY_TEMPERATURE] / margin);
  const double hottest = narrow_bands_temperature(bands, max->of[QUANTITY_TEMPERATURE] * margin);
  struct group_tables tables = {
      .source_temperatures =
          nodes_between(narrow_bands_temperature(bands, 0.0),
                        narrow_bands_temperature(bands, HUGE_VAL), TEMPERATURE_NODE_BITS),
      .temperatures = nodes_between(coldest, hottest, TEMPERATURE_NODE_BITS)};
  double ends[2][SNB_ABSORBERS][SNB_ABSORBERS];
  find_width_slopes(bands, coldest, ends[0]);
  find_width_slopes(bands, hottest, ends[1]);
  for (size_t s = 0; s < SNB_ABSORBERS; s++) {
    double narrowest = 1.0;
    double widest = 1.0;
    for (size_t j = 0; j < SNB_ABSORBERS; j++) {
      const double low = real_min(ends[0][j][s], ends[1][j][s]);
      const double high = real_max(ends[0][j][s], ends[1][j][s]);
      narrowest += real_min(low * min->of[FIRST_SPECIES + j], low * max->of[FIRST_SPECIES + j]);
      widest += real_max(high * min->of[FIRST_SPECIES + j], high * max->of[FIRST_SPECIES + j]);
    }
    if (max->of[FIRST_SPECIES + s] > 0.0)
      tables.species[s].broadenings = nodes_between(
          real_max(narrowest, 0.1) * broadening_pressure(min->of[QUANTITY_PRESSURE]) / margin,
          widest * broadening_pressure(max->of[QUANTITY_PRESSURE]) * margin, BROADENING_NODE_BITS);
  }
  return tables;
}

static bool
range_covers(struct node_range range, struct node_range needed)
{
  return !needed.count ||
         (range.first <= needed.first && range.first + range.count >= needed.first + needed.count);
}

bool
group_tables_cover(const struct group_tables *tables, const struct narrow_bands *bands,
                   const struct state *min, const struct state *max)
{
  const struct group_tables needed = find_ranges(bands, min, max, 1.0);
  bool covers = range_covers(tables->temperatures, needed.temperatures) &&
                (tables->phases[0] || !(max->of[QUANTITY_SOOT] > 0.0));
  for (size_t s = 0; s < SNB_ABSORBERS; s++)
    covers &= range_covers(tables->species[s].broadenings, needed.species[s].broadenings);
  return covers;
}

static bool
allocate_tables(struct arena *arena, bool with_soot, size_t particle_kinds,
                struct group_tables *tables, molrad_error *error)
{
  const size_t count = tables->temperatures.count;
  for (struct species_table *table = tables->species; table < tables->species + SNB_ABSORBERS;
       table++)
    if (table->broadenings.count &&
        !(table->absorption = arena_alloc(arena, count * table->broadenings.count * tables->stride,
                                          sizeof(double), error)))
      return false;
  for (size_t phase = !with_soot; phase <= particle_kinds; phase++)
    if (!(tables->phases[phase] =
              arena_alloc(arena, count * tables->stride, sizeof(double), error)))
      return false;
  return (tables->width_slopes = arena_alloc(arena, count, sizeof *tables->width_slopes, error));
}

bool
group_tables_create(struct arena *arena, const struct elements *spectrum,
                    const struct groups *groups, const struct state *min, const struct state *max,
                    struct group_tables *tables, molrad_error *error)
{
  *tables = find_ranges(spectrum->bands, min, max, RANGE_MARGIN);
  tables->stride = round_up(groups->count, MAX_LANES);
  struct arena scratch = {0};
  struct tabulator builder = {arena, spectrum, groups, .tables = tables};
  const bool ready =
      allocate_tables(arena, max->of[QUANTITY_SOOT] > 0.0,
                      spectrum->bands->materials.particle_kinds, tables, error) &&
      (builder.terms = arena_alloc(&scratch, spectrum->term_count, sizeof(double), error)) &&
      (builder.inverse_sums = arena_alloc(&scratch, tables->stride, sizeof(double), error)) &&
      list_members(&scratch, &builder, FAMILY_COUNT, &builder.of_bands, error) &&
      list_members(&scratch, &builder, FAMILY_WATER, &builder.of_terms[FAMILY_WATER], error) &&
      list_members(&scratch, &builder, FAMILY_CARBON, &builder.of_terms[FAMILY_CARBON], error) &&
      tabulate_planck_weights(&scratch, &builder, error);
  for (size_t node = 0; ready && node < tables->temperatures.count; node++)
    tabulate_absorption(&builder, node);
  arena_release(&scratch);
  return ready;
}
