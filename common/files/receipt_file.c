#include "common/files/receipt_file.h"

#include <stdlib.h>
#include <string.h>

#include "common/base/limits.h"
#include "common/files/count.h"
#include "common/text/brands.h"
#include "common/text/text.h"

#define ID_SEPARATORS " ,;|\t\n"

enum column {
    BRAND,
    BOXES,
    BOX_ID,
    BOX_IDS,
};

/* Where a brand's rows are added up: an index into the receipt's lines, plus one; or 0. */
struct brand_lines {
    size_t with_ids;
    size_t without_ids;
};

struct receipt_reader {
    struct incoming *receipt;
    struct arena scratch;
    struct brands brands;
    struct brand_lines *brand_lines;
    struct names box_ids;
    int32_t *id_lines;
    struct suspect {
        int32_t line;
        int32_t boxes;
    } heading; /* the first row, if it is named like a total */
};

static bool take_id(struct receipt_reader *reader, const char *box_id, int32_t line,
                    struct error *error)
{
    int32_t known = reader->box_ids.count;
    int32_t number = names_add(&reader->box_ids, box_id);
    if (number < known) {
        return error_set(error, "box '%s' is already on line %d", box_id, reader->id_lines[number]);
    }
    reader->id_lines =
        arena_extend(&reader->scratch, reader->id_lines, (size_t)known, sizeof *reader->id_lines);
    reader->id_lines[number] = line;
    return true;
}

static bool take_ids(struct receipt_reader *reader, const struct sheet_row *row,
                     struct error *error)
{
    if (*row->values[BOX_ID] != '\0' && !take_id(reader, row->values[BOX_ID], row->line, error)) {
        return false;
    }
    for (const char *at = row->values[BOX_IDS]; *at != '\0'; at += strspn(at, ID_SEPARATORS)) {
        size_t size = strcspn(at, ID_SEPARATORS);
        const char *box_id = text_clean_name(&reader->scratch, "box_id", at, size, error);
        if (box_id == NULL || (*box_id != '\0' && !take_id(reader, box_id, row->line, error))) {
            return false;
        }
        at += size;
    }
    return true;
}

static bool count_boxes(const struct sheet_row *row, int32_t ids, int32_t *boxes,
                        struct error *error)
{
    *boxes = ids;
    if ((ids == 0 || *row->values[BOXES] != '\0') &&
        !count_parse(row->values[BOXES], boxes, error)) {
        return false;
    }
    if (ids > 0 && ids != *boxes) {
        return error_set(error,
                         "boxes is %d, but the number of ids is %d; give each box a row of its "
                         "own, or list all the ids in a column box_ids",
                         *boxes, ids);
    }
    return true;
}

static struct incoming_line *line_for(struct receipt_reader *reader, const char *name, bool has_ids)
{
    int32_t known = reader->brands.keys.count;
    int32_t brand = brands_add(&reader->brands, name);
    if (brand == known) {
        reader->brand_lines = arena_extend(&reader->scratch, reader->brand_lines, (size_t)known,
                                           sizeof *reader->brand_lines);
    }
    size_t *sum =
        has_ids ? &reader->brand_lines[brand].with_ids : &reader->brand_lines[brand].without_ids;
    if (*sum == 0) {
        incoming_append(reader->receipt, names_at(&reader->brands.spellings, brand));
        *sum = reader->receipt->line_count;
    }
    return &reader->receipt->lines[*sum - 1];
}

static bool refuse_total(struct error *error)
{
    return error_set(error, "this looks like the total of other rows; delete it, or if it is a "
                            "brand, give it a receipt of its own");
}

static bool take_row(void *context, const struct sheet_row *row, struct error *error)
{
    struct receipt_reader *reader = context;
    struct incoming *receipt = reader->receipt;
    int32_t first_id = reader->box_ids.count;
    int32_t boxes = 0;
    if (*row->values[BRAND] == '\0') {
        return error_set(error, "the brand is missing");
    }
    if (!take_ids(reader, row, error) ||
        !count_boxes(row, reader->box_ids.count - first_id, &boxes, error)) {
        return false;
    }
    if (boxes > LIMIT_RECEIPT_BOXES - receipt->boxes) {
        return error_set(error, "more boxes than the limit of %d for a receipt",
                         LIMIT_RECEIPT_BOXES);
    }
    if (sheet_value_is_total(row->values[BRAND])) {
        if (boxes == receipt->boxes) {
            return refuse_total(error);
        }
        if (receipt->boxes == 0) {
            reader->heading = (struct suspect){row->line, boxes};
        }
    }
    bool has_ids = reader->box_ids.count > first_id;
    struct incoming_line *line = line_for(reader, row->values[BRAND], has_ids);
    for (int32_t box = 0; box < boxes; box++) {
        incoming_add_box(receipt, line,
                         has_ids ? names_at(&reader->box_ids, first_id + box) : NULL);
    }
    return receipt->line_count <= LIMIT_RECEIPT_LINES ||
           error_set(error, "more lines than the limit of %d for a receipt", LIMIT_RECEIPT_LINES);
}

static bool check_total(const struct receipt_reader *reader, const char *name, struct error *error)
{
    if (reader->heading.line == 0 || reader->receipt->boxes != 2 * reader->heading.boxes) {
        return true;
    }
    (void)refuse_total(error);
    return source_blame(name, reader->heading.line, error);
}

static bool check_ids_are_new(const struct receipt_reader *reader, const char *name,
                              const struct shelf_file *file, struct error *error)
{
    for (int32_t cell = 0; file != NULL && cell < shelf_cell_count(&file->shelf); cell++) {
        const char *box_id = file->shelf.cells[cell].box_id;
        int32_t number = box_id == NULL ? NAMES_ABSENT : names_find(&reader->box_ids, box_id);
        if (number != NAMES_ABSENT) {
            (void)error_set(error, "box '%s' is already on the shelf, in cell '%s' (%s, line %d)",
                            box_id, shelf_label(&file->shelf, cell), file->name, file->lines[cell]);
            return source_blame(name, reader->id_lines[number], error);
        }
    }
    return true;
}

bool receipt_file_parse(struct incoming *receipt, struct source *source,
                        struct file_options *options, const struct shelf_file *shelf,
                        struct error *error)
{
    *receipt = (struct incoming){0};
    struct receipt_reader reader = {.receipt = receipt};
    const struct sheet_column columns[] = {
        [BRAND] = options_brand_column(options, COLUMN_REQUIRED),
        [BOXES] = options_boxes_column(options, COLUMN_ALTERNATIVE),
        [BOX_ID] = options_box_id_column(options, COLUMN_ALTERNATIVE),
        [BOX_IDS] = {{"box_ids"}, COLUMN_ALTERNATIVE, .is_list = true},
    };
    struct sheet sheet = {columns, COUNT_OF(columns), options->encoding, take_row, &reader};
    bool done = sheet_read(&sheet, source, error) && check_total(&reader, source->name, error) &&
                check_ids_are_new(&reader, source->name, shelf, error);
    arena_free(&reader.scratch);
    brands_free(&reader.brands);
    names_free(&reader.box_ids);
    if (!done) {
        incoming_free(receipt);
    }
    return done;
}
