/* The progress bar, and Ctrl-C. */
#include <signal.h>
#include <stdio.h>
#include <time.h>
#include <unistd.h>

#include "cli/cli.h"

#define BAR_DELAY 1.0 /* s */
enum { BAR_WIDTH = 30 };

static volatile sig_atomic_t interruption;

static void
note_signal(int number)
{
  interruption = number;
}

static double
seconds_now(void)
{
  struct timespec now = {0};
  (void)clock_gettime(CLOCK_MONOTONIC, &now);
  return (double)now.tv_sec + 1e-9 * (double)now.tv_nsec;
}

/* The library stops at its next report and removes its unfinished files. A second signal kills. */
void
bar_start(struct bar *bar)
{
  *bar = (struct bar){.start = seconds_now(), .on_terminal = isatty(STDERR_FILENO)};
  static const int numbers[] = {SIGINT, SIGTERM, SIGHUP};
  for (size_t i = 0; i < sizeof numbers / sizeof *numbers; i++) {
    struct sigaction action = {0};
    if (sigaction(numbers[i], NULL, &action) != 0 || action.sa_handler == SIG_IGN)
      continue;
    action = (struct sigaction){.sa_handler = note_signal, .sa_flags = (int)SA_RESETHAND};
    (void)sigaction(numbers[i], &action, NULL);
  }
}

int
bar_update(void *context, double fraction)
{
  struct bar *bar = context;
  const double elapsed = seconds_now() - bar->start;
  const int filled = (int)(fraction * BAR_WIDTH);
  if (bar->on_terminal && elapsed > BAR_DELAY) {
    (void)fprintf(stderr, "\r[%.*s%*s] %3.0f %%  %.0f s", filled, "##############################",
                  BAR_WIDTH - filled, "", 100.0 * fraction, elapsed);
    bar->drawn = true;
  }
  return interruption;
}

/* A short run says nothing. */
void
bar_log(void *context, const char *line)
{
  struct bar *bar = context;
  const double elapsed = seconds_now() - bar->start;
  if (elapsed < BAR_DELAY)
    return;
  bar_clear(bar);
  bar->drawn = false;
  (void)fprintf(stderr, "molrad: after %.0f s, %s\n", elapsed, line);
}

bool
is_interrupted(void)
{
  return interruption != 0;
}

int
stop_if_interrupted(void *context, double fraction)
{
  (void)context, (void)fraction;
  return interruption;
}

void
bar_clear(const struct bar *bar)
{
  if (bar->drawn)
    (void)fputs("\r\033[K", stderr);
}

/* Exiting by the signal makes a calling shell stop its loop too. */
void
reraise_signal(void)
{
  if (interruption)
    (void)raise(interruption);
}
