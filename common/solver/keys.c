/* A merge sort. The solver's keys mostly come in order already, which costs it one pass. */
#include "common/solver/keys.h"

#include <string.h>

#include "common/solver/array.h"
#include "common/solver/numbers.h"

enum {
    SHORT_RUN = 16
};

static void insertion_sort(uint64_t *keys, int32_t count)
{
    for (int32_t i = 1; i < count; i++) {
        uint64_t key = keys[i];
        int32_t at = i;
        for (; at > 0 && keys[at - 1] > key; at--) {
            keys[at] = keys[at - 1];
        }
        keys[at] = key;
    }
}

/* Merges keys[0, middle) and keys[middle, count). */
static void merge(uint64_t *keys, int32_t middle, int32_t count, uint64_t *spare)
{
    memcpy(spare, keys, (size_t)middle * sizeof *keys);
    int32_t right = middle;
    for (int32_t left = 0, at = 0; left < middle; at++) {
        keys[at] = right < count && keys[right] < spare[left] ? keys[right++] : spare[left++];
    }
}

bool keys_sort(uint64_t *keys, int32_t count)
{
    for (int32_t start = 0; start < count; start += SHORT_RUN) {
        insertion_sort(keys + start, lesser(SHORT_RUN, count - start));
    }
    uint64_t *spare = NULL;
    for (int32_t width = SHORT_RUN; width < count; width *= 2) {
        for (int32_t start = 0; start + width < count; start += 2 * width) {
            if (keys[start + width - 1] <= keys[start + width]) {
                continue;
            }
            if (spare == NULL && (spare = array_new(count, sizeof *spare)) == NULL) {
                return false;
            }
            merge(keys + start, width, lesser(2 * width, count - start), spare);
        }
    }
    free(spare);
    return true;
}
