#include "common/report/drawing.h"

#include <ctype.h>
#include <stdlib.h>
#include <string.h>

#include "common/base/hash.h"
#include "common/report/plural.h"
#include "common/report/table.h"
#include "common/shelf/census.h"
#include "common/text/text.h"

enum {
    ROW_CELLS = 70,
    MARGIN = 2,
    LETTERS = 26,
};

struct drawing {
    FILE *out;
    const struct shelf *shelf;
    enum cell_role *roles;
    int indent;
    char letters[LETTERS]; /* of the first brands */
};

static bool has_box(const struct drawing *drawing, int32_t cell)
{
    return drawing->roles[cell] == CELL_HOME || drawing->roles[cell] == CELL_STRAY;
}

static int initial_of(const char *name)
{
    if (isascii(*name) && isalpha((unsigned char)*name)) {
        return toupper((unsigned char)*name);
    }
    return 'A' + (int)(hash_bytes(HASH_START, name, strlen(name)) % LETTERS);
}

/* The first of the name's own letters that is not taken, else the last of the alphabet. */
static char choose_letter(const char *name, const char *taken, size_t taken_count)
{
    for (; *name != '\0'; name++) {
        int letter = isascii(*name) ? toupper(*name) : 0;
        if (isupper(letter) && memchr(taken, letter, taken_count) == NULL) {
            return (char)letter;
        }
    }
    char letter = 'Z';
    while (memchr(taken, letter, taken_count) != NULL) {
        letter--;
    }
    return letter;
}

/* No letter depends on a later brand, so a brand looks the same before and after a plan. */
static struct drawing start_drawing(FILE *out, const struct shelf *shelf)
{
    struct drawing drawing = {.out = out, .shelf = shelf, .roles = census_roles(shelf)};
    for (int32_t brand = 0; brand < LETTERS && brand < shelf->brands.spellings.count; brand++) {
        drawing.letters[brand] =
            choose_letter(shelf_brand_name(shelf, brand), drawing.letters, (size_t)brand);
    }
    return drawing;
}

static int letter_in(const struct drawing *drawing, int32_t cell)
{
    int32_t brand = drawing->shelf->cells[cell].brand;
    return brand < LETTERS ? drawing->letters[brand]
                           : initial_of(shelf_brand_in(drawing->shelf, cell));
}

static int character_of(const struct drawing *drawing, int32_t cell)
{
    switch (drawing->roles[cell]) {
    case CELL_HOME:
        return letter_in(drawing, cell);
    case CELL_STRAY:
        return tolower(letter_in(drawing, cell));
    case CELL_GAP:
        return '.';
    case CELL_HOLE:
        return '_';
    default:
        return '#';
    }
}

/* The first box from `cell` on that is not of `brand`, or `end`. */
static int32_t next_other_box(const struct drawing *drawing, int32_t cell, int32_t end,
                              int32_t brand)
{
    while (cell < end && (!has_box(drawing, cell) || drawing->shelf->cells[cell].brand == brand)) {
        cell++;
    }
    return cell;
}

static void print_names(const struct drawing *drawing, int32_t first, int32_t end)
{
    int32_t cell = next_other_box(drawing, first, end, RESLOT_FREE);
    int owed = drawing->indent + cell - first;
    while (cell < end) {
        int32_t next = next_other_box(drawing, cell, end, drawing->shelf->cells[cell].brand);
        const char *name = shelf_brand_in(drawing->shelf, cell);
        int room = (next < end ? next : first + ROW_CELLS) - cell - 1;
        char *shown = memory_copy(name, text_fit(name, room));
        fprintf(drawing->out, "%*s|%s%s", owed, "", shown, next < end ? "" : "\n");
        owed = room - text_width(shown);
        free(shown);
        cell = next;
    }
}

static void print_marks(const struct drawing *drawing, int32_t first, int32_t end,
                        const bool *marked)
{
    int32_t column = -drawing->indent;
    for (int32_t cell = first; cell < end; cell++) {
        if (marked[cell]) {
            fprintf(drawing->out, "%*s^", cell - first - column, "");
            column = cell - first + 1;
        }
    }
    if (column > 0) {
        putc('\n', drawing->out);
    }
}

void drawing_print_cells(FILE *out, const struct shelf *shelf, int32_t first, int32_t end,
                         const bool *marked)
{
    struct drawing drawing = start_drawing(out, shelf);
    first = first < 0 ? 0 : first;
    end = end > shelf_cell_count(shelf) ? shelf_cell_count(shelf) : end;
    for (int32_t row = first; row < end; row += ROW_CELLS) {
        int width = text_width(shelf_label(shelf, row)) + MARGIN;
        drawing.indent = width > drawing.indent ? width : drawing.indent;
    }
    for (int32_t row = first; row < end; row += ROW_CELLS) {
        int32_t row_end = end - row > ROW_CELLS ? row + ROW_CELLS : end;
        const char *label = shelf_label(shelf, row);
        print_names(&drawing, row, row_end);
        fprintf(out, "%s%*s", label, drawing.indent - text_width(label), "");
        for (int32_t cell = row; cell < row_end; cell++) {
            putc(character_of(&drawing, cell), out);
        }
        putc('\n', out);
        if (marked != NULL) {
            print_marks(&drawing, row, row_end, marked);
        }
    }
    free(drawing.roles);
}

/* Adds the run of boxes that starts at `first`, and returns where the next starts. */
static int32_t add_run(struct table *table, const struct drawing *drawing, int32_t first)
{
    const struct shelf *shelf = drawing->shelf;
    int32_t next =
        next_other_box(drawing, first, shelf_cell_count(shelf), shelf->cells[first].brand);
    int32_t counts[CELL_BLOCKED + 1] = {0};
    int32_t last = first;
    for (int32_t cell = first; cell < next; cell++) {
        counts[drawing->roles[cell]]++;
        last = has_box(drawing, cell) ? cell : last;
    }
    table_add(table, "%c", character_of(drawing, first));
    table_add(table, "%s%s", shelf_brand_in(drawing->shelf, first),
              counts[CELL_STRAY] > 0 ? " (stray)" : "");
    table_add_texts(table, shelf_label(shelf, first), shelf_label(shelf, last), NULL);
    table_add(table, "%d", counts[CELL_HOME] + counts[CELL_STRAY]);
    table_add(table, "%d", counts[CELL_HOLE]);
    table_add(table, "%d", counts[CELL_GAP]);
    return next;
}

static void print_runs(FILE *out, const struct shelf *shelf)
{
    struct drawing drawing = start_drawing(out, shelf);
    struct table table = {0};
    table_add_columns(&table, TABLE_LEFT, "", "Brand", "From", "To", NULL);
    table_add_columns(&table, TABLE_RIGHT, "Boxes", "Holes", "Gap after", NULL);
    int32_t end = shelf_cell_count(shelf);
    for (int32_t cell = next_other_box(&drawing, 0, end, RESLOT_FREE); cell < end;) {
        cell = add_run(&table, &drawing, cell);
    }
    if (table.value_count > table.column_count) {
        table_print(&table, out);
        putc('\n', out);
    }
    table_free(&table);
    free(drawing.roles);
}

void drawing_print_totals(FILE *out, const struct shelf *shelf)
{
    struct census census = census_take(shelf);
    fprintf(out, "%d %s: %d %s of %d %s, %d free", COUNTED(census.cells, "cell", "cells"),
            COUNTED(census.boxes, "box", "boxes"), COUNTED(census.brands, "brand", "brands"),
            census.free);
    if (census.blocked > 0) {
        fprintf(out, ", %d blocked", census.blocked);
    }
    if (!census_is_packed(&census)) {
        fprintf(out, "; %d %s, %d %s", COUNTED(census.holes, "hole", "holes"),
                COUNTED(census.strays, "stray", "strays"));
    }
    fputs(".\n", out);
}

void drawing_print(FILE *out, const struct shelf *shelf)
{
    drawing_print_cells(out, shelf, 0, shelf_cell_count(shelf), NULL);
    fputs("\nA box   a stray   . free   _ hole   # blocked   | first box of a brand in the row\n\n",
          out);
    print_runs(out, shelf);
    drawing_print_totals(out, shelf);
}
