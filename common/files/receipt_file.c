#include "common/files/receipt_file.h"

#include <string.h>

#include "common/base/limits.h"
#include "common/files/columns.h"
#include "common/files/count.h"
#include "common/text/text.h"

#define ID_SEPARATORS " ,;|\t\n"

enum {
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

struct box_origin {
    int32_t line;
    int32_t brand;
};

struct receipt_reader {
    struct incoming *receipt;
    struct arena scratch;
    struct brands brands;
    struct brand_lines *brand_lines;
    struct names box_ids;
    struct box_origin *origins; /* by box id */
    struct suspect {
        int32_t line;
        int32_t boxes;
    } heading; /* the first row, if it is named like a total */
};

/* A packing list has a row for each size in a carton, so an id may come again. */
static bool take_id(struct receipt_reader *reader, const char *box_id, struct box_origin here,
                    struct error *error)
{
    int32_t known = reader->box_ids.count;
    int32_t number = names_add(&reader->box_ids, box_id);
    if (number == known) {
        reader->origins =
            arena_extend(&reader->scratch, reader->origins, (size_t)known, sizeof here);
        reader->origins[number] = here;
        return true;
    }
    struct box_origin there = reader->origins[number];
    if (there.line == here.line) {
        return error_set(error, "box '%s' is in the row twice", box_id);
    }
    const struct names *brands = &reader->brands.spellings;
    return there.brand == here.brand || error_set(error,
                                                  "box '%s' is already on line %d, where the brand "
                                                  "is '%s', not '%s'; rows for one box must agree",
                                                  box_id, there.line, names_at(brands, there.brand),
                                                  names_at(brands, here.brand));
}

/* `*count` is how many ids the row names, new or not. */
static bool take_ids(struct receipt_reader *reader, const struct sheet_row *row, int32_t brand,
                     int32_t *count, struct error *error)
{
    struct box_origin here = {row->line, brand};
    *count = *row->values[BOX_ID] != '\0';
    if (*count > 0 && !take_id(reader, row->values[BOX_ID], here, error)) {
        return false;
    }
    for (const char *at = row->values[BOX_IDS]; *at != '\0'; at += strspn(at, ID_SEPARATORS)) {
        size_t size = strcspn(at, ID_SEPARATORS);
        const char *box_id = text_clean_name(&reader->scratch, "box_id", at, size, error);
        /* With a decimal comma, a rounded number would pass for two ids. */
        char *word = arena_copy(&reader->scratch, at, strnlen(at, sizeof "1,23456789012345E+100"));
        word[strcspn(word, " ;|\t\n")] = '\0';
        if (box_id == NULL || !value_check_label("box_id", word, error) ||
            !value_check_label("box_id", box_id, error) ||
            (*box_id != '\0' && !take_id(reader, box_id, here, error))) {
            return false;
        }
        *count += *box_id != '\0';
        at += size;
    }
    return true;
}

static bool count_boxes(const struct sheet_row *row, int32_t ids, int32_t *boxes,
                        struct error *error)
{
    *boxes = ids;
    if ((ids == 0 || *row->values[BOXES] != '\0') &&
        !count_parse("boxes", row->values[BOXES], boxes, error)) {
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

static int32_t add_brand(struct receipt_reader *reader, const char *name)
{
    int32_t known = reader->brands.keys.count;
    int32_t brand = brands_add(&reader->brands, name);
    if (brand == known) {
        reader->brand_lines = arena_extend(&reader->scratch, reader->brand_lines, (size_t)known,
                                           sizeof *reader->brand_lines);
    }
    return brand;
}

static struct incoming_line *line_for(struct receipt_reader *reader, int32_t brand, bool has_ids)
{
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
    int32_t brand = add_brand(reader, row->values[BRAND]);
    int32_t ids = 0;
    if (!take_ids(reader, row, brand, &ids, error) || !count_boxes(row, ids, &boxes, error)) {
        return false;
    }
    bool has_ids = ids > 0;
    boxes = has_ids ? reader->box_ids.count - first_id : boxes;
    if (boxes > LIMIT_RECEIPT_BOXES - receipt->boxes) {
        return error_set(error, "more boxes than the limit of %d for a receipt",
                         LIMIT_RECEIPT_BOXES);
    }
    if (value_is_total(row->values[BRAND])) {
        if (boxes == receipt->boxes) {
            return refuse_total(error);
        }
        if (receipt->boxes == 0) {
            reader->heading = (struct suspect){row->line, boxes};
        }
    }
    struct incoming_line *line = line_for(reader, brand, has_ids);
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
            return source_blame(name, reader->origins[number].line, error);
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
        [BRAND] = columns_brand(options, COLUMN_REQUIRED),
        [BOXES] = columns_boxes(options, COLUMN_ALTERNATIVE),
        [BOX_ID] = columns_box_id(options, COLUMN_ALTERNATIVE),
        [BOX_IDS] = {{"box_ids"}, COLUMN_ALTERNATIVE, .type = VALUE_LIST},
    };
    struct sheet sheet = {columns, COUNT_OF(columns), options, take_row, .context = &reader};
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
