#include "common/files/shelf_file.h"

#include <stdlib.h>
#include <string.h>

#include "common/base/limits.h"
#include "common/base/memory.h"
#include "common/files/code_page.h"
#include "common/files/field.h"
#include "common/text/brands.h"

enum column {
    CELL,
    BRAND,
    BOX_ID,
    BLOCKED,
};

struct shelf_reader {
    struct shelf_file *file;
    size_t line_capacity;
    struct names box_ids;
};

static bool parse_blocked(const char *value, bool *blocked, struct error *error)
{
    static const char *const yes[] = {"yes",     "y",  "true", "t",    "1",   "1.0",  "x",
                                      "blocked", "예", "ja",   "wahr", "oui", "vrai", NULL};
    static const char *const no[] = {"no",     "n",      "false", "f",      "0",   "0.0",  "-",
                                     "아니오", "아니요", "nein",  "falsch", "non", "faux", NULL};
    *blocked = *value != '\0' && sheet_value_is(value, yes);
    return *value == '\0' || *blocked || sheet_value_is(value, no) ||
           error_set(error, "blocked is '%s'; write yes, or no or nothing", value);
}

/* A label alone is a free cell. A footer, or a row with another separator, is alone too; it shows
 * itself by signs that the label before it does not have. */
static bool check_lone_label(const struct shelf *shelf, const char *label, struct error *error)
{
    int32_t count = shelf_cell_count(shelf);
    const char *before = count > 0 ? shelf_label(shelf, count - 1) : "";
    for (const char *sign = count > 0 ? " ,;|:`#*" : ",;|"; *sign != '\0'; sign++) {
        if (strchr(label, *sign) != NULL && strchr(before, *sign) == NULL) {
            return error_set(error,
                             "'%s' has no brand column; delete the row, or end it with the "
                             "header's separator if it is a free cell",
                             label);
        }
    }
    return true;
}

static bool take_box_id(struct shelf_reader *reader, struct cell *cell, const char *box_id,
                        struct error *error)
{
    if (cell->brand == RESLOT_FREE) {
        return error_set(error, "box '%s' has no brand", box_id);
    }
    int32_t known = reader->box_ids.count;
    if (names_add(&reader->box_ids, box_id) != known) {
        int32_t first = shelf_find_box(&reader->file->shelf, box_id);
        return error_set(error, "box '%s' is already on line %d", box_id,
                         reader->file->lines[first]);
    }
    cell->box_id = memory_copy_text(box_id);
    return true;
}

static bool take_row(void *context, const struct sheet_row *row, struct error *error)
{
    struct shelf_reader *reader = context;
    struct shelf_file *file = reader->file;
    const char *label = row->values[CELL];
    int32_t count = shelf_cell_count(&file->shelf);
    if (*label == '\0') {
        return error_set(error, "the cell has no label");
    }
    if (count == LIMIT_ZONE_CELLS) {
        return error_set(error, "more cells than the limit of %d", LIMIT_ZONE_CELLS);
    }
    if (row->cut_short && !check_lone_label(&file->shelf, label, error)) {
        return false;
    }
    struct cell *cell = shelf_append(&file->shelf, label);
    if (cell == NULL) {
        return error_set(error, "cell '%s' is already on line %d", label,
                         file->lines[names_find(&file->shelf.labels, label)]);
    }
    file->lines =
        memory_grow(file->lines, &reader->line_capacity, (size_t)count + 1, sizeof *file->lines);
    file->lines[count] = row->line;
    if (*row->values[BRAND] != '\0') {
        cell->brand = brands_add(&file->shelf.brands, row->values[BRAND]);
    }
    if (cell->brand == LIMIT_ZONE_BRANDS) {
        return error_set(error, "more brands than the limit of %d", LIMIT_ZONE_BRANDS);
    }
    return parse_blocked(row->values[BLOCKED], &cell->blocked, error) &&
           (*row->values[BOX_ID] == '\0' || take_box_id(reader, cell, row->values[BOX_ID], error));
}

static bool check_end(const struct shelf_file *file, struct error *error)
{
    int32_t last = shelf_cell_count(&file->shelf) - 1;
    if (last < 0) {
        return error_set(error, "%s: there is no cell below the header", file->name);
    }
    int32_t brand = file->shelf.cells[last].brand;
    const char *beside = brand == RESLOT_FREE ? "" : shelf_brand_name(&file->shelf, brand);
    if (sheet_value_is_total(shelf_label(&file->shelf, last)) &&
        beside[strspn(beside, "0123456789.,")] == '\0') {
        (void)error_set(error, "'%s' looks like a total, not a cell; delete the row",
                        shelf_label(&file->shelf, last));
        return source_blame(file->name, file->lines[last], error);
    }
    return true;
}

bool shelf_file_parse(struct shelf_file *file, struct source *source, struct file_options *options,
                      struct error *error)
{
    *file = (struct shelf_file){.name = source->name};
    struct shelf_reader reader = {.file = file};
    const struct sheet_column columns[] = {
        [CELL] = options_cell_column(options, COLUMN_REQUIRED),
        [BRAND] = options_brand_column(options, COLUMN_REQUIRED),
        [BOX_ID] = options_box_id_column(options, COLUMN_OPTIONAL),
        [BLOCKED] = {{"blocked", "is_blocked", "사용 불가"},
                     .flag = "--blocked-column",
                     .choice = &options->blocked},
    };
    struct sheet sheet = {columns, COUNT_OF(columns), options->encoding, take_row, &reader};
    bool done = sheet_read(&sheet, source, error) && check_end(file, error);
    names_free(&reader.box_ids);
    if (!done) {
        shelf_file_free(file);
    }
    return done;
}

void shelf_file_free(struct shelf_file *file)
{
    shelf_free(&file->shelf);
    free(file->lines);
    *file = (struct shelf_file){0};
}

static void write_row(FILE *out, const char *row[BLOCKED + 1], bool has_ids, bool has_blocked)
{
    if (!has_ids) {
        row[BOX_ID] = row[BLOCKED];
    }
    field_write_row(out, row, (size_t)BOX_ID + has_ids + has_blocked);
}

/* A few names, such as "éé", have the same bytes in UTF-8 as other words have in CP949. */
static bool needs_mark(const char *name)
{
    size_t telling = 0;
    return name != NULL && code_page_guess(name, strlen(name), &telling) == CODE_PAGE_UNSURE;
}

void shelf_file_write(FILE *out, const struct shelf *shelf)
{
    bool has_ids = false;
    bool has_blocked = false;
    bool marked = false;
    for (int32_t at = 0; at < shelf_cell_count(shelf); at++) {
        has_ids |= shelf->cells[at].box_id != NULL;
        has_blocked |= shelf->cells[at].blocked;
        marked |= needs_mark(shelf_label(shelf, at)) || needs_mark(shelf->cells[at].box_id);
    }
    for (int32_t brand = 0; brand < shelf->brands.spellings.count; brand++) {
        marked |= needs_mark(shelf_brand_name(shelf, brand));
    }
    if (marked) {
        field_write_bom(out);
    }
    write_row(out, (const char *[]){"cell", "brand", "box_id", "blocked"}, has_ids, has_blocked);
    for (int32_t at = 0; at < shelf_cell_count(shelf); at++) {
        const struct cell *cell = &shelf->cells[at];
        const char *row[] = {
            [CELL] = shelf_label(shelf, at),
            [BRAND] = cell->brand == RESLOT_FREE ? "" : shelf_brand_name(shelf, cell->brand),
            [BOX_ID] = cell->box_id,
            [BLOCKED] = cell->blocked ? "yes" : "",
        };
        write_row(out, row, has_ids, has_blocked);
    }
}
