/* From a case's tree to a problem and the options for solving it. */
#ifndef MOLRAD_IO_CASE_CASE_READER_H
#define MOLRAD_IO_CASE_CASE_READER_H

#include "io/case/field_files.h"
#include "problem/field_survey.h"
#include "rte/options.h"

/* A case that is parsed once, and may then be made into several problems. */
struct parsed_case {
  const struct node *root;
  struct settings settings;
  struct warnings warnings;
  struct field_survey *survey; /* of its fields, which the first of those problems makes */
};

/* What refinement sets in place of the case's own keys. Members that are 0 leave those alone. */
struct resolution {
  const struct method *method;
  struct grid_axis axes[MAX_AXES]; /* each for itself */
  double grid_scale;               /* times the usual cells, along the automatic axes that remain */
  bool fields_may_change;          /* as a host sets them, so the grid must suit any */
  const char *quadrature;
  size_t gray_gases, subdivisions;
  double tolerance;

  /* A similar case, whose grid and groups are kept so that the results differ smoothly; or NULL.
   * The members above must be those that it was solved with. */
  const struct job *like;
  const struct gas *like_gas;
  bool widens_groups; /* see struct gas_options */
};

enum check_method { CHECK_BY_MONTE_CARLO, CHECK_BY_RAYS };

/* By enum check_method; ends with NULL. */
extern const char *const check_method_names[];

/* For rays: radiometers and refinement use the first three, and a check all. */
struct check_options {
  double standard_error; /* relative */
  size_t max_paths;
  uint64_t seed;
  enum check_method method;
  struct origin method_origin;
  bool checks_walls;
  struct gas_settings gas; /* if check.model is given */
};

/* Its members point at each other, so it must not be moved. */
struct job {
  struct problem problem;
  struct solver_options options;
  struct check_options check;
  struct grid_axis axes[MAX_AXES]; /* of a grid, as they were chosen; see is_automatic */
  double grid_scale;
  bool estimates_error, finds_intervals;
  struct files files;
  const struct field_survey *survey;
};

/* The tree must outlive it. */
bool case_parse(struct arena *arena, const struct node *root, struct parsed_case *parsed,
                molrad_error *error);

/* The same for one of several cases that are alike. */
bool case_parse_like(struct arena *arena, const struct node *root, struct likeness likeness,
                     struct parsed_case *parsed, molrad_error *error);

/* Only builds the case's mesh, if it has one, for similar cases to share. */
bool case_build_mesh(struct arena *arena, const struct parsed_case *parsed, molrad_error *error);

/* The geometry and the record of the files outlast the job, in the warnings' arena. */
bool case_read_job(struct arena *arena, const struct parsed_case *parsed,
                   const struct resolution *resolution, struct job *job, struct warnings *warnings,
                   molrad_error *error);

/* The same job at another resolution. It shares the first's fields and walls, and so reads no file.
 */
bool case_vary_job(struct arena *arena, const struct job *first, const struct parsed_case *parsed,
                   const struct resolution *resolution, struct job *job, struct warnings *warnings,
                   molrad_error *error);

/* Reads the job's options again, for another resolution. */
bool case_read_options(struct arena *arena, const struct parsed_case *parsed,
                       const struct resolution *resolution, struct job *job, molrad_error *error);

/* Sets those options that solver_keys_read leaves as the case has them. */
void resolution_apply(const struct resolution *resolution, struct solver_options *options);

/* Completes the options for a check. */
bool case_read_check(const struct parsed_case *parsed, struct check_options *check,
                     molrad_error *error);

/* The key `title`, or else the name of the case's file. */
const char *case_title(const struct node *root);

#endif
