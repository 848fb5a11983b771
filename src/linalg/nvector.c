#include "linalg/nvector.h"

#include "base/constants.h"

struct buffer {
  double *values;
  size_t users;
  struct buffer *next_spare;
};

/* Each vector adds one buffer to the pool, so it never runs out. The buffer that was freed last is
 * reused first: it is in the cache, and the pages of the others stay untouched. */
struct pool {
  struct vector_form form;
  struct buffer *spare, *never_used;
};

struct content {
  struct pool *pool;
  struct buffer *buffer; /* NULL stands for all ones */
  double factor;
};

static struct content *
content_of(N_Vector vector)
{
  return vector->content;
}

static void
assign(struct content *content, struct buffer *buffer, double factor)
{
  struct buffer *old = content->buffer;
  if (buffer)
    buffer->users++;
  if (old && --old->users == 0) {
    old->next_spare = content->pool->spare;
    content->pool->spare = old;
  }
  content->buffer = buffer;
  content->factor = factor;
}

double *
nvector_write(N_Vector vector, double factor)
{
  struct content *content = content_of(vector);
  assign(content, NULL, 0.0);
  struct buffer **list = content->pool->spare ? &content->pool->spare : &content->pool->never_used;
  struct buffer *buffer = *list;
  *list = buffer->next_spare;
  assign(content, buffer, factor);
  return buffer->values;
}

const double *
nvector_read(N_Vector vector, double *factor)
{
  const struct content *content = content_of(vector);
  *factor = content->factor;
  if (content->buffer)
    return content->buffer->values;
  double *values = nvector_write(vector, 1.0);
  for (size_t i = 0; i < content->pool->form.count; i++)
    values[i] = *factor;
  *factor = 1.0;
  return values;
}

const double *
nvector_values(N_Vector vector)
{
  double factor = 0.0;
  const double *values = nvector_read(vector, &factor);
  if (factor == 1.0)
    return values;
  double *scaled = nvector_write(vector, 1.0);
  vectors_scale(&content_of(vector)->pool->form, per_system_fill(factor), values, scaled);
  return scaled;
}

static void
fill(double value, N_Vector z)
{
  assign(content_of(z), NULL, value);
}

static void
scale(double factor, N_Vector x, N_Vector z)
{
  const double product = factor * content_of(x)->factor;
  assign(content_of(z), product == 0.0 ? NULL : content_of(x)->buffer, product);
}

/* NOLINTBEGIN(readability-non-const-parameter): SUNDIALS fixes the type */
static int
linear_combination(int count, double *factors, N_Vector *vectors, N_Vector z)
{
  struct per_system kept_factors[MAX_TERMS];
  const double *terms[MAX_TERMS];
  size_t kept = 0;
  N_Vector last = NULL;
  for (int i = 0; i < count; i++) {
    double factor = 0.0;
    if (factors[i] * content_of(vectors[i])->factor == 0.0)
      continue;
    last = vectors[i];
    terms[kept] = nvector_read(last, &factor);
    kept_factors[kept++] = per_system_fill(factors[i] * factor);
  }
  if (kept > 1)
    vectors_combine(&content_of(z)->pool->form, kept, kept_factors, terms, nvector_write(z, 1.0));
  else
    assign(content_of(z), last ? content_of(last)->buffer : NULL,
           last ? kept_factors[0].of[0] : 0.0);
  return 0;
}

/* NOLINTEND(readability-non-const-parameter) */

static void
linear_sum(double a, N_Vector x, double b, N_Vector y, N_Vector z)
{
  (void)linear_combination(2, (double[2]){a, b}, (N_Vector[2]){x, y}, z);
}

static int
dot_products(int count, N_Vector x, N_Vector *others, double *products)
{
  const double *terms[MAX_TERMS];
  struct per_system sums[MAX_TERMS];
  double factor = 0.0;
  const double *values = nvector_read(x, &factor);
  for (int i = 0; i < count; i++)
    terms[i] = nvector_read(others[i], &products[i]);
  vectors_dot(&content_of(x)->pool->form, (size_t)count, values, terms, sums);
  for (int i = 0; i < count; i++)
    products[i] *= factor * sums[i].of[0];
  return 0;
}

static double
dot_product(N_Vector x, N_Vector y)
{
  double product = 0.0;
  if (content_of(x)->factor != 0.0)
    (void)dot_products(1, x, &y, &product);
  return product;
}

static sunindextype
length(N_Vector x)
{
  return (sunindextype)content_of(x)->pool->form.count;
}

/* CVODE multiplies and divides element by element only with its error weights, and those are
 * constant here. Any other vector gives NaN, and so a failed solve. */
static double
constant_of(N_Vector weights)
{
  return content_of(weights)->buffer ? NAN : content_of(weights)->factor;
}

static void
multiply(N_Vector weights, N_Vector x, N_Vector z)
{
  scale(constant_of(weights), x, z);
}

static void
divide(N_Vector x, N_Vector weights, N_Vector z)
{
  scale(1.0 / constant_of(weights), x, z);
}

static double
weighted_rms(N_Vector x, N_Vector weights)
{
  const struct content *content = content_of(x);
  return constant_of(weights) *
         (content->buffer ? sqrt(dot_product(x, x) / (double)length(x)) : fabs(content->factor));
}

/* CVODE insists on these four, with which it would build the weights. */
static void
absolute(N_Vector weights, N_Vector z)
{
  fill(fabs(constant_of(weights)), z);
}

static void
invert(N_Vector weights, N_Vector z)
{
  fill(1.0 / constant_of(weights), z);
}

static void
add_constant(N_Vector weights, double value, N_Vector z)
{
  fill(constant_of(weights) + value, z);
}

static double
largest_magnitude(N_Vector weights)
{
  return fabs(constant_of(weights));
}

static void *
join_pool(struct arena *arena, void *kind, molrad_error *error)
{
  struct pool *pool = kind;
  struct content *content = arena_alloc(arena, 1, sizeof *content, error);
  struct buffer *buffer = arena_alloc(arena, 1, sizeof *buffer, error);
  double *values = vectors_alloc(arena, &pool->form, error);
  if (!content || !buffer || !values)
    return NULL;
  *buffer = (struct buffer){values, 0, pool->never_used};
  pool->never_used = buffer;
  content->pool = pool;
  return content;
}

N_Vector
nvector_create(struct arena *arena, struct vector_form form, SUNContext context,
               molrad_error *error)
{
  struct pool *pool = arena_alloc(arena, 1, sizeof *pool, error);
  if (!pool)
    return NULL;
  *pool = (struct pool){.form = form};
  pool->form.width = 1;
  N_Vector vector = vector_family_create(arena, join_pool, pool, context, error);
  if (!vector)
    return NULL;
  N_Vector_Ops ops = vector->ops;
  ops->nvgetlength = length;
  ops->nvconst = fill;
  ops->nvscale = scale;
  ops->nvlinearsum = linear_sum;
  ops->nvlinearcombination = linear_combination;
  ops->nvdotprod = dot_product;
  ops->nvdotprodmulti = dot_products;
  ops->nvprod = multiply;
  ops->nvdiv = divide;
  ops->nvwrmsnorm = weighted_rms;
  ops->nvabs = absolute;
  ops->nvinv = invert;
  ops->nvaddconst = add_constant;
  ops->nvmaxnorm = largest_magnitude;
  ops->nvmin = constant_of;
  return vector;
}
