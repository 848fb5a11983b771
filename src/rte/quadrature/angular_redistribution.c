#include "rte/quadrature/angular_redistribution.h"

#include "base/size_limits.h"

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

/* With α₋ and α₊ the flows across a direction's edges, and r and d its two coefficients, the
 * transpose has α₊ d/w and r w/α₋ in their places. The starting direction's source is the first
 * inward one's r w times the difference of its intensity and its edge's. */
void
adjoint_level_directions(const struct ordinate *ordinates, size_t count,
                         struct level_direction *directions)
{
  struct level_direction forward[2 * MAX_ANGLE_DIVISIONS + 1];
  level_directions(ordinates, count, forward);
  double flow = 0.0;
  for (size_t i = 2 * count; i > 0; i--) {
    const struct level_direction *own = &forward[i];
    const double weight = own->ordinate.weight;
    const double before = flow + (i > count ? weight : -weight) * own->ordinate.cosine[0];
    directions[i > 1 ? 2 * count - i : 2 * count] =
        (struct level_direction){own->ordinate, flow * own->diamond_weight / weight,
                                 i > 1 ? own->redistribution * weight / before : 1.0};
    flow = before;
  }
  struct level_direction closing = {forward[0].ordinate, forward[0].ordinate.cosine[0], 0.0};
  closing.ordinate.weight =
      forward[1].redistribution * forward[1].ordinate.weight / closing.redistribution;
  directions[2 * count + 1] = closing;
  closing.ordinate.weight = -closing.ordinate.weight;
  directions[2 * count - 1] = closing;
}
