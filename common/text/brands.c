#include "common/text/brands.h"

#include <stdlib.h>

#include "common/text/text.h"

int32_t brands_add(struct brands *brands, const char *name)
{
    /* Most names are spelled as before, and need no folding. */
    int32_t brand = names_find(&brands->spellings, name);
    if (brand != NAMES_ABSENT) {
        return brand;
    }
    char *key = text_key(name);
    brand = names_add(&brands->keys, key);
    free(key);
    if (brand == brands->spellings.count) {
        names_add(&brands->spellings, name);
    }
    return brand;
}

int32_t brands_find(const struct brands *brands, const char *name)
{
    int32_t brand = names_find(&brands->spellings, name);
    if (brand == NAMES_ABSENT) {
        char *key = text_key(name);
        brand = names_find(&brands->keys, key);
        free(key);
    }
    return brand;
}

void brands_free(struct brands *brands)
{
    names_free(&brands->keys);
    names_free(&brands->spellings);
}
