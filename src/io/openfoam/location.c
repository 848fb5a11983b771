#include "io/openfoam/location.h"

#include <dirent.h>
#include <errno.h>
#include <limits.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/stat.h>

#include "base/constants.h"
#include "base/number_scan.h"
#include "base/text.h"
#include "base/text_file.h"

#define SAME_TIME 1e-9 /* relative */

enum { MAX_PARTS = 65535, TIMES_SHOWN = 8 };

struct store_list {
  struct foam_store *list;
  size_t count;
};

static bool
is_folder(const char *folder, const char *name)
{
  char path[PATH_MAX];
  struct stat status;
  return snprintf(path, sizeof path, "%s/%s", folder, name) < PATH_MAX &&
         stat(path, &status) == 0 && S_ISDIR(status.st_mode);
}

static bool
is_foam_file(const char *path)
{
  const char *extension = strrchr(path, '.');
  struct stat status;
  return extension && (strcmp(extension, ".foam") == 0 || strcmp(extension, ".OpenFOAM") == 0) &&
         stat(path, &status) == 0 && S_ISREG(status.st_mode);
}

bool
foam_is_case(const char *path)
{
  return *path &&
         (is_foam_file(path) || is_folder(path, "constant") || is_folder(path, "processor0") ||
          foam_file_exists("%s/system/controlDict", path));
}

const char *
foam_case_folder(struct arena *arena, const char *path, molrad_error *error)
{
  size_t length = strlen(path);
  for (const bool is_file = is_foam_file(path); is_file && length && path[length - 1] != '/';)
    length--;
  while (length > 1 && path[length - 1] == '/')
    length--;
  return length ? arena_copy_text(arena, path, length, error) : ".";
}

static int
compare_names(const void *first, const void *second)
{
  return strcmp(*(const char *const *)first, *(const char *const *)second);
}

const char **
foam_list_folder(struct arena *arena, const char *folder, molrad_error *error)
{
  DIR *directory = opendir(folder);
  if (!directory) {
    const int code = errno;
    error_set(error, code == ENOMEM ? MOLRAD_ESYSTEM : MOLRAD_EINPUT, "cannot read %s", folder);
    error_append_reason(error, code);
    return NULL;
  }
  const char **names = NULL;
  size_t count = 0;
  while ((names = (const char **)arena_grow(arena, (void *)names, count, sizeof *names, error))) {
    const struct dirent *entry = readdir(directory);
    if (!entry)
      break;
    if (!(names[count++] = arena_copy_text(arena, entry->d_name, strlen(entry->d_name), error))) {
      names = NULL;
      break;
    }
  }
  (void)closedir(directory);
  if (names)
    qsort((void *)names, count, sizeof *names, compare_names);
  return names;
}

static int
compare_times(const void *first, const void *second)
{
  return compare_numbers(&((const struct foam_time *)first)->value,
                         &((const struct foam_time *)second)->value);
}

static bool
list_times(struct arena *arena, struct foam_store *store, molrad_error *error)
{
  const char *const *names = foam_list_folder(arena, store->folders->path, error);
  size_t count = 0;
  while (names && names[count])
    count++;
  if (!names || !(store->times = arena_alloc(arena, count + 1, sizeof *store->times, error)))
    return false;
  store->times[store->time_count++] = (struct foam_time){"constant", -HUGE_VAL};
  for (size_t i = 0; i < count; i++) {
    double value = 0.0;
    const char *end = number_scan(names[i], &value);
    if (end && !*end && isfinite(value) && is_folder(store->folders->path, names[i]))
      store->times[store->time_count++] = (struct foam_time){names[i], value};
  }
  qsort(store->times, store->time_count, sizeof *store->times, compare_times);
  return true;
}

/* From processorK, processorsN or processorsN_FIRST-LAST. `total` is N, or else 0. */
static bool
parse_folder_name(const char *name, struct foam_folder *folder, size_t *total)
{
  if (strncmp(name, "processor", strlen("processor")) != 0)
    return false;
  name += strlen("processor");
  const bool is_collated = *name == 's';
  char *end = NULL;
  const size_t number = strtoul(name + is_collated, &end, 10);
  size_t first = is_collated ? 0 : number;
  size_t last = is_collated ? number - 1 : number;
  if (is_collated && *end == '_') {
    first = strtoul(end + 1, &end, 10);
    last = *end == '-' ? strtoul(end + 1, &end, 10) : MAX_PARTS;
  }
  *folder = (struct foam_folder){NULL, first, last + 1 - first};
  *total = is_collated ? number : 0;
  return is_decimal_digit(name[is_collated]) && !*end && first <= last && last < MAX_PARTS;
}

static bool
add_folder(struct arena *arena, struct store_list *stores, struct foam_folder folder, size_t total,
           molrad_error *error)
{
  size_t i = 0;
  const bool is_decomposed = stores->count != 0;
  while (i < stores->count &&
         (!stores->list[i].is_decomposed || stores->list[i].part_count != total))
    i++;
  if (i == stores->count) {
    if (!(stores->list = arena_grow(arena, stores->list, i, sizeof *stores->list, error)))
      return false;
    stores->list[stores->count++] = (struct foam_store){
        .part_count = total, .is_decomposed = is_decomposed, .is_collated = total != 0};
  }
  struct foam_store *store = &stores->list[i];
  if (!folder.path || !(store->folders = arena_grow(arena, store->folders, store->folder_count,
                                                    sizeof folder, error)))
    return false;
  store->folders[store->folder_count++] = folder;
  return true;
}

static int
compare_folders(const void *first, const void *second)
{
  const size_t a = ((const struct foam_folder *)first)->first_part;
  const size_t b = ((const struct foam_folder *)second)->first_part;
  return (a > b) - (a < b);
}

/* The case's own folder comes first. */
static bool
list_stores(struct arena *arena, const struct foam_context *context, struct store_list *stores)
{
  molrad_error *error = context->error;
  const char *const *names = foam_list_folder(arena, context->folder, error);
  bool done =
      names && add_folder(arena, stores, (struct foam_folder){context->folder, 0, 1}, 0, error);
  for (; done && *names; names++) {
    struct foam_folder folder;
    size_t total = 0;
    if (!parse_folder_name(*names, &folder, &total) || !is_folder(context->folder, *names))
      continue;
    folder.path = arena_format(arena, error, "%s/%s", context->folder, *names);
    done = add_folder(arena, stores, folder, total, error);
  }
  for (struct foam_store *store = stores->list; done && store < stores->list + stores->count;
       store++) {
    qsort(store->folders, store->folder_count, sizeof *store->folders, compare_folders);
    store->part_count = store->is_collated ? store->part_count : store->folder_count;
    done = list_times(arena, store, error);
  }
  return done;
}

static bool
check_complete(const struct foam_context *context, const struct foam_store *store)
{
  size_t parts = 0;
  size_t i = 0;
  for (; i < store->folder_count && store->folders[i].first_part == parts; i++)
    parts += store->folders[i].part_count;
  return (i == store->folder_count && parts == store->part_count) ||
         fail(context->error, MOLRAD_EINPUT, "%s: the folder of processor %zu is missing",
              context->folder, parts);
}

bool
foam_has(const struct foam_location *location, size_t time, const char *name)
{
  return foam_file_exists("%s/%s/%s/%s", location->store.folders->path,
                          location->store.times[time].name, location->region, name);
}

size_t
foam_instance(const struct foam_location *location, size_t time, const char *name)
{
  while (time && !foam_has(location, time, name))
    time--;
  return time;
}

static const char *
path_in(struct arena *arena, const struct foam_location *location, size_t folder, size_t time,
        const char *name, molrad_error *error)
{
  return arena_format(arena, error, "%s/%s/%s%s%s", location->store.folders[folder].path,
                      location->store.times[time].name, location->region,
                      *location->region ? "/" : "", name);
}

const char *
foam_path(struct arena *arena, const struct foam_location *location, size_t time, const char *name,
          molrad_error *error)
{
  return path_in(arena, location, 0, time, name, error);
}

/* A collated file is a list of bytes for each processor. Only the first need have a header. */
static bool
split_blocks(struct arena *arena, struct foam_stream whole, struct foam_stream *parts, size_t count)
{
  for (size_t i = 0; i < count; i++) {
    size_t size = 0;
    char *data = NULL;
    whole.format.is_binary = true;
    if (!foam_list_count(&whole, &size) || !foam_list_bytes(&whole, size, 1, &data))
      return false;
    data = size ? data : whole.end;
    data[size] = '\0';
    parts[i] = (struct foam_stream){whole.path, data, data + size, i ? parts->format : whole.format,
                                    data,       1,    whole.error};
    if (!foam_header_read(arena, &parts[i]))
      return false;
  }
  return true;
}

struct foam_stream *
foam_open_parts(struct arena *arena, const struct foam_location *location, size_t time,
                const char *name, molrad_error *error)
{
  const struct foam_store *store = &location->store;
  struct foam_stream *streams = arena_alloc(arena, store->part_count, sizeof *streams, error);
  for (size_t i = 0; streams && i < store->folder_count; i++) {
    struct foam_stream *first = &streams[store->folders[i].first_part];
    const char *path = path_in(arena, location, i, time, name, error);
    const char *found = NULL;
    if (!path || !foam_file_find(arena, path, &found, error) ||
        !foam_stream_open(arena, found ? found : path, first, error) ||
        !foam_header_read(arena, first))
      return NULL;
    if (strcmp(first->format.class_name, "decomposedBlockData") != 0)
      for (size_t part = 1; part < store->folders[i].part_count; part++)
        first[part] = *first;
    else if (!split_blocks(arena, *first, first, store->folders[i].part_count))
      return NULL;
  }
  return streams;
}

bool
foam_load_constant(struct arena *arena, const struct foam_context *context, const char *region,
                   const char *name, const struct foam_dictionary **dictionary)
{
  const char *path = arena_format(arena, context->error, "%s/constant/%s%s%s", context->folder,
                                  region, *region ? "/" : "", name);
  return path && foam_dictionary_load(arena, context, path, dictionary);
}

bool
foam_radiation_is_on(const struct foam_dictionary *properties)
{
  return *foam_word(properties, "radiationModel") && !foam_is_off(properties, "radiation") &&
         !foam_is_off(properties, "radiationModel");
}

static bool
has_mesh(const struct foam_location *location, size_t time)
{
  return foam_has(location, foam_instance(location, time, "polyMesh/faces"), "polyMesh/faces");
}

static bool
region_has_mesh(const struct store_list *stores, const char *region)
{
  bool found = false;
  for (size_t i = 0; !found && i < stores->count; i++)
    found = has_mesh(&(struct foam_location){region, .store = stores->list[i]},
                     stores->list[i].time_count - 1);
  return found;
}

/* Solids have a thermo type of their own, in both dialects. */
static bool
rate_region(struct arena *arena, const struct foam_context *context, const char *region,
            size_t *rating)
{
  const struct foam_dictionary *thermo = NULL;
  const struct foam_dictionary *radiation = NULL;
  if (!foam_load_constant(arena, context, region, "thermophysicalProperties", &thermo) ||
      (!thermo && !foam_load_constant(arena, context, region, "physicalProperties", &thermo)) ||
      !foam_load_constant(arena, context, region, "radiationProperties", &radiation))
    return false;
  const char *type = *foam_word(thermo, "thermoType")
                         ? foam_word(thermo, "thermoType")
                         : foam_word(foam_child(thermo, "thermoType"), "type");
  const bool is_solid = strstr(type, "Solid") || strstr(type, "solid") ||
                        strcmp(foam_word(radiation, "radiationModel"), "opaqueSolid") == 0;
  *rating = is_solid ? 1 : !thermo ? 2 : foam_radiation_is_on(radiation) ? 4 : 3;
  return true;
}

static const char *
region_name(const void *regions, size_t index)
{
  const char *name = ((const char *const *)regions)[index];
  return name && !*name ? "region0" : name;
}

/* Those with a mesh, ending with NULL. */
static const char **
list_regions(struct arena *arena, const struct foam_context *context,
             const struct store_list *stores)
{
  const char *constant = arena_format(arena, context->error, "%s/constant", context->folder);
  const char **names = !constant ? NULL
                       : is_folder(constant, ".")
                           ? foam_list_folder(arena, constant, context->error)
                           : (const char **)arena_alloc(arena, 2, sizeof(char *), context->error);
  if (names && !names[0])
    names[0] = ".";
  size_t count = 0;
  for (size_t i = 0; names && names[i]; i++) {
    const char *name = strcmp(names[i], ".") == 0 ? "" : names[i];
    if (*name != '.' && (!*name || is_folder(constant, name)) && region_has_mesh(stores, name))
      names[count++] = name;
  }
  if (names)
    names[count] = NULL;
  return names;
}

/* By default the only fluid, or the only one with radiation. */
static bool
choose_region(struct arena *arena, const struct foam_context *context,
              const struct store_list *stores, const struct foam_choice *choice,
              const char **region)
{
  molrad_error *error = context->error;
  const char **names = list_regions(arena, context, stores);
  size_t index = 0;
  if (!names)
    return false;
  if (!names[0])
    return fail(error, MOLRAD_EINPUT,
                "%s: this OpenFOAM case has no mesh yet, in constant/polyMesh or elsewhere; run "
                "its Allrun or blockMesh",
                context->folder);
  if (choice->region && !find_name(region_name, names, choice->region, &index)) {
    origin_error(&choice->region_origin, error, "%s has no region '%.80s'", context->folder,
                 choice->region);
    suggest_name(region_name, names, choice->region, error);
    return false;
  }
  size_t ties = 0;
  for (size_t i = 0, best = 0; !choice->region && names[1] && names[i]; i++) {
    size_t rating = 0;
    if (!rate_region(arena, context, names[i], &rating))
      return false;
    ties = rating > best ? 0 : ties + (rating == best);
    index = rating > best ? i : index;
    best = size_max(best, rating);
  }
  *region = names[index];
  if (!ties || choice->may_guess)
    return true;
  error_set(error, MOLRAD_EINPUT,
            "%s: the case has several regions; choose the gas with --region or openfoam.region",
            context->folder);
  suggest_name(region_name, names, "", error);
  return false;
}

/* The time that is asked for; or without one, the latest with a temperature or a mesh. */
static bool
find_time(struct foam_location *location, const double *wanted)
{
  const struct foam_store *store = &location->store;
  size_t time = store->time_count - 1;
  while (time &&
         (wanted ? fabs(store->times[time].value - *wanted) > SAME_TIME * fabs(*wanted)
                 : !foam_has(location, time, "T") && !foam_has(location, time, "polyMesh/points")))
    time--;
  const size_t with_temperature = foam_instance(location, time, "T");
  location->time = time;
  location->field_time = with_temperature ? with_temperature : time;
  return (time || !wanted) && has_mesh(location, time);
}

/* Of two that have the same time, the case's own folder is quicker. But reconstructPar may have
 * left out fields, and a mesh that was refined in parallel exists only in the processors. */
static bool
is_better(const struct foam_location *new, const struct foam_location *old)
{
  static const char *const fields[] = {"p", "H2O", "CO2", "CO", "CH4", "soot"};
  const bool has_new = foam_has(new, new->field_time, "T");
  if (has_new != foam_has(old, old->field_time, "T"))
    return has_new;
  const int order = compare_times(&new->store.times[new->time], &old->store.times[old->time]);
  const int field_order =
      compare_times(&new->store.times[new->field_time], &old->store.times[old->field_time]);
  if (order || field_order)
    return (field_order ? field_order : order) > 0;
  bool has_more = !foam_has(new, foam_instance(new, new->time, "polyMesh/faces"),
                            "polyMesh/cellProcAddressing");
  for (size_t i = 0; i < COUNT_OF(fields); i++)
    has_more |=
        foam_has(new, new->field_time, fields[i]) && !foam_has(old, old->field_time, fields[i]);
  return has_more;
}

static bool
refuse_time(const struct foam_context *context, const struct store_list *stores,
            const struct foam_choice *choice)
{
  const struct foam_store *store = stores->list;
  for (size_t i = 1; i < stores->count; i++)
    store = stores->list[i].time_count > store->time_count ? &stores->list[i] : store;
  origin_error(&choice->time_origin, context->error, "%s has no time %.40s with a mesh; it has",
               context->folder, choice->time ? choice->time : "at all");
  for (size_t i = 1; i < store->time_count; i++)
    if (i == 1 || i + TIMES_SHOWN > store->time_count)
      error_append(context->error, "%s %s", i > 1 ? "," : "", store->times[i].name);
    else if (i == 2)
      error_append(context->error, ", ...");
  return fail_append(context->error, "%s", store->time_count > 1 ? "" : " no time folder");
}

bool
foam_locate(struct arena *arena, const struct foam_context *context,
            const struct foam_choice *choice, struct foam_location *location)
{
  struct store_list stores = {0};
  const char *region = "";
  if (!list_stores(arena, context, &stores) ||
      !choose_region(arena, context, &stores, choice, &region))
    return false;
  const bool is_latest = !choice->time || strcmp(choice->time, "latest") == 0 ||
                         strcmp(choice->time, "latestTime") == 0;
  double wanted = 0.0;
  const char *end = is_latest ? "" : number_scan(choice->time, &wanted);
  bool found = false;
  for (size_t i = 0; end && !*end && isfinite(wanted) && i < stores.count; i++) {
    struct foam_location candidate = {region, .store = stores.list[i]};
    if (find_time(&candidate, is_latest ? NULL : &wanted) &&
        (!found || is_better(&candidate, location))) {
      *location = candidate;
      found = true;
    }
  }
  return found ? check_complete(context, &location->store) : refuse_time(context, &stores, choice);
}
