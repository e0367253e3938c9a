/* Brands by name. Spellings match after Unicode normalisation and case folding. Names come from
 * text_clean_name. */
#ifndef COMMON_TEXT_BRANDS_H
#define COMMON_TEXT_BRANDS_H

#include "common/base/names.h"

/* Numbered from 0. Zeroed, there are none. */
struct brands {
    struct names keys;      /* the form in which two spellings of a brand are equal */
    struct names spellings; /* the first spelling seen, under the same number */
};

/* The brand's number. A new brand gets the next one and keeps this spelling. */
int32_t brands_add(struct brands *brands, const char *name);

/* The brand's number, or NAMES_ABSENT. */
int32_t brands_find(const struct brands *brands, const char *name);

void brands_free(struct brands *brands);

#endif
