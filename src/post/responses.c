#include "post/responses.h"

#include "post/results.h"

#define FLUX "W/m²"

struct listing {
  struct arena *arena;
  struct sensitivities *sensitivities;
  const char *group, *owner_name; /* the start of the names */
  struct response form;
  molrad_error *error;
};

/* The first of each owner leads. */
static bool
add(struct listing *listing, const char *quantity, const char *unit, size_t offset)
{
  struct sensitivities *all = listing->sensitivities;
  struct response response = listing->form;
  listing->form.is_leading = false;
  response.unit = unit;
  response.offset = offset;
  if (!(response.name = arena_format(listing->arena, listing->error, "%s%s%s%s", listing->group,
                                     listing->owner_name, *listing->group ? "." : "", quantity)) ||
      !(all->responses = arena_grow(listing->arena, all->responses, all->response_count,
                                    sizeof response, listing->error)))
    return false;
  all->responses[all->response_count++] = response;
  return true;
}

#define ADD(type, member, unit) add(listing, #member, unit, offsetof(struct type, member))

static bool
add_wall(struct listing *listing, const struct results *results, const struct wall_totals *wall,
         const char *power)
{
  return (!wall->is_surface && !wall->partner) ||
         (ADD(wall_totals, net_power, power) && ADD(wall_totals, peak_incident_flux, FLUX) &&
          (!results->energy.sought || ADD(wall_totals, total_power, power)) &&
          (!wall->is_window || ADD(wall_totals, transmitted_power, power)));
}

static bool
add_probe(struct listing *listing, const struct results *results, const struct probe_reading *probe)
{
  if (probe->is_radiometer)
    return ADD(probe_reading, incident_flux, FLUX) && ADD(probe_reading, radiance, "W/(m² sr)") &&
           ADD(probe_reading, brightness_temperature, "K");
  if (!probe->on_wall)
    return ADD(probe_reading, div_q, "W/m³") && ADD(probe_reading, incident_radiation, FLUX) &&
           ADD(probe_reading, temperature, "K");
  return ADD(probe_reading, net_flux, FLUX) && ADD(probe_reading, incident_flux, FLUX) &&
         (!results->energy.sought || ADD(probe_reading, total_flux, FLUX)) &&
         ADD(probe_reading, temperature, "K");
}

bool
responses_list(struct arena *arena, struct results *results, molrad_error *error)
{
  struct listing listing = {arena, &results->sensitivities, "", "", {.is_leading = true}, error};
  const char *power = arena_format(arena, error, "W%s", shape_per_extent(results->shape));
  bool done = power && add(&listing, "gas_loss", power, offsetof(struct results, gas_loss));
  if (done && results->energy.mode) {
    listing.form.is_leading = true;
    done = add(&listing, "energy.mean_temperature", "K",
               offsetof(struct results, energy.mean_temperature)) &&
           add(&listing, "energy.peak_temperature", "K",
               offsetof(struct results, energy.max_temperature));
  }
  listing.group = "walls.";
  for (size_t i = 0; done && i < results->wall_count; i++) {
    listing.owner_name = results->walls[i].name;
    listing.form = (struct response){.owner = OWNED_BY_WALL, i, .is_leading = true};
    done = add_wall(&listing, results, &results->walls[i], power);
  }
  listing.group = "probes.";
  for (size_t i = 0; done && i < results->probe_count; i++) {
    listing.owner_name = results->probes[i].name;
    listing.form = (struct response){.owner = OWNED_BY_PROBE, i, .is_leading = true};
    done = add_probe(&listing, results, &results->probes[i]);
  }
  return done;
}

double
response_value(const struct response *response, const struct results *results)
{
  const void *owner = results;
  if (response->owner == OWNED_BY_WALL)
    owner = &results->walls[response->index];
  if (response->owner == OWNED_BY_PROBE)
    owner = &results->probes[response->index];
  return *(const double *)((const char *)owner + response->offset);
}

size_t
largest_share(const struct sensitivities *sensitivities, size_t response)
{
  const double *shares = sensitivities->intervals[response].shares;
  size_t largest = 0;
  for (size_t i = 1; i < sensitivities->input_count; i++)
    largest = shares[i] > shares[largest] ? i : largest;
  return largest;
}
