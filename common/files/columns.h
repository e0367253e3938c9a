/* The columns that several kinds of file share, and the headers that they go by. */
#ifndef COMMON_FILES_COLUMNS_H
#define COMMON_FILES_COLUMNS_H

#include "common/files/sheet.h"

struct sheet_column columns_cell(struct file_options *options, enum column_need need);
struct sheet_column columns_brand(struct file_options *options, enum column_need need);
struct sheet_column columns_boxes(struct file_options *options, enum column_need need);
struct sheet_column columns_box_id(struct file_options *options, enum column_need need);

/* Headers that describe a cell, whatever it holds; then NULL. */
extern const char *const columns_about_cells[];

#endif
