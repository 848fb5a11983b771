/* Evaluates a pack of gray gases over the medium and the walls, as a method needs it. */
#ifndef MOLRAD_RTE_GAS_PACK_H
#define MOLRAD_RTE_GAS_PACK_H

#include "linalg/vectors.h"
#include "problem/medium.h"
#include "spectral/gray_gases.h"

/* The arrays have `width` values at each point: one vector of gases, or several in a row. */
struct pack_fields {
  const struct space *space;
  size_t width, threads;
  double *absorption;    /* 1/m, at each point of the gas */
  double *source;        /* W/(m² sr): the gas's share of the blackbody intensity there */
  double *wall_emission; /* W/(m² sr), at each wall point */
  double *emission; /* W/m³, one value at each point of the gas, to which the pack's is added */
  double *cell_absorption; /* if not NULL, and the medium is of_cells, gets each cell's own */
};

struct pack_loader {
  struct per_system (*load)(const struct gas_pack *pack, const struct medium *medium,
                            const struct pack_fields *fields);
  void (*find_emission)(const struct gas *gas, enum simd simd, const struct medium *medium,
                        size_t count, double *emission);
};

extern const struct pack_loader EVERY_WIDTH(pack_loader);

/* Fills the fields, and returns each gas's least blackbody intensity in the medium and on the
 * walls. No intensity in the enclosure is lower. Walls with optics are left to optical_walls.h. */
static inline struct per_system
gas_pack_load(const struct gas_pack *pack, const struct medium *medium,
              const struct pack_fields *fields)
{
  static const struct pack_loader *const loaders[SIMD_COUNT] = {BY_WIDTH(pack_loader)};
  return loaders[pack->simd]->load(pack, medium, fields);
}

/* W/m³ at each of the gas's points, of all gray gases. */
static inline void
gas_emission(const struct gas *gas, const struct medium *medium, size_t count, double *emission)
{
  static const struct pack_loader *const loaders[SIMD_COUNT] = {BY_WIDTH(pack_loader)};
  loaders[simd_widest()]->find_emission(gas, simd_widest(), medium, count, emission);
}

#endif
