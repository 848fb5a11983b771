/* A gas: a model, prepared for one reference state, that yields any pack of its gray gases at any
 * states. It is read-only, so threads can share it. */
#ifndef MOLRAD_SPECTRAL_GRAY_GASES_H
#define MOLRAD_SPECTRAL_GRAY_GASES_H

#include "spectral/model.h"

struct gas {
  const struct gas_model *model; /* the copy for one lane */
  size_t model_index;
  struct gas_reference reference; /* that it was prepared for */
  struct gas_preparation prepared;
  double gray_soot;        /* 1/(m K) per volume fraction; 0 if the model takes soot into account */
  double faint_absorption; /* 1/m: so little that it changes no result; see own_emission.c */
};

/* The gray gases from `first` on, as many as fill a vector of that width. */
struct gas_pack {
  const struct gas *gas;
  size_t first;
  enum simd simd;
};

/* One gray gas's mean of each material spectrum; NULL if there are none. A lane past the last gas
 * has that one's. */
static inline const double *
gas_material_means(const struct gas *gas, size_t index)
{
  const double *means = gas->prepared.material_means;
  return means ? means + size_min(index, gas->prepared.total - 1) * gas->reference.materials.count
               : NULL;
}

static inline struct particle_scattering
gas_particle_scattering(const struct gas *gas, size_t index)
{
  return particle_scattering_of(gas->reference.materials, gas_material_means(gas, index));
}

/* A name_list; `table` is unused. */
const char *gas_model_name(const void *table, size_t index);

const struct gas_model *gas_model_get(size_t index);

/* With reference.gray_gases 0, the model's default holds. */
bool gas_prepare(struct arena *arena, size_t model_index, struct gas_reference reference,
                 struct gas *gas, molrad_error *error);

/* As gas_model.evaluate, for at most STATE_BATCH samples at any temperatures, which it clamps in
 * place. Soot, particles and medium.absorption are included, and lanes past the last gas have
 * weight 0. */
void gas_evaluate(const struct gas_pack *pack, struct gas_sample *samples, size_t count,
                  double *weights, double *absorption);

/* Only if the gas resolves the spectrum, or is ungrouped. */
static inline struct band
gas_band(const struct gas *gas, size_t index)
{
  return (gas->model->band_of ? gas->model->band_of
                              : gas->model->element_band_of)(gas->prepared.content, index);
}

#endif
