#include "services/cli/offline/shelf_after.h"

#include <signal.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>

#include "common/files/code_page.h"
#include "common/files/columns.h"
#include "common/files/field.h"
#include "common/files/header.h"
#include "common/files/xlsx/new_workbook.h"

enum {
    NO_ROW = -1,
    /* A column is one of enum shelf_column, or one of these. */
    STAYS_WITH_CELL = SHELF_WAS + 1,
    MOVES_WITH_BOX,
};

/* The rows that one file has for each cell, as lists through `next`. */
struct rows_by_cell {
    const struct sheet_copy *copy;
    int32_t *first;
    int32_t *next;
};

struct after_column {
    const char *title;
    int role;
    int in_stock; /* its position in that file, or SHEET_ABSENT */
    int in_list;
};

struct after_table {
    const struct shelf *before;
    struct shelf after;
    bool has_list;
    int32_t *origins; /* for each cell, where its box stood; RESLOT_NO_CELL if it is new or none */
    struct rows_by_cell stock;
    struct rows_by_cell list;
    struct after_column *columns;
    size_t column_count;
    struct arena arena;
};

static void trace_boxes(struct after_table *table, const struct reslot_plan *plan)
{
    int32_t count = shelf_cell_count(table->before);
    table->origins = arena_alloc(&table->arena, (size_t)count, sizeof *table->origins);
    for (int32_t cell = 0; cell < count; cell++) {
        table->origins[cell] = cell;
    }
    int32_t lifted = RESLOT_NO_CELL;
    for (const struct reslot_move *move = plan->moves; move < plan->moves + plan->move_count;
         move++) {
        lifted = move->action == RESLOT_LIFT ? move->from : lifted;
        if (move->from != RESLOT_NO_CELL) {
            table->origins[move->from] = RESLOT_NO_CELL;
        }
        if (move->to != RESLOT_NO_CELL) {
            table->origins[move->to] = move->action == RESLOT_DROP ? lifted : move->from;
        }
    }
}

static struct rows_by_cell index_rows(struct after_table *table, const struct sheet_copy *copy)
{
    size_t cells = (size_t)shelf_cell_count(table->before);
    struct rows_by_cell rows = {copy, arena_alloc(&table->arena, cells, sizeof *rows.first),
                                arena_alloc(&table->arena, copy->row_count, sizeof *rows.next)};
    for (size_t cell = 0; cell < cells; cell++) {
        rows.first[cell] = NO_ROW;
    }
    for (int32_t row = (int32_t)copy->row_count; row-- > 0;) {
        int32_t *first = &rows.first[names_find(&table->before->labels, copy->rows[row].key)];
        rows.next[row] = *first;
        *first = row;
    }
    return rows;
}

static const char *field_at(const struct copied_row *row, int position)
{
    return position != SHEET_ABSENT && (size_t)position < row->count ? row->fields[position] : "";
}

static const char *value_at(const struct rows_by_cell *rows, int32_t row, int position)
{
    return row == NO_ROW ? "" : field_at(&rows->copy->rows[row], position);
}

static const char *value_of_cell(const struct after_table *table, const struct after_column *column,
                                 int32_t cell, int32_t stock_row)
{
    const char *listed = value_at(&table->list, table->list.first[cell], column->in_list);
    return *listed != '\0' ? listed : value_at(&table->stock, stock_row, column->in_stock);
}

/* No file says whether a column is about the cell, as an aisle is, or about its box, as a size is.
 * Where its header does not tell, one about the box has nothing to say of any free cell. */
static bool is_about_box(const struct after_table *table, const struct after_column *column)
{
    static const char *const remarks[] = {"note",     "notes", "remark", "remarks", "comment",
                                          "comments", "memo",  "비고",   "메모",    NULL};
    static const char *const goods[] = {"sku",  "item",   "item_code", "product", "style",
                                        "size", "colour", "color",     "qty",     "quantity",
                                        "품번", "사이즈", "색상",      "수량",    NULL};
    if (column->in_stock == SHEET_ABSENT || header_is_among(column->title, columns_about_cells) ||
        header_is_among(column->title, remarks)) {
        return false;
    }
    if (header_is_among(column->title, goods)) {
        return true;
    }
    bool has_free_cell = false;
    for (int32_t cell = 0; cell < shelf_cell_count(table->before); cell++) {
        if (table->before->cells[cell].brand == RESLOT_FREE &&
            !table->before->cells[cell].blocked) {
            const char *value = value_of_cell(table, column, cell, table->stock.first[cell]);
            if (*value != '\0' && strcmp(value, "0") != 0 && strcmp(value, "-") != 0) {
                return false;
            }
            has_free_cell = true;
        }
    }
    return has_free_cell;
}

static int role_in(const struct sheet_copy *copy, int position)
{
    bool has_points =
        copy->positions[SHELF_X] != SHEET_ABSENT && copy->positions[SHELF_Y] != SHEET_ABSENT;
    for (int role = SHELF_CELL; role <= (has_points ? SHELF_Y : SHELF_BLOCKED); role++) {
        if (copy->positions[role] == position) {
            return role;
        }
    }
    return STAYS_WITH_CELL;
}

static struct after_column *add_column(struct after_table *table, const char *title, int role)
{
    table->columns =
        arena_extend(&table->arena, table->columns, table->column_count, sizeof *table->columns);
    table->columns[table->column_count] =
        (struct after_column){title, role, SHEET_ABSENT, SHEET_ABSENT};
    return &table->columns[table->column_count++];
}

static struct after_column *find_or_add_column(struct after_table *table, const char *title,
                                               int role)
{
    for (struct after_column *column = table->columns;
         column < table->columns + table->column_count; column++) {
        if (role == STAYS_WITH_CELL ? *title != '\0' && strcasecmp(column->title, title) == 0
                                    : column->role == role) {
            return column;
        }
    }
    return add_column(table, title, role);
}

/* A worksheet may have values to the right of its last title. */
static int width_of(const struct sheet_copy *copy)
{
    size_t width = copy->header.count;
    for (size_t row = 0; row < copy->row_count && copy->tab_name != NULL; row++) {
        width = copy->rows[row].count > width ? copy->rows[row].count : width;
    }
    return (int)width;
}

/* The stock's columns keep their places, so the same flags read the file tomorrow. */
static void lay_out_columns(struct after_table *table)
{
    const struct sheet_copy *stock = table->stock.copy;
    const struct sheet_copy *list = table->list.copy;
    for (int at = 0, width = width_of(stock); at < width; at++) {
        add_column(table, field_at(&stock->header, at), role_in(stock, at))->in_stock = at;
    }
    for (int at = 0, width = width_of(list); at < width; at++) {
        find_or_add_column(table, field_at(&list->header, at), role_in(list, at))->in_list = at;
    }
    for (struct after_column *column = table->columns;
         column < table->columns + table->column_count; column++) {
        column->role = column->role == STAYS_WITH_CELL && is_about_box(table, column)
                           ? MOVES_WITH_BOX
                           : column->role;
    }
    find_or_add_column(table, "brand", SHELF_BRAND);
    for (int32_t cell = 0; cell < shelf_cell_count(&table->after); cell++) {
        if (table->after.cells[cell].box_id != NULL) {
            find_or_add_column(table, "box_id", SHELF_BOX_ID);
            break;
        }
    }
}

/* `box_row` is one of the stock's rows for the box that is now in the cell, or NO_ROW. */
static const char *value_after(const struct after_table *table, const struct after_column *column,
                               int32_t cell, int32_t box_row)
{
    int32_t cell_row = table->origins[cell] == cell ? box_row : table->stock.first[cell];
    switch (column->role) {
    case SHELF_CELL:
        return shelf_label(&table->after, cell);
    case SHELF_BRAND:
        return shelf_brand_in(&table->after, cell);
    case SHELF_BOX_ID:
        return shelf_box_id_in(&table->after, cell);
    case SHELF_BLOCKED:
        return table->after.cells[cell].blocked && table->has_list
                   ? "yes"
                   : value_of_cell(table, column, cell, cell_row);
    case SHELF_X:
    case SHELF_Y:
        return table->after.points == NULL
                   ? ""
                   : value_of_cell(table, column, cell, table->stock.first[cell]);
    case MOVES_WITH_BOX:
        return value_at(&table->stock, box_row, column->in_stock);
    default:
        return value_of_cell(table, column, cell, cell_row);
    }
}

/* To the workbook, unless that is NULL. */
static void write_row(const struct after_table *table, const char *const *fields,
                      const bool *is_number, struct new_workbook *workbook, FILE *out)
{
    if (workbook != NULL) {
        new_workbook_add_row(workbook, fields, is_number, table->column_count);
        return;
    }
    /* Another separator than these would need its sep= line. */
    char separator = table->stock.copy->separator;
    separator = (char)(strchr(",;\t|", separator) != NULL ? separator : ',');
    for (size_t i = 0; i < table->column_count; i++) {
        if (is_number[i]) {
            fputs(fields[i], out);
        } else {
            field_write(out, fields[i], separator);
        }
        putc(i + 1 < table->column_count ? separator : '\n', out);
    }
}

/* A box that had a row for each size keeps them all. */
static void write_rows(struct after_table *table, struct new_workbook *workbook, FILE *out)
{
    const char **fields = arena_alloc(&table->arena, table->column_count, sizeof *fields);
    bool *is_number = arena_alloc(&table->arena, table->column_count, sizeof *is_number);
    for (size_t i = 0; i < table->column_count; i++) {
        fields[i] = table->columns[i].title;
    }
    write_row(table, fields, is_number, workbook, out);
    for (int32_t cell = 0; cell < shelf_cell_count(&table->after); cell++) {
        int32_t origin = table->origins[cell];
        int32_t row = origin == RESLOT_NO_CELL ? NO_ROW : table->stock.first[origin];
        do {
            for (size_t i = 0; i < table->column_count; i++) {
                fields[i] = value_after(table, &table->columns[i], cell, row);
                is_number[i] = table->columns[i].role > SHELF_BOX_ID && field_is_number(fields[i]);
            }
            write_row(table, fields, is_number, workbook, out);
            row = row == NO_ROW ? NO_ROW : table->stock.next[row];
        } while (row != NO_ROW);
    }
}

/* Whoever did not save plain UTF-8 has a spreadsheet that needs the mark for all but ASCII. */
static bool needs_mark(const struct sheet_copy *copy, const char *bytes, size_t size)
{
    size_t telling = 0;
    enum code_page guess = code_page_guess(bytes, size, &telling);
    bool is_ascii = (unsigned char)bytes[telling] < 0x80;
    return guess != CODE_PAGE_UTF8 || (!copy->is_plain_utf8 && !is_ascii);
}

static void write_csv(struct after_table *table, bool wants_mark, FILE *out)
{
    char *bytes = NULL;
    size_t size = 0;
    FILE *rows = memory_stream(&bytes, &size);
    write_rows(table, NULL, rows);
    fclose(rows);
    if (wants_mark || needs_mark(table->stock.copy, bytes, size)) {
        field_write_bom(out);
    }
    fwrite(bytes, 1, size, out);
    free(bytes);
}

static bool write_workbook(struct after_table *table, FILE *out, struct error *error)
{
    struct new_workbook workbook;
    new_workbook_start(&workbook);
    write_rows(table, &workbook, NULL);
    const char *tab_name = table->stock.copy->tab_name;
    return new_workbook_finish(&workbook, tab_name == NULL ? "Shelf" : tab_name, out, error);
}

static bool ends_with(const char *path, const char *extension)
{
    const char *point = strrchr(path, '.');
    return point != NULL && strcasecmp(point, extension) == 0;
}

bool shelf_after_draft(struct replacement *replacement, const char *path,
                       const struct shelf_file *file, const struct result *result, bool wants_mark,
                       struct error *error)
{
    static const struct sheet_copy no_list;
    struct after_table table = {&file->shelf, result_shelf_after(result),
                                .has_list = file->list != NULL};
    trace_boxes(&table, &result->plan);
    table.stock = index_rows(&table, &file->copy);
    table.list = index_rows(&table, file->list == NULL ? &no_list : &file->list->copy);
    lay_out_columns(&table);

    char *bytes = NULL;
    size_t size = 0;
    FILE *out = memory_stream(&bytes, &size);
    bool done = true;
    if (ends_with(path, ".xlsx")) {
        done = write_workbook(&table, out, error);
    } else {
        write_csv(&table, wants_mark, out);
    }
    fclose(out);
    /* A reader of the plan that goes away must not leave the draft behind. */
    signal(SIGPIPE, SIG_IGN);
    done = done && replacement_draft(replacement, path, bytes, size, error);
    free(bytes);
    free(table.after.cells);
    arena_free(&table.arena);
    return done;
}

bool shelf_after_commit(struct replacement *replacement, struct error *error)
{
    if (fflush(stdout) != 0 || ferror(stdout)) {
        return error_set(error, "the plan could not be printed, so %s is left as it was",
                         replacement->path);
    }
    return replacement_commit(replacement, error);
}

static bool is_same_file(const struct stat *one, const struct stat *other)
{
    return one->st_dev == other->st_dev && one->st_ino == other->st_ino;
}

/* What one plain sheet in the place of a workbook would lose, beyond its formatting; or NULL. */
static const char *find_loss(const char *path)
{
    struct source source;
    struct error unused;
    if (!source_read(&source, path, &unused) || !package_is_zip(&source)) {
        source_free(&source);
        return NULL;
    }
    struct workbook workbook;
    struct worksheet worksheet = {0};
    const char *loss = "all that it holds";
    if (workbook_open(&workbook, &source, &unused) && workbook.tab_count > 1) {
        loss = "its other sheets";
    } else if (workbook.tab_count == 1 && worksheet_read(&worksheet, &workbook, 0, 0, &unused)) {
        loss = worksheet.has_formulas ? "its formulas" : NULL;
    }
    worksheet_free(&worksheet);
    workbook_close(&workbook);
    source_free(&source);
    return loss;
}

bool shelf_after_check(const char *path, const char *const *inputs, size_t input_count,
                       struct error *error)
{
    if (strcmp(path, "-") == 0) {
        return error_set(error,
                         "--shelf-after needs a file, since the plan goes to standard output");
    }
    if (ends_with(path, ".xls") || ends_with(path, ".xlsm") || ends_with(path, ".xlsb") ||
        ends_with(path, ".ods")) {
        return error_set(error, "--shelf-after writes CSV or .xlsx, so %s is no name for it", path);
    }
    struct stat old;
    struct stat other;
    if (stat(path, &old) != 0 || !S_ISREG(old.st_mode)) {
        return true;
    }
    bool is_taken = fstat(fileno(stdout), &other) == 0 && is_same_file(&old, &other);
    for (size_t i = 0; i < input_count; i++) {
        is_taken |= inputs[i] != NULL && stat(inputs[i], &other) == 0 && is_same_file(&old, &other);
    }
    const char *loss = find_loss(path);
    if (loss == NULL && is_taken) {
        loss = "the receipt, list of cells or plan that it holds";
    }
    return loss == NULL ||
           error_set(error, "--shelf-after: %s would lose %s; give another name", path, loss);
}
