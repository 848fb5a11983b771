#include "io/openfoam/case_writer.h"

#include <string.h>

#include "base/number_scan.h"
#include "io/openfoam/patches.h"

/* A list of scalars or vectors. Item i has the values at index[i], or without `index` at i. */
struct real_list {
  const double *const *components;
  size_t width, stride, count;
  const int *index;
};

static void
write_header(FILE *file, bool is_binary, const char *class_name, const char *name)
{
  (void)fprintf(file,
                "// Written by molrad.\nFoamFile\n{\n    version     2.0;\n    format      %s;\n"
                "    arch        \"%s;label=32;scalar=64\";\n    class       %s;\n"
                "    object      %s;\n}\n\n",
                is_binary ? "binary" : "ascii", HOST_IS_BIG_ENDIAN ? "MSB" : "LSB", class_name,
                name);
}

/* OpenFOAM gives an empty binary list no brackets. */
static void
write_reals(FILE *file, bool is_binary, int digits, struct real_list list)
{
  (void)fprintf(file, "\n%zu\n%s", list.count, !is_binary ? "(\n" : list.count ? "(" : "");
  for (size_t i = 0; i < list.count; i++) {
    double item[MAX_AXES] = {0};
    for (size_t k = 0; k < size_min(list.width, MAX_AXES); k++)
      item[k] = list.components[k][(list.index ? (size_t)list.index[i] : i) * list.stride];
    if (is_binary)
      (void)fwrite(item, sizeof *item, list.width, file);
    else if (list.width == 1)
      (void)fprintf(file, "%.*g\n", digits, item[0]);
    else
      (void)fprintf(file, "(%.*g %.*g %.*g)\n", digits, item[0], digits, item[1], digits, item[2]);
  }
  (void)fputs(is_binary && !list.count ? "" : ")", file);
}

static void
write_labels(FILE *file, bool is_binary, const int *labels, size_t count)
{
  (void)fprintf(file, "%zu\n%s", count, !is_binary ? "(\n" : count ? "(" : "");
  if (is_binary)
    (void)fwrite(labels, sizeof *labels, count, file);
  for (size_t i = 0; !is_binary && i < count; i++)
    (void)fprintf(file, "%d\n", labels[i]);
  (void)fputs(is_binary && !count ? "\n" : ")\n", file);
}

void
foam_write_points(FILE *file, const void *mesh)
{
  const struct foam_mesh *self = mesh;
  const double *first = (const double *)self->points;
  write_header(file, self->is_binary, "vectorField", "points");
  write_reals(file, self->is_binary, 15,
              (struct real_list){(const double *const[]){first, first + 1, first + 2}, MAX_AXES,
                                 MAX_AXES, .count = self->point_count});
  (void)fputc('\n', file);
}

void
foam_write_faces(FILE *file, const void *mesh)
{
  const struct foam_mesh *self = mesh;
  write_header(file, self->is_binary, self->is_binary ? "faceCompactList" : "faceList", "faces");
  if (self->is_binary) {
    write_labels(file, true, self->first_corner, self->face_count + 1);
    write_labels(file, true, self->corners, (size_t)self->first_corner[self->face_count]);
    return;
  }
  (void)fprintf(file, "%zu\n(\n", self->face_count);
  for (size_t face = 0; face < self->face_count; face++) {
    (void)fprintf(file, "%zu(", foam_face_size(self, face));
    for (int i = self->first_corner[face]; i < self->first_corner[face + 1]; i++)
      (void)fprintf(file, i + 1 < self->first_corner[face + 1] ? "%d " : "%d)\n", self->corners[i]);
  }
  (void)fputs(")\n", file);
}

void
foam_write_owner(FILE *file, const void *mesh)
{
  const struct foam_mesh *self = mesh;
  write_header(file, self->is_binary, "labelList", "owner");
  write_labels(file, self->is_binary, self->owner, self->face_count);
}

void
foam_write_neighbour(FILE *file, const void *mesh)
{
  const struct foam_mesh *self = mesh;
  write_header(file, self->is_binary, "labelList", "neighbour");
  write_labels(file, self->is_binary, self->neighbour, self->inner_count);
}

static void
write_entry(FILE *file, const struct foam_entry *entry)
{
  for (size_t i = 0; i < entry->count; i++)
    if (entry->tokens[i].kind == FOAM_LIST || entry->tokens[i].kind == FOAM_UNREAD)
      return;
  (void)fprintf(file, "        %s%s", entry->key, entry->dictionary ? " {\n" : "");
  for (const struct foam_entry *inner = entry->dictionary ? entry->dictionary->first : NULL; inner;
       inner = inner->next)
    write_entry(file, inner);
  for (size_t i = 0; i < entry->count; i++)
    (void)fprintf(file, entry->tokens[i].kind == FOAM_STRING ? " \"%s\"" : " %s",
                  entry->tokens[i].text);
  (void)fputs(entry->dictionary ? "        }\n" : ";\n", file);
}

/* A mapped patch would ask for the regions that are not written. */
void
foam_write_boundary(FILE *file, const void *mesh)
{
  const struct foam_mesh *self = mesh;
  write_header(file, false, "polyBoundaryMesh", "boundary");
  (void)fprintf(file, "%zu\n(\n", self->patch_count);
  for (const struct foam_patch *patch = self->patches; patch < self->patches + self->patch_count;
       patch++) {
    (void)fprintf(file, "    %s\n    {\n", patch->name);
    if (!foam_is_constraint(patch))
      (void)fprintf(file, "        type %s;\n",
                    strstr(patch->type, "wall") || strstr(patch->type, "Wall") ? "wall" : "patch");
    for (const struct foam_entry *entry = patch->entries->first; entry; entry = entry->next)
      if (foam_is_constraint(patch) && strcmp(entry->key, "nFaces") != 0 &&
          strcmp(entry->key, "startFace") != 0)
        write_entry(file, entry);
    (void)fprintf(file, "        nFaces %zu;\n        startFace %zu;\n    }\n", patch->count,
                  self->inner_count + patch->first);
  }
  (void)fputs(")\n", file);
}

void
foam_write_system_file(FILE *file, const void *name)
{
  write_header(file, false, "dictionary", name);
  if (strcmp(name, "controlDict") == 0)
    (void)fputs("startFrom latestTime;\nstopAt writeNow;\nendTime 0;\ndeltaT 1;\n"
                "writeControl timeStep;\nwriteInterval 1;\nwritePrecision 10;\n",
                file);
  if (strcmp(name, "fvSchemes") == 0)
    (void)fputs("ddtSchemes {}\ngradSchemes {}\ndivSchemes {}\nlaplacianSchemes {}\n"
                "interpolationSchemes {}\nsnGradSchemes {}\n",
                file);
}

static void
write_values(FILE *file, const struct foam_mesh *mesh, struct real_list list)
{
  enum { DIGITS = 10 };
  if (!list.components[0]) {
    (void)fputs("uniform 0;\n", file);
    return;
  }
  (void)fprintf(file, "nonuniform List<%s>", list.width == 1 ? "scalar" : "vector");
  write_reals(file, mesh->is_binary, DIGITS, list);
  (void)fputs(";\n", file);
}

void
foam_write_field(FILE *file, const void *field)
{
  const struct foam_result_field *self = field;
  const struct foam_mesh *mesh = self->mesh;
  const struct real_list cells = {self->in_cells, self->components, 1, .count = mesh->cell_count};
  write_header(file, mesh->is_binary, self->components == 1 ? "volScalarField" : "volVectorField",
               self->name);
  (void)fprintf(file, "dimensions      %s;\n\ninternalField   ", self->dimensions);
  write_values(file, mesh, cells);
  (void)fputs("\nboundaryField\n{\n", file);
  for (const struct foam_patch *patch = mesh->patches; patch < mesh->patches + mesh->patch_count;
       patch++) {
    (void)fprintf(file, "    %s\n    {\n        type            %s;\n", patch->name,
                  foam_is_constraint(patch) ? patch->type : "calculated");
    const double *on_faces = self->on_faces ? self->on_faces + patch->first : NULL;
    if (strcmp(patch->type, "empty") != 0) {
      (void)fputs("        value           ", file);
      write_values(file, mesh,
                   (struct real_list){
                       on_faces ? &on_faces : self->in_cells, self->components, 1, patch->count,
                       on_faces ? NULL : mesh->owner + mesh->inner_count + patch->first});
    }
    (void)fputs("    }\n", file);
  }
  (void)fputs("}\n", file);
}
