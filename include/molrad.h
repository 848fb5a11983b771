/* molrad: thermal radiation in combustion gases.
 * SPDX-License-Identifier: GPL-3.0-or-later
 *
 * Describe a problem in a molrad_case, solve it, and read the molrad_result. Keys and the names of
 * results are those of the case file and of summary.json. All numbers are SI.
 *
 * The library never prints or exits, keeps no state outside its handles, and ignores the locale.
 * Different threads may use different handles, or share one through functions that take it const.
 */
#ifndef MOLRAD_H
#define MOLRAD_H

#include <stddef.h>

#ifdef __cplusplus
extern "C" {
#endif

#ifdef __GNUC__
#define MOLRAD_API __attribute__((visibility("default")))
#else
#define MOLRAD_API
#endif

/* But for the last, the values are also the exit statuses of the command. */
typedef enum {
  MOLRAD_OK = 0,
  MOLRAD_ESYSTEM = 1,      /* out of memory, or a file could not be written */
  MOLRAD_EINPUT = 2,       /* the case or an argument is wrong */
  MOLRAD_ECONVERGENCE = 3, /* the solve stopped short of its tolerance or accuracy */
  MOLRAD_ECANCELLED = 4    /* the progress callback asked to stop */
} molrad_status;

#define MOLRAD_MESSAGE_SIZE 1024

/* Why a call failed. Wherever a function takes one, NULL is allowed. */
typedef struct {
  molrad_status status;
  char message[MOLRAD_MESSAGE_SIZE]; /* UTF-8, without a final line end */
} molrad_error;

typedef struct molrad_case molrad_case;
typedef struct molrad_result molrad_result;
typedef struct molrad_study molrad_study;
typedef struct molrad_gas molrad_gas;

typedef enum { MOLRAD_TEXT, MOLRAD_JSON } molrad_format;

/* Told about twenty times a second how much of a job is done, as an estimate that rises from 0
 * to 1. Returning anything but 0 cancels the job. It is called from any of the job's threads, but
 * never from two at once. */
typedef int (*molrad_progress)(void *context, double fraction);

/* The library's version, such as "0.1.0". */
MOLRAD_API const char *molrad_version(void);

/* A case without any key, or NULL if memory ran out. Destroying NULL does nothing. */
MOLRAD_API molrad_case *molrad_case_create(void);
MOLRAD_API void molrad_case_destroy(molrad_case *problem);

/* Replaces the case by a YAML or JSON file, or by such text, which messages call `name`. These and
 * molrad_case_set check only the syntax, and leave the case as it was when they fail. Keys and
 * values are checked by molrad_solve, so they may be set in any order. */
MOLRAD_API molrad_status molrad_case_load(molrad_case *problem, const char *path,
                                          molrad_error *error);
MOLRAD_API molrad_status molrad_case_parse(molrad_case *problem, const char *text, const char *name,
                                           molrad_error *error);

/* Replaces one key, such as "geometry.points", by a YAML value, such as "[25, 81]". The value
 * "null" removes the key. */
MOLRAD_API molrad_status molrad_case_set(molrad_case *problem, const char *key, const char *value,
                                         molrad_error *error);

/* For the case's solves and studies; NULL for none. */
MOLRAD_API void molrad_case_set_progress(molrad_case *problem, molrad_progress callback,
                                         void *context);

/* Shares the case's solves and studies among the ranks of an MPI communicator, given as its Fortran
 * handle: MPI_Comm_c2f(comm) in C. Every rank must then make those calls, with the same case, and
 * gets the whole result and the same status; if one fails or cancels, all do. Of a study, rank 0
 * writes the files. The host initialises MPI, with MPI_THREAD_FUNNELED or more. MPI_COMM_SELF ends
 * the sharing. It fails if molrad was built without MPI. */
MOLRAD_API molrad_status molrad_case_set_communicator(molrad_case *problem, int communicator,
                                                      molrad_error *error);

/* Solves the case. With MOLRAD_OK, and with MOLRAD_ECONVERGENCE, *result is a new result that the
 * caller destroys; otherwise it is NULL. A result does not depend on its case. */
MOLRAD_API molrad_status molrad_solve(const molrad_case *problem, molrad_result **result,
                                      molrad_error *error);
MOLRAD_API void molrad_result_destroy(molrad_result *result);

/* Like molrad_solve with the key solver.accuracy, such as 0.01: refines until every probe and every
 * wall's net power is that accurate. MOLRAD_ECONVERGENCE comes with the best result reached. */
MOLRAD_API molrad_status molrad_solve_to_accuracy(const molrad_case *problem, double accuracy,
                                                  molrad_result **result, molrad_error *error);

/* Like molrad_solve, and then checks the probes by rays, as the keys of `check` say. The summary
 * gains numbers such as "probes.centre.check.div_q.deviation". */
MOLRAD_API molrad_status molrad_check(const molrad_case *problem, molrad_result **result,
                                      molrad_error *error);

/* The summary for people, and as JSON. Like all pointers below, they belong to the result. */
MOLRAD_API const char *molrad_result_text(const molrad_result *result);
MOLRAD_API const char *molrad_result_json(const molrad_result *result);

/* One number of the summary by its dotted name, such as "walls.side.net_power". "converged" reads
 * as 1 or 0. */
MOLRAD_API molrad_status molrad_result_number(const molrad_result *result, const char *name,
                                              double *value, molrad_error *error);

/* Warning number `index`, from 0, or NULL past the last one. */
MOLRAD_API const char *molrad_result_warning(const molrad_result *result, size_t index);

/* A column of field.csv, such as "div_q": a value for each grid point, with the first coordinate
 * running fastest, or for each of a mesh's vertices in the gas, in its file's order. */
MOLRAD_API molrad_status molrad_result_field(const molrad_result *result, const char *name,
                                             const double **values, size_t *count,
                                             molrad_error *error);

/* A numeric column of walls.csv, such as "net_flux": a value for each wall face. */
MOLRAD_API molrad_status molrad_result_wall_field(const molrad_result *result, const char *name,
                                                  const double **values, size_t *count,
                                                  molrad_error *error);

/* The name of the wall that a face lies on, or NULL past the last face. */
MOLRAD_API const char *molrad_result_wall_of_face(const molrad_result *result, size_t face);

/* Writes the result's files into `folder`, creating it if need be. Files already there are
 * replaced only once all the new ones are complete. */
MOLRAD_API molrad_status molrad_result_write(const molrad_result *result, const char *folder,
                                             molrad_error *error);

/* For molrad_result_write; NULL for none. A cancelled write leaves no new file. */
MOLRAD_API void molrad_result_set_progress(molrad_result *result, molrad_progress callback,
                                           void *context);

/* Gives a key several values for a study: the inside of a YAML list, such as "S4, S6, S8". Loading
 * a case forgets them, and molrad_solve ignores them. */
MOLRAD_API molrad_status molrad_case_vary(molrad_case *problem, const char *key, const char *values,
                                          molrad_error *error);

/* Solves every combination of the varied keys, in parallel, and writes their files unless `folder`
 * is NULL. If runs fail, the rest go on, and the status is that of the first to fail. *study is
 * NULL only if the study as a whole failed. */
MOLRAD_API molrad_status molrad_study_run(const molrad_case *problem, const char *folder,
                                          molrad_study **study, molrad_error *error);
MOLRAD_API void molrad_study_destroy(molrad_study *study);

/* The table of runs for people, and as JSON. They and the results belong to the study. */
MOLRAD_API const char *molrad_study_text(const molrad_study *study);
MOLRAD_API const char *molrad_study_json(const molrad_study *study);

/* Runs count from 0, the last varied key changing fastest. One that failed may have no result. */
MOLRAD_API size_t molrad_study_run_count(const molrad_study *study);
MOLRAD_API const molrad_result *molrad_study_result(const molrad_study *study, size_t run);

/* The radiative properties of one uniform state. Of the case, it takes the keys of `medium` and
 * `gas`, and geometry.length as the length of the path. On failure *gas is NULL. */
MOLRAD_API molrad_status molrad_gas_create(const molrad_case *state, molrad_gas **gas,
                                           molrad_error *error);
MOLRAD_API void molrad_gas_destroy(molrad_gas *gas);

/* The path's total emissivity, and the Planck-mean absorption coefficient in 1/m. */
MOLRAD_API double molrad_gas_emissivity(const molrad_gas *gas);
MOLRAD_API double molrad_gas_planck_mean(const molrad_gas *gas);

/* Returns the number of gray gases, and points to their absorption coefficients in 1/m and to their
 * weights, which sum to 1. The arrays belong to the gas; pass NULL for one that is not wanted. */
MOLRAD_API size_t molrad_gas_gray_gases(const molrad_gas *gas, const double **absorption,
                                        const double **weights);

/* Warning number `index`, from 0, or NULL past the last one. */
MOLRAD_API const char *molrad_gas_warning(const molrad_gas *gas, size_t index);

/* The same by every model, side by side, or by gas.model alone if that is set. The caller passes
 * *text to molrad_text_destroy. */
MOLRAD_API molrad_status molrad_describe_gas(const molrad_case *state, molrad_format format,
                                             char **text, molrad_error *error);

/* A description of every key, and a commented case of the given shape to start from. The caller
 * passes *text to molrad_text_destroy. */
MOLRAD_API molrad_status molrad_describe_keys(char **text, molrad_error *error);
MOLRAD_API molrad_status molrad_example_case(const char *shape, char **text, molrad_error *error);
MOLRAD_API void molrad_text_destroy(char *text);

#ifdef __cplusplus
}
#endif

#endif
