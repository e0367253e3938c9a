/* Brands by name. Spellings match after Unicode normalisation and case folding. Names come from
 * text_clean_name. */
#ifndef COMMON_TEXT_BRANDS_H
#define COMMON_TEXT_BRANDS_H

#include "common/shelf/shelf.h"

/* The brand's number. A new brand gets the next one and keeps this spelling. */
int32_t brands_add(struct brands *brands, const char *name);

/* The brand's number, or NAMES_ABSENT. */
int32_t brands_find(const struct brands *brands, const char *name);

#endif
