#include "mesh/stiffness.h"

#include <string.h>

#include "base/vector_algebra.h"

/* An edge between two vertices, with a part of the face between their control volumes. */
struct stiffness_edge {
  size_t from, to;
  double conductance, area[MAX_AXES];
};

typedef void edge_visitor(void *context, const struct stiffness_edge *edge);

/* Along a radius, fields are linear in r², and control volumes meet halfway in that. */
static struct stiffness_edge
grid_edge(const struct grid *grid, size_t vertex, const size_t *point, size_t axis)
{
  const double *ends = &grid->coordinates[axis][point[axis]];
  double area = 1.0;
  double distance = ends[1] - ends[0];
  for (size_t other = 0; other < MAX_AXES; other++)
    area *=
        other == axis || other >= grid->axes ? 1.0 : grid_point_extent(grid, other, point[other]);
  if (grid->cylindrical && axis == 0) {
    const double radius = sqrt(0.5 * (ends[0] * ends[0] + ends[1] * ends[1]));
    area *= 2.0 * M_PI * radius;
    distance *= 0.5 * (ends[0] + ends[1]) / radius;
  }
  struct stiffness_edge edge = {vertex, vertex + grid->stride[axis],
                                .conductance = area / distance};
  edge.area[axis] = area;
  return edge;
}

static void
visit_grid(const struct grid *grid, edge_visitor *visit, void *context)
{
  for (size_t vertex = 0; vertex < grid->vertex_count; vertex++) {
    size_t point[MAX_AXES];
    for (size_t axis = 0; axis < MAX_AXES; axis++)
      point[axis] = vertex / grid->stride[axis] % grid->points[axis];
    for (size_t axis = 0; axis < MAX_AXES; axis++)
      if (point[axis] + 1 < grid->points[axis]) {
        const struct stiffness_edge edge = grid_edge(grid, vertex, point, axis);
        visit(context, &edge);
      }
  }
}

/* `cells` are as if in a plane; `radii` are 2πr at the corners, or else 1. */
static void
visit_part(const struct cell_list *cells, const uint32_t *vertices, const double *radii,
           double volume, edge_visitor *visit, void *context)
{
  const size_t count = cells->dimensions == 3 ? 4 : 3;
  const struct element *simplex = &elements[count == 4 ? ELEMENT_TETRAHEDRON : ELEMENT_TRIANGLE];
  const double dimensions = (double)cells->dimensions;
  const double radius = (radii[0] + radii[1] + radii[2]) / 3.0;
  double faces[MAX_SIMPLEX_CORNERS][MAX_AXES];
  for (size_t face = 0; face < count; face++) {
    const uint8_t *corners = simplex->faces[face].corners;
    face_area_vector(
        cells, (const uint32_t[]){vertices[corners[0]], vertices[corners[1]], vertices[corners[2]]},
        count - 1, faces[face]);
  }
  for (size_t i = 0; i < count; i++)
    for (size_t j = 0; j < i; j++) {
      struct stiffness_edge edge = {.from = vertices[i], .to = vertices[j]};
      const double between = 0.25 * (radii[i] + radii[j]) + 0.5 * radius;
      for (size_t axis = 0; axis < MAX_AXES; axis++) {
        edge.conductance -= faces[i][axis] * faces[j][axis];
        edge.area[axis] =
            between * (faces[i][axis] - faces[j][axis]) / (dimensions * (dimensions + 1.0));
      }
      edge.conductance *= radius * radius / (dimensions * dimensions * volume);
      visit(context, &edge);
    }
}

/* The integral over the cell of each corner's shape function's gradient, from its surface. */
static void
integrate_gradients(const struct cell_list *cells, size_t cell, double (*gradients)[MAX_AXES])
{
  const uint32_t *corners = cell_corners(cells, cell);
  uint8_t triangles[MAX_CELL_TRIANGLES][3];
  memset(gradients, 0, cell_corner_count(cells, cell) * sizeof *gradients);
  for (size_t t = cell_surface(cells, cell, triangles); t--;) {
    const uint8_t *own = triangles[t];
    double area[MAX_AXES];
    face_area_vector(cells, (const uint32_t[]){corners[own[0]], corners[own[1]], corners[own[2]]},
                     3, area);
    for (size_t i = 0; i < 3; i++)
      for (size_t axis = 0; axis < MAX_AXES; axis++)
        gradients[own[i]][axis] += area[axis] / 3.0;
  }
}

/* Virtual elements of lowest order (Beirão da Veiga et al. 2013). With g the shape functions' mean
 * gradients, d the corners' offsets from their mean, and P_ij = 1/n + d_i·g_j the projection on
 * linear fields, the matrix is V g_i·g_j + s (1 - P)ᵀ(1 - P). The scale s is the first term's mean
 * diagonal. */
static void
visit_polyhedron(const struct cell_list *cells, size_t cell, edge_visitor *visit, void *context)
{
  const uint32_t *corners = cell_corners(cells, cell);
  const size_t count = cell_corner_count(cells, cell);
  double shares[MAX_CELL_CORNERS], g[MAX_CELL_CORNERS][MAX_AXES], d[MAX_CELL_CORNERS][MAX_AXES];
  const double volume = polyhedron_corner_volumes(cells, cell, shares);
  integrate_gradients(cells, cell, g);
  double centre[MAX_AXES] = {0};
  double moments[MAX_AXES][MAX_AXES] = {{0}};
  double scale = 0.0;
  for (size_t i = 0; i < count; i++)
    add_into(centre, cells->vertices[corners[i]], MAX_AXES);
  for (size_t i = 0; i < count; i++) {
    for (size_t axis = 0; axis < MAX_AXES; axis++) {
      g[i][axis] /= volume;
      d[i][axis] = cells->vertices[corners[i]][axis] - centre[axis] / (double)count;
    }
    for (size_t k = 0; k < MAX_AXES * MAX_AXES; k++)
      moments[k / MAX_AXES][k % MAX_AXES] += d[i][k / MAX_AXES] * d[i][k % MAX_AXES];
    scale += volume * inner_product(g[i], g[i]) / (double)count;
  }
  for (size_t i = 0; i < count; i++) {
    const double spread[] = {inner_product(moments[0], g[i]), inner_product(moments[1], g[i]),
                             inner_product(moments[2], g[i])};
    for (size_t j = 0; j < i; j++) {
      struct stiffness_edge edge = {.from = corners[i], .to = corners[j]};
      edge.conductance = scale * (1.0 / (double)count + inner_product(d[i], g[j]) +
                                  inner_product(d[j], g[i]) - inner_product(spread, g[j])) -
                         volume * inner_product(g[i], g[j]);
      for (size_t axis = 0; axis < MAX_AXES; axis++)
        edge.area[axis] = shares[i] * g[j][axis] - shares[j] * g[i][axis];
      visit(context, &edge);
    }
  }
}

static void
visit_mesh(const struct cell_list *cells, edge_visitor *visit, void *context)
{
  struct cell_list plane = *cells;
  plane.axisymmetric = false;
  for (size_t cell = 0; cell < cells->count; cell++) {
    if (cells->types[cell] == ELEMENT_POLYHEDRON) {
      visit_polyhedron(cells, cell, visit, context);
      continue;
    }
    struct simplex_part parts[MAX_SIMPLICES];
    for (size_t part = cell_split(cells, cell, parts); part--;) {
      uint32_t vertices[MAX_SIMPLEX_CORNERS] = {0};
      double radii[MAX_SIMPLEX_CORNERS] = {0};
      double volume = 0.0;
      for (size_t i = 0; i <= cells->dimensions; i++) {
        vertices[i] = cell_corners(cells, cell)[parts[part].corners[i]];
        radii[i] = cells->axisymmetric ? 2.0 * M_PI * cells->vertices[vertices[i]][0] : 1.0;
        volume += parts[part].volumes[i];
      }
      visit_part(&plane, vertices, radii, volume, visit, context);
    }
  }
}

static void
visit_edges(const struct geometry *geometry, edge_visitor *visit, void *context)
{
  if (geometry->mesh)
    visit_mesh(&geometry->mesh->cells, visit, context);
  else
    visit_grid(geometry->grid, visit, context);
}

static void
name_entries(void *builder, const struct stiffness_edge *edge)
{
  sparsity_add(builder, edge->from, edge->to);
  sparsity_add(builder, edge->to, edge->from);
}

static void
list_entries(const void *geometry, struct sparsity_builder *builder)
{
  visit_edges(geometry, name_entries, builder);
}

static void
add_edge(void *context, const struct stiffness_edge *edge)
{
  const struct stiffness *stiffness = context;
  const size_t there = sparsity_find(&stiffness->sparsity, edge->from, edge->to);
  const size_t back = sparsity_find(&stiffness->sparsity, edge->to, edge->from);
  stiffness->conductances[back] = stiffness->conductances[there] += edge->conductance;
  for (size_t axis = 0; stiffness->areas && axis < MAX_AXES; axis++)
    stiffness->areas[back][axis] = -(stiffness->areas[there][axis] += edge->area[axis]);
}

bool
stiffness_create(struct arena *arena, const struct geometry *geometry, bool with_areas,
                 struct stiffness *stiffness, molrad_error *error)
{
  *stiffness = (struct stiffness){0};
  if (!sparsity_create(arena, geometry->vertex_count, list_entries, geometry, &stiffness->sparsity,
                       error))
    return false;
  const size_t count = sparsity_entry_count(&stiffness->sparsity);
  if (!(stiffness->conductances = arena_alloc(arena, count, sizeof(double), error)) ||
      (with_areas &&
       !(stiffness->areas = arena_alloc(arena, count, sizeof *stiffness->areas, error))))
    return false;
  visit_edges(geometry, add_edge, stiffness);
  return true;
}

void
stiffness_add_diffusion(const struct stiffness *stiffness, const double *coefficients,
                        double *matrix)
{
  const struct sparsity *sparsity = &stiffness->sparsity;
  for (size_t row = 0; row < sparsity->rows; row++)
    for (size_t entry = sparsity->first[row]; entry < sparsity->first[row + 1]; entry++) {
      const double own = coefficients[row];
      const double other = coefficients[sparsity->columns[entry]];
      const double link = own + other > 0.0
                              ? stiffness->conductances[entry] * 2.0 * own * (other / (own + other))
                              : 0.0;
      matrix[entry] -= link;
      matrix[sparsity->diagonal[row]] += link;
    }
}

double
stiffness_spacing(const struct stiffness *stiffness, const struct geometry *geometry, size_t vertex)
{
  double conductance = 0.0;
  for (size_t entry = stiffness->sparsity.first[vertex];
       entry < stiffness->sparsity.first[vertex + 1]; entry++)
    conductance += stiffness->conductances[entry];
  return conductance > 0.0
             ? sqrt(2.0 * (double)geometry->shape->axes * geometry->volume[vertex] / conductance)
             : 0.0;
}
