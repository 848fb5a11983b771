/* Error messages and the help text. */
#include <getopt.h>
#include <stdarg.h>
#include <stdio.h>
#include <string.h>

#include "cli/cli.h"

molrad_status
report_error(const molrad_error *error)
{
  (void)fprintf(stderr, "molrad: %s\n", error->message);
  return error->status;
}

molrad_status
report_by_flag(const molrad_error *error, const struct key_flag *flags)
{
  for (; flags->flag; flags++) {
    char start[64];
    const size_t length = (size_t)snprintf(start, sizeof start, "--set %s:", flags->key);
    if (strncmp(error->message, start, length) == 0) {
      (void)fprintf(stderr, "molrad: --%s:%s\n", flags->flag, error->message + length);
      return error->status;
    }
  }
  return report_error(error);
}

molrad_status
report_no_memory(void)
{
  return report_error(&(molrad_error){MOLRAD_ESYSTEM, "out of memory"});
}

molrad_status
report_usage(const char *format, ...)
{
  va_list arguments;
  va_start(arguments, format);
  (void)fputs("molrad: ", stderr);
  (void)vfprintf(stderr, format, arguments);
  (void)fputs("; see molrad --help\n", stderr);
  va_end(arguments);
  return MOLRAD_EINPUT;
}

molrad_status
report_bad_option(int returned, char **arguments)
{
  const char *option = arguments[optind - 1];
  if (returned == ':')
    return report_usage("%s needs a value", option);
  if (optopt && strncmp(option, "--", 2) != 0)
    return report_usage("unknown option -%c", optopt);
  return report_usage("unknown option %s", option);
}

molrad_status
print_help(void)
{
  (void)fputs(
      "Usage: molrad COMMAND ...\n"
      "Thermal radiation in combustion gases: wall fluxes and the gas's radiative loss.\n"
      "\n"
      "  molrad run CASE     solve a case file or an OpenFOAM case's folder, and print a summary\n"
      "    -o, --output DIR    also write report.html, and CSV, VTU and JSON files there\n"
      "    --set KEY=VALUE     replace a key, as in --set 'geometry.points=[25,81]'\n"
      "    --json              print the summary as JSON\n"
      "    --accuracy 1%       refine until the probes and the walls' powers are that accurate\n"
      "    --samples N         find the intervals of uncertain inputs from N draws too\n"
      "    --time T            of an OpenFOAM case; by default the latest\n"
      "    --region R          of an OpenFOAM case with several fluids\n"
      "  molrad check CASE   the same, and then Monte Carlo at the probes\n"
      "    --reference-model M with another gas model, to show the spectral error too\n"
      "    --rays              by deterministic ray tracing; for black walls\n"
      "  molrad sensitivity CASE\n"
      "                      the same as run, and the results' derivatives by each parameter\n"
      "    --map RESULT        whose origin is mapped, as in --map probes.liner.net_flux\n"
      "  molrad study CASE --vary KEY=A,B,C ...\n"
      "                      the same for every combination of the values; takes run's options\n"
      "  molrad gas --temperature T --path L\n"
      "                      emissivity and Planck-mean absorption by every gas model\n"
      "    --H2O X, --CO2 X, --CO X, --CH4 X, --soot F, --pressure P,\n"
      "    --set KEY=VALUE, --json\n"
      "  molrad init SHAPE   print a commented case to start from: slab, cylinder, box or mesh\n"
      "                      or, given an OpenFOAM case's folder, one for that\n"
      "  molrad keys         describe every key of a case file\n"
      "  molrad --help, molrad --version\n"
      "\n"
      "Under mpirun, the ranks share the work of every command that solves.\n"
      "Exit status: 0 done, 2 bad input or usage, 3 not converged or accuracy not reached,\n"
      "1 anything else.\n",
      stdout);
  return MOLRAD_OK;
}
