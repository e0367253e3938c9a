#include "common/files/field.h"

#include <float.h>
#include <string.h>

#include "common/base/memory.h"
#include "common/text/text.h"

static bool needs_guard(const char *text)
{
    /* East Asian spreadsheets take the full-width signs too. */
    static const char *const wide_signs[] = {"\uFF1D", "\uFF0B", "\uFF0D", "\uFF20"};
    while (*text == '\'' || *text == ' ' || *text == '"') {
        text++;
    }
    for (size_t i = 0; i < COUNT_OF(wide_signs); i++) {
        if (*text == *wide_signs[i] && strncmp(text, wide_signs[i], strlen(wide_signs[i])) == 0) {
            return true;
        }
    }
    return *text == '=' || *text == '+' || *text == '-' || *text == '@';
}

void field_write(FILE *out, const char *text, char separator)
{
    text = text == NULL ? "" : text;
    bool quoted = strpbrk(text, ",;\"\t\r\n") != NULL || strchr(text, separator) != NULL;
    if (quoted) {
        putc_unlocked('"', out);
    }
    for (const char *at = text; *at != '\0'; at++) {
        /* Where the list separator is a semicolon, a spreadsheet starts a cell after each. */
        if ((at == text || at[-1] == ';') && needs_guard(at)) {
            putc_unlocked('\'', out);
        }
        if (*at == '"') {
            putc_unlocked('"', out);
        }
        putc_unlocked(*at, out);
    }
    if (quoted) {
        putc_unlocked('"', out);
    }
}

bool field_is_number(const char *text)
{
    const char *digits = text + (*text == '-');
    size_t whole = text_digits(digits);
    size_t size = whole + (digits[whole] == '.' ? 1 + text_digits(digits + whole + 1) : 0);
    bool has_needless_zero =
        (whole > 1 && *digits == '0') || (size > whole && strchr("0.", digits[size - 1]) != NULL);
    return whole > 0 && digits[size] == '\0' && size <= DBL_DIG && !has_needless_zero;
}

void field_write_row(FILE *out, const char *const *fields, size_t count)
{
    for (size_t i = 0; i < count; i++) {
        field_write(out, fields[i], ',');
        putc_unlocked(i + 1 < count ? ',' : '\n', out);
    }
}

void field_write_bom(FILE *out)
{
    fputs("\uFEFF", out);
}

static bool is_wrapped_number(const char *text)
{
    return text[0] == '=' && text[1] == '"' && text[2] >= '0' && text[2] <= '9' &&
           strcmp(text + 2 + strspn(text + 2, "0123456789-./E"), "\"") == 0;
}

void field_unguard(char *text)
{
    if (is_wrapped_number(text)) {
        size_t size = strlen(text) - strlen("=\"\"");
        memmove(text, text + 2, size);
        text[size] = '\0';
        return;
    }
    char *end = text;
    bool starts_cell = true;
    for (const char *at = text; *at != '\0'; at++) {
        bool is_guard = starts_cell && *at == '\'' && needs_guard(at);
        starts_cell = *at == ';';
        if (!is_guard) {
            *end++ = *at;
        }
    }
    *end = '\0';
}
