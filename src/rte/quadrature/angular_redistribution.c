#include "rte/quadrature/angular_redistribution.h"

size_t
level_ordinate_count(const struct quadrature *quadrature, size_t first)
{
  const struct ordinate *ordinates = quadrature->ordinates;
  size_t end = first;
  while (end < quadrature->count && ordinates[end].cosine[1] == ordinates[first].cosine[1])
    end++;
  return end - first;
}

/* The flow across an edge, α, follows Çayan (2006), eq. 2.19. Its central difference (eq. 2.22)
 * gives way to a weighted diamond, which is exact for intensity linear in μ and lets one sweep
 * invert the operator. */
void
level_directions(const struct ordinate *ordinates, size_t count, struct level_direction *directions)
{
  const double polar = ordinates[0].cosine[2];
  const double sine = sqrt(1.0 - polar * polar);
  double level_weight = 0.0;
  for (size_t i = 0; i < count; i++)
    level_weight += 2.0 * ordinates[i].weight;
  directions[0] = (struct level_direction){{{sine, ordinates[0].cosine[1]}, 0.0}, 0.0, 1.0};

  double passed_weight = 0.0;
  double edge = -sine;
  double flow = 0.0;
  for (size_t i = 0; i < 2 * count; i++) {
    const struct ordinate *ordinate = &ordinates[i < count ? i : 2 * count - 1 - i];
    const double mu = i < count ? -ordinate->cosine[0] : ordinate->cosine[0];
    passed_weight += ordinate->weight;
    const double next_edge = -sine * cos(M_PI * passed_weight / level_weight);
    const double next_flow = flow - ordinate->weight * mu;
    /* In the S_N sets a direction can lie outside its share of the level. */
    const double diamond_weight = 1.0 / clamp((mu - edge) / (next_edge - edge), 0.1, 0.9);
    directions[i + 1] = (struct level_direction){
        *ordinate, (next_flow * (diamond_weight - 1.0) + flow) / ordinate->weight, diamond_weight};
    edge = next_edge;
    flow = next_flow;
  }
}
