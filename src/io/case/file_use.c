#include "io/case/file_use.h"

/* Replaces the text, unless it is NULL, by a printable copy. */
static bool
own_text(struct arena *arena, const char **text, molrad_error *error)
{
  return !*text || (*text = arena_printable(arena, *text, error));
}

bool
file_use_create(struct arena *arena, const struct file_spec *spec, const struct dataset *dataset,
                struct file_use *use, molrad_error *error)
{
  *use = (struct file_use){
      .key = spec->self.origin.name,
      .path = spec->path,
      .rows = dataset->count,
      .skipped = dataset->skipped,
      .use_count = dataset->use_count,
      .unused = arena_alloc(arena, dataset->unused_count, sizeof *use->unused, error),
      .unused_count = dataset->unused_count,
      .remarks = arena_alloc(arena, dataset->remark_count, sizeof *use->remarks, error),
      .remark_count = dataset->remark_count,
      .other_absorbers = dataset->other_absorbers,
      .soot_follows_density = dataset->soot_follows_density};
  bool copied = use->unused && use->remarks && own_text(arena, &use->key, error) &&
                own_text(arena, &use->path, error) && own_text(arena, &use->other_absorbers, error);
  for (size_t i = 0; copied && i < use->use_count; i++) {
    use->uses[i] = dataset->uses[i];
    copied = own_text(arena, &use->uses[i].quantity, error) &&
             own_text(arena, &use->uses[i].source, error);
  }
  for (size_t i = 0; copied && i < use->unused_count; i++) {
    use->unused[i] = dataset->unused[i];
    copied = own_text(arena, &use->unused[i].title, error) &&
             own_text(arena, &use->unused[i].doubt, error);
  }
  for (size_t i = 0; copied && i < use->remark_count; i++) {
    use->remarks[i] = dataset->remarks[i];
    copied = own_text(arena, &use->remarks[i], error);
  }
  return copied;
}

void
file_use_share(struct file_use *use, const struct file_use *other)
{
  size_t kept = 0;
  for (size_t i = 0, k = 0; i < use->unused_count; i++) {
    struct unused_column column = use->unused[i];
    while (k < other->unused_count && other->unused[k].number < column.number)
      k++;
    if (k == other->unused_count || other->unused[k].number != column.number)
      continue;
    if (other->unused[k].ignored)
      column.resembles = NULL;
    use->unused[kept++] = column;
  }
  use->unused_count = kept;
}
