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

/* Of this header. Later releases keep every function, key and output name of earlier ones. */
#define MOLRAD_VERSION_MAJOR 0
#define MOLRAD_VERSION_MINOR 2
#define MOLRAD_VERSION_PATCH 0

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
typedef struct molrad_solver molrad_solver;
typedef struct molrad_study molrad_study;
typedef struct molrad_gas molrad_gas;

typedef enum { MOLRAD_TEXT, MOLRAD_JSON } molrad_format;

/* Told about twenty times a second how much of a job is done, as an estimate that rises from 0
 * to 1. Returning anything but 0 cancels the job. It is called from any of the job's threads, but
 * never from two at once, and in the locale of the thread that started the job. */
typedef int (*molrad_progress)(void *context, double fraction);

/* Told a line of text, in the same thread and locale as the job's caller. */
typedef void (*molrad_log)(void *context, const char *line);

/* The library's version, such as "0.2.0". */
MOLRAD_API const char *molrad_version(void);

/* A case without any key, or NULL if memory ran out. Destroying NULL does nothing. */
MOLRAD_API molrad_case *molrad_case_create(void);
MOLRAD_API void molrad_case_destroy(molrad_case *problem);

/* Replaces the case by a YAML or JSON file, or by such text, which messages call `name`. These and
 * molrad_case_set check only the syntax, and leave the case as it was when they fail. Keys and
 * values are checked by molrad_solve, so they may be set in any order. The path may also be the
 * folder or the .foam file of an OpenFOAM case, which is read at each solve. */
MOLRAD_API molrad_status molrad_case_load(molrad_case *problem, const char *path,
                                          molrad_error *error);
MOLRAD_API molrad_status molrad_case_parse(molrad_case *problem, const char *text, const char *name,
                                           molrad_error *error);

/* Replaces one key, such as "geometry.points", by a YAML value, such as "[25, 81]". The value
 * "null" removes the key. */
MOLRAD_API molrad_status molrad_case_set(molrad_case *problem, const char *key, const char *value,
                                         molrad_error *error);

/* Whether the host counts from 0, as it does unless this is called, or from 1. That holds for the
 * corners given below, and for the cells, vertices and faces that messages name. Loading a case
 * keeps it. */
MOLRAD_API molrad_status molrad_case_set_index_base(molrad_case *problem, int base,
                                                    molrad_error *error);

/* Replaces `geometry` by a "slab", "cylinder" or "box" with these grid points, which rise from 0.
 * The coordinates are x; r and z; x, y and perhaps z. Pass NULL and 0 for those past the last.
 * This and the next six copy their arrays, and leave the case as it was when they fail. */
MOLRAD_API molrad_status molrad_case_set_grid(molrad_case *problem, const char *shape,
                                              const double *first, size_t first_count,
                                              const double *second, size_t second_count,
                                              const double *third, size_t third_count,
                                              molrad_error *error);

/* Replaces `geometry`, but for its `unit` and `axis`, by a mesh that has these vertices and no cell
 * yet. `dimensions` is 2 or 3, and each vertex has that many coordinates in a row: x, y, z. */
MOLRAD_API molrad_status molrad_case_set_vertices(molrad_case *problem, const double *coordinates,
                                                  size_t dimensions, size_t count,
                                                  molrad_error *error);

/* Adds `count` cells of one kind to that mesh, each as `corners_each` vertices in a row:
 *
 *   in a plane  3 triangle, 4 quadrilateral   round the cell
 *   in a solid  4 tetrahedron, 5 pyramid      round the base, then the tip
 *               6 prism, 8 hexahedron         round the base, then the vertex above each of those
 *
 * A base turns anticlockwise seen from above, as in CGNS and Gmsh; the other way is mended with a
 * warning. Calls are cheap, so a mixed mesh can be added cell by cell, in the host's own order. */
MOLRAD_API molrad_status molrad_case_add_cells(molrad_case *problem, const int *corners,
                                               size_t corners_each, size_t count,
                                               molrad_error *error);

/* Adds boundary faces to the wall of this name, in the same way: 2 vertices each in a plane, and
 * else 3 or 4, round the face in either sense. Faces left out make up the wall "boundary",
 * with a warning if others were added and the case does not name that wall. */
MOLRAD_API molrad_status molrad_case_add_faces(molrad_case *problem, const char *wall,
                                               const int *corners, size_t corners_each,
                                               size_t count, molrad_error *error);

/* Instead of those two: gives the mesh all its cells, of any shape, by their `count` faces. Face i
 * has corner_counts[i] vertices, which follow those of the face before in `corners` and run round
 * it in either sense; in a plane it has 2. It lies between the cells owner[i] and neighbour[i]. A
 * face is on the boundary if it is past `neighbour_count`, as in OpenFOAM, or if its neighbour is
 * below the index base, as in Fluent. A cell can have up to 256 vertices. A solver's cells keep
 * these numbers, and its faces are the boundary faces in this order. */
MOLRAD_API molrad_status molrad_case_set_faces(molrad_case *problem, const int *corner_counts,
                                               const int *corners, const int *owner, size_t count,
                                               const int *neighbour, size_t neighbour_count,
                                               molrad_error *error);

/* These two put boundary faces of such a mesh on the wall of this name: those in a list, or `count`
 * in a row. A face's number is its place among all faces, counted from the index base. */
MOLRAD_API molrad_status molrad_case_name_faces(molrad_case *problem, const char *wall,
                                                const int *faces, size_t count,
                                                molrad_error *error);
MOLRAD_API molrad_status molrad_case_name_face_range(molrad_case *problem, const char *wall,
                                                     int first, size_t count, molrad_error *error);

/* These two make such a mesh one rank's part of a larger one, for a molrad_solver with a
 * communicator. The listed boundary faces are shared with `rank`, which counts from 0 and must list
 * the same faces in the same order. Further calls for that rank append. The faces of a periodic
 * side are named instead, wherever their partners are. A `count` of 0 only marks the mesh as a
 * part. */
MOLRAD_API molrad_status molrad_case_share_faces(molrad_case *problem, int rank, const int *faces,
                                                 size_t count, molrad_error *error);
MOLRAD_API molrad_status molrad_case_share_face_range(molrad_case *problem, int rank, int first,
                                                      size_t count, molrad_error *error);

/* For the case's solves, solvers and studies; NULL for none. */
MOLRAD_API void molrad_case_set_progress(molrad_case *problem, molrad_progress callback,
                                         void *context);

/* Is told of each step while the case is refined to solver.accuracy; NULL for none. */
MOLRAD_API void molrad_case_set_log(molrad_case *problem, molrad_log callback, void *context);

/* Shares the case's solves and studies among the ranks of an MPI communicator, given as its Fortran
 * handle: MPI_Comm_c2f(comm) in C. Every rank must then make those calls, with the same case, and
 * gets the whole result and the same status; if one fails or cancels, all do. Of a study, rank 0
 * writes the files. The host initialises MPI, with MPI_THREAD_FUNNELED or more. MPI_COMM_SELF ends
 * the sharing. It fails if molrad was built without MPI, or with another MPI than the host's. */
MOLRAD_API molrad_status molrad_case_set_communicator(molrad_case *problem, int communicator,
                                                      molrad_error *error);

/* Unless `enabled` is 0, only rank 0 of that communicator gets a result from molrad_solve and
 * molrad_check; the others get NULL and the same status. A large mesh is then read by rank 0 alone
 * and partitioned, as solver.decompose says, so that the others hold only their parts. */
MOLRAD_API void molrad_case_use_workers(molrad_case *problem, int enabled);

/* Solves the case. With MOLRAD_OK, and with MOLRAD_ECONVERGENCE, *result is a new result that the
 * caller destroys; otherwise it is NULL. A result does not depend on its case. */
MOLRAD_API molrad_status molrad_solve(const molrad_case *problem, molrad_result **result,
                                      molrad_error *error);
MOLRAD_API void molrad_result_destroy(molrad_result *result);

/* Like molrad_solve with the key solver.accuracy, such as 0.01: refines until every probe and every
 * wall's net power is that accurate. MOLRAD_ECONVERGENCE comes with the best result reached. So
 * does cancelling after the first solve, unless ranks share it. */
MOLRAD_API molrad_status molrad_solve_to_accuracy(const molrad_case *problem, double accuracy,
                                                  molrad_result **result, molrad_error *error);

/* Like molrad_solve, and then checks the probes by rays, as the keys of `check` say. The summary
 * gains numbers such as "probes.centre.check.div_q.deviation". */
MOLRAD_API molrad_status molrad_check(const molrad_case *problem, molrad_result **result,
                                      molrad_error *error);

/* Like molrad_solve, and then finds the derivatives of the probes' values and the walls' powers by
 * each parameter. The summary gains numbers such as "sensitivity.probes.liner.net_flux.peak". The
 * gas's and the walls' tables gain the map of the result that the key sensitivity.map names. */
MOLRAD_API molrad_status molrad_sensitivity(const molrad_case *problem, molrad_result **result,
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

/* A column of a transient's history.csv, such as "time" or "probes.centre.temperature". */
MOLRAD_API molrad_status molrad_result_history(const molrad_result *result, const char *name,
                                               const double **values, size_t *count,
                                               molrad_error *error);

/* The name of the wall that a face lies on, or NULL past the last face. */
MOLRAD_API const char *molrad_result_wall_of_face(const molrad_result *result, size_t face);

/* These three read any table of the results, by the name of its CSV file: "field", "cells",
 * "walls", "history", "spectrum" or "cameras". The first gives the name of numeric column number
 * `index`, from 0, and the last the text that starts a row, such as its wall. Both give NULL past
 * the end, and if the result has no such table. */
MOLRAD_API const char *molrad_result_column_name(const molrad_result *result, const char *table,
                                                 size_t index);
MOLRAD_API molrad_status molrad_result_column(const molrad_result *result, const char *table,
                                              const char *name, const double **values,
                                              size_t *count, molrad_error *error);
MOLRAD_API const char *molrad_result_row_label(const molrad_result *result, const char *table,
                                               size_t row);

/* The report's main tables and plots, as HTML for the inside of another page, such as a notebook.
 * The caller passes *text to molrad_text_destroy. */
MOLRAD_API molrad_status molrad_result_html(const molrad_result *result, char **text,
                                            molrad_error *error);

/* Writes the result's files into `folder`, creating it if need be. Files already there are
 * replaced only once all the new ones are complete, and molrad's other results there are removed.
 * It fails with MOLRAD_EINPUT, and changes nothing, if it would replace a file that the case read,
 * that molrad did not write, or that was changed since. Such files are never removed. */
MOLRAD_API molrad_status molrad_result_write(const molrad_result *result, const char *folder,
                                             molrad_error *error);

/* Fails as molrad_result_write would for the case's results, so that a host can learn it before it
 * solves. It writes nothing, and with MPI only the rank that will write need call it. */
MOLRAD_API molrad_status molrad_case_check_folder(const molrad_case *problem, const char *folder,
                                                  molrad_error *error);

/* For molrad_result_write; NULL for none. A cancelled write leaves no new file. */
MOLRAD_API void molrad_result_set_progress(molrad_result *result, molrad_progress callback,
                                           void *context);

/* Where a solver's fields have their values, and in which order:
 *
 *             a grid                      a mesh from arrays or from a file
 *   cells     first coordinate fastest    as added; the file's cells that hold gas, in its order
 *   vertices  the same                    all, as set or as in the file
 *   faces     wall by wall, and on each   as added; the file's boundary elements that bound the
 *             the same                    gas, in its order. Then all other boundary faces
 *
 * A grid's walls go xmin, xmax, ymin, ymax, zmin, zmax, or side, bottom, top. Patches do not cut
 * these faces. A vertex outside the gas, and a face on the axis or within the gas, keep their
 * places: what is set there is ignored, and they read as 0. */
typedef enum { MOLRAD_CELLS = 0, MOLRAD_VERTICES = 1, MOLRAD_FACES = 2 } molrad_location;

/* A solver for a host that sets fields, solves, reads fields and repeats. It keeps the geometry,
 * sweep orders and buffers, and starts each solve from the last. The case may leave out
 * temperatures that the host will set. The solver takes its callback and communicator, and does
 * not depend on it afterwards. On failure *solver is NULL. */
MOLRAD_API molrad_status molrad_solver_create(const molrad_case *problem, molrad_solver **solver,
                                              molrad_error *error);
MOLRAD_API void molrad_solver_destroy(molrad_solver *solver);

MOLRAD_API size_t molrad_solver_count(const molrad_solver *solver, molrad_location location);

/* The wall or patch that has most of a face, which counts from 0 here. It is "" for a face on none,
 * and NULL past the last face. */
MOLRAD_API const char *molrad_solver_wall_of_face(const molrad_solver *solver, size_t face);

/* Copies a field, which replaces the case's for all later solves. After a failure the solver is as
 * it was.
 *
 *   cells, vertices  temperature, pressure, H2O, CO2, CO, CH4, soot, absorption, scattering,
 *                    asymmetry, temperature_rms, soot_temperature; Y_H2O, Y_CO2, Y_CO, Y_CH4,
 *                    Y_soot, molar_mass, density; the fields of the case's particles, such as
 *                    particles.ash.mass_loading and particles.ash.temperature
 *   cells            extra_emission
 *   faces            temperature, emissivity
 *
 * Names with Y_ are mass fractions, and each solve converts them. A species uses the mixture's
 * molar_mass in kg/mol, or without it counts the rest of the mass as N2. Y_soot needs the gas's
 * density in kg/m^3. Of H2O and Y_H2O, and so on, the one that was set last holds.
 *
 * extra_emission, in W/m^3, is emitted beside what the absorbers emit, with the spectrum of a gray
 * body at the cell's temperature. It is part of emission and div_q. A negative one may cancel the
 * emission of the field absorption, but no more.
 *
 * Values are ignored on walls that have no use for them: on symmetry planes and periodic
 * sides, an opening's emissivity, and a temperature that is a result. With energy.solve, the gas's
 * is the start. A window keeps the case's emissivity, as does a wall where that is a spectrum or a
 * formula in T.
 *
 * As in files, a mole or mass fraction up to 1e-3 outside 0 to 1, and soot down to -1e-9, are
 * clipped. The solves then warn of the negative ones. */
MOLRAD_API molrad_status molrad_solver_set(molrad_solver *solver, molrad_location location,
                                           const char *name, const double *values, size_t count,
                                           molrad_error *error);

/* With MOLRAD_OK, and with MOLRAD_ECONVERGENCE, there are results to read; otherwise there are none
 * until the next solve. Ranks that share the case all create and solve: with the same fields, or
 * each with those of its part of the mesh. */
MOLRAD_API molrad_status molrad_solver_solve(molrad_solver *solver, molrad_error *error);

/* Fills `values` with a field. Coordinates, volumes and areas need no solve; the rest are of the
 * last one.
 *
 *   cells, vertices  each coordinate, such as x or r; volume; temperature, div_q, div_q_slope,
 *                    emission, incident_radiation; the flux vector, such as q_x or q_r
 *   faces            each coordinate; area; temperature, incident_flux, net_flux, net_flux_slope,
 *                    total_flux
 *
 * Volume times div_q has the same sum over the cells as over the vertices: the summary's gas_loss.
 * A slope is the derivative by the temperature in that place, with the incident radiation and all
 * properties held: 16 kappa sigma T^3 in the gas, and -4 emissivity sigma T^3 on a wall. */
MOLRAD_API molrad_status molrad_solver_get(const molrad_solver *solver, molrad_location location,
                                           const char *name, double *values, size_t count,
                                           molrad_error *error);

/* The last solve's summary, warnings and files, or NULL. It belongs to the solver, and lasts until
 * the next solve. Its columns are in the order of its files, not in the host's. They are built when
 * first read. If memory runs out then, the functions with a status say so, and the texts are empty.
 */
MOLRAD_API const molrad_result *molrad_solver_result(const molrad_solver *solver);

/* Gives a key or a parameter several values for a study: the inside of a YAML list, such as
 * "S4, S6, S8", or a range, such as "900..1300:9". Loading
 * a case forgets them, and molrad_solve ignores them. */
MOLRAD_API molrad_status molrad_case_vary(molrad_case *problem, const char *key, const char *values,
                                          molrad_error *error);

/* Solves every combination of the varied keys, in parallel, and writes their files unless `folder`
 * is NULL. If runs fail, the rest go on, and the status is that of the first to fail. *study is
 * NULL only if the study as a whole failed. The rules of molrad_result_write hold for the folder,
 * and are checked before any run starts. */
MOLRAD_API molrad_status molrad_study_run(const molrad_case *problem, const char *folder,
                                          molrad_study **study, molrad_error *error);
MOLRAD_API void molrad_study_destroy(molrad_study *study);

/* The table of runs for people, and as JSON. They and the results belong to the study. */
MOLRAD_API const char *molrad_study_text(const molrad_study *study);
MOLRAD_API const char *molrad_study_json(const molrad_study *study);

/* As molrad_result_html, for a study. */
MOLRAD_API molrad_status molrad_study_html(const molrad_study *study, char **text,
                                           molrad_error *error);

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

/* A description of every key, and a commented case of the given shape to start from. `shape` may
 * also be the path of an OpenFOAM case. The caller passes *text to molrad_text_destroy. */
MOLRAD_API molrad_status molrad_describe_keys(char **text, molrad_error *error);
MOLRAD_API molrad_status molrad_example_case(const char *shape, char **text, molrad_error *error);
MOLRAD_API void molrad_text_destroy(char *text);

#ifdef __cplusplus
}
#endif

#endif
