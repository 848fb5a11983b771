/* What the fuzzers share. They run in a folder of their own, which fuzz.py prepares. */
#ifndef MOLRAD_TESTS_FUZZ_HARNESS_H
#define MOLRAD_TESTS_FUZZ_HARNESS_H

#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>

#include "run/run.h"

/* libFuzzer's entry, which each fuzzer defines. */
int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

/* Ends the process, which libFuzzer reports as a finding, unless the claim holds. */
static inline void
insist(bool holds, const char *claim)
{
  if (holds)
    return;
  (void)fprintf(stderr, "It is not true that %s.\n", claim);
  abort();
}

void write_file(const char *path, const void *bytes, size_t size);

/* A failure must be the input's fault, and come with a message. */
void check_refusal(const molrad_error *error);

/* Takes a case as far as a solver would be given it, unless its grid is large, and checks what
 * comes of it. */
void try_tree(struct arena *arena, const struct node *root);
void try_case(const char *text);

#endif
