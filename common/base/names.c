#include "common/base/names.h"

#include <stdlib.h>
#include <string.h>

#include "common/base/hash.h"
#include "common/base/memory.h"

/* The slot that holds the name, or the empty one where it belongs. */
static int32_t *slot_of(const struct names *names, const char *name)
{
    uint64_t hash = hash_bytes(HASH_START, name, strlen(name));
    size_t mask = names->slot_count - 1;
    size_t at = (size_t)(hash ^ (hash >> 32)) & mask;
    while (names->slots[at] != 0 && strcmp(names_at(names, names->slots[at] - 1), name) != 0) {
        at = (at + 1) & mask;
    }
    return &names->slots[at];
}

void names_reserve(struct names *names, size_t count)
{
    if (count * 2 <= names->slot_count) {
        return;
    }
    free(names->slots);
    names->slot_count = names->slot_count == 0 ? 16 : names->slot_count * 4;
    while (names->slot_count < count * 2) {
        names->slot_count *= 2;
    }
    names->slots = memory_alloc(names->slot_count, sizeof *names->slots);
    for (int32_t number = 0; number < names->count; number++) {
        *slot_of(names, names_at(names, number)) = number + 1;
    }
}

int32_t names_add(struct names *names, const char *name)
{
    names_reserve(names, (size_t)names->count + 1);
    int32_t *slot = slot_of(names, name);
    if (*slot == 0) {
        size_t size = strlen(name) + 1;
        names->text = memory_grow(names->text, &names->text_capacity, names->text_size + size, 1);
        names->starts = memory_grow(names->starts, &names->starts_capacity,
                                    (size_t)names->count + 1, sizeof *names->starts);
        memcpy(names->text + names->text_size, name, size);
        names->starts[names->count] = (uint32_t)names->text_size;
        names->text_size += size;
        *slot = ++names->count;
    }
    return *slot - 1;
}

int32_t names_find(const struct names *names, const char *name)
{
    return names->count == 0 ? NAMES_ABSENT : *slot_of(names, name) - 1;
}

void names_truncate(struct names *names, int32_t count)
{
    /* No older name was placed past a newer one's slot, so emptying it breaks no probe. */
    while (names->count > count) {
        *slot_of(names, names_at(names, names->count - 1)) = 0;
        names->text_size = names->starts[--names->count];
    }
}

void names_free(struct names *names)
{
    free(names->text);
    free(names->starts);
    free(names->slots);
    *names = (struct names){0};
}
