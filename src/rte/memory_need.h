/* Refuses a run that would not fit in memory, before its time is spent. */
#ifndef MOLRAD_RTE_MEMORY_NEED_H
#define MOLRAD_RTE_MEMORY_NEED_H

#include "rte/enclosure.h"
#include "rte/options.h"

/* What a method is about to take. */
struct memory_need {
  double bytes;
  size_t threads;     /* that will run at once */
  const char *remedy; /* one besides lowering the sizes, such as "set ... to sweep"; or NULL */
  double untouched;   /* more bytes, which are mapped but never used */
};

/* Bytes that would be left for what is optional; negative if the need cannot be met. */
double memory_to_spare(const struct solver_options *options, const struct enclosure *enclosure,
                       struct memory_need need);

/* Fails if that is negative, and says which settings to lower. */
bool memory_check(const struct solver_options *options, const struct enclosure *enclosure,
                  struct memory_need need, molrad_error *error);

/* Adds to a failed allocation's message which settings to lower. Returns false. */
bool memory_advise(const struct problem *problem, molrad_error *error);

/* Bytes of a solve's radiation, and of the results that are made of it. */
double radiation_bytes(const struct enclosure *enclosure);
double results_bytes(const struct enclosure *enclosure);

#endif
