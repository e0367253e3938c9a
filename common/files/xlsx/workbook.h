/* An .xlsx workbook (ECMA-376 part 1, SpreadsheetML), and what its worksheets share.
 *
 *     _rels/.rels --> workbook --> its .rels --+--> worksheets, which worksheet.h reads
 *                                              +--> shared strings
 *                                              +--> styles, for their number formats
 */
#ifndef COMMON_FILES_XLSX_WORKBOOK_H
#define COMMON_FILES_XLSX_WORKBOOK_H

#include "common/files/xlsx/number_format.h"
#include "common/files/xlsx/package.h"

struct workbook_tab {
    const char *name; /* fit for a message */
    const char *part;
    bool is_hidden;
};

struct workbook {
    struct package package;
    struct workbook_tab *tabs; /* the worksheets, without charts; at least one */
    size_t tab_count;
    const char **strings;
    size_t string_count;
    struct number_format *styles;
    size_t style_count;
    bool counts_from_1904;
    struct arena arena;
};

/* It borrows the source's bytes. Close it after a failure too. The error names no file. */
bool workbook_open(struct workbook *workbook, const struct source *source, struct error *error);
void workbook_close(struct workbook *workbook);

/* A string comes in pieces where its font changes. Zeroed, it is empty; the caller frees `bytes`.
 */
struct rich_text {
    char *bytes;
    size_t size;
    size_t capacity;
};

/* Appends the text of an element that has ended, with its _xHHHH_ escapes undone. */
void rich_text_append(struct rich_text *text, const struct xml_element *element);

/* Trimmed. It leaves the text empty. */
const char *rich_text_take(struct rich_text *text, struct arena *arena);

#endif
