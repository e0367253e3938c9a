#include "services/cli/scanner/barcode.h"

#include <ctype.h>
#include <string.h>
#include <utf8proc.h>

#include "common/text/text.h"

enum {
    REPEAT_MS = 200,
    GROUP_SEPARATOR = 0x1D,
    SSCC_DIGITS = 18,
    FIRST_JAMO = 0x3131,
    FIRST_SYLLABLE = 0xAC00,
    CONSONANTS = 30, /* the jamo before the vowels */
    VOWELS = 21,
    MOST_KEYS_A_BYTE = 2, /* a syllable has three bytes and up to five keys */
};

/* The US keys of the Korean two-set layout, in Unicode's order. Shift is ignored, like all case. */
static const char *const jamo_keys[] = {
    "r",  "r",  "rt", "s", "sw", "sg", "e",  "e",  "f", "fr", "fa", "fq", "ft",
    "fx", "fv", "fg", "a", "q",  "q",  "qt", "t",  "t", "d",  "w",  "w",  "c",
    "z",  "x",  "v",  "g", "k",  "o",  "i",  "o",  "j", "p",  "u",  "p",  "h",
    "hk", "ho", "hl", "y", "n",  "nj", "np", "nl", "b", "m",  "ml", "l"};
static const char initial_keys[] = "rrseefaqqttdwwczxvg";
static const char *const final_keys[] = {"",   "r",  "r",  "rt", "s",  "sw", "sg", "e", "f",  "fr",
                                         "fa", "fq", "ft", "fx", "fv", "fg", "a",  "q", "qt", "t",
                                         "t",  "d",  "w",  "c",  "z",  "x",  "v",  "g"};

/* What a German layout makes of the US keys below it. */
static const uint32_t german_signs[] = U"zyZYß?-_+üöÖä)=(§/;:";
static const char german_keys[] = "yzYZ-_/?][;:'()*#&<>";

/* Each writes the keys that give the character, and returns their end; NULL if it is no sign of
 * that layout. */
static char *korean_keys_of(int32_t character, char *keys)
{
    int32_t finals = COUNT_OF(final_keys);
    int32_t syllable = character - FIRST_SYLLABLE;
    if (character >= FIRST_JAMO && character < FIRST_JAMO + CONSONANTS + VOWELS) {
        return stpcpy(keys, jamo_keys[character - FIRST_JAMO]);
    }
    if (syllable < 0 || syllable / finals / VOWELS >= (int32_t)strlen(initial_keys)) {
        return NULL;
    }
    *keys++ = initial_keys[syllable / finals / VOWELS];
    keys = stpcpy(keys, jamo_keys[CONSONANTS + syllable / finals % VOWELS]);
    return stpcpy(keys, final_keys[syllable % finals]);
}

static char *german_keys_of(int32_t character, char *keys)
{
    for (size_t i = 0; german_keys[i] != '\0'; i++) {
        if (german_signs[i] == (uint32_t)character) {
            *keys = german_keys[i];
            return keys + 1;
        }
    }
    return NULL;
}

/* NULL unless the text has a letter of the layout that a US keyboard lacks. Without one, Z-1 is
 * far more likely the cell Z-1 than a mangled Y/1. */
static char *retype(struct arena *arena, const char *text, char *(*keys_of)(int32_t, char *))
{
    char *keys = arena_alloc(arena, MOST_KEYS_A_BYTE * strlen(text) + 1, 1);
    bool is_foreign = false;
    for (char *end = keys; *text != '\0';) {
        int32_t character = 0;
        text += utf8proc_iterate((const uint8_t *)text, -1, &character);
        char *after = keys_of(character, end);
        if (after == NULL && !isascii(character)) {
            return NULL;
        }
        is_foreign = is_foreign || !isascii(character);
        if (after == NULL) {
            *end++ = (char)character;
        } else {
            end = after;
        }
    }
    return is_foreign ? keys : NULL;
}

/* Where the digits of an SSCC start after its application identifier, 00; or NULL. */
static const char *after_sscc_identifier(const char *text)
{
    if (strncmp(text, "(00)", strlen("(00)")) == 0) {
        text += strlen("(00)");
        text += *text == ' ';
    } else if (strncmp(text, "00", strlen("00")) == 0) {
        text += strlen("00");
    } else {
        return NULL;
    }
    return text_digits(text) >= SSCC_DIGITS ? text : NULL;
}

/* More fields may follow an SSCC, but only in what is marked as a GS1 element string. */
static char *unframe(struct arena *arena, const char *text, bool is_gs1)
{
    static const char *const gs1_symbologies[] = {"]C1", "]d2", "]Q3", "]e0"};
    for (size_t i = 0; i < COUNT_OF(gs1_symbologies); i++) {
        is_gs1 = is_gs1 || strncasecmp(text, gs1_symbologies[i], strlen("]C1")) == 0;
    }
    if (text[0] == ']' && isalpha((unsigned char)text[1]) && isalnum((unsigned char)text[2])) {
        text += strlen("]C0");
    }
    const char *sscc = after_sscc_identifier(text);
    if (sscc != NULL && (is_gs1 || text[0] == '(' || sscc[SSCC_DIGITS] == '\0')) {
        return arena_copy(arena, sscc, SSCC_DIGITS);
    }
    return arena_copy_text(arena, text);
}

bool barcode_read(struct barcode *barcode, struct arena *arena, const char *bytes, size_t size,
                  struct error *error)
{
    char *kept = arena_alloc(arena, size + 1, 1);
    size_t kept_size = 0;
    for (size_t i = 0; i < size; i++) {
        if (bytes[i] != GROUP_SEPARATOR) {
            kept[kept_size++] = bytes[i];
        }
    }
    char *text = text_clean_name(arena, "the scan", kept, kept_size, error);
    if (text == NULL) {
        return false;
    }
    bool is_gs1 = kept_size < size;
    *barcode =
        (struct barcode){text, unframe(arena, text, is_gs1),
                         .sent = {[LIKENESS_CAPS_LOCK] = {text},
                                  [LIKENESS_KOREAN] = {retype(arena, text, korean_keys_of)},
                                  [LIKENESS_GERMAN] = {retype(arena, text, german_keys_of)}}};
    for (int fault = LIKENESS_CAPS_LOCK; fault < LIKENESS_NONE; fault++) {
        const char **sent = barcode->sent[fault];
        sent[1] = sent[0] != NULL ? unframe(arena, sent[0], is_gs1) : NULL;
    }
    return true;
}

enum likeness barcode_likeness(const struct barcode *barcode, const char *label)
{
    if (label[0] == '\0') {
        return LIKENESS_NONE;
    }
    if (strcmp(barcode->text, label) == 0) {
        return LIKENESS_EXACT;
    }
    /* An ERP may keep an SSCC with its identifier. */
    const char *sscc = after_sscc_identifier(label);
    const char *bare = sscc != NULL && sscc[SSCC_DIGITS] == '\0' ? sscc : label;
    if (strcmp(barcode->bare, bare) == 0) {
        return LIKENESS_FRAMED;
    }
    for (int fault = LIKENESS_CAPS_LOCK; fault < LIKENESS_NONE; fault++) {
        const char *const *sent = barcode->sent[fault];
        if (sent[0] != NULL &&
            (strcasecmp(sent[0], label) == 0 || strcasecmp(sent[1], bare) == 0)) {
            return (enum likeness)fault;
        }
    }
    return LIKENESS_NONE;
}

bool barcode_names(const struct barcode *barcode, const char *label, const struct names *known,
                   bool has_unknown_lookalikes)
{
    enum likeness likeness = barcode_likeness(barcode, label);
    if (likeness == LIKENESS_EXACT) {
        return true;
    }
    if (likeness == LIKENESS_NONE || (likeness > LIKENESS_FRAMED && has_unknown_lookalikes)) {
        return false;
    }
    enum likeness rivals_below = likeness == LIKENESS_FRAMED ? LIKENESS_CAPS_LOCK : LIKENESS_NONE;
    for (int32_t i = 0; i < known->count; i++) {
        const char *other = names_at(known, i);
        if (barcode_likeness(barcode, other) < rivals_below && strcmp(other, label) != 0) {
            return false;
        }
    }
    return true;
}

bool barcode_is_repeat(const char *last, const char *scan, int64_t apart_ms)
{
    return apart_ms < REPEAT_MS && strcmp(last, scan) == 0;
}
