#include "common/files/shelf_file.h"

#include <stdlib.h>
#include <string.h>

#include "common/base/limits.h"
#include "common/base/memory.h"
#include "common/files/code_page.h"
#include "common/files/columns.h"
#include "common/files/field.h"
#include "common/files/metres.h"

struct shelf_reader {
    struct shelf_file *file;
    enum shelf_use use;
    size_t line_capacity;
    struct names box_ids;
};

static bool parse_blocked(const char *value, bool *blocked, struct error *error)
{
    static const char *const yes[] = {"yes",     "y",  "true", "t",    "1",   "1.0",  "x",
                                      "blocked", "예", "ja",   "wahr", "oui", "vrai", NULL};
    static const char *const no[] = {"no",     "n",      "false", "f",      "0",   "0.0",  "-",
                                     "아니오", "아니요", "nein",  "falsch", "non", "faux", NULL};
    *blocked = *value != '\0' && value_is(value, yes);
    return *value == '\0' || *blocked || value_is(value, no) ||
           error_set(error, "blocked is '%s'; write yes, or no or nothing", value);
}

/* A label alone is a free cell. A footer, or a row with another separator, is alone too; it shows
 * itself by signs that the label before it does not have. */
static bool check_lone_label(const struct shelf *shelf, const char *label, bool has_brands,
                             struct error *error)
{
    int32_t count = shelf_cell_count(shelf);
    const char *before = count > 0 ? shelf_label(shelf, count - 1) : "";
    for (const char *sign = count > 0 ? " ,;|:`#*" : ",;|"; *sign != '\0'; sign++) {
        if (strchr(label, *sign) != NULL && strchr(before, *sign) == NULL) {
            return error_set(error,
                             "'%s' has no %s column; delete the row, or end it with the "
                             "header's separator if it is a free cell",
                             label, has_brands ? "brand" : "second");
        }
    }
    return true;
}

/* What a row says of its cell. */
struct cell_row {
    const char *brand;
    const char *box_id;
    bool blocked;
    bool has_point;
    struct reslot_point point;
};

static bool parse_point(const struct sheet_row *row, bool is_needed, struct cell_row *said,
                        struct error *error)
{
    const char *x = row->values[SHELF_X];
    const char *y = row->values[SHELF_Y];
    if (row->has_column[SHELF_X] != row->has_column[SHELF_Y]) {
        /* Alone, and with no number in it, the column is something else of that name. */
        return !metres_parse("x", row->has_column[SHELF_X] ? x : y, &said->point.x, error) ||
               error_set(
                   error,
                   "the file has only one of the columns x and y; add the other, or rename it");
    }
    said->has_point = is_needed || *x != '\0' || *y != '\0';
    return !said->has_point || (metres_parse("x", x, &said->point.x, error) &&
                                metres_parse("y", y, &said->point.y, error));
}

static bool take_box_id(struct shelf_reader *reader, struct cell *cell, const char *box_id,
                        struct error *error)
{
    if (*box_id == '\0' || cell->box_id != NULL) {
        return true;
    }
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

static bool refuse_repeat(const struct shelf_file *file, int32_t cell, const char *what,
                          const char *there, const char *here, struct error *error)
{
    return error_set(
        error,
        "cell '%s' is already on line %d, where %s is '%s', not '%s'; rows for one cell must agree",
        shelf_label(&file->shelf, cell), file->lines[cell], what, there, here);
}

/* A stock export has a row for each size in the box. An id, x and y need to be on only one. */
static bool check_repeat(const struct shelf_file *file, int32_t at, const struct cell_row *said,
                         const char *was, struct error *error)
{
    const struct shelf *shelf = &file->shelf;
    const struct cell *cell = &shelf->cells[at];
    if (cell->brand == RESLOT_FREE ? *said->brand != '\0'
                                   : brands_find(&shelf->brands, said->brand) != cell->brand) {
        return refuse_repeat(file, at, "the brand", shelf_brand_in(shelf, at), said->brand, error);
    }
    if (cell->box_id != NULL && *said->box_id != '\0' && strcmp(cell->box_id, said->box_id) != 0) {
        return refuse_repeat(file, at, "the box", cell->box_id, said->box_id, error);
    }
    if (cell->blocked != said->blocked) {
        return refuse_repeat(file, at, "blocked", cell->blocked ? "yes" : "no",
                             said->blocked ? "yes" : "no", error);
    }
    const char *was_there = shelf_file_was(file, at) == NULL ? "" : shelf_file_was(file, at);
    if (strcmp(was_there, was) != 0) {
        return refuse_repeat(file, at, "was", was_there, was, error);
    }
    return !said->has_point ||
           (shelf->points != NULL && shelf->points[at].x == said->point.x &&
            shelf->points[at].y == said->point.y) ||
           error_set(error, "cell '%s' is already on line %d, with another x or y",
                     shelf_label(shelf, at), file->lines[at]);
}

static bool fill_cell(struct shelf *shelf, int32_t at, const struct cell_row *said,
                      struct error *error)
{
    struct cell *cell = &shelf->cells[at];
    cell->blocked = said->blocked;
    if (said->has_point && shelf->points == NULL && at > 0) {
        return error_set(error,
                         "the cells above have no x and y; give every cell x and y, or none");
    }
    if (said->has_point) {
        shelf_set_point(shelf, at, said->point);
    }
    if (*said->brand != '\0') {
        cell->brand = brands_add(&shelf->brands, said->brand);
    }
    return cell->brand < LIMIT_ZONE_BRANDS ||
           error_set(error, "more brands than the limit of %d", LIMIT_ZONE_BRANDS);
}

static void note_origin(struct shelf_reader *reader, int32_t at, const struct sheet_row *row,
                        const char *was)
{
    struct shelf_file *file = reader->file;
    file->lines =
        memory_grow(file->lines, &reader->line_capacity, (size_t)at + 1, sizeof *file->lines);
    file->lines[at] = row->line;
    if (row->has_column[SHELF_WAS]) {
        file->was = arena_extend(&file->arena, file->was, (size_t)at, sizeof *file->was);
        file->was[at] = *was == '\0' ? NULL : arena_copy_text(&file->arena, was);
    }
}

static bool take_row(void *context, const struct sheet_row *row, struct error *error)
{
    struct shelf_reader *reader = context;
    struct shelf *shelf = &reader->file->shelf;
    const char *label = row->values[SHELF_CELL];
    const char *was = row->has_column[SHELF_WAS] ? row->values[SHELF_WAS] : "";
    if (*label == '\0') {
        return error_set(error, "the cell has no label");
    }
    /* Kept as a cell, it would be skipped as a repeated header once the shelf is written out. */
    if (strcmp(label, "cell") == 0 && strcmp(row->values[SHELF_BRAND], "brand") == 0) {
        return error_set(error, "this looks like the header of another file; give the rows below "
                                "it the columns of the first header, and delete it");
    }
    if (row->cut_short && !check_lone_label(shelf, label, row->has_column[SHELF_BRAND], error)) {
        return false;
    }
    bool is_new = shelf_append(shelf, label) != NULL;
    int32_t at = is_new ? shelf_cell_count(shelf) - 1 : names_find(&shelf->labels, label);
    if (at == LIMIT_ZONE_CELLS) {
        return error_set(error, "more cells than the limit of %d", LIMIT_ZONE_CELLS);
    }
    if (is_new) {
        note_origin(reader, at, row, was);
    }
    reader->file->has_brands = row->has_column[SHELF_BRAND] && reader->use != SHELF_LIST;
    struct cell_row said = {.brand = reader->use == SHELF_LIST ? "" : row->values[SHELF_BRAND],
                            .box_id = reader->use == SHELF_LIST ? "" : row->values[SHELF_BOX_ID]};
    return parse_blocked(row->values[SHELF_BLOCKED], &said.blocked, error) &&
           parse_point(row, is_new && shelf->points != NULL, &said, error) &&
           (is_new ? fill_cell(shelf, at, &said, error)
                   : check_repeat(reader->file, at, &said, was, error)) &&
           take_box_id(reader, &shelf->cells[at], said.box_id, error);
}

static bool check_end(const struct shelf_file *file, enum shelf_use use, struct error *error)
{
    int32_t last = shelf_cell_count(&file->shelf) - 1;
    if (last < 0) {
        return use == SHELF_STOCK ||
               error_set(error, "%s: there is no cell below the header", file->name);
    }
    const char *beside = shelf_brand_in(&file->shelf, last);
    if (value_is_total(shelf_label(&file->shelf, last)) &&
        beside[strspn(beside, "0123456789.,")] == '\0') {
        (void)error_set(error, "'%s' looks like a total, not a cell; delete the row",
                        shelf_label(&file->shelf, last));
        return source_blame(file->name, file->lines[last], error);
    }
    return true;
}

static struct sheet_column brand_column(struct file_options *options)
{
    enum shelf_use use = options->shelf_use;
    struct sheet_column column = columns_brand(
        options, use == SHELF_LIST || use == SHELF_LAYOUT ? COLUMN_OPTIONAL : COLUMN_REQUIRED);
    column.type = use == SHELF_LIST ? VALUE_ANY : column.type;
    column.unless_only = use == SHELF_WHOLE ? columns_about_cells : NULL;
    return column;
}

bool shelf_file_parse(struct shelf_file *file, struct source *source, struct file_options *options,
                      struct error *error)
{
    *file = (struct shelf_file){0};
    struct shelf_reader reader = {.file = file, .use = options->shelf_use};
    const struct sheet_column columns[] = {
        [SHELF_CELL] = columns_cell(options, COLUMN_REQUIRED),
        [SHELF_BRAND] = brand_column(options),
        [SHELF_BOX_ID] = columns_box_id(options, COLUMN_OPTIONAL),
        [SHELF_BLOCKED] = {{"blocked", "is_blocked", "사용 불가"},
                           .flag = "--blocked-column",
                           .choice = &options->blocked},
        [SHELF_X] = {{"x", "x (m)", "x_m"}, .type = VALUE_NUMBER},
        [SHELF_Y] = {{"y", "y (m)", "y_m"}, .type = VALUE_NUMBER},
        [SHELF_WAS] = {{"was"}, .type = VALUE_LABEL},
    };
    struct sheet sheet = {columns, reader.use == SHELF_LAYOUT ? COUNT_OF(columns) : SHELF_WAS,
                          options, take_row,
                          &reader, options->copies_shelf ? &file->copy : NULL};
    bool done = sheet_read(&sheet, source, error);
    file->name = source->name;
    done = done && check_end(file, reader.use, error);
    names_free(&reader.box_ids);
    if (!done) {
        shelf_file_free(file);
    }
    return done;
}

bool shelf_file_blame(const struct shelf_file *file, int32_t cell, struct error *error)
{
    if (file->lines[cell] == 0) {
        cell = names_find(&file->list->shelf.labels, shelf_label(&file->shelf, cell));
        file = file->list;
    }
    return source_blame(file->name, file->lines[cell], error);
}

void shelf_file_free(struct shelf_file *file)
{
    if (file->list != NULL) {
        shelf_file_free(file->list);
        free(file->list);
    }
    shelf_free(&file->shelf);
    arena_free(&file->copy.arena);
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

bool shelf_file_needs_mark(const struct shelf *shelf)
{
    bool needs = false;
    for (int32_t at = 0; at < shelf_cell_count(shelf); at++) {
        needs |= needs_mark(shelf_label(shelf, at)) || needs_mark(shelf->cells[at].box_id);
    }
    for (int32_t brand = 0; brand < shelf->brands.spellings.count; brand++) {
        needs |= needs_mark(shelf_brand_name(shelf, brand));
    }
    return needs;
}

void shelf_file_write(FILE *out, const struct shelf *shelf)
{
    bool has_ids = false;
    bool has_blocked = false;
    for (int32_t at = 0; at < shelf_cell_count(shelf); at++) {
        has_ids |= shelf->cells[at].box_id != NULL;
        has_blocked |= shelf->cells[at].blocked;
    }
    if (shelf_file_needs_mark(shelf)) {
        field_write_bom(out);
    }
    fprintf(out, "cell,brand%s%s%s\n", has_ids ? ",box_id" : "", has_blocked ? ",blocked" : "",
            shelf->points != NULL ? ",x,y" : "");
    for (int32_t at = 0; at < shelf_cell_count(shelf); at++) {
        const struct cell *cell = &shelf->cells[at];
        field_write(out, shelf_label(shelf, at), ',');
        putc(',', out);
        field_write(out, shelf_brand_in(shelf, at), ',');
        if (has_ids) {
            putc(',', out);
            field_write(out, cell->box_id, ',');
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
