/* Where a value stands in a message, for errors: "lines[2].boxes". Places live on the stack and
 * cost nothing until one is printed. NULL is the message as a whole. */
#ifndef COMMON_WIRE_PLACE_H
#define COMMON_WIRE_PLACE_H

#include <stddef.h>

#include "common/base/error.h"

struct place {
    const struct place *within;
    const char *name;
    size_t item; /* in a list, counted from 1; else 0 */
};

/* Puts the place before the message that is there, which goes on like "is missing". */
void place_prefix(const struct place *place, struct error *error);

/* Sets the error to the place and then the rest of the sentence. Is false. */
#define place_error(place, error, ...)                                                             \
    (error_set((error), __VA_ARGS__), place_prefix((place), (error)), false)

#endif
