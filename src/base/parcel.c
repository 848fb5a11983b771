#include "base/parcel.h"

#include <string.h>

#include "base/constants.h"

void *
parcel_array(struct parcel *parcel, const void *items, size_t count, size_t size)
{
  char *place = parcel->bytes ? parcel->bytes + parcel->used : NULL;
  parcel->used += round_up(count * size, sizeof(max_align_t));
  if (place && items && count && !parcel->is_read)
    memcpy(place, items, count * size);
  return parcel->is_read ? place : (void *)items;
}

void
parcel_object(struct parcel *parcel, void *object, size_t size)
{
  memmove(object, parcel_array(parcel, object, 1, size), size);
}

const char *
parcel_text(struct parcel *parcel, const char *text)
{
  size_t size = text && !parcel->is_read ? strlen(text) + 1 : 0;
  parcel_object(parcel, &size, sizeof size);
  return size ? parcel_array(parcel, text, size, 1) : NULL;
}
