/* What a user can say about shelf and receipt files. Zeroed, everything is detected. */
#ifndef COMMON_FILES_OPTIONS_H
#define COMMON_FILES_OPTIONS_H

#include "common/files/sheet.h"

/* What a command takes from a shelf file. */
enum shelf_use {
    SHELF_WHOLE,  /* every cell in walking order, and its box */
    SHELF_COUNT,  /* the boxes of some cells, in any order */
    SHELF_LAYOUT, /* every cell in walking order, and what it was called; brands may be left out */
};

struct file_options {
    enum shelf_use shelf_use;
    const char *encoding;
    struct column_choice cell;
    struct column_choice brand;
    struct column_choice boxes;
    struct column_choice box_id;
    struct column_choice blocked;
};

/* The columns that several kinds of file share. */
struct sheet_column options_cell_column(struct file_options *options, enum column_need need);
struct sheet_column options_brand_column(struct file_options *options, enum column_need need);
struct sheet_column options_boxes_column(struct file_options *options, enum column_need need);
struct sheet_column options_box_id_column(struct file_options *options, enum column_need need);

#endif
