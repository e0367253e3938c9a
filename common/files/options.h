/* What a user can say about the files of one command. Zeroed, everything is detected. */
#ifndef COMMON_FILES_OPTIONS_H
#define COMMON_FILES_OPTIONS_H

#include <stdbool.h>

#include "common/base/arena.h"

/* What a user said a column is called. A file without such a header falls back on the usual names,
 * so one choice can serve two files; see afterwards that one of them used it. */
struct column_choice {
    const char *header; /* or a number from 1; NULL for no choice */
    bool used;
};

/* Likewise for a sheet of a workbook. */
struct tab_choice {
    const char *name; /* or a number from 1 */
    bool used;
    const char *why_not; /* of the latest workbook that did not use it; or NULL */
};

/* What a command takes from a shelf file. */
enum shelf_use {
    SHELF_WHOLE,  /* every cell in walking order, and its box; a list of cells is an empty shelf */
    SHELF_STOCK,  /* the boxes of some cells, for a list of cells to complete; perhaps none */
    SHELF_COUNT,  /* the boxes of some cells, in any order */
    SHELF_LIST,   /* every cell in walking order; any boxes are ignored */
    SHELF_LAYOUT, /* every cell in walking order, and what it was called; brands may be left out */
};

struct file_options {
    enum shelf_use shelf_use;
    bool copies_shelf; /* keep every column of a shelf file, to write it again */
    const char *encoding;
    struct column_choice cell;
    struct column_choice brand;
    struct column_choice boxes;
    struct column_choice box_id;
    struct column_choice blocked;
    struct tab_choice *tabs;
    size_t tab_count;
    void (*warn)(const char *message); /* or NULL */

    /* Filled by workbooks of several sheets, so that two files of a command can be two sheets of
     * one workbook. The caller frees the arena, once the files' names are no longer needed. */
    const char **tabs_read;
    size_t tabs_read_count;
    struct arena arena;
};

static inline void options_warn(const struct file_options *options, const struct error *warning)
{
    if (options->warn != NULL) {
        options->warn(warning->message);
    }
}

#endif
