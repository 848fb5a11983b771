#include "linalg/vector_family.h"

#include <nvector/nvector_serial.h>
#include <stdlib.h>

#include "base/memory.h"

struct member {
  struct _generic_N_Vector vector; /* first, so that its address is the member's */
  struct family *family;
};

struct family {
  struct member first;
  struct _generic_N_Vector_Ops ops;
  struct arena *arena;
  content_maker *make;
  void *kind;
  bool failed;
  struct ranks *ranks;
};

static struct family *
family_of(N_Vector vector)
{
  return ((struct member *)vector)->family;
}

/* The member comes from malloc, because SUNDIALS destroys it after the later blocks of the arena
 * are gone. The reserve that is held meanwhile is left for what SUNDIALS allocates next. */
static N_Vector
clone(N_Vector original)
{
  struct family *family = family_of(original);
  molrad_error error;
  void *reserve = family->failed ? NULL : memory_hold_headroom(0);
  void *content = reserve ? family->make(family->arena, family->kind, &error) : NULL;
  struct member *member = content ? malloc(sizeof *member) : NULL;
  free(reserve);
  if (!member) {
    family->failed = true;
    return &family->first.vector;
  }
  *member = family->first;
  member->vector.content = content;
  return &member->vector;
}

static void
destroy(N_Vector vector)
{
  if (vector != &family_of(vector)->first.vector)
    free(vector);
}

static void
release(void *vector)
{
  destroy(vector);
}

N_Vector
vector_family_create(struct arena *arena, content_maker *make, void *kind, SUNContext context,
                     molrad_error *error)
{
  struct family *family = arena_alloc(arena, 1, sizeof *family, error);
  void *content = family ? make(arena, kind, error) : NULL;
  if (!content)
    return NULL;
  *family = (struct family){{{.content = content, .ops = &family->ops, .sunctx = context}, family},
                            {.nvclone = clone, .nvdestroy = destroy},
                            arena,
                            make,
                            kind,
                            false,
                            NULL};
  return &family->first.vector;
}

static void *
make_serial(struct arena *arena, void *kind, molrad_error *error)
{
  N_VectorContent_Serial content = arena_copy(arena, kind, sizeof *content, error);
  return content && (content->data =
                         arena_reserve(arena, (size_t)content->length, sizeof(double), error))
             ? content
             : NULL;
}

static void
release_serial(void *vector)
{
  N_VDestroy_Serial(vector);
}

static double
over_ranks(N_Vector x, enum combination how, double value)
{
  return ranks_reduced(family_of(x)->ranks, how, value);
}

static sunindextype
total_length(N_Vector x)
{
  return (sunindextype)over_ranks(x, COMBINE_SUM, (double)N_VGetLength_Serial(x));
}

static double
total_dot_product(N_Vector x, N_Vector y)
{
  return over_ranks(x, COMBINE_SUM, N_VDotProd_Serial(x, y));
}

static double
total_magnitude(N_Vector x)
{
  return over_ranks(x, COMBINE_SUM, N_VL1Norm_Serial(x));
}

static double
largest_magnitude(N_Vector x)
{
  return over_ranks(x, COMBINE_MAX, N_VMaxNorm_Serial(x));
}

static double
least_value(N_Vector x)
{
  return over_ranks(x, COMBINE_MIN, N_VGetLength_Serial(x) ? N_VMin_Serial(x) : SUN_BIG_REAL);
}

N_Vector
plain_vector_create(struct arena *arena, size_t count, struct ranks *ranks, SUNContext context,
                    molrad_error *error)
{
  if (!memory_check_headroom(0, error))
    return NULL;
  N_Vector model = N_VNewEmpty_Serial((sunindextype)count, context);
  N_Vector vector = arena_adopt(arena, model, release_serial, error)
                        ? vector_family_create(arena, make_serial, model->content, context, error)
                        : NULL;
  if (vector) {
    *vector->ops = *model->ops;
    vector->ops->nvclone = clone;
    vector->ops->nvcloneempty = NULL;
    vector->ops->nvdestroy = destroy;
  }
  if (vector && (family_of(vector)->ranks = ranks)) {
    vector->ops->nvgetlength = total_length;
    vector->ops->nvdotprod = total_dot_product;
    vector->ops->nvl1norm = total_magnitude;
    vector->ops->nvmaxnorm = largest_magnitude;
    vector->ops->nvmin = least_value;
  }
  return vector;
}

N_Vector
vector_clone(N_Vector original, molrad_error *error)
{
  N_Vector vector = clone(original);
  return arena_adopt(family_of(original)->arena, vector, release, error) &&
                 vector_check_clones(original, error)
             ? vector
             : NULL;
}

bool
vector_check_clones(N_Vector vector, molrad_error *error)
{
  if (family_of(vector)->failed)
    error_out_of_memory(error);
  return !family_of(vector)->failed;
}
