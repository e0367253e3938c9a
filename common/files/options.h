/* What a user can say about shelf and receipt files. Zeroed, everything is detected. */
#ifndef COMMON_FILES_OPTIONS_H
#define COMMON_FILES_OPTIONS_H

#include "common/files/sheet.h"

struct file_options {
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
