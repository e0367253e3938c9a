#include "common/files/xlsx/worksheet.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

enum {
    LETTERS = 26,
};

/* The cell's attribute t. */
enum stored_as {
    STORED_NUMBER,
    STORED_SHARED,
    STORED_INLINE,
    STORED_FORMULA_TEXT,
    STORED_BOOLEAN,
    STORED_ERROR,
    STORED_DATE,
};

static const char *const stored_names[] = {[STORED_NUMBER] = "n",
                                           [STORED_SHARED] = "s",
                                           [STORED_INLINE] = "inlineStr",
                                           [STORED_FORMULA_TEXT] = "str",
                                           [STORED_BOOLEAN] = "b",
                                           [STORED_ERROR] = "e",
                                           [STORED_DATE] = "d"};

struct worksheet_reader {
    struct worksheet *worksheet;
    struct workbook *workbook;
    int32_t rows_left;
    bool has_enough;
    size_t written_count; /* the values before those that merging added */

    /* The open cell */
    struct worksheet_value value;
    enum stored_as stored_as;
    int32_t style;
    bool has_formula;
    bool has_result;
    struct rich_text text;
};

/* Reads such as B7. Returns what follows it, or NULL. */
static const char *read_reference(const char *text, struct worksheet_value *place)
{
    int32_t column = 0;
    for (; *text >= 'A' && *text <= 'Z' && column <= WORKSHEET_MOST_COLUMNS; text++) {
        column = column * LETTERS + (*text - 'A' + 1);
    }
    char *end = NULL;
    long row = strtol(text, &end, 10);
    if (column < 1 || column > WORKSHEET_MOST_COLUMNS || row < 1 || row > WORKSHEET_MOST_ROWS) {
        return NULL;
    }
    place->row = (int32_t)row;
    place->column = column - 1;
    return end;
}

static int compare_places(const void *one, const void *other)
{
    const struct worksheet_value *a = one;
    const struct worksheet_value *b = other;
    return a->row != b->row ? a->row - b->row : a->column - b->column;
}

/* A merged value comes after any that it hides, and so takes its place. */
static int compare_values(const void *one, const void *other)
{
    int order = compare_places(one, other);
    return order != 0 ? order
                      : ((const struct worksheet_value *)one)->is_merged -
                            ((const struct worksheet_value *)other)->is_merged;
}

/* A few bytes of XML can stand for a long string, or for many empty columns before the value. */
static bool add_value(struct worksheet_reader *reader, struct worksheet_value value,
                      struct error *error)
{
    struct worksheet *worksheet = reader->worksheet;
    const struct worksheet_value *last =
        worksheet->count == 0 ? NULL : &worksheet->values[worksheet->count - 1];
    bool starts_row = last == NULL || last->row != value.row;
    size_t skipped = (size_t)abs(value.column - (starts_row ? 0 : last->column));
    reader->has_enough = starts_row && --reader->rows_left == 0;
    worksheet->values =
        memory_grow(worksheet->values, &worksheet->capacity, worksheet->count + 1, sizeof value);
    worksheet->values[worksheet->count++] = value;
    return package_spend(&reader->workbook->package,
                         strlen(value.text) + skipped + (value.is_merged ? sizeof value : 0),
                         error);
}

static bool refuse_cell(const struct worksheet_reader *reader, struct error *error)
{
    return error_set(error, "it is damaged near row %d", reader->value.row);
}

/* Rows and cells that do not say where they are follow the one before. */
static bool start_row(struct worksheet_reader *reader, const struct xml_element *element,
                      struct error *error)
{
    const char *number = xml_attribute(element, "r");
    int32_t row = *number == '\0' ? reader->value.row + 1 : xml_number(number, WORKSHEET_MOST_ROWS);
    if (row < 1 || row > WORKSHEET_MOST_ROWS) {
        return refuse_cell(reader, error);
    }
    reader->value = (struct worksheet_value){.row = row, .column = -1};
    return true;
}

static bool start_cell(struct worksheet_reader *reader, const struct xml_element *element,
                       struct error *error)
{
    reader->value =
        (struct worksheet_value){.row = reader->value.row, .column = reader->value.column + 1};
    reader->style = xml_number(xml_attribute(element, "s"), INT32_MAX);
    reader->has_formula = reader->has_result = false;
    reader->text.size = 0;
    reader->stored_as = STORED_NUMBER;
    const char *type = xml_attribute(element, "t");
    for (size_t i = 0; i < COUNT_OF(stored_names) && *type != '\0'; i++) {
        reader->stored_as =
            strcmp(type, stored_names[i]) == 0 ? (enum stored_as)i : reader->stored_as;
    }
    const char *reference = xml_attribute(element, "r");
    return (*reference == '\0' ? reader->value.column < WORKSHEET_MOST_COLUMNS
                               : read_reference(reference, &reader->value) != NULL) ||
           refuse_cell(reader, error);
}

static void show_number(const struct worksheet_reader *reader, struct worksheet_value *value)
{
    const struct workbook *workbook = reader->workbook;
    struct arena *arena = &reader->worksheet->arena;
    char *end = NULL;
    double number = strtod(value->text, &end);
    if (*end != '\0' || !isfinite(number)) {
        return;
    }
    value->text = value->number = number_format_plain(arena, value->text, number);
    if (reader->style >= 0 && (size_t)reader->style < workbook->style_count) {
        const struct number_format *format = &workbook->styles[reader->style];
        const char *shown = number_format_show(arena, format, number, workbook->counts_from_1904);
        value->text = shown == NULL ? value->text : shown;
        value->kind = shown != NULL && format->is_date ? WORKSHEET_DATE : WORKSHEET_TEXT;
    }
}

static bool end_cell(struct worksheet_reader *reader, struct error *error)
{
    const struct workbook *workbook = reader->workbook;
    struct worksheet_value value = reader->value;
    value.text = rich_text_take(&reader->text, &reader->worksheet->arena);
    if (*value.text == '\0') {
        bool gives_no_text = reader->has_result && (reader->stored_as == STORED_FORMULA_TEXT ||
                                                    reader->stored_as == STORED_INLINE);
        value.kind = WORKSHEET_UNCALCULATED;
        return !reader->has_formula || gives_no_text || add_value(reader, value, error);
    }
    if (reader->stored_as == STORED_SHARED) {
        int32_t index = xml_number(value.text, INT32_MAX);
        if (index < 0 || (size_t)index >= workbook->string_count) {
            return refuse_cell(reader, error);
        }
        value.text = workbook->strings[index];
    } else if (reader->stored_as == STORED_NUMBER) {
        show_number(reader, &value);
    } else if (reader->stored_as == STORED_BOOLEAN) {
        value.text = strchr("0fF", *value.text) != NULL ? "FALSE" : "TRUE";
    } else if (reader->stored_as == STORED_ERROR) {
        value.kind = WORKSHEET_ERROR;
    } else if (reader->stored_as == STORED_DATE) {
        value.kind = WORKSHEET_DATE;
    }
    return *value.text == '\0' || add_value(reader, value, error);
}

static void sort_values(struct worksheet *worksheet)
{
    for (size_t i = 1; i < worksheet->count; i++) {
        if (compare_values(&worksheet->values[i - 1], &worksheet->values[i]) > 0) {
            qsort(worksheet->values, worksheet->count, sizeof *worksheet->values, compare_values);
            return;
        }
    }
}

/* A brand that is merged down over several rows is stored in the first alone, and meant for all. */
static bool merge_down(struct worksheet_reader *reader, const char *range, struct error *error)
{
    struct worksheet_value first = {0};
    struct worksheet_value last = {0};
    const char *colon = read_reference(range, &first);
    if (colon == NULL || *colon != ':' || read_reference(colon + 1, &last) == NULL ||
        reader->written_count == 0) {
        return true;
    }
    const struct worksheet_value *values = reader->worksheet->values;
    const struct worksheet_value *top =
        bsearch(&first, values, reader->written_count, sizeof first, compare_places);
    if (top == NULL) {
        return true;
    }
    int32_t last_written = values[reader->written_count - 1].row;
    struct worksheet_value value = *top;
    value.is_merged = true;
    bool done = true;
    while (done && ++value.row <= last.row && value.row <= last_written) {
        done = add_value(reader, value, error);
    }
    return done;
}

static bool take_start(void *context, const struct xml_element *element, struct error *error)
{
    struct worksheet_reader *reader = context;
    if (xml_is(element, "row", "c")) {
        return start_cell(reader, element, error);
    }
    if (xml_is(element, "sheetData", "row")) {
        return start_row(reader, element, error);
    }
    return !xml_is(element, "mergeCells", "mergeCell") ||
           merge_down(reader, xml_attribute(element, "ref"), error);
}

static bool take_end(void *context, const struct xml_element *element, struct error *error)
{
    struct worksheet_reader *reader = context;
    if (xml_is(element, "row", "c")) {
        return end_cell(reader, error);
    }
    if (strcmp(element->name, reader->stored_as == STORED_INLINE ? "t" : "v") == 0) {
        rich_text_append(&reader->text, element);
        reader->has_result = true;
    } else if (xml_is(element, "c", "f")) {
        reader->has_formula = reader->worksheet->has_formulas = true;
    } else if (xml_is(element, "worksheet", "sheetData")) {
        sort_values(reader->worksheet);
        reader->written_count = reader->worksheet->count;
    }
    return true;
}

bool worksheet_read(struct worksheet *worksheet, struct workbook *workbook, size_t tab,
                    int32_t most_rows, struct error *error)
{
    *worksheet = (struct worksheet){0};
    struct worksheet_reader reader = {
        .worksheet = worksheet, .workbook = workbook, .rows_left = most_rows};
    struct xml_walk walk = {take_start, take_end, &reader,
                            most_rows > 0 ? &reader.has_enough : NULL};
    bool done = package_walk(&workbook->package, workbook->tabs[tab].part, &walk, error);
    sort_values(worksheet);
    free(reader.text.bytes);
    return done;
}

void worksheet_free(struct worksheet *worksheet)
{
    free(worksheet->values);
    arena_free(&worksheet->arena);
    *worksheet = (struct worksheet){0};
}
