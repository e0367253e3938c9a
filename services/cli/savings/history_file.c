#include "services/cli/savings/history_file.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>

#include "common/base/limits.h"
#include "common/base/memory.h"
#include "common/files/columns.h"
#include "common/files/count.h"
#include "common/text/text.h"

enum {
    EVENT,
    BRAND,
    BOXES,
    RECEIPT_ID,
    DATE,
};

enum event {
    EVENT_STOCK,
    EVENT_RECEIPT,
    EVENT_PICK,
};

enum {
    DAY_S = 86400,
    FARTHEST_DAY = 10000000,
    STAMP_SIZE = 2 * (LIMIT_NAME_BYTES + 1),
};

struct history_reader {
    struct history *history;
    struct brands *brands;
    int32_t *stocks; /* by brand */
    size_t stock_capacity;
    int32_t free_cells;
    int32_t boxes;
    bool has_shelf;
    bool stock_is_unmarked; /* the first day's receipts stand in for it */
    bool has_receipt;
    char date[LIMIT_NAME_BYTES + 1]; /* of the latest row */
    char stamp[STAMP_SIZE];          /* the latest receipt's id and date */
};

static bool parse_event(const char *value, enum event *event, struct error *error)
{
    static const char *const words[][6] = {
        [EVENT_STOCK] = {"stock", "opening", "opening stock", "재고", "기초재고"},
        [EVENT_RECEIPT] = {"receipt", "in", "입고"},
        [EVENT_PICK] = {"pick", "out", "출고"},
    };
    for (*event = EVENT_STOCK; *event <= EVENT_PICK; ++*event) {
        if (value_is(value, words[*event])) {
            return true;
        }
    }
    return error_set(error, "event is '%s'; write receipt, pick or stock", value);
}

/* Only the forms that can mean one thing: the year first, and perhaps a time after it. */
static bool parse_date(const char *text, int32_t *day)
{
    static const char *const formats[] = {"%Y-%m-%d", "%Y/%m/%d", "%Y. %m. %d", "%Y년 %m월 %d일",
                                          "%Y%m%d"};
    for (size_t i = 0; i < COUNT_OF(formats); i++) {
        struct tm date = {0};
        bool is_packed = i + 1 == COUNT_OF(formats);
        if (text_digits(text) == (is_packed ? strlen("YYYYMMDD") : strlen("YYYY")) &&
            strptime(text, formats[i], &date) != NULL) {
            *day = (int32_t)(timegm(&date) / DAY_S);
            return true;
        }
    }
    return false;
}

/* With a shelf, the order of the rows alone counts, and the dates only tell receipts apart. */
static bool follow_date(struct history_reader *reader, const char *text, struct history_line *line,
                        struct error *error)
{
    struct history *history = reader->history;
    const struct history_line *last =
        history->count > 0 ? &history->lines[history->count - 1] : NULL;
    if (last != NULL && *text != '\0' && strcmp(text, reader->date) == 0) {
        line->day = last->day;
        line->date = last->date;
        return true;
    }
    int64_t number = 0;
    bool is_number = text_to_integer(text, -FARTHEST_DAY, FARTHEST_DAY, &number);
    line->day = is_number ? (int32_t)number : 0;
    line->date = is_number || *text == '\0' ? NULL : arena_copy_text(&history->dates, text);
    if (!is_number && !parse_date(text, &line->day)) {
        line->day = (last == NULL ? 0 : last->day) + (*text != '\0' || !line->is_pick);
    } else if (last != NULL && line->day < last->day && history->count > history->stock_count) {
        if (!reader->has_shelf) {
            return error_set(error, "'%s' comes after '%s'; sort the rows oldest first", text,
                             reader->date);
        }
        line->day = last->day;
    }
    snprintf(reader->date, sizeof reader->date, "%s", text);
    return true;
}

/* Whether the row is of the first stock, or says so too late. */
static bool is_first_stock(struct history_reader *reader, enum event event, const char *date)
{
    const struct history *history = reader->history;
    if (history->count == 0) {
        reader->stock_is_unmarked = !reader->has_shelf && event == EVENT_RECEIPT;
        return event == EVENT_STOCK || reader->stock_is_unmarked;
    }
    return event == EVENT_STOCK ||
           (reader->stock_is_unmarked && event == EVENT_RECEIPT &&
            history->stock_count == history->count && strcmp(date, reader->date) == 0);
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
    reader->boxes += change;
    if (reader->boxes > reader->history->most_boxes) {
        reader->history->most_boxes = reader->boxes;
    }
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
    enum event event;
    if (!parse_event(row->values[EVENT], &event, error) ||
        !count_parse("boxes", row->values[BOXES], &line.boxes, error)) {
        return false;
    }
    line.is_pick = event == EVENT_PICK;
    bool is_stock = is_first_stock(reader, event, row->values[DATE]);
    if (is_stock && history->stock_count < history->count) {
        return error_set(error, "the first stock must come before every receipt and pick");
    }
    if (*row->values[BRAND] == '\0') {
        return error_set(error, "the brand is missing");
    }
    line.brand = add_brand(reader, row->values[BRAND]);
    if (line.brand >= LIMIT_ZONE_BRANDS) {
        return error_set(error, "more brands than the limit of %d", LIMIT_ZONE_BRANDS);
    }
    if (!follow_date(reader, row->values[DATE], &line, error) ||
        !follow_stock(reader, &line, row->values[BRAND], error)) {
        return false;
    }
    history->stock_count += is_stock;
    history->is_daily = !reader->has_shelf && *row->values[DATE] != '\0';
    if (!line.is_pick && !is_stock) {
        join_receipt(reader, row);
    }
    history->lines =
        memory_grow(history->lines, &history->capacity, history->count + 1, sizeof line);
    history->lines[history->count++] = line;
    return true;
}

static void take_stock(struct history_reader *reader, const struct shelf *shelf)
{
    reader->has_shelf = shelf_cell_count(shelf) > 0;
    reader->free_cells = reader->has_shelf ? 0 : LIMIT_ZONE_CELLS;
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
        [BRAND] = columns_brand(options, COLUMN_REQUIRED),
        [BOXES] = columns_boxes(options, COLUMN_REQUIRED),
        [RECEIPT_ID] = {.names = {"receipt_id", "입고 번호"}},
        [DATE] = {.names = {"date", "day", "날짜", "일자"}, .type = VALUE_ANY},
    };
    struct sheet sheet = {columns, COUNT_OF(columns), options, take_row, .context = &reader};
    bool done = sheet_read(&sheet, source, error) &&
                (reader.has_receipt || error_set(error, "%s: there is no receipt %s", source->name,
                                                 history->stock_count > 0 ? "after the first stock"
                                                                          : "below the header"));
    free(reader.stocks);
    if (!done) {
        history_free(history);
    }
    return done;
}

void history_free(struct history *history)
{
    free(history->lines);
    arena_free(&history->dates);
    *history = (struct history){0};
}
