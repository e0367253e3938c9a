/* Reads files from memory, and tells the outcome as text: the shelf as CSV, the receipt as
 * "brand=boxes[ids] ...", or the error. The text is valid until the next call. */
#ifndef TESTS_UNIT_FILES_READING_H
#define TESTS_UNIT_FILES_READING_H

#include <stdio.h>

#include "common/files/options.h"
#include "tests/unit/unit.h"

struct bytes {
    const char *at;
    size_t size;
};

#define BYTES(literal) ((struct bytes){literal, sizeof(literal) - 1})

static inline struct bytes text(const char *string)
{
    return (struct bytes){string, strlen(string)};
}

/* The caller frees the source, whose name is "f.csv". */
struct source source_of(struct bytes bytes);

const char *read_shelf_with(struct bytes bytes, struct file_options options);
const char *read_receipt_with(struct bytes bytes, struct file_options options);

static inline const char *read_shelf(const char *string)
{
    return read_shelf_with(text(string), (struct file_options){0});
}

static inline const char *read_receipt(const char *string)
{
    return read_receipt_with(text(string), (struct file_options){0});
}

#endif
