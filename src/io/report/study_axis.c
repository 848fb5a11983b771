#include "io/report/study_axis.h"

#include <string.h>

/* Bytes. Longer values are left to the table of runs. */
enum { MAX_LABEL = 400 };

/* The least ratio of the values that can earn a logarithmic axis. */
#define MIN_RATIO 20.0

const struct study_run *
study_axis_run(const struct study_axis *axis, size_t curve, size_t index)
{
  const struct study_results *study = axis->study;
  size_t stride = 1;
  for (size_t key = study->key_count; key-- && key > axis->key;)
    stride *= study->value_counts[key];
  return study->runs + (curve / stride * axis->length + index) * stride + curve % stride;
}

/* NaN unless the text is a number, alone or with a unit. */
static double
read_value(const char *text, const struct unit **unit)
{
  double number = NAN;
  return quantity_scan(text, &number, unit) ? number : NAN;
}

double
study_axis_value(const struct study_axis *axis, size_t index)
{
  const struct unit *own = NULL;
  const struct unit *shown = axis->unit;
  const double number = read_value(study_axis_run(axis, 0, index)->values[axis->key], &own);
  if (own == shown)
    return number;
  /* A number alone is in SI, but for an angle. */
  if (own && shown ? own->dimension != shown->dimension
                   : (own ? own : shown)->dimension == DIMENSION_ANGLE)
    return NAN;
  const double si = own ? unit_to_si(own, number) : number;
  return shown ? si / shown->factor - shown->offset : si;
}

/* Of the scales, the one that spreads the values more evenly: 1, 10, 100 but not 1, 50, 100. */
static double
find_log_floor(const struct study_axis *axis)
{
  struct range sizes = EMPTY_RANGE;
  for (size_t i = 0; i < axis->length; i++)
    if (fabs(study_axis_value(axis, i)) > 1e-90)
      range_include(&sizes, fabs(study_axis_value(axis, i)));
  if (range_is_empty(sizes) || sizes.high < MIN_RATIO * sizes.low)
    return 0.0;
  double linear = 0.0; /* the sums of the places' distances from the middle */
  double logarithmic = 0.0;
  for (size_t i = 0; i < axis->length; i++) {
    const double size = fabs(study_axis_value(axis, i));
    if (size >= sizes.low) {
      linear += (size - sizes.low) / (sizes.high - sizes.low) - 0.5;
      logarithmic += log(size / sizes.low) / log(sizes.high / sizes.low) - 0.5;
    }
  }
  return fabs(logarithmic) < fabs(linear) ? sizes.low : 0.0;
}

struct study_axis
study_axis_of(const struct study_results *study)
{
  struct study_axis best = {study, SIZE_MAX, 1, .curves = study->run_count};
  for (size_t key = 0; key < study->key_count; key++) {
    const size_t length = study->value_counts[key];
    struct study_axis axis = {study, key, length, study->run_count / length, .range = EMPTY_RANGE};
    const char *first = study->runs->values[key];
    (void)read_value(first, &axis.unit);
    bool is_numeric = length > best.length;
    for (size_t i = 0; is_numeric && i < length; i++) {
      is_numeric = is_drawable(study_axis_value(&axis, i));
      range_include(&axis.range, study_axis_value(&axis, i));
    }
    if (!is_numeric || range_is_point(axis.range))
      continue;
    const char *unit = axis.unit ? skip_white(number_scan(first, &(double){0.0})) : NULL;
    axis.measure = (struct measure){study->keys[key], unit};
    axis.log_floor = find_log_floor(&axis);
    best = axis;
  }
  return best;
}

static const char *
last_part(const char *key)
{
  const char *dot = strrchr(key, '.');
  return dot ? dot + 1 : key;
}

/* A key's last part is enough beside the table, unless another key shares it. */
static const char *
short_key(const struct study_results *study, size_t key)
{
  for (size_t other = 0; other < study->key_count; other++)
    if (other != key && strcmp(last_part(study->keys[other]), last_part(study->keys[key])) == 0)
      return study->keys[key];
  return last_part(study->keys[key]);
}

struct label
study_run_label(const struct study_results *study, const struct study_run *run, size_t left_out)
{
  struct label name = {""};
  for (size_t key = 0; key < study->key_count; key++)
    if (key != left_out)
      name = label_format("%s%s%s = %s", name.text, *name.text ? ", " : "", short_key(study, key),
                          run->values[key]);
  return strlen(name.text) > MAX_LABEL ? label_format("as in %s", run->folder) : name;
}
