/* Tells UTF-8, CP949 and Windows-1252 apart in text that carries no mark.
 *
 * A receipt may hold a single name, too little for a statistical detector. So this looks at shapes:
 * Western text has an accented letter here and there among ASCII ones, and Korean has runs of the
 * 2,350 everyday syllables. Chinese in GBK can have that shape too, which hangul_odds.h weighs.
 * Where two readings fit, or none, it gives no answer. */
#ifndef COMMON_FILES_CODE_PAGE_H
#define COMMON_FILES_CODE_PAGE_H

#include <stddef.h>

enum code_page {
    CODE_PAGE_UNSURE,
    CODE_PAGE_UTF8,
    CODE_PAGE_PROBABLY_UTF8, /* valid, but a few Korean syllables have the same bytes */
    CODE_PAGE_BROKEN_UTF8,   /* mostly valid */
    CODE_PAGE_KOREAN,
    CODE_PAGE_PROBABLY_KOREAN, /* but it would be fair Chinese too */
    CODE_PAGE_WESTERN,
};

/* `*telling` gets the offset of the byte to show a user: the first that is not UTF-8, or else the
 * first that is not ASCII. */
enum code_page code_page_guess(const char *bytes, size_t size, size_t *telling);

#endif
