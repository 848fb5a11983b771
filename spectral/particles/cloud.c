/* Spheres of diameter d that fill the volume fraction f have the coefficient 1.5 f Q/d. */
#include "spectral/particles/cloud.h"

#include "base/constants.h"
#include "spectral/blackbody.h"
#include "spectral/particles/mie.h"

/* 1/cm: the ends of the tables, and of the part in which flames and walls radiate most. */
#define LOWEST 20.0
#define HIGHEST 50000.0
#define DENSE_FROM 400.0
#define DENSE_TO 12000.0
#define DENSE_STEP 1.01
#define SPARSE_STEP 1.06

#define MAX_LOG_STEP 0.12 /* in ln d */
#define NEGLIGIBLE 1e-4   /* of the strongest size's part: a size below this is left out */

/* Larger spheres are taken at this size parameter, with the same k x until they are opaque. That
 * changes their absorption and their σ (1 - g) by about 1 %. */
#define MAX_SIZE 2000.0
#define OPAQUE_K (10.0 / MAX_SIZE)

enum { MAX_NODES = 512, MAX_SIZES = 256, ESTIMATES = 3 };

const char *const size_distribution_names[] = {"equal", "log-normal", "rosin-rammler", NULL};

struct sizes {
  size_t count;
  double diameters[MAX_SIZES], shares[MAX_SIZES]; /* m; of the volume */
};

/* By the midpoint rule in ln d. The range allows for the weights 1/d of large spheres and d³ of
 * Rayleigh scattering. */
static void
list_sizes(const struct cloud *cloud, struct sizes *sizes)
{
  *sizes = (struct sizes){1, {cloud->diameter}, {1.0}};
  const bool is_normal = cloud->distribution == SIZES_LOG_NORMAL;
  const double width = is_normal ? log(cloud->spread) : 1.0 / cloud->spread;
  if (cloud->distribution == SIZES_EQUAL || width == 0.0)
    return;
  const double low = -width * (is_normal ? 5.0 + width : 16.0);
  const double high = width * (is_normal ? 5.0 + 3.0 * width : 3.2);
  sizes->count = size_min((size_t)((high - low) / real_min(0.4 * width, MAX_LOG_STEP)), MAX_SIZES);
  double total = 0.0;
  for (size_t i = 0; i < sizes->count; i++) {
    const double place = low + (high - low) * ((double)i + 0.5) / (double)sizes->count;
    const double t = place / width;
    sizes->diameters[i] = cloud->diameter * exp(place);
    total += sizes->shares[i] = exp(is_normal ? -0.5 * t * t : t - exp(t));
  }
  for (size_t i = 0; i < sizes->count; i++)
    sizes->shares[i] /= total;
}

/* Rough measures of what one size adds to the absorption and to the scattering. */
static void
estimate_parts(const struct sizes *sizes, size_t index, double wavenumber, double parts[ESTIMATES])
{
  const double size = real_min(100.0 * M_PI * wavenumber * sizes->diameters[index], 1.0);
  const double area = sizes->shares[index] / sizes->diameters[index];
  parts[0] = sizes->shares[index]; /* a weak absorber counts by its volume */
  parts[1] = area * size;
  parts[2] = area * (size * size) * (size * size);
}

/* 1/m, for a volume fraction of 1. */
static struct efficiencies
coefficients_at(const struct mie_series *series, const struct sizes *sizes,
                struct refractive_index index, double wavenumber)
{
  double parts[MAX_SIZES][ESTIMATES];
  double largest[ESTIMATES] = {0};
  for (size_t i = 0; i < sizes->count; i++) {
    estimate_parts(sizes, i, wavenumber, parts[i]);
    for (size_t kind = 0; kind < ESTIMATES; kind++)
      largest[kind] = real_max(largest[kind], parts[i][kind]);
  }
  struct efficiencies sums = {0};
  for (size_t i = 0; i < sizes->count; i++) {
    bool counts = false;
    for (size_t kind = 0; kind < ESTIMATES; kind++)
      counts |= parts[i][kind] >= NEGLIGIBLE * largest[kind];
    if (!counts)
      continue;
    const double size = 100.0 * M_PI * wavenumber * sizes->diameters[i];
    const double k = real_max(index.k, real_min(index.k * size / MAX_SIZE, OPAQUE_K));
    const struct efficiencies own =
        mie_efficiencies(series, (struct refractive_index){index.n, k}, real_min(size, MAX_SIZE));
    const double area = 1.5 * sizes->shares[i] / sizes->diameters[i];
    sums.absorption += area * own.absorption;
    sums.scattering += area * own.scattering;
    sums.forward += area * own.forward;
  }
  return sums;
}

/* Returns their number. */
static size_t
list_wavenumbers(double *wavenumbers)
{
  size_t count = 1;
  for (wavenumbers[0] = LOWEST; wavenumbers[count - 1] < HIGHEST && count < MAX_NODES; count++) {
    const double last = wavenumbers[count - 1];
    wavenumbers[count] = last * (last > DENSE_FROM && last < DENSE_TO ? DENSE_STEP : SPARSE_STEP);
  }
  return count;
}

static void
complete(struct material_spectrum *spectrum)
{
  spectrum->max = 0.0;
  for (size_t i = 0; i < spectrum->count; i++)
    spectrum->max = real_max(spectrum->max, spectrum->values[i]);
  material_find_planck_means(spectrum);
}

bool
cloud_find_spectra(struct arena *arena, const struct cloud *cloud,
                   struct material_spectrum spectra[PARTICLE_SPECTRA], double *strength,
                   molrad_error *error)
{
  double *wavenumbers = arena_alloc(arena, MAX_NODES, sizeof *wavenumbers, error);
  double(*values)[MAX_NODES] = arena_alloc(arena, PARTICLE_SPECTRA, sizeof *values, error);
  struct mie_series series;
  if (!wavenumbers || !values || !mie_series_create(arena, MAX_SIZE, &series, error))
    return false;
  struct sizes sizes;
  list_sizes(cloud, &sizes);
  const size_t count = list_wavenumbers(wavenumbers);
  for (size_t i = 0; i < count; i++) {
    /* Means around the node, so that a line narrower than the step keeps its strength. */
    const double low = 0.5 * (wavenumbers[i ? i - 1 : 0] + wavenumbers[i]);
    const double high = 0.5 * (wavenumbers[i] + wavenumbers[size_min(i + 1, count - 1)]);
    const struct refractive_index index = {material_moments(&cloud->n, low, high).mean,
                                           material_moments(&cloud->k, low, high).mean};
    const struct efficiencies sums = coefficients_at(&series, &sizes, index, wavenumbers[i]);
    values[PARTICLE_ABSORPTION][i] = sums.absorption;
    values[PARTICLE_SCATTERING][i] = sums.scattering;
    values[PARTICLE_DEFLECTION][i] = real_max(sums.scattering - sums.forward, 0.0);
  }
  *strength = 1e-30;
  for (size_t s = 0; s < PARTICLE_SPECTRA; s++) {
    spectra[s].count = count;
    spectra[s].wavenumbers = wavenumbers;
    spectra[s].values = values[s];
    complete(&spectra[s]);
    if (s != PARTICLE_SCATTERING)
      *strength += material_planck_mean(&spectra[s], AMOUNT_TEMPERATURE);
  }
  for (size_t s = 0; s < PARTICLE_SPECTRA; s++) {
    for (size_t i = 0; i < count; i++)
      values[s][i] /= *strength;
    complete(&spectra[s]);
  }
  return true;
}
