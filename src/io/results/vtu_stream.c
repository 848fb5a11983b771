#include "io/results/vtu_stream.h"

#include "base/constants.h"
#include "io/report/markup.h"

void
vtu_stream_flush(struct vtu_stream *array, size_t size)
{
  static const char digits[] = "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/";
  char text[4 * TRIPLES];
  size_t length = 0;
  for (size_t i = 0; i < size; i += 3) {
    uint32_t bits = 0;
    for (size_t k = i; k < i + 3; k++)
      bits = bits << 8U | (k < size ? array->bytes[k] : 0U);
    for (size_t k = 0; k < 4; k++)
      text[length++] = digits[bits >> (18 - 6 * k) & 63U];
  }
  const size_t padding = round_up(size, 3) - size;
  memset(text + length - padding, '=', padding);
  (void)fwrite(text, 1, length, array->file);
  array->size -= size;
  memmove(array->bytes, array->bytes + size, array->size);
}

struct vtu_stream
vtu_stream_begin(FILE *file, const char *name, struct number_type type, size_t tuples,
                 size_t components)
{
  markup(file, "<DataArray type=\"%s\" Name=\"", type.name);
  markup_text(file, name);
  if (components > 1)
    markup(file, "\" NumberOfComponents=\"%zu", components);
  markup(file, "\" NumberOfTuples=\"%zu\" format=\"binary\">", tuples);
  struct vtu_stream array = {.file = file};
  put_number(&array, &(uint64_t){tuples * components * type.size}, sizeof(uint64_t));
  return array;
}

void
vtu_stream_end(struct vtu_stream *array)
{
  vtu_stream_flush(array, array->size);
  markup(array->file, "</DataArray>\n");
}
