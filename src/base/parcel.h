/* Arrays laid end to end, to go to another rank of the same program in one message. One function
 * can describe a parcel for all three of its uses: measuring, writing and reading. */
#ifndef MOLRAD_BASE_PARCEL_H
#define MOLRAD_BASE_PARCEL_H

#include <stdbool.h>
#include <stddef.h>

struct parcel {
  char *bytes; /* NULL while it is measured */
  size_t used;
  bool is_read;
};

/* Copies an object in or out. */
void parcel_object(struct parcel *parcel, void *object, size_t size);

/* Copies an array in, or returns where it lies in a parcel that is read. Else returns `items`. */
void *parcel_array(struct parcel *parcel, const void *items, size_t count, size_t size);

/* The same for a text, which may be NULL. */
const char *parcel_text(struct parcel *parcel, const char *text);

#define PARCEL_ARRAY(parcel, items, count)                                                         \
  ((items) = parcel_array(parcel, items, count, sizeof *(items)))

#endif
