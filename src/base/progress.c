#include "base/progress.h"

#include "base/constants.h"
#include "base/machine.h"

#define REPORT_INTERVAL 0.05 /* s */
#define NEARLY_DONE 0.95     /* the largest fraction reported for an unfinished part */

static int
forward_report(void *context, double fraction)
{
  const struct progress_span *span = context;
  return span->outer.callback(span->outer.context, span->from + fraction * (span->to - span->from));
}

struct observer
span_observer(struct progress_span *span)
{
  return (struct observer){span->outer.callback ? forward_report : NULL, span, span->outer.ranks};
}

static void
report(struct progress *progress, double fraction)
{
  progress->reported = real_max(progress->reported, fraction);
  if (progress->observer.callback(progress->observer.context, progress->reported))
    atomic_store(progress->in_step ? &progress->is_told_to_stop : &progress->cancelled, true);
}

static double
estimate(const struct progress *progress)
{
  const size_t done = atomic_load(&progress->parts_done);
  if (!progress->parts)
    return 0.0;
  const double by_work =
      (double)atomic_load(&progress->work_done) / real_max(progress->work_per_part, 1.0);
  const double under_way =
      NEARLY_DONE * (double)size_min(progress->parts_at_once, progress->parts - done);
  return clamp(by_work, (double)done, (double)done + under_way) / (double)progress->parts;
}

bool
progress_advance(struct progress *progress, size_t work)
{
  if (!progress || !progress->observer.callback)
    return !progress || !atomic_load(&progress->cancelled);
  atomic_fetch_add_explicit(&progress->work_done, work, memory_order_relaxed);
  if (!atomic_exchange(&progress->reporting, true)) {
    const double now = wall_clock();
    if (now >= progress->next_time && !atomic_load(&progress->cancelled) &&
        !atomic_load(&progress->is_told_to_stop)) {
      progress->next_time = now + REPORT_INTERVAL;
      report(progress, estimate(progress));
    }
    atomic_store(&progress->reporting, false);
  }
  return !atomic_load(&progress->cancelled);
}

void
progress_agree(struct progress *progress)
{
  if (ranks_any(progress->in_step, atomic_load(&progress->is_told_to_stop)) ||
      ranks_have_failed(progress->in_step))
    atomic_store(&progress->cancelled, true);
}

void
progress_finish_part(struct progress *progress)
{
  atomic_fetch_add(&progress->parts_done, 1);
}

bool
progress_check(struct progress *progress, molrad_error *error)
{
  return progress_advance(progress, 0) || fail(error, MOLRAD_ECANCELLED, "cancelled");
}

bool
progress_complete(struct progress *progress, molrad_error *error)
{
  if (progress->observer.callback && !atomic_load(&progress->cancelled))
    report(progress, 1.0);
  return !atomic_load(&progress->cancelled) || progress_check(progress, error);
}

static int
ask_whole(void *progress, double fraction)
{
  (void)fraction;
  return !progress_advance(progress, 0);
}

struct observer
part_observer(struct progress *progress)
{
  return (struct observer){ask_whole, progress, progress->observer.ranks};
}
