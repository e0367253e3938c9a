#include "services/cli/savings/history_file.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "common/base/limits.h"
#include "common/base/memory.h"
#include "common/files/count.h"
#include "common/text/brands.h"

enum column {
    EVENT,
    BRAND,
    BOXES,
    RECEIPT_ID,
    DATE,
};

enum {
    STAMP_SIZE = 2 * (LIMIT_NAME_BYTES + 1),
};

struct history_reader {
    struct history *history;
    struct brands *brands;
    int32_t *stocks; /* by brand */
    size_t stock_capacity;
    int32_t free_cells;
    bool has_receipt;
    char stamp[STAMP_SIZE]; /* the latest receipt's id and date */
};

static bool parse_event(const char *value, bool *is_pick, struct error *error)
{
    static const char *const picks[] = {"pick", "out", "출고", NULL};
    static const char *const receipts[] = {"receipt", "in", "입고", NULL};
    *is_pick = sheet_value_is(value, picks);
    return *is_pick || sheet_value_is(value, receipts) ||
           error_set(error, "event is '%s'; write receipt or pick", value);
}

static int32_t add_brand(struct history_reader *reader, const char *name)
{
    int32_t known = reader->brands->keys.count;
    int32_t brand = brands_add(reader->brands, name);
    if (brand == known) {
        reader->stocks = memory_grow(reader->stocks, &reader->stock_capacity, (size_t)known + 1,
                                     sizeof *reader->stocks);
        reader->stocks[brand] = 0;
    }
    return brand;
}

static bool follow_stock(struct history_reader *reader, const struct history_line *line,
                         const char *brand, struct error *error)
{
    int32_t *stock = &reader->stocks[line->brand];
    if (line->is_pick && line->boxes > *stock) {
        return error_set(error, "the pick takes %d of '%s', and by then the shelf has %d",
                         line->boxes, brand, *stock);
    }
    if (!line->is_pick && line->boxes > reader->free_cells) {
        return error_set(error, "the row brings %d of '%s', and by then the shelf has room for %d",
                         line->boxes, brand, reader->free_cells);
    }
    int32_t change = line->is_pick ? -line->boxes : line->boxes;
    *stock += change;
    reader->free_cells -= change;
    return true;
}

static void join_receipt(struct history_reader *reader, const struct sheet_row *row)
{
    char stamp[STAMP_SIZE];
    snprintf(stamp, sizeof stamp, "%s\n%s", row->values[RECEIPT_ID], row->values[DATE]);
    if (reader->has_receipt) {
        struct history_line *before = &reader->history->lines[reader->history->count - 1];
        before->continues = !before->is_pick && strcmp(stamp, reader->stamp) == 0;
    }
    stpcpy(reader->stamp, stamp);
    reader->has_receipt = true;
}

static bool take_row(void *context, const struct sheet_row *row, struct error *error)
{
    struct history_reader *reader = context;
    struct history *history = reader->history;
    struct history_line line = {0};
    if (!parse_event(row->values[EVENT], &line.is_pick, error) ||
        !count_parse(row->values[BOXES], &line.boxes, error)) {
        return false;
    }
    if (*row->values[BRAND] == '\0') {
        return error_set(error, "the brand is missing");
    }
    line.brand = add_brand(reader, row->values[BRAND]);
    if (line.brand >= LIMIT_ZONE_BRANDS) {
        return error_set(error, "more brands than the limit of %d", LIMIT_ZONE_BRANDS);
    }
    if (!follow_stock(reader, &line, row->values[BRAND], error)) {
        return false;
    }
    if (!line.is_pick) {
        join_receipt(reader, row);
    }
    history->lines =
        memory_grow(history->lines, &history->capacity, history->count + 1, sizeof line);
    history->lines[history->count++] = line;
    return true;
}

static void take_stock(struct history_reader *reader, const struct shelf *shelf)
{
    reader->stock_capacity = (size_t)shelf->brands.keys.count;
    reader->stocks = memory_alloc(reader->stock_capacity, sizeof *reader->stocks);
    for (int32_t at = 0; at < shelf_cell_count(shelf); at++) {
        const struct cell *cell = &shelf->cells[at];
        if (!cell->blocked) {
            ++*(cell->brand == RESLOT_FREE ? &reader->free_cells : &reader->stocks[cell->brand]);
        }
    }
}

bool history_file_parse(struct history *history, struct source *source,
                        struct file_options *options, struct shelf *shelf, struct error *error)
{
    *history = (struct history){0};
    struct history_reader reader = {.history = history, .brands = &shelf->brands};
    take_stock(&reader, shelf);
    const struct sheet_column columns[] = {
        [EVENT] = {.names = {"event", "구분"}, .need = COLUMN_REQUIRED},
        [BRAND] = options_brand_column(options, COLUMN_REQUIRED),
        [BOXES] = options_boxes_column(options, COLUMN_REQUIRED),
        [RECEIPT_ID] = {.names = {"receipt_id", "입고 번호"}},
        [DATE] = {.names = {"date", "day", "날짜", "일자"}},
    };
    struct sheet sheet = {columns, COUNT_OF(columns), options->encoding, take_row, &reader};
    bool done = sheet_read(&sheet, source, error) &&
                (reader.has_receipt ||
                 error_set(error, "%s: there is no receipt below the header", source->name));
    free(reader.stocks);
    if (!done) {
        history_free(history);
    }
    return done;
}

void history_free(struct history *history)
{
    free(history->lines);
    *history = (struct history){0};
}
