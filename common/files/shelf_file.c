#include "common/files/shelf_file.h"

#include <stdlib.h>
#include <string.h>

#include "common/base/limits.h"
#include "common/base/memory.h"
#include "common/files/code_page.h"
#include "common/files/field.h"
#include "common/files/metres.h"
#include "common/text/brands.h"

enum column {
    CELL,
    BRAND,
    BOX_ID,
    BLOCKED,
    X,
    Y,
    WAS,
};

struct shelf_reader {
    struct shelf_file *file;
    bool is_layout;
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

static bool take_point(struct shelf *shelf, int32_t cell, const struct sheet_row *row,
                       struct error *error)
{
    struct reslot_point point;
    const char *x = row->values[X];
    const char *y = row->values[Y];
    if (row->has_column[X] != row->has_column[Y]) {
        /* Alone, and with no number in it, the column is something else of that name. */
        return !metres_parse("x", row->has_column[X] ? x : y, &point.x, error) ||
               error_set(
                   error,
                   "the file has only one of the columns x and y; add the other, or rename it");
    }
    if (*x == '\0' && *y == '\0' && shelf->points == NULL) {
        return true;
    }
    if (!metres_parse("x", x, &point.x, error) || !metres_parse("y", y, &point.y, error)) {
        return false;
    }
    if (shelf->points == NULL && cell > 0) {
        return error_set(error,
                         "the cells above have no x and y; give every cell x and y, or none");
    }
    shelf_set_point(shelf, cell, point);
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
    file->has_brands = row->has_column[BRAND];
    if (reader->is_layout && row->has_column[WAS]) {
        file->was = arena_extend(&file->arena, file->was, (size_t)count, sizeof *file->was);
        file->was[count] =
            *row->values[WAS] == '\0' ? NULL : arena_copy_text(&file->arena, row->values[WAS]);
    }
    if (*row->values[BRAND] != '\0') {
        cell->brand = brands_add(&file->shelf.brands, row->values[BRAND]);
    }
    if (cell->brand == LIMIT_ZONE_BRANDS) {
        return error_set(error, "more brands than the limit of %d", LIMIT_ZONE_BRANDS);
    }
    return take_point(&file->shelf, count, row, error) &&
           parse_blocked(row->values[BLOCKED], &cell->blocked, error) &&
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
    struct shelf_reader reader = {.file = file, .is_layout = options->shelf_use == SHELF_LAYOUT};
    const struct sheet_column columns[] = {
        [CELL] = options_cell_column(options, COLUMN_REQUIRED),
        [BRAND] =
            options_brand_column(options, reader.is_layout ? COLUMN_OPTIONAL : COLUMN_REQUIRED),
        [BOX_ID] = options_box_id_column(options, COLUMN_OPTIONAL),
        [BLOCKED] = {{"blocked", "is_blocked", "사용 불가"},
                     .flag = "--blocked-column",
                     .choice = &options->blocked},
        [X] = {.names = {"x", "x (m)", "x_m"}},
        [Y] = {.names = {"y", "y (m)", "y_m"}},
        [WAS] = {.names = {"was"}},
    };
    struct sheet sheet = {columns, COUNT_OF(columns), options->encoding, take_row, &reader};
    bool done = sheet_read(&sheet, source, error) && check_end(file, error);
    names_free(&reader.box_ids);
    if (!done) {
        shelf_file_free(file);
    }
    return done;
}

bool shelf_file_blame(const struct shelf_file *file, int32_t cell, struct error *error)
{
    return source_blame(file->name, file->lines[cell], error);
}

void shelf_file_free(struct shelf_file *file)
{
    shelf_free(&file->shelf);
    free(file->lines);
    arena_free(&file->arena);
    *file = (struct shelf_file){0};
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
    fprintf(out, "cell,brand%s%s%s\n", has_ids ? ",box_id" : "", has_blocked ? ",blocked" : "",
            shelf->points != NULL ? ",x,y" : "");
    for (int32_t at = 0; at < shelf_cell_count(shelf); at++) {
        const struct cell *cell = &shelf->cells[at];
        field_write(out, shelf_label(shelf, at));
        putc(',', out);
        field_write(out, cell->brand == RESLOT_FREE ? "" : shelf_brand_name(shelf, cell->brand));
        if (has_ids) {
            putc(',', out);
            field_write(out, cell->box_id);
        }
        if (has_blocked) {
            fputs(cell->blocked ? ",yes" : ",", out);
        }
        if (shelf->points != NULL) {
            char x[METRES_TEXT_SIZE];
            char y[METRES_TEXT_SIZE];
            fprintf(out, ",%s,%s", metres_format(shelf->points[at].x, x),
                    metres_format(shelf->points[at].y, y));
        }
        putc('\n', out);
    }
}
