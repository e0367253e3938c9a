#include "common/files/header.h"

#include <stdlib.h>
#include <string.h>

#include "common/base/limits.h"
#include "common/text/text.h"

enum {
    MOST_TITLE_BYTES = 65536,
};

/* How one row serves as the header. */
struct header_match {
    struct line_start start;
    char separator;
    struct header header;
    int repeats[SHEET_MOST_COLUMNS]; /* a second field of the same name, or SHEET_ABSENT */
    bool chosen[SHEET_MOST_COLUMNS];
    int named; /* columns known by a name */
    int doubt; /* 0 if they all have usual names; it grows with each synonym's rank */
    enum header_fit fit;
};

/* The caller frees the key. */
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

bool header_is_among(const char *title, const char *const *names)
{
    char *key = name_key(title, strlen(title));
    bool is_among = false;
    for (; *names != NULL && !is_among; names++) {
        char *other = name_key(*names, strlen(*names));
        is_among = strcmp(key, other) == 0;
        free(other);
    }
    free(key);
    return is_among;
}

static bool find_name(struct header_match *match, size_t column, char *const *keys,
                      const char *name)
{
    char *key = name_key(name, strlen(name));
    int *position = &match->header.positions[column];
    for (int at = 0; at < (int)match->header.width && *key != '\0'; at++) {
        if (strcmp(keys[at], key) == 0) {
            *(*position == SHEET_ABSENT ? position : &match->repeats[column]) = at;
        }
    }
    free(key);
    return *position != SHEET_ABSENT;
}

static bool find_number(struct header_match *match, size_t column, const char *choice)
{
    int64_t number = 0;
    if (!text_to_integer(choice, 1, (int64_t)match->header.width, &number)) {
        return false;
    }
    match->header.positions[column] = (int)number - 1;
    match->repeats[column] = SHEET_ABSENT;
    return true;
}

/* In this order: the header that the user chose, a usual name, the number that the user chose (also
 * where a name is there twice), a synonym. */
static void match_column(struct header_match *match, size_t index,
                         const struct sheet_column *column, char *const *keys)
{
    const char *choice = column->choice == NULL ? NULL : column->choice->header;
    match->header.positions[index] = match->repeats[index] = SHEET_ABSENT;
    bool found = match->chosen[index] = choice != NULL && find_name(match, index, keys, choice);
    for (size_t i = 0; !found && i < SHEET_MOST_NAMES && column->names[i] != NULL; i++) {
        found = find_name(match, index, keys, column->names[i]);
    }
    if (choice != NULL && (!found || match->repeats[index] != SHEET_ABSENT)) {
        match->chosen[index] |= find_number(match, index, choice);
    }
    for (int i = 0; match->header.positions[index] == SHEET_ABSENT && column->synonyms != NULL &&
                    column->synonyms[i] != NULL;
         i++) {
        found = find_name(match, index, keys, column->synonyms[i]);
        match->doubt += found ? 1 + i : 0;
    }
    match->named += found;
}

/* The first column that is needed and is not there, or NULL. */
static const struct sheet_column *find_missing(const struct sheet *sheet,
                                               const struct header_match *match)
{
    const struct sheet_column *alternative = NULL;
    bool has_alternative = false;
    for (size_t i = 0; i < sheet->column_count; i++) {
        const struct sheet_column *column = &sheet->columns[i];
        bool present = match->header.positions[i] != SHEET_ABSENT;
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

static enum header_fit rate(const struct sheet *sheet, const struct header_match *match,
                            const struct rows *rows)
{
    const struct sheet_column *missing = find_missing(sheet, match);
    if (match->named == 0 || (missing != NULL && missing->unless_only == NULL)) {
        return HEADER_NONE;
    }
    for (int at = 0; missing != NULL && at < (int)match->header.width; at++) {
        bool is_known = false;
        for (size_t i = 0; i < sheet->column_count; i++) {
            is_known |= match->header.positions[i] == at;
        }
        if (!is_known && !header_is_among(rows->fields[at].text, missing->unless_only)) {
            return HEADER_NONE;
        }
    }
    return missing == NULL ? HEADER_WHOLE : HEADER_EXCUSED;
}

static struct header_match match_row(const struct sheet *sheet, struct rows *rows,
                                     struct line_start start, char separator)
{
    struct header_match match = {.start = start, .separator = separator};
    struct error unused;
    rows->next = start;
    rows->separator = separator;
    if (rows_read(rows, &unused) && rows->field_count <= WORKSHEET_MOST_COLUMNS) {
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
    match.fit = rate(sheet, &match, rows);
    return match;
}

/* A title such as "Location,Seoul" can pass for a header, so a row below may still be better. Where
 * none has every column, the nearest is the one to excuse, or to show the user. */
static bool is_better(const struct header_match *match, const struct header_match *best)
{
    if (best->separator == '\0') {
        return true;
    }
    if (match->fit == HEADER_WHOLE || best->fit == HEADER_WHOLE) {
        return match->fit == HEADER_WHOLE &&
               (best->fit != HEADER_WHOLE || match->doubt < best->doubt);
    }
    return match->named > best->named ||
           (match->named == best->named && match->header.width > best->header.width);
}

static struct header_match search(const struct sheet *sheet, struct rows *rows)
{
    char separators[] = ",;\t|";
    if (rows->worksheet != NULL) {
        separators[1] = '\0';
    }
    struct header_match best = {0};
    for (int tried = 0;
         tried < HEADER_MOST_LINES && rows_remain(rows) && rows->next.offset <= MOST_TITLE_BYTES &&
         (best.fit != HEADER_WHOLE || best.doubt > 0);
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
            struct header_match match = match_row(sheet, rows, start, *separator);
            best = is_better(&match, &best) ? match : best;
        }
        rows->next = after;
    }
    return best;
}

static bool refuse_missing(const struct sheet *sheet, struct rows *rows,
                           const struct header_match *best, struct error *error)
{
    const struct sheet_column *missing = find_missing(sheet, best);
    missing = missing == NULL ? &sheet->columns[0] : missing;
    const char *name = missing->choice != NULL && missing->choice->header != NULL
                           ? missing->choice->header
                           : missing->names[0];
    rows->next = best->start;
    struct field line = rows_take_line(rows);
    char excerpt[TEXT_EXCERPT_SIZE];
    (void)error_set(error, "there is no column '%s' in '%s'; %s%s%s%s", name,
                    text_excerpt(line.text, line.size, excerpt),
                    best->named > 0 ? "give it that header" : "put a header above the rows",
                    missing->flag == NULL ? "" : ", or name the column with ",
                    missing->flag == NULL ? "" : missing->flag,
                    missing->unless_only == NULL ? ""
                                                 : "; a list of empty cells goes with --cells");
    return source_blame(rows->source->name, best->start.line, error);
}

static bool check_distinct(const struct sheet *sheet, const struct header_match *match,
                           struct error *error)
{
    const int *positions = match->header.positions;
    for (size_t i = 0; i < sheet->column_count; i++) {
        const struct sheet_column *column = &sheet->columns[i];
        if (match->repeats[i] != SHEET_ABSENT) {
            return error_set(error, "columns %d and %d are both '%s'; rename one%s%s",
                             positions[i] + 1, match->repeats[i] + 1, column->names[0],
                             column->flag == NULL ? "" : ", or give its number with ",
                             column->flag == NULL ? "" : column->flag);
        }
        for (size_t other = 0; other < i; other++) {
            if (positions[i] != SHEET_ABSENT && positions[i] == positions[other]) {
                return error_set(error, "column %d cannot be both '%s' and '%s'", positions[i] + 1,
                                 sheet->columns[other].names[0], column->names[0]);
            }
        }
    }
    return true;
}

static bool check_found(const struct sheet *sheet, struct rows *rows,
                        const struct header_match *match, struct error *error)
{
    if (match->separator == '\0') {
        return error_set(error, "%s: the %s is empty", rows->source->name,
                         rows->worksheet == NULL ? "file" : "sheet");
    }
    return match->fit != HEADER_NONE || refuse_missing(sheet, rows, match, error);
}

enum header_fit header_try(const struct sheet *sheet, struct rows *rows, struct error *error)
{
    struct header_match match = search(sheet, rows);
    return check_found(sheet, rows, &match, error) ? match.fit : HEADER_NONE;
}

bool header_find(struct header *header, const struct sheet *sheet, struct rows *rows,
                 struct error *error)
{
    struct header_match match = search(sheet, rows);
    if (!check_found(sheet, rows, &match, error)) {
        return false;
    }
    if (!check_distinct(sheet, &match, error)) {
        return source_blame(rows->source->name, match.start.line, error);
    }
    for (size_t i = 0; i < sheet->column_count; i++) {
        if (match.chosen[i]) {
            sheet->columns[i].choice->used = true;
        }
    }
    *header = match.header;
    rows->next = match.start;
    rows->separator = match.separator;
    return rows_read(rows, error);
}
