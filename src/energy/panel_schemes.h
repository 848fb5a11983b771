/* Convection through the panels of one triangle, by the two schemes of Rousse (2000, 6.3.2). */
#ifndef MOLRAD_ENERGY_PANEL_SCHEMES_H
#define MOLRAD_ENERGY_PANEL_SCHEMES_H

#include "mesh/triangles.h"

/* The gas at the triangle's corners. */
struct corner_gas {
  double carried[3][2];   /* ρc u, in W/(m² K) */
  double conductivity[3]; /* W/(m K) */
};

/* Corner i loses Σ matrix[i][j] T_j, in W. Each row sums to 0. */
struct triangle_transfer {
  uint32_t vertices[3];
  double matrix[3][3];
};

/* Skew upwind: no entry off the diagonal is positive, whatever the flow and the triangle. */
struct triangle_transfer transfer_by_skew_upwind(const struct triangle *triangle,
                                                 const struct corner_gas *gas);

/* Flow-oriented: exponential along the flow, and linear across it. A triangle in which that would
 * extrapolate far beyond the corners' values takes the skew upwind scheme. */
struct triangle_transfer transfer_by_flow_oriented(const struct triangle *triangle,
                                                   const struct corner_gas *gas);

/* ρc u h / k along the flow. It is large but finite where the gas does not conduct. */
double triangle_peclet(const struct triangle *triangle, const struct corner_gas *gas);

#endif
