/* Fails allocation number N of a job, alone or with all after it, in a process of its own.
 *
 * HOW is "every", for every N in both ways, or a number of callers: then one allocation, drawn with
 * a fixed seed, stands for all that come by way of the same callers.
 *
 * Some functions of other libraries do not survive a failure. Their allocations are spared, and
 * must instead fit into room that molrad has just seen to be there. */
#define _GNU_SOURCE /* NOLINT: for dladdr */
#include <dlfcn.h>
#include <execinfo.h>
#include <link.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/wait.h>
#include <unistd.h>

#include "allocator.h"
#include "base/constants.h"
#include "base/fingerprint.h"
#include "base/machine.h"
#include "host.h"

enum { MAX_ALLOCATIONS = 1 << 17, MAX_FRAMES = 24, ROUTES = 1 << 17 };
enum { PATIENCE = 60 /* s */ };

struct allocation {
  void *frames[MAX_FRAMES];
  size_t first, depth; /* the frames before `first` are the allocator's */
  bool is_molrads;
};

/* With `survives_one`, only a second failure ends the process. */
static struct frail_function {
  const char *name;
  bool survives_one, unguarded;
  uintptr_t start, size;
} frail_functions[] = {
    {.name = "mupCreate"},
    {.name = "_ZN2mu11ParserErroraSERKS0_"},
    {.name = "mupDefineVar", .survives_one = true},
    {.name = "mupDefineConst", .survives_one = true},
    {.name = "mupDefineFun1", .survives_one = true},
    {.name = "mupDefineFun3", .survives_one = true},
    {.name = "mupSetExpr", .survives_one = true},
    {.name = "mupEval", .survives_one = true},
    {.name = "SUNContext_Create"},
    {.name = "N_VNewEmpty"},
    {.name = "SUNLinSolNewEmpty"},
    {.name = "SUNNonlinSolNewEmpty"},
    {.name = "SUNNonlinSol_Newton"},
    {.name = "SUNLinSolInitialize_SPGMR"},
    {.name = "KINInit"},
    {.name = "KINSol"},
    {.name = "SUNLogger_SetWarningFilename"},
    {.name = "SUNLinSol_SPGMR"},
    {.name = "CVodeSetLinearSolver"},
    {.name = "N_VNewEmpty_Serial"},
    {.name = "KINCreate"}, /* these two print */
    {.name = "CVodeCreate"},
    {.name = "GOMP_parallel", .unguarded = true},
    {.name = "__kmpc_fork_call", .unguarded = true},
    {.name = "__kmpc_for_static_init_8u", .unguarded = true},
};

/* The allocations that share their callers. */
struct route {
  uint64_t print;
  const struct job *job; /* the first to take it */
  size_t count, drawn;
};

static struct allocation *allocations;
static size_t allocation_count, unchecked_count;
static struct route routes[ROUTES];
static struct {
  size_t first, last, next;
} refused;

/* addr2line -fpe fault-host turns the offsets into lines. */
static void
print_callers(const struct allocation *allocation)
{
  for (size_t i = allocation->first; i < allocation->depth; i++) {
    Dl_info info;
    if (!dladdr(allocation->frames[i], &info))
      continue;
    if (info.dli_sname)
      printf(" %s", info.dli_sname);
    else if (strstr(info.dli_fname, "fault-host"))
      printf(" %#tx", (char *)allocation->frames[i] - (char *)info.dli_fbase - 1);
  }
  printf("\n");
}

static void
find_frail_functions(void)
{
  for (size_t i = 0; i < COUNT_OF(frail_functions); i++) {
    void *start = dlsym(RTLD_DEFAULT, frail_functions[i].name);
    Dl_info info;
    void *symbol = NULL;
    if (start && dladdr1(start, &info, &symbol, RTLD_DL_SYMENT) && symbol) {
      frail_functions[i].start = (uintptr_t)start;
      frail_functions[i].size = ((const ElfW(Sym) *)symbol)->st_size;
    }
  }
}

static bool
is_in_program(const void *address)
{
  extern const char start[] __asm__("__executable_start");
  extern const char end[] __asm__("__etext");
  return (uintptr_t)address >= (uintptr_t)start && (uintptr_t)address < (uintptr_t)end;
}

static void
trace(struct allocation *allocation, const void *caller)
{
  allocation->depth = (size_t)backtrace(allocation->frames, MAX_FRAMES);
  allocation->first = 3;
  for (size_t i = allocation->depth; i--;)
    allocation->first = allocation->frames[i] == caller ? i : allocation->first;
  allocation->is_molrads = !caller || is_in_program(caller);
}

/* The innermost between the allocation and molrad, or NULL. */
static const struct frail_function *
frail_function_of(const struct allocation *allocation)
{
  for (size_t i = allocation->first; i < allocation->depth && !is_in_program(allocation->frames[i]);
       i++)
    for (size_t k = 0; k < COUNT_OF(frail_functions); k++)
      if ((uintptr_t)allocation->frames[i] - frail_functions[k].start - 1 < frail_functions[k].size)
        return &frail_functions[k];
  return NULL;
}

static bool
record(size_t size, const void *caller)
{
  static size_t known_room; /* the most that was held since molrad's latest allocation */
  if (allocation_count == MAX_ALLOCATIONS)
    abort();
  struct allocation *allocation = &allocations[allocation_count++];
  trace(allocation, caller);
  const struct frail_function *frail = frail_function_of(allocation);
  if (frail && !frail->unguarded && bytes_held() + size > known_room) {
    printf("no room was checked | %s |", frail->name);
    print_callers(allocation);
    unchecked_count++;
  }
  known_room = size_max(allocation->is_molrads ? 0 : known_room, bytes_held() + size);
  return false;
}

static bool
refuse_some(size_t size, const void *caller)
{
  (void)size;
  const size_t number = refused.next++;
  if (number <= refused.first || number > refused.last)
    return number == refused.first;
  struct allocation allocation;
  trace(&allocation, caller);
  return !frail_function_of(&allocation);
}

static const char *
judge(const struct job *job, const struct answer *expected, struct answer *answer)
{
  const long held = resources_held();
  allocator_ask(refuse_some);
  *answer = job_run(job);
  allocator_relent();
  if (resources_held() > held)
    return "a leak";
  const bool failed = answer->error.status != MOLRAD_OK;
  if (failed &&
      (answer->error.status != MOLRAD_ESYSTEM || !strstr(answer->error.message, "memory")))
    return "the wrong error";
  const uint64_t files = folder_print(job->folder, answer->finished);
  if (!answer->finished) /* a study's table may tell of the failure */
    return !failed ? "no error" : files && !strstr(job->name, "study:") ? "files are left" : NULL;
  if (answer->stopped_early && !expected->stopped_early)
    return NULL; /* the best solve so far stands */
  return (failed && expected->total != 0.0 ? fabs(answer->total / expected->total - 1.0) < 1e-4
                                           : answer->print + files == expected->print)
             ? NULL
             : "a wrong result";
}

static void
idle(void *context, size_t part)
{
  (void)context, (void)part;
}

static bool
survives(const struct job *job, const struct answer *expected, size_t number, bool lasting)
{
  folder_remove(job->folder);
  const pid_t child = fork();
  if (child == 0) {
    struct answer answer;
    refused.first = number;
    refused.last = lasting ? SIZE_MAX : number;
    alarm(PATIENCE);
    in_parallel(threads_by_default(), idle,
                NULL); /* LLVM's OpenMP sets itself up anew after a fork */
    const char *fault = judge(job, expected, &answer);
    if (fault)
      printf("%s (%s)", fault, answer.error.message);
    _exit(fault != NULL);
  }
  int status = 0;
  if (child < 0 || waitpid(child, &status, 0) != child)
    abort();
  if (status == 0)
    return true;
  printf("%s | %s, allocation %zu%s |", WIFSIGNALED(status) ? strsignal(WTERMSIG(status)) : "",
         job->name, number, lasting ? " and on" : "");
  print_callers(&allocations[number]);
  return false;
}

static struct route *
route_of(const struct allocation *allocation, size_t callers)
{
  const size_t depth = size_min(allocation->depth - allocation->first, callers);
  const uint64_t print =
      fingerprint_add(0, allocation->frames + allocation->first, depth * sizeof(void *));
  size_t slot = print % ROUTES;
  while (routes[slot].job && routes[slot].print != print)
    slot = (slot + 1) % ROUTES;
  routes[slot].print = print;
  return &routes[slot];
}

static size_t
draw(size_t count)
{
  static uint64_t state = 1;
  state = state * 6364136223846793005U + 1442695040888963407U; /* Knuth's MMIX */
  return (state >> 33U) % count;
}

static size_t
try_job(const struct job *job, size_t callers)
{
  const struct answer expected = job_expect(job); /* and the libraries set themselves up */
  folder_remove(job->folder);
  allocation_count = 0;
  allocator_ask(record);
  (void)job_run(job);
  allocator_relent();
  for (size_t i = 0; callers && i < allocation_count; i++) {
    struct route *route = route_of(&allocations[i], callers);
    if (!route->job)
      route->job = job;
    if (draw(++route->count) == 0)
      route->drawn = i;
  }
  size_t trials = 0;
  size_t faults = 0;
  for (size_t i = 0; i < allocation_count; i++) {
    const struct route *route = callers ? route_of(&allocations[i], callers) : NULL;
    const struct frail_function *frail = frail_function_of(&allocations[i]);
    if ((route && (route->job != job || route->drawn != i)) || (frail && !frail->survives_one))
      continue;
    trials++;
    faults += !survives(job, &expected, i, false) ||
              ((!route || draw(8) == 0) && !survives(job, &expected, i, true));
  }
  printf("%s: failed %zu of %zu allocations\n", job->name, trials, allocation_count);
  return faults;
}

size_t
try_memory(const char *how, struct job *jobs, size_t count)
{
  if (!allocator_is_ours) {
    printf("skipped: this build cannot replace malloc\n");
    return 0;
  }
  if (!(allocations = calloc(MAX_ALLOCATIONS, sizeof *allocations)))
    abort();
  find_frail_functions();
  trace(allocations, NULL); /* the first backtrace loads a library */
  size_t faults = 0;
  for (size_t i = 0; i < count; i++)
    faults += try_job(&jobs[i], strtoul(how, NULL, 10));
  free(allocations);
  return faults + unchecked_count;
}
