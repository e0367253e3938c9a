#include "common/files/header.h"

#include <stdlib.h>
#include <string.h>

#include "common/base/limits.h"
#include "common/text/text.h"

enum {
    MOST_TITLE_LINES = 100,
    MOST_TITLE_BYTES = 65536,
    MOST_FIELDS = 16384, /* as in Excel */
};

/* How one row serves as the header. */
struct match {
    struct line_start start;
    char separator;
    struct header header;
    int repeats[SHEET_MOST_COLUMNS]; /* a second field of the same name, or HEADER_ABSENT */
    bool chosen[SHEET_MOST_COLUMNS];
    int named; /* columns known by a name */
};

/* "Box ID", "box_id" and "BoxId" are one name. The caller frees the key. */
static char *name_key(const char *text, size_t size)
{
    char *name = memory_copy(text, size <= LIMIT_NAME_BYTES ? size : 0);
    char *key = text_key(name);
    char *end = key;
    for (const char *at = key; *at != '\0'; at++) {
        if (strchr(" _-\n\t*:", *at) == NULL) {
            *end++ = *at;
        }
    }
    *end = '\0';
    free(name);
    return key;
}

static bool find_name(struct match *match, size_t column, char *const *keys, const char *name)
{
    char *key = name_key(name, strlen(name));
    int *position = &match->header.positions[column];
    for (int at = 0; at < (int)match->header.width && *key != '\0'; at++) {
        if (strcmp(keys[at], key) == 0) {
            *(*position == HEADER_ABSENT ? position : &match->repeats[column]) = at;
        }
    }
    free(key);
    return *position != HEADER_ABSENT;
}

static void match_column(struct match *match, size_t index, const struct sheet_column *column,
                         char *const *keys)
{
    const char *choice = column->choice == NULL ? NULL : column->choice->header;
    match->header.positions[index] = match->repeats[index] = HEADER_ABSENT;
    bool found = match->chosen[index] = choice != NULL && find_name(match, index, keys, choice);
    for (size_t i = 0; !found && i < SHEET_MOST_NAMES && column->names[i] != NULL; i++) {
        found = find_name(match, index, keys, column->names[i]);
    }
    match->named += found;
    if (choice == NULL || (found && match->repeats[index] == HEADER_ABSENT)) {
        return;
    }
    char *end = NULL;
    long number = strtol(choice, &end, 10);
    if (*end == '\0' && number >= 1 && number <= (long)match->header.width) {
        match->header.positions[index] = (int)number - 1;
        match->repeats[index] = HEADER_ABSENT;
        match->chosen[index] = true;
    }
}

static struct match match_row(const struct sheet *sheet, struct rows *rows, struct line_start start,
                              char separator)
{
    struct match match = {.start = start, .separator = separator};
    struct error unused;
    rows->next = start;
    rows->separator = separator;
    if (rows_read(rows, &unused) && rows->field_count <= MOST_FIELDS) {
        match.header.width = rows->field_count;
    }
    char **keys = memory_alloc(match.header.width, sizeof *keys);
    for (size_t at = 0; at < match.header.width; at++) {
        keys[at] = name_key(rows->fields[at].text, rows->fields[at].size);
    }
    for (size_t i = 0; i < sheet->column_count; i++) {
        match_column(&match, i, &sheet->columns[i], keys);
    }
    for (size_t at = 0; at < match.header.width; at++) {
        free(keys[at]);
    }
    free(keys);
    return match;
}

/* The first column that is needed and is not there, or NULL. */
static const struct sheet_column *find_missing(const struct sheet *sheet, const struct match *match)
{
    const struct sheet_column *alternative = NULL;
    bool has_alternative = false;
    for (size_t i = 0; i < sheet->column_count; i++) {
        const struct sheet_column *column = &sheet->columns[i];
        bool present = match->header.positions[i] != HEADER_ABSENT;
        if (column->need == COLUMN_REQUIRED && !present) {
            return column;
        }
        if (column->need == COLUMN_ALTERNATIVE) {
            alternative = alternative == NULL ? column : alternative;
            has_alternative = has_alternative || present;
        }
    }
    return has_alternative ? NULL : alternative;
}

static bool is_header(const struct sheet *sheet, const struct match *match)
{
    return match->named > 0 && find_missing(sheet, match) == NULL;
}

/* The first row that has every needed column, or else the one that comes nearest. */
static struct match search(const struct sheet *sheet, struct rows *rows)
{
    char separators[] = ",;\t|";
    struct match best = {0};
    for (int tried = 0;
         tried < MOST_TITLE_LINES && rows_remain(rows) && rows->next.offset <= MOST_TITLE_BYTES;
         tried++) {
        struct line_start start = rows->next;
        struct field line = rows_take_line(rows);
        struct line_start after = rows->next;
        size_t quoted = line.size > 0 && line.text[0] == '"';
        if (line.size >= quoted + sizeof "sep=" &&
            strncasecmp(line.text + quoted, "sep=", 4) == 0) {
            separators[0] = line.text[quoted + 4];
            continue;
        }
        for (const char *separator = separators; *separator != '\0'; separator++) {
            struct match match = match_row(sheet, rows, start, *separator);
            if (is_header(sheet, &match)) {
                return match;
            }
            if (best.separator == '\0' || match.named > best.named ||
                (match.named == best.named && match.header.width > best.header.width)) {
                best = match;
            }
        }
        rows->next = after;
    }
    return best;
}

static bool refuse_missing(const struct sheet *sheet, struct rows *rows, const struct match *best,
                           struct error *error)
{
    const struct sheet_column *missing = find_missing(sheet, best);
    missing = missing == NULL ? &sheet->columns[0] : missing;
    const char *name = missing->choice != NULL && missing->choice->header != NULL
                           ? missing->choice->header
                           : missing->names[0];
    rows->next = best->start;
    struct field line = rows_take_line(rows);
    char excerpt[TEXT_EXCERPT_SIZE];
    return error_set(error, "there is no column '%s' in '%s'; %s%s%s", name,
                     text_excerpt(line.text, line.size, excerpt),
                     best->named > 0 ? "give it that header" : "put a header above the rows",
                     missing->flag == NULL ? "" : ", or name the column with ",
                     missing->flag == NULL ? "" : missing->flag);
}

static bool check_distinct(const struct sheet *sheet, const struct match *match,
                           struct error *error)
{
    const int *positions = match->header.positions;
    for (size_t i = 0; i < sheet->column_count; i++) {
        const struct sheet_column *column = &sheet->columns[i];
        if (match->repeats[i] != HEADER_ABSENT) {
            return error_set(error, "columns %d and %d are both '%s'; rename one%s%s",
                             positions[i] + 1, match->repeats[i] + 1, column->names[0],
                             column->flag == NULL ? "" : ", or give its number with ",
                             column->flag == NULL ? "" : column->flag);
        }
        for (size_t other = 0; other < i; other++) {
            if (positions[i] != HEADER_ABSENT && positions[i] == positions[other]) {
                return error_set(error, "column %d cannot be both '%s' and '%s'", positions[i] + 1,
                                 sheet->columns[other].names[0], column->names[0]);
            }
        }
    }
    return true;
}

bool header_find(struct header *header, const struct sheet *sheet, struct rows *rows,
                 struct error *error)
{
    struct match match = search(sheet, rows);
    if (match.separator == '\0') {
        return error_set(error, "%s: the file is empty", rows->source->name);
    }
    if (!(is_header(sheet, &match) ? check_distinct(sheet, &match, error)
                                   : refuse_missing(sheet, rows, &match, error))) {
        return source_blame(rows->source->name, match.start.line, error);
    }
    for (size_t i = 0; i < sheet->column_count; i++) {
        if (match.chosen[i]) {
            sheet->columns[i].choice->used = true;
        }
    }
    *header = match.header;
    return true;
}
