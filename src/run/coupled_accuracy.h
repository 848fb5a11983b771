/* The error of a coupled solver. Its grid is the host's, so only the directions are refined. It is
 * measured at the first solve, and again when the radiation has changed much or grown old. */
#ifndef MOLRAD_RUN_COUPLED_ACCURACY_H
#define MOLRAD_RUN_COUPLED_ACCURACY_H

#include "run/coupled_solver.h"

/* Follows a solve whose radiation is in the run, and may repeat it with more directions. Fills in
 * the outcome's accuracy. */
bool coupled_follow_accuracy(molrad_solver *solver, molrad_result *outcome,
                             struct progress *progress, molrad_error *error);

#endif
