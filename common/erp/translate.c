#include "common/erp/translate.h"

#include <string.h>

#include "common/erp/query.h"
#include "common/wire/document.h"
#include "common/wire/validate.h"

struct translator {
    const struct mapping *mapping;
    struct arena *arena;
    const json_t *document;
    bool cancelled;
    struct translation *result;
    struct error *error;
};

/* One of the document's lines. */
struct row {
    const json_t *value;
    struct place place;
};

static bool is_meant_for(const struct mapping *mapping, const json_t *document)
{
    return mapping->match != NULL ? query_holds(document, mapping->match)
                                  : query_value(document, mapping->id) != NULL;
}

const json_t *translate_find(const struct mapping *mapping, const json_t *message)
{
    for (size_t i = 0; i < json_array_size(mapping->within); i++) {
        const json_t *inner =
            query_value(message, json_string_value(json_array_get(mapping->within, i)));
        if (json_is_object(inner) && is_meant_for(mapping, inner)) {
            return inner;
        }
    }
    return is_meant_for(mapping, message) ? message : NULL;
}

/* NULL with the cause. */
static char *as_name(const struct translator *translator, const json_t *value,
                     const struct place *place)
{
    char *name = NULL;
    bool read = document_text(translator->arena, value, place, &name, translator->error) &&
                validate_name(translator->arena, &name, place, translator->error);
    return read ? name : NULL;
}

static char *name_at(const struct translator *translator, const json_t *root,
                     const struct place *within, const char *path)
{
    return as_name(translator, query_value(root, path), &(struct place){within, path, 0});
}

static char *read_zone(const struct translator *translator, const struct row *line)
{
    const struct mapping *mapping = translator->mapping;
    bool on_line = query_value(line->value, mapping->line_zone) != NULL;
    if (!on_line && query_value(translator->document, mapping->zone) == NULL) {
        if (mapping->default_zone != NULL) {
            return name_at(translator, mapping->settings, NULL, "default_zone");
        }
        on_line = mapping->line_zone != NULL;
    }
    char *zone = on_line ? name_at(translator, line->value, &line->place, mapping->line_zone)
                         : name_at(translator, translator->document, NULL, mapping->zone);
    const json_t *renamed = zone == NULL ? NULL : json_object_get(mapping->zones, zone);
    return renamed == NULL ? zone : as_name(translator, renamed, &(struct place){.name = "zones"});
}

static Reslot__Receipt *receipt_for(const struct translator *translator, const struct row *line)
{
    struct translation *result = translator->result;
    char *zone = read_zone(translator, line);
    if (zone == NULL) {
        return NULL;
    }
    for (size_t i = 0; i < result->receipt_count; i++) {
        if (strcmp(result->receipts[i]->zone, zone) == 0) {
            return result->receipts[i];
        }
    }
    if (result->receipt_count == LIMIT_RECEIPT_ZONES) {
        (void)place_error(&line->place, translator->error, "takes it past the limit of %d zones",
                          LIMIT_RECEIPT_ZONES);
        return NULL;
    }
    Reslot__Receipt *receipt = arena_alloc(translator->arena, 1, sizeof *receipt);
    reslot__receipt__init(receipt);
    receipt->receipt_id = result->receipt_id;
    receipt->zone = zone;
    receipt->cancelled = translator->cancelled;
    result->receipts[result->receipt_count++] = receipt;
    return receipt;
}

/* The table wins over the line. What neither says of the units comes from the mapping. */
static bool read_item(const struct translator *translator, const struct row *line,
                      struct listed_item *item)
{
    const struct mapping *mapping = translator->mapping;
    const char *code = NULL;
    if (query_value(line->value, mapping->item) != NULL || mapping->brand == NULL) {
        code = name_at(translator, line->value, &line->place, mapping->item);
        if (code == NULL) {
            return false;
        }
        const struct listed_item *listed = items_find(&mapping->items, code);
        *item = listed == NULL ? *item : *listed;
    }
    if (item->units_per_box == 0) {
        item->units_per_box = json_integer_value(mapping->units_per_box);
    }
    if (item->brand != NULL) {
        item->brand = arena_copy_text(translator->arena, item->brand);
        return true;
    }
    if (code != NULL && query_value(line->value, mapping->brand) == NULL) {
        return place_error(&line->place, translator->error,
                           "has no brand, and no item_table gives one for item '%s'", code);
    }
    item->brand = name_at(translator, line->value, &line->place, mapping->brand);
    return item->brand != NULL;
}

static bool read_box_ids(const struct translator *translator, const struct row *line,
                         Reslot__Receipt__Line *result)
{
    const json_t *ids = query_value(line->value, translator->mapping->box_ids);
    bool is_list = json_is_array(ids);
    result->n_box_ids = is_list ? json_array_size(ids) : ids != NULL;
    result->box_ids = arena_alloc(translator->arena, result->n_box_ids, sizeof *result->box_ids);
    for (size_t i = 0; i < result->n_box_ids; i++) {
        struct place place = {&line->place, translator->mapping->box_ids, is_list ? i + 1 : 0};
        result->box_ids[i] = as_name(translator, is_list ? json_array_get(ids, i) : ids, &place);
        if (result->box_ids[i] == NULL) {
            return false;
        }
    }
    return true;
}

/* A box that is not full still takes a cell. */
static bool read_boxes(const struct translator *translator, const struct row *line,
                       int64_t units_per_box, Reslot__Receipt__Line *result)
{
    const struct mapping *mapping = translator->mapping;
    const json_t *quantity = query_value(line->value, mapping->quantity);
    if (quantity == NULL && result->n_box_ids > 0) {
        return true;
    }
    struct place place = {&line->place,
                          mapping->quantity != NULL ? mapping->quantity : mapping->box_ids, 0};
    int64_t per_box = units_per_box > 0 ? units_per_box : 1;
    int64_t units = 0;
    if (!document_integer(quantity, &place, 1, LIMIT_RECEIPT_BOXES * per_box, &units,
                          translator->error)) {
        return false;
    }
    result->boxes = (int32_t)((units + per_box - 1) / per_box);
    return validate_box_count(result, &line->place, translator->error);
}

static bool read_line(const struct translator *translator, const struct row *line)
{
    if (!json_is_object(line->value)) {
        return document_refuse(line->value, &line->place, "an object", translator->error);
    }
    Reslot__Receipt *receipt = receipt_for(translator, line);
    if (receipt == NULL || translator->cancelled) {
        return receipt != NULL;
    }
    Reslot__Receipt__Line *result = arena_alloc(translator->arena, 1, sizeof *result);
    reslot__receipt__line__init(result);
    receipt->lines =
        arena_extend(translator->arena, receipt->lines, receipt->n_lines, sizeof *receipt->lines);
    receipt->lines[receipt->n_lines++] = result;
    struct listed_item item = {0};
    if (!read_item(translator, line, &item)) {
        return false;
    }
    result->brand = item.brand;
    return read_box_ids(translator, line, result) &&
           read_boxes(translator, line, item.units_per_box, result);
}

static bool is_skipped(const struct mapping *mapping, const json_t *line)
{
    for (size_t i = 0; i < json_array_size(mapping->skip_lines); i++) {
        if (query_holds(line, json_array_get(mapping->skip_lines, i))) {
            return true;
        }
    }
    return false;
}

static bool read_lines(const struct translator *translator)
{
    const json_t *lines = query_value(translator->document, translator->mapping->lines);
    struct row line = {.place = {.name = translator->mapping->lines}};
    if (translator->cancelled && json_array_size(lines) == 0) {
        return receipt_for(translator, &line) != NULL;
    }
    if (!json_is_array(lines)) {
        return document_refuse(lines, &line.place, "a list", translator->error);
    }
    for (size_t i = 0; i < json_array_size(lines); i++) {
        line.value = json_array_get(lines, i);
        line.place.item = i + 1;
        if (!is_skipped(translator->mapping, line.value) && !read_line(translator, &line)) {
            return false;
        }
    }
    return translator->result->receipt_count > 0 ||
           error_set(translator->error, "no line of %s brings a box", translator->mapping->lines);
}

static bool check_rules(const struct translator *translator)
{
    for (size_t i = 0; i < json_array_size(translator->mapping->refuse); i++) {
        const json_t *rule = json_array_get(translator->mapping->refuse, i);
        const json_t *unless = json_object_get(rule, "unless");
        if (unless != NULL ? !query_holds(translator->document, unless)
                           : query_holds(translator->document, json_object_get(rule, "when"))) {
            return error_set(translator->error, "%s",
                             json_string_value(json_object_get(rule, "cause")));
        }
    }
    return true;
}

bool translate(const struct mapping *mapping, struct arena *arena, const json_t *document,
               struct translation *result, struct error *error)
{
    struct translator translator = {
        mapping, arena, document, query_holds(document, mapping->cancel), result, error};
    struct row first = {json_array_get(query_value(document, mapping->lines), 0),
                        {NULL, mapping->lines, 1}};
    result->zone = read_zone(&translator, &first);
    result->receipt_id = name_at(&translator, document, NULL, mapping->id);
    if (result->receipt_id == NULL) {
        return error_prefix(error, "%s", mapping->name);
    }
    bool valid = check_rules(&translator) && read_lines(&translator);
    for (size_t i = 0; valid && i < result->receipt_count; i++) {
        valid = validate_receipt(arena, result->receipts[i], error);
    }
    return valid || error_prefix(error, "%s %s", mapping->name, result->receipt_id);
}
