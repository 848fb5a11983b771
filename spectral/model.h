/* What a gas model provides. A model's file is compiled once per vector width and defines
 * WIDE(gas_NAME); models.c lists it. */
#ifndef MOLRAD_SPECTRAL_MODEL_H
#define MOLRAD_SPECTRAL_MODEL_H

#include "base/machine.h"
#include "problem/medium.h"
#include "spectral/gas_data.h"

/* The most states that a model is asked for at once. */
enum { STATE_BATCH = 32 };

/* Where a model holds. Outside, its fit sees the nearest temperature and pressure inside; the
 * gas's density still follows the true pressure. */
struct gas_range {
  double min_temperature, max_temperature; /* K */
  double min_pressure, max_pressure;       /* Pa */
};

/* The reference state and the options for which a model is prepared. */
struct gas_reference {
  struct state mean;     /* over the volume, with the temperature within the model's range */
  struct state min, max; /* of each quantity, anywhere */
  double hottest_wall;   /* K, of those that emit; 0 if none does */
  double beam_length;    /* m: 3.6 V/A of the enclosure */
  size_t gray_gases;     /* how many absorbing ones are asked for */
  double soot_constant;  /* soot absorbs with this times its volume fraction over the wavelength */
  const char *data;      /* the folder of the user's tables, or NULL */
  size_t variant;        /* among the model's `variants` */
  const struct gas_data_readers *readers; /* needed with `data` */
  struct material_spectra materials;      /* only for a model that takes them */

  /* For a model that groups. Without a space, the gas is a uniform path of the beam length. */
  const struct space *space;
  const struct medium *medium;
  const struct gas_survey *survey; /* of those two, if another rank has made it; else NULL */
  const struct grouped_k *like;    /* whose groups or order of elements to keep; or NULL */
  bool widens_like; /* if its mixture is too different, new groups are to serve both */
  bool ungrouped;   /* each element is to be a gray gas of its own */

  /* For instruments: wavenumbers in 1/cm at which narrow bands must end, and whether transparent
   * stretches are to be divided too. */
  const double *band_ends;
  size_t band_end_count;
  bool divides_clear_bands;
};

/* What preparing yields. It must not depend on the vector width. */
struct gas_preparation {
  const void *content;    /* for `evaluate` */
  size_t total;           /* gray gases, clear ones included */
  struct gas_range range; /* the model's own, unless the user's tables have another */
  const char *caveat;     /* a warning for the user, or NULL */
  double grouping_error;  /* of a model that groups: its relative error, as last estimated */
  const struct gas_survey *survey; /* from which a model that groups has chosen them */
  const double *material_means;    /* for each gray gas, of each of the reference's materials */
  bool is_like;                    /* it could keep those of the reference's `like` */
  void *own;                       /* the content, for `follow` to change */
};

struct gas_sample {
  struct state state;        /* its temperature is within the model's range */
  double source_temperature; /* for the weights: the gas's own or a wall's, within the range too */
};

/* A stretch of the spectrum, in 1/cm; `high` may be infinite. */
struct band {
  double low, high;
};

struct gas_model {
  const char *name, *help;
  unsigned absorbers;          /* bit q is set if the model takes quantity q into account */
  size_t default_gray_gases;   /* 0 if their number is fixed, or the model groups */
  bool reads_data;             /* whether it takes the user's tables */
  bool takes_materials;        /* whether it gives its gray gases' means of material spectra */
  bool refers_to_temperatures; /* whether `prepare` depends on those of the reference */
  bool mixes_soot; /* into the gas's distribution of κ, so that the two have one temperature */
  bool is_cross_checked;       /* against the default, on each case's own states */
  const char *const *variants; /* named sets of coefficients, ending with NULL; or NULL */
  struct gas_range range;

  /* The preparation starts as one gas with the model's range, and stays so if this is NULL. A fault
   * in the user's tables is an input error that names the file. */
  bool (*prepare)(struct arena *arena, const struct gas_reference *reference,
                  struct gas_preparation *preparation, molrad_error *error);

  /* For each sample, a vector of weights and one of absorption coefficients (1/m), whose lanes are
   * the gray gases from `first` on. Lanes past the last gas need only be finite. For a wall,
   * `absorption` is NULL, and the state is that of the gas beside it. Particles are left out,
   * except by groups, whose mean depends on the temperature. Threads call this at once. */
  void (*evaluate)(const void *content, size_t first, const struct gas_sample *samples,
                   size_t count, double *weights, double *absorption);

  /* Only for a model that groups: one that chooses its gray gases for the case. Updates them for
   * changed fields, or else clears `suits` to ask for a new preparation. Without `may_regroup`,
   * only a new absorber clears it. */
  bool (*follow)(const struct gas_reference *reference, bool may_regroup,
                 struct gas_preparation *preparation, bool *suits, molrad_error *error);

  /* Only for a model that resolves the spectrum. Its gray gases are in order of wavenumber. */
  struct band (*band_of)(const void *content, size_t gas);

  /* The same for a model that groups, if it is left ungrouped. They are in no order. */
  struct band (*element_band_of)(const void *content, size_t gas);
};

static inline bool
model_groups(const struct gas_model *model)
{
  return model->follow != NULL;
}

/* A width's models; the list ends with NULL. */
struct gas_models {
  const struct gas_model *const *list;
};

extern const struct gas_models EVERY_WIDTH(gas_models);

/* To a model without ABSORBS_SOOT, soot is added as a gray absorber. */
enum {
  ABSORBS_H2O = 1U << QUANTITY_H2O,
  ABSORBS_CO2 = 1U << QUANTITY_CO2,
  ABSORBS_CO = 1U << QUANTITY_CO,
  ABSORBS_CH4 = 1U << QUANTITY_CH4,
  ABSORBS_SOOT = 1U << QUANTITY_SOOT,
};

/* The pressures of a model that is fitted at 1 atm. */
#define NEAR_ONE_ATMOSPHERE 0.9 * ATMOSPHERE, 1.1 * ATMOSPHERE

/* For a model that multiplies in each species' weights and adds its absorption. */
static inline void
start_clear(size_t count, double *weights, double *absorption)
{
  for (size_t i = 0; i < count; i++)
    weights[i] = 1.0;
  for (size_t i = 0; absorption && i < count; i++)
    absorption[i] = 0.0;
}

/* mol/m³ of the whole gas */
static inline double
molar_density(const struct state *state)
{
  return state->of[QUANTITY_PRESSURE] / (GAS_CONSTANT * state->of[QUANTITY_TEMPERATURE]);
}

#endif
