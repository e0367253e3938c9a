#include "common/files/value.h"

#include <stdlib.h>
#include <string.h>

#include "common/files/field.h"
#include "common/text/text.h"

bool value_is(const char *value, const char *const *words)
{
    char *key = text_key(value);
    while (*words != NULL && strcmp(*words, key) != 0) {
        words++;
    }
    free(key);
    return *words != NULL;
}

bool value_is_total(const char *value)
{
    static const char *const words[] = {"total", "total:", "totals", "grand total", "subtotal",
                                        "sum",   "summe",  "gesamt", "합계",        "총계",
                                        "소계",  "총합계", NULL};
    return value_is(value, words);
}

int value_placeholder(const char *value)
{
    static const char *const words[] = {"-",     "--",    "---",     "\u2013",  "\u2014", "0",
                                        "0.0",   "?",     "null",    "(null)",  "<null>", "\\N",
                                        "nil",   "none",  "nan",     "na",      "<na>",   "n/a",
                                        "false", "empty", "(empty)", "(blank)", "free",   "없음"};
    for (size_t i = 0; i < COUNT_OF(words); i++) {
        if ((*value | ' ') == (*words[i] | ' ') && strcasecmp(value, words[i]) == 0) {
            return (int)i;
        }
    }
    return -1;
}

/* In CSV an error is its text, which Excel and LibreOffice translate. A row of # is a number that
 * did not fit its column. */
static bool is_error_value(const char *value)
{
    static const char *const words[] = {
        "#n/a",          "#ref!",    "#value!",  "#div/0!",   "#name?",    "#null!",   "#num!",
        "#spill!",       "#calc!",   "#field!",  "#blocked!", "#connect!", "#busy!",   "#unknown!",
        "#getting_data", "#error!",  "#error",   "#nv",       "#bezug!",   "#wert!",   "#zahl!",
        "#nom?",         "#valeur!", "#nombre!", "#n/d",      "#¡ref!",    "#¡valor!", "#¡div/0!",
        "#¿nombre?",     "#valor!",  "#nome?",   "#rif!",     "#valore!",  "#n/b",     "#verw!",
        "#waarde!",      "#naam?",   "#н/д",     "#ссылка!",  "#знач!",    "#имя?",    NULL};
    if (strncmp(value, "Err:", 4) == 0) {
        return strlen(value) == strlen("Err:502") && text_digits(value + 4) == 3;
    }
    return *value == '#' &&
           (value_is(value, words) || (strlen(value) >= 3 && value[strspn(value, "#")] == '\0'));
}

/* 1E5 and 2.1E3 may be real labels. A spreadsheet writes a plus, or a large exponent. */
bool value_check_label(const char *what, const char *value, struct error *error)
{
    if (*value < '1' || *value > '9') {
        return true;
    }
    size_t fraction = value[1] == '.' || value[1] == ',' ? 1 + text_digits(value + 2) : 0;
    const char *mark = value + 1 + fraction;
    if (*mark != 'E' && *mark != 'e') {
        return true;
    }
    const char *exponent = mark + 1 + (mark[1] == '+');
    size_t digits = text_digits(exponent);
    bool is_rounded = digits >= 2 && exponent[digits] == '\0' &&
                      (mark[1] == '+' || (fraction > 1 && *exponent != '0'));
    return !is_rounded || error_set(error,
                                    "%s '%s' is a long number that a spreadsheet has rounded, so "
                                    "digits are lost; export it again, with that column as text",
                                    what, value);
}

static bool check_kind(const char *what, const char *value, enum worksheet_kind kind,
                       struct error *error)
{
    char excerpt[TEXT_EXCERPT_SIZE];
    if (kind == WORKSHEET_UNCALCULATED) {
        return error_set(error,
                         "%s is a formula that was saved without its value; open the file in a "
                         "spreadsheet and save it again",
                         what);
    }
    if (kind == WORKSHEET_DATE) {
        return error_set(error,
                         "%s is the date or time %s, which a spreadsheet makes of such as 1-2; "
                         "format the column as text and type it again",
                         what, text_excerpt(value, strlen(value), excerpt));
    }
    if (kind == WORKSHEET_ERROR || is_error_value(value)) {
        return error_set(
            error,
            "%s is '%s', a spreadsheet's error value; mend the formula, or type the value in", what,
            text_excerpt(value, strlen(value), excerpt));
    }
    return true;
}

const char *value_read(struct arena *arena, const char *what, enum value_type type,
                       struct field field, struct error *error)
{
    const struct worksheet_value *stored = field.stored;
    if (stored != NULL && stored->is_merged && type == VALUE_COUNT) {
        return "";
    }
    if (type != VALUE_ANY &&
        !check_kind(what, field.text, stored == NULL ? WORKSHEET_TEXT : stored->kind, error)) {
        return NULL;
    }
    if (stored != NULL && stored->number != NULL && (type == VALUE_NUMBER || type == VALUE_COUNT)) {
        return stored->number;
    }
    bool has_nul = strlen(field.text) < field.size;
    if (field.size == 0 || (type == VALUE_LIST && !has_nul)) {
        return field.text;
    }
    if (stored == NULL && !has_nul && strpbrk(field.text, "'=") != NULL) {
        char *text = arena_copy_text(arena, field.text);
        field_unguard(text);
        field = (struct field){.text = text, .size = strlen(text)};
    }
    const char *value = text_clean_name(arena, what, field.text, field.size, error);
    return value != NULL && (type != VALUE_LABEL || value_check_label(what, value, error)) ? value
                                                                                           : NULL;
}
