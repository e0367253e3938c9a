#include "common/files/code_page.h"

#include <string.h>

#include "common/files/hangul_odds.h"
#include "common/text/text.h"

enum {
    FIRST_HIGH = 0x80,
    NO_BREAK_SPACE = 0xA0,
    /* CP949 is EUC-KR, whose two bytes both start here, with rare syllables filled in below. */
    FIRST_EUC = 0xA1,
    LAST_SYMBOL_LEAD = 0xA9,
    FIRST_SYLLABLE_LEAD = 0xB0,
    LAST_RARE_SYLLABLE_LEAD = 0xC6,
    LAST_SYLLABLE_LEAD = 0xC8,
    /* First bytes in UTF-8 */
    FIRST_EXOTIC_LEAD = 0xC6,
    GREEK_LEAD = 0xCE,
    CYRILLIC_LEAD = 0xD0,

    SURE_BITS = 5,
    LONGEST_WESTERN_RUN = 3,
    EXCEPTION_SHARE = 8, /* one oddity in so many does not change what a text looks like */
};

struct bytes {
    const unsigned char *at;
    size_t size;
};

static bool is_letter(unsigned char byte)
{
    return (byte >= 'A' && byte <= 'Z') || (byte >= 'a' && byte <= 'z');
}

static bool touches_letter(struct bytes text, size_t start, size_t end)
{
    return (start > 0 && is_letter(text.at[start - 1])) ||
           (end < text.size && is_letter(text.at[end]));
}

struct as_utf8 {
    size_t characters; /* beyond ASCII, as are all these */
    size_t strays;
    size_t unlike_double_byte; /* characters that CP949 or GBK would hardly give by chance */
    size_t exotic;             /* those that would be odd on their own */
    size_t neighbours;         /* characters that follow another */
    size_t telling;
};

static struct as_utf8 read_as_utf8(struct bytes text)
{
    struct as_utf8 seen = {0};
    for (size_t at = 0, length = 0; at < text.size; at += length) {
        unsigned char lead = text.at[at];
        length = lead < 0xC0 ? 1 : lead < 0xE0 ? 2 : lead < 0xF0 ? 3 : 4;
        if (lead < FIRST_HIGH) {
            continue;
        }
        if (length > text.size - at || !text_is_utf8((const char *)text.at + at, length)) {
            seen.telling = seen.strays++ == 0 ? at : seen.telling;
            length = 1;
            continue;
        }
        seen.telling = seen.characters++ + seen.strays == 0 ? at : seen.telling;
        seen.neighbours += at > 0 && text.at[at - 1] >= FIRST_HIGH;
        bool is_alphabet = lead == GREEK_LEAD || lead == CYRILLIC_LEAD;
        bool goes_on_word = is_alphabet && at >= 2 && text.at[at - 2] == lead;
        seen.exotic += lead >= FIRST_EXOTIC_LEAD && !is_alphabet;
        seen.unlike_double_byte += length > 2 || text.at[at + 1] < FIRST_EUC || goes_on_word ||
                                   touches_letter(text, at, at + length);
    }
    return seen;
}

struct as_korean {
    bool invalid;
    size_t everyday; /* syllables */
    size_t rare;     /* syllables outside EUC-KR */
    size_t foreign;  /* Chinese characters, kana, Cyrillic */
    size_t in_words; /* rare or foreign, and next to an ASCII letter */
};

static struct as_korean read_as_korean(struct bytes text)
{
    struct as_korean seen = {0};
    for (size_t at = 0; at < text.size && !seen.invalid; at++) {
        unsigned char lead = text.at[at];
        if (lead < FIRST_HIGH) {
            continue;
        }
        unsigned char trail = ++at < text.size ? text.at[at] : 0;
        if (lead < FIRST_EUC || trail < FIRST_EUC) {
            seen.invalid = lead == FIRST_HIGH || lead > LAST_RARE_SYLLABLE_LEAD ||
                           (trail <= FIRST_HIGH && !is_letter(trail));
            seen.rare++;
            seen.in_words += touches_letter(text, at - 1, at + 1);
        } else if (lead >= FIRST_SYLLABLE_LEAD && lead <= LAST_SYLLABLE_LEAD) {
            seen.everyday++;
        } else if (lead > LAST_SYMBOL_LEAD) {
            seen.foreign++;
            seen.in_words += touches_letter(text, at - 1, at + 1);
        }
    }
    return seen;
}

/* A letter of Windows-1252, or a sign that stands next to one: a quote, a dash, a trade mark. */
static bool belongs_in_western_word(unsigned char byte)
{
    static const char others[] = "\x85\x8A\x8C\x8E\x91\x92\x93\x94\x96\x97\x99\x9A\x9C\x9E\x9F"
                                 "\xA1\xAB\xAE\xBB\xBF";
    return byte >= 0xC0 || memchr(others, byte, sizeof others - 1) != NULL;
}

static bool looks_western(struct bytes text)
{
    size_t usual = 0;
    size_t odd = 0;
    for (size_t start = 0, end = 0; start < text.size; start = end + 1) {
        bool wordlike = true;
        for (end = start;
             end < text.size && text.at[end] >= FIRST_HIGH && text.at[end] != NO_BREAK_SPACE;
             end++) {
            wordlike = wordlike && belongs_in_western_word(text.at[end]);
        }
        size_t length = end - start;
        if (length == 1 || (length > 1 && length <= LONGEST_WESTERN_RUN && wordlike &&
                            touches_letter(text, start, end))) {
            usual++;
        } else if (length > 1) {
            odd++;
        }
    }
    return odd * EXCEPTION_SHARE <= usual;
}

static enum code_page korean_unless_chinese(struct bytes text)
{
    int odds = hangul_odds(text.at, text.size);
    return odds >= SURE_BITS ? CODE_PAGE_KOREAN
           : odds > 0        ? CODE_PAGE_PROBABLY_KOREAN
                             : CODE_PAGE_UNSURE;
}

static enum code_page guess_legacy(struct bytes text, struct as_utf8 utf8)
{
    struct as_korean korean = read_as_korean(text);
    bool western = looks_western(text);
    /* Some everyday syllables are valid UTF-8 by chance, so this comes before counting those. */
    if (!western && !korean.invalid && korean.everyday > 0 && korean.rare + korean.foreign == 0) {
        return korean_unless_chinese(text);
    }
    if (utf8.characters > utf8.strays) {
        return CODE_PAGE_BROKEN_UTF8;
    }
    if (!western) {
        if (!korean.invalid && korean.everyday > 0 && korean.rare <= korean.everyday &&
            korean.foreign * EXCEPTION_SHARE <= korean.everyday) {
            return korean_unless_chinese(text);
        }
        return utf8.characters == utf8.strays ? CODE_PAGE_BROKEN_UTF8 : CODE_PAGE_UNSURE;
    }
    if (utf8.characters * EXCEPTION_SHARE > utf8.strays) {
        return CODE_PAGE_UNSURE;
    }
    return korean.invalid || korean.in_words > korean.everyday ? CODE_PAGE_WESTERN
                                                               : CODE_PAGE_UNSURE;
}

enum code_page code_page_guess(const char *bytes, size_t size, size_t *telling)
{
    struct bytes text = {(const unsigned char *)bytes, size};
    struct as_utf8 utf8 = read_as_utf8(text);
    *telling = utf8.telling;
    if (utf8.strays > 0) {
        return guess_legacy(text, utf8);
    }
    if (utf8.characters == 0 || utf8.unlike_double_byte > 0) {
        return CODE_PAGE_UTF8;
    }
    return utf8.neighbours + utf8.exotic > 0 ? CODE_PAGE_UNSURE : CODE_PAGE_PROBABLY_UTF8;
}
