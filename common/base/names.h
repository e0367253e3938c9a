/* Distinct strings, numbered from 0 in the order they were added.
 *
 * The strings lie end to end in one buffer, so a million cell labels cost about 20 bytes each and
 * are stored and loaded as one block. A zeroed struct is empty and ready. */
#ifndef COMMON_BASE_NAMES_H
#define COMMON_BASE_NAMES_H

#include <stddef.h>
#include <stdint.h>

enum {
    NAMES_ABSENT = -1,
};

struct names {
    int32_t count;
    char *text; /* every name with its NUL */
    size_t text_size;
    size_t text_capacity;
    uint32_t *starts;
    size_t starts_capacity;
    int32_t *slots; /* open addressing; a name's number plus one, or 0 */
    size_t slot_count;
};

/* The name's number, which is a new one if the name was not there. */
int32_t names_add(struct names *names, const char *name);

/* Room for this many in all, so that adding them never enters the earlier ones again. */
void names_reserve(struct names *names, size_t count);

/* The name's number, or NAMES_ABSENT. */
int32_t names_find(const struct names *names, const char *name);

/* Valid until the next names_add. */
static inline const char *names_at(const struct names *names, int32_t number)
{
    return names->text + names->starts[number];
}

/* Forgets the newest names, so that `count` remain. */
void names_truncate(struct names *names, int32_t count);

void names_free(struct names *names);

#endif
