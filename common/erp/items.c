#include "common/erp/items.h"

#include "common/files/columns.h"
#include "common/files/count.h"
#include "common/observe/log.h"
#include "common/text/text.h"

enum {
    ITEM,
    BRAND,
    UNITS_PER_BOX,
};

static bool take_row(void *context, const struct sheet_row *row, struct error *error)
{
    struct items *items = context;
    const char *code = row->values[ITEM];
    const char *brand = row->values[BRAND];
    const char *units = row->values[UNITS_PER_BOX];
    struct listed_item item = {.line = row->line};
    if (*code == '\0') {
        return error_set(error, "the item is missing");
    }
    if (*units != '\0' && !count_parse("units_per_box", units, &item.units_per_box, error)) {
        return false;
    }
    const struct listed_item *earlier = items_find(items, code);
    if (earlier != NULL) {
        return (text_same_name(earlier->brand == NULL ? "" : earlier->brand, brand) &&
                earlier->units_per_box == item.units_per_box) ||
               error_set(error, "item '%s' is on line %d too, with other values", code,
                         earlier->line);
    }
    item.brand = *brand == '\0' ? NULL : arena_copy_text(&items->arena, brand);
    size_t number = (size_t)names_add(&items->codes, code);
    items->by_code = arena_extend(&items->arena, items->by_code, number, sizeof *items->by_code);
    items->by_code[number] = item;
    return true;
}

static void log_warning(const char *message)
{
    log_event(LOG_LEVEL_WARNING, NULL, NULL, "%s", message);
}

bool items_parse(struct items *items, struct source *source, const char *encoding,
                 struct error *error)
{
    struct file_options options = {.encoding = encoding, .warn = log_warning};
    struct sheet_column columns[] = {
        [ITEM] = {.names = {"item", "item_code", "sku"}, .need = COLUMN_REQUIRED},
        [BRAND] = columns_brand(&options, COLUMN_ALTERNATIVE),
        [UNITS_PER_BOX] = {{"units_per_box"}, COLUMN_ALTERNATIVE, .type = VALUE_NUMBER},
    };
    columns[BRAND].flag = NULL; /* no service takes it */
    struct sheet sheet = {columns, COUNT_OF(columns), &options, take_row, .context = items};
    const char *name = source->name;
    bool done = sheet_read(&sheet, source, error);
    source->name = name;
    arena_free(&options.arena);
    return done;
}

void items_free(struct items *items)
{
    names_free(&items->codes);
    arena_free(&items->arena);
    items->by_code = NULL;
}

const struct listed_item *items_find(const struct items *items, const char *code)
{
    int32_t number = names_find(&items->codes, code);
    return number == NAMES_ABSENT ? NULL : &items->by_code[number];
}
