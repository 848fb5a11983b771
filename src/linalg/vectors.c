#include "linalg/vectors.h"

#include "base/constants.h"

/* More threads than this would only wait for memory. */
enum { MIN_PER_THREAD = 1 << 14, MAX_PARTS = 16 };

static const struct vector_kernels *const kernels[SIMD_COUNT] = {BY_WIDTH(vector_kernels)};

struct per_system
per_system_fill(double value)
{
  struct per_system filled;
  for (size_t system = 0; system < MAX_LANES; system++)
    filled.of[system] = value;
  return filled;
}

double *
vectors_alloc(struct arena *arena, const struct vector_form *form, molrad_error *error)
{
  return arena_reserve(arena, round_up(form->count, VECTOR_BLOCK), sizeof(double), error);
}

/* An operation that threads share. */
struct task {
  const struct vector_form *form;
  size_t parts, count;
  const double *x;
  const double *const *terms;
  struct per_system (*by_lane)[MAX_TERMS]; /* the factors, or each part's products */
  double *sum;
};

static size_t
system_of_lane(const struct vector_form *form, size_t lane)
{
  return lane & (form->width - 1);
}

static size_t
count_parts(const struct vector_form *form)
{
  return size_max(1, size_min(size_min(form->threads, MAX_PARTS), form->count / MIN_PER_THREAD));
}

static size_t
part_start(const struct task *task, size_t part)
{
  return divide_up(task->form->count, VECTOR_BLOCK) * part / task->parts * VECTOR_BLOCK;
}

static void
combine_part(void *context, size_t part)
{
  const struct task *task = context;
  kernels[task->form->simd]->combine(part_start(task, part), part_start(task, part + 1),
                                     task->count, task->by_lane[0], task->terms, task->sum);
}

void
vectors_combine(const struct vector_form *form, size_t count, const struct per_system *factors,
                const double *const *terms, double *sum)
{
  struct per_system by_lane[MAX_TERMS];
  for (size_t i = 0; i < count; i++)
    for (size_t lane = 0; lane < MAX_LANES; lane++)
      by_lane[i].of[lane] = factors[i].of[system_of_lane(form, lane)];
  struct task task = {form, count_parts(form), count, .terms = terms, .by_lane = &by_lane};
  task.sum = sum;
  in_parallel(task.parts, combine_part, &task);
}

static void
dot_part(void *context, size_t part)
{
  const struct task *task = context;
  for (size_t i = 0; i < task->count; i++)
    task->by_lane[part][i] = per_system_fill(0.0);
  kernels[task->form->simd]->add_dots(part_start(task, part), part_start(task, part + 1),
                                      task->count, task->x, task->terms, task->by_lane[part]);
}

void
vectors_dot(const struct vector_form *form, size_t count, const double *x,
            const double *const *others, struct per_system *products)
{
  struct per_system by_lane[MAX_PARTS][MAX_TERMS];
  struct task task = {form, count_parts(form), count, x, others, by_lane, NULL};
  in_parallel(task.parts, dot_part, &task);
  for (size_t i = 0; i < count; i++) {
    products[i] = per_system_fill(0.0);
    for (size_t part = 0; part < task.parts; part++)
      for (size_t lane = 0; lane < MAX_LANES; lane++)
        products[i].of[system_of_lane(form, lane)] += by_lane[part][i].of[lane];
  }
  ranks_reduce(form->ranks, COMBINE_SUM, (double *)products, count * MAX_LANES);
}

void
vectors_scale(const struct vector_form *form, struct per_system factor, const double *x,
              double *result)
{
  vectors_combine(form, 1, &factor, &x, result);
}

void
vectors_subtract(const struct vector_form *form, const double *x, const double *y,
                 double *difference)
{
  const struct per_system signs[2] = {per_system_fill(1.0), per_system_fill(-1.0)};
  vectors_combine(form, 2, signs, (const double *const[2]){x, y}, difference);
}

struct per_system
vectors_norm(const struct vector_form *form, const double *x)
{
  struct per_system norm;
  vectors_dot(form, 1, x, &x, &norm);
  for (size_t system = 0; system < form->width; system++)
    norm.of[system] = sqrt(norm.of[system]);
  return norm;
}
