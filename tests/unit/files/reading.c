#include "tests/unit/files/reading.h"

#include "common/base/memory.h"
#include "common/files/receipt_file.h"

static struct error error;
static char outcome[65536];

struct source source_of(struct bytes bytes)
{
    return (struct source){"f.csv", memory_copy(bytes.at, bytes.size), bytes.size};
}

static FILE *open_outcome(void)
{
    *outcome = '\0';
    FILE *out = fmemopen(outcome, sizeof outcome, "w");
    assert_non_null(out);
    return out;
}

const char *read_shelf_with(struct bytes bytes, struct file_options options)
{
    struct source source = source_of(bytes);
    struct shelf_file file;
    bool done = shelf_file_parse(&file, &source, &options, &error);
    source_free(&source);
    if (!done) {
        return error.message;
    }
    FILE *out = open_outcome();
    shelf_file_write(out, &file.shelf);
    fclose(out);
    shelf_file_free(&file);
    return outcome;
}

const char *read_receipt_with(struct bytes bytes, struct file_options options)
{
    struct source source = source_of(bytes);
    struct incoming receipt;
    bool done = receipt_file_parse(&receipt, &source, &options, NULL, &error);
    source_free(&source);
    if (!done) {
        return error.message;
    }
    FILE *out = open_outcome();
    for (size_t i = 0; i < receipt.line_count; i++) {
        const struct incoming_line *line = &receipt.lines[i];
        fprintf(out, "%s%s=%d", i > 0 ? " " : "", line->brand, line->boxes);
        for (int32_t box = 0; line->box_ids != NULL && box < line->boxes; box++) {
            fprintf(out, "[%s]", line->box_ids[box]);
        }
    }
    fclose(out);
    incoming_free(&receipt);
    return outcome;
}
