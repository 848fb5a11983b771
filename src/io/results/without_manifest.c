#include "io/results/without_manifest.h"

#include <fnmatch.h>
#include <string.h>
#include <time.h>

#include "base/text_file.h"

/* s. One write, or a copy of its folder, dates all files within this of each other. */
#define MAX_WRITING_TIME 600.0

#define VTU_START "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n<VTKFile type=\"UnstructuredGrid\" "

/* A table has a shell pattern for its header; other files have three fixed parts. */
static const struct form {
  const char *header, *start, *middle, *end;
} forms[RESULT_FILES] = {
    [FIELD_CSV] = {.header = "[xr],*volume,temperature,div_q,emission,incident_radiation,*q_[xyz]"},
    [CELLS_CSV] = {.header = "[xr],*volume,temperature,div_q,emission,incident_radiation,*q_[xyz]"},
    [WALLS_CSV] = {.header = "wall,[xr],*area,temperature,incident_flux,net_flux,total_flux"},
    [SPECTRUM_CSV] =
        {.header = "probe,wavenumber_low_per_cm,wavenumber_high_per_cm,incident_flux,net_flux,"
                   "incident_flux_per_wavenumber"},
    [CAMERAS_CSV] = {.header = "camera,column,row,radiance,standard_error,brightness_temperature"},
    [HISTORY_CSV] = {.header = "time,*energy.mean_temperature,*.total_power*"},
    [STUDY_CSV] = {.header = "*,status,*folder,error"},
    [FIELD_VTU] = {NULL, VTU_START, "\n<PointData Scalars=\"div_q\"", "\n</VTKFile>\n"},
    [WALLS_VTU] = {NULL, VTU_START, "\n<CellData Scalars=\"net_flux\"", "\n</VTKFile>\n"},
    [REPORT_HTML] = {NULL, "<!DOCTYPE html>\n", "\n<style>\n",
                     "<footer>Written by molrad.</footer>\n</body>\n</html>\n"},
    [SUMMARY_JSON] = {NULL, "{\n  \"format\": 1,\n  \"title\": ", "\n  \"energy_imbalance\": ",
                      "\n  }\n}\n"},
};

static bool
has_even_rows(const char *text)
{
  size_t expected = 0;
  size_t commas = 0;
  for (bool quoted = false; *text; text++) {
    quoted ^= *text == '"';
    commas += !quoted && *text == ',';
    if (quoted || *text != '\n')
      continue;
    if (expected && commas != expected)
      return false;
    expected = commas;
    commas = 0;
  }
  return true;
}

static bool
has_form(const struct form *form, char *text, size_t size)
{
  if (!form->header)
    return size >= strlen(form->end) && strcmp(text + size - strlen(form->end), form->end) == 0 &&
           strncmp(text, form->start, strlen(form->start)) == 0 && strstr(text, form->middle);
  if (!size || text[size - 1] != '\n' || !has_even_rows(text))
    return false;
  text[strcspn(text, "\n")] = '\0';
  return fnmatch(form->header, text, 0) == 0;
}

static bool
examine(const char *folder, size_t file, bool *matches, time_t *modified, molrad_error *error)
{
  struct arena arena = {0};
  struct stat status = {0};
  size_t size = 0;
  const char *path = arena_format(&arena, error, "%s/%s", folder, result_file_names[file]);
  char *text = path && (stat(path, &status) == 0 || fail(error, MOLRAD_ESYSTEM, "%s is gone", path))
                   ? file_read(&arena, path, (size_t)status.st_size + 1, &size, error)
                   : NULL;
  *matches = text && has_form(&forms[file], text, size);
  *modified = status.st_mtime;
  arena_release(&arena);
  return text != NULL;
}

/* The summary and the report come last in the list, and were written last. */
bool
recognise_unlisted(const char *folder, const bool plain[RESULT_FILES],
                   enum ownership files[RESULT_FILES], molrad_error *error)
{
  bool found = false;
  time_t written = 0;
  for (size_t i = SUMMARY_JSON + 1; i-- && (found || i >= REPORT_HTML);) {
    bool matches = false;
    time_t modified = 0;
    if (plain[i] && !examine(folder, i, &matches, &modified, error))
      return false;
    if (!matches)
      continue;
    written = found ? written : modified;
    found = true;
    files[i] = difftime(modified, written) > MAX_WRITING_TIME ? FILE_EDITED : FILE_OURS;
  }
  return true;
}
