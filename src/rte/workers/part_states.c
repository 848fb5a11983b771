#include "rte/workers/part_states.h"

#include <string.h>

#include "spectral/gas/grouped_k/survey.h"
#include "spectral/model_choice.h"

/* From these, a rank prepares the same gray gases as rank 0 has. */
struct gas_recipe {
  size_t model, preparations;
  struct gas_reference reference;
  bool has_survey;
  struct gas_survey survey;
  size_t data_length; /* of the folder's name, with its end; 0 for none */
};

static bool
prepare_gas(struct enclosure *enclosure, struct ranks *ranks, struct gas_recipe *recipe,
            const char *data, const struct gas_data_readers *readers, molrad_error *error)
{
  struct gas_reference reference = recipe->reference;
  arena_release(enclosure->gas_arena);
  enclosure->gas_preparations = 0;
  size_t length = data ? recipe->data_length : 0;
  const char *folder = ranks_gather_all(enclosure->gas_arena, ranks, data, &length, 1, error);
  reference.data = length ? folder : NULL;
  reference.readers = readers;
  reference.space = NULL;
  reference.medium = NULL;
  reference.survey = recipe->has_survey ? &recipe->survey : NULL;
  if (!folder || (ranks->index && !gas_prepare(enclosure->gas_arena, recipe->model, reference,
                                               &enclosure->gas, error)))
    return false;
  enclosure->gas_preparations = recipe->preparations;
  return true;
}

static bool
take_gas(struct part *part, const struct enclosure *whole, const struct gas_data_readers *readers,
         molrad_error *error)
{
  struct enclosure *enclosure = &part->enclosure;
  struct ranks *ranks = part->points.ranks;
  struct gas_recipe recipe = {0};
  const char *data = whole ? whole->gas.reference.data : NULL;
  if (whole) {
    const struct gas *gas = &whole->gas;
    recipe = (struct gas_recipe){gas->model_index, whole->gas_preparations + 1, gas->reference,
                                 gas->prepared.survey != NULL,
                                 .data_length = data ? strlen(data) + 1 : 0};
    if (recipe.has_survey)
      recipe.survey = *gas->prepared.survey;
    enclosure->gas = *gas;
  }
  ranks_broadcast(ranks, &recipe, sizeof recipe);
  if (!ranks_barrier(ranks, error) ||
      (recipe.preparations != enclosure->gas_preparations &&
       !prepare_gas(enclosure, ranks, &recipe, data, readers, error)))
    return false;
  const struct gas_reference now = gas_reference_of_states(&enclosure->medium);
  bool suits = true;
  return whole || !model_groups(enclosure->gas.model) ||
         enclosure->gas.model->follow(&now, false, &enclosure->gas.prepared, &suits, error);
}

struct corner_arrays {
  const struct wall_corner *whole;
  struct wall_corner *own;
};

static void
read_corner(void *context, size_t index, void *item)
{
  *(struct wall_state *)item = ((const struct corner_arrays *)context)->whole[index].state;
}

static void
write_corner(void *context, size_t index, const void *item)
{
  ((const struct corner_arrays *)context)->own[index].state = *(const struct wall_state *)item;
}

bool
part_take_states(struct arena *arena, struct part *part, const struct enclosure *whole,
                 const struct gas_data_readers *readers, molrad_error *error)
{
  struct enclosure *enclosure = &part->enclosure;
  struct medium *medium = &enclosure->medium;
  struct state *states = medium->states;
  if (!states &&
      (!(enclosure->gas_arena = arena_nest(arena, error)) ||
       !(states = arena_alloc(arena, enclosure->space.point_count, sizeof *states, error))))
    return false;
  if (whole) {
    *medium = whole->medium;
    *states = *medium->states;
  }
  ranks_broadcast(part->points.ranks, medium, sizeof *medium);
  medium->states = states;
  if (medium->uniform)
    ranks_broadcast(part->points.ranks, states, sizeof *states);
  else
    halo_fetch(&part->points, whole ? whole->medium.states : NULL, states, sizeof *states);
  halo_move(&part->corners,
            &(struct halo_transfer){sizeof(struct wall_state), false, read_corner, write_corner,
                                    &(struct corner_arrays){whole ? whole->space.corners : NULL,
                                                            enclosure->space.corners}});
  return take_gas(part, whole, readers, error);
}

void
part_return_radiation(const struct part *part, const struct radiation *own, struct radiation *whole)
{
  const struct radiation *all = whole ? whole : &(const struct radiation){0};
  halo_return(&part->points, own->div_q, all->div_q, sizeof(double));
  halo_return(&part->points, own->emission, all->emission, sizeof(double));
  halo_return(&part->points, own->incident_radiation, all->incident_radiation, sizeof(double));
  for (size_t axis = 0; axis < MAX_AXES && own->flux[axis]; axis++)
    halo_return(&part->points, own->flux[axis], all->flux[axis], sizeof(double));
  halo_return(&part->wall_points, own->incident_flux, all->incident_flux, sizeof(double));
}
