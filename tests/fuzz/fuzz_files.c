/* The readers of shelves, receipts and histories. Whatever the bytes, a refusal is printable and
 * names the file, and a shelf that is accepted can be written and read back unchanged. */
#include <string.h>

#include "common/files/receipt_file.h"
#include "common/text/text.h"
#include "services/cli/savings/history_file.h"
#include "tests/fuzz/fuzz.h"

#define NAME "fuzz.csv"

static void check_refusal(const struct error *error)
{
    require(strncmp(error->message, NAME, strlen(NAME)) == 0);
    require(text_is_utf8(error->message, strlen(error->message)));
    require(strchr(error->message, '\x1B') == NULL);
}

static bool same_text(const char *one, const char *other)
{
    return one == NULL || other == NULL ? one == other : strcmp(one, other) == 0;
}

static void check_round_trip(const struct shelf *shelf)
{
    struct source source = {.name = NAME};
    FILE *out = open_memstream(&source.bytes, &source.size);
    shelf_file_write(out, shelf);
    fclose(out);
    struct shelf_file again;
    struct error error;
    require(shelf_file_parse(&again, &source, &(struct file_options){0}, &error));
    require(shelf_cell_count(&again.shelf) == shelf_cell_count(shelf));
    for (int32_t at = 0; at < shelf_cell_count(shelf); at++) {
        const struct cell *was = &shelf->cells[at];
        const struct cell *is = &again.shelf.cells[at];
        require(same_text(shelf_label(shelf, at), shelf_label(&again.shelf, at)));
        require(was->brand == is->brand && was->blocked == is->blocked);
        require(same_text(was->box_id, is->box_id));
        require(was->brand == RESLOT_FREE || same_text(shelf_brand_name(shelf, was->brand),
                                                       shelf_brand_name(&again.shelf, is->brand)));
    }
    shelf_file_free(&again);
    source_free(&source);
}

static bool read_shelf(struct source *source, struct error *error)
{
    struct shelf_file file;
    if (!shelf_file_parse(&file, source, &(struct file_options){0}, error)) {
        return false;
    }
    check_round_trip(&file.shelf);
    shelf_file_free(&file);
    return true;
}

static bool read_receipt(struct source *source, struct error *error)
{
    struct incoming receipt;
    if (!receipt_file_parse(&receipt, source, &(struct file_options){0}, NULL, error)) {
        return false;
    }
    int32_t boxes = 0;
    for (size_t i = 0; i < receipt.line_count; i++) {
        require(receipt.lines[i].boxes > 0 && *receipt.lines[i].brand != '\0');
        boxes += receipt.lines[i].boxes;
    }
    require(boxes == receipt.boxes);
    incoming_free(&receipt);
    return true;
}

static bool read_history(struct source *source, struct error *error)
{
    struct shelf shelf = {0};
    for (char label[] = "a"; *label <= 'z'; ++*label) {
        shelf_append(&shelf, label);
    }
    struct history history;
    bool done = history_file_parse(&history, source, &(struct file_options){0}, &shelf, error);
    require(!done || !history.lines[history.count - 1].continues);
    history_free(&history);
    shelf_free(&shelf);
    return done;
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    bool (*const readers[])(struct source *, struct error *) = {read_shelf, read_receipt,
                                                                read_history};
    for (size_t i = 0; i < COUNT_OF(readers); i++) {
        struct source source = {NAME, memory_copy(data, size), size};
        struct error error;
        if (!readers[i](&source, &error)) {
            check_refusal(&error);
        }
        source_free(&source);
    }
    return 0;
}
