#include "common/erp/mapping.h"

#include <stdlib.h>
#include <string.h>

#include "common/base/invariant.h"
#include "common/base/limits.h"
#include "common/erp/query.h"
#include "common/files/encoding.h"
#include "common/text/text.h"
#include "common/wire/document.h"

extern const char erpnext_mapping[];
extern const char odoo_mapping[];
extern const char epcis_mapping[];

/* What a setting's value must be. */
struct kind {
    bool (*fits)(const json_t *value);
    const char *description;
};

static bool is_text(const json_t *value)
{
    return json_string_length(value) > 0 &&
           strlen(json_string_value(value)) == json_string_length(value);
}

static bool is_list_of(const json_t *list, bool (*fits)(const json_t *value))
{
    for (size_t i = 0; i < json_array_size(list); i++) {
        if (!fits(json_array_get(list, i))) {
            return false;
        }
    }
    return json_is_array(list);
}

static bool is_rule(const json_t *rule)
{
    return json_object_size(rule) == 2 && is_text(json_object_get(rule, "cause")) &&
           (query_is_condition(json_object_get(rule, "when")) ||
            query_is_condition(json_object_get(rule, "unless")));
}

static bool is_rules(const json_t *value)
{
    return is_list_of(value, is_rule);
}

static bool is_paths(const json_t *value)
{
    return is_text(value) || is_list_of(value, is_text);
}

static bool is_single_path(const json_t *value)
{
    return is_text(value) && !query_has_wildcard(json_string_value(value));
}

static bool is_field(const json_t *value)
{
    return is_single_path(value) ||
           (json_array_size(value) > 0 && is_list_of(value, is_single_path));
}

static bool is_word(const json_t *value, const char *word)
{
    return is_text(value) && strcmp(json_string_value(value), word) == 0;
}

static bool is_topic(const json_t *value)
{
    return is_word(value, "receipts") || is_word(value, "picks");
}

static bool is_rounding(const json_t *value)
{
    return is_word(value, "line") || is_word(value, "brand");
}

static bool is_switch(const json_t *value)
{
    return json_is_boolean(value);
}

static bool is_conditions(const json_t *value)
{
    return is_list_of(value, query_is_condition);
}

static bool is_table(const json_t *table)
{
    const char *key = NULL;
    const json_t *value = NULL;
    json_object_foreach ((json_t *)table, key, value) {
        if (!is_text(value)) {
            return false;
        }
    }
    return json_is_object(table);
}

/* 0 if it is not such a number. */
static int64_t as_units(const json_t *value)
{
    struct error ignored;
    int64_t units = 0;
    return document_integer(value, NULL, 1, LIMIT_RECEIPT_BOXES, &units, &ignored) ? units : 0;
}

static bool is_units(const json_t *value)
{
    return as_units(value) > 0;
}

static const struct kind TEXT = {is_text, "text"};
static const struct kind PATHS = {is_paths, "a path or a list of paths"};
static const struct kind FIELD = {is_field, "a path without *, or a list of such paths to try"};
static const struct kind TOPIC = {is_topic, "\"receipts\" or \"picks\""};
static const struct kind ROUNDING = {is_rounding, "\"line\" or \"brand\""};
static const struct kind SWITCH = {is_switch, "true or false"};
static const struct kind CONDITION = {query_is_condition, "a condition like {\"a.b\": 1}"};
static const struct kind CONDITIONS = {is_conditions, "a list of conditions like {\"a.b\": 1}"};
static const struct kind RULES = {is_rules,
                                  "a list like [{\"when\": {\"a\": 1}, \"cause\": \"\"}]"};
static const struct kind TABLE = {is_table, "an object of names like {\"Stores\": \"A\"}"};
static const struct kind UNITS = {is_units, "a whole number from 1 to 100000"};

#define SETTING(member, kind)                                                                      \
    {                                                                                              \
#member, &(kind), offsetof(struct mapping, member)                                         \
    }

static const struct setting {
    const char *name;
    const struct kind *kind;
    size_t offset;
} known_settings[] = {
    SETTING(name, TEXT),
    SETTING(within, PATHS),
    SETTING(topic, TOPIC),
    SETTING(match, CONDITION),
    SETTING(skip, CONDITIONS),
    SETTING(refuse, RULES),
    SETTING(cancel, CONDITION),
    SETTING(id, FIELD),
    SETTING(line_id, FIELD),
    SETTING(replaces, FIELD),
    SETTING(replaced_by, FIELD),
    SETTING(created, FIELD),
    SETTING(global_ids, SWITCH),
    SETTING(zone, FIELD),
    SETTING(default_zone, TEXT),
    SETTING(zones, TABLE),
    SETTING(lines, PATHS),
    SETTING(line_zone, FIELD),
    SETTING(skip_lines, CONDITIONS),
    SETTING(refuse_lines, RULES),
    SETTING(item, FIELD),
    SETTING(brand, FIELD),
    SETTING(quantity, FIELD),
    SETTING(box_ids, PATHS),
    SETTING(cell, FIELD),
    SETTING(gs1, SWITCH),
    SETTING(item_table, TEXT),
    SETTING(encoding, TEXT),
    SETTING(units_per_box, UNITS),
    SETTING(round_up, ROUNDING),
};

static bool refuse_unknown(const char *name, struct error *error)
{
    char excerpt[TEXT_EXCERPT_SIZE];
    (void)error_set(error, "'%s' is not a setting; there are extends",
                    text_excerpt(name, strlen(name), excerpt));
    for (size_t i = 0; i < COUNT_OF(known_settings); i++) {
        struct error start = *error;
        (void)error_set(error, "%s, %s", start.message, known_settings[i].name);
    }
    return false;
}

static bool take_setting(struct mapping *mapping, const char *name, const json_t *value,
                         struct error *error)
{
    for (size_t i = 0; i < COUNT_OF(known_settings); i++) {
        const struct setting *setting = &known_settings[i];
        if (strcmp(setting->name, name) != 0) {
            continue;
        }
        if (json_is_null(value)) {
            return true;
        }
        *(const json_t **)((char *)mapping + setting->offset) = value;
        return setting->kind->fits(value) ||
               error_set(error, "%s must be %s", name, setting->kind->description);
    }
    return refuse_unknown(name, error);
}

static bool check_complete(const struct mapping *mapping, struct error *error)
{
    bool of_picks = mapping->kind == MAPPING_OF_PICKS;
    const struct {
        bool met;
        const char *names;
    } needs[] = {
        {mapping->id != NULL, "id"},
        {mapping->lines == NULL || mapping->line_id == NULL,
         "lines or line_id, not both: line_id is for flat rows"},
        {mapping->zone != NULL || mapping->line_zone != NULL || mapping->default_zone != NULL,
         "zone, line_zone or default_zone"},
        {of_picks || mapping->brand != NULL || mapping->item_table != NULL, "brand or item_table"},
        {mapping->item != NULL || mapping->item_table == NULL, "item, to look up in item_table"},
        {of_picks || mapping->quantity != NULL || mapping->box_ids != NULL, "quantity or box_ids"},
        {!of_picks || mapping->cell != NULL || mapping->box_ids != NULL,
         "cell or box_ids: a brand alone does not say which box a pick takes"},
        {of_picks || mapping->cell == NULL, "\"topic\": \"picks\" to read a cell"},
    };
    for (size_t i = 0; i < COUNT_OF(needs); i++) {
        if (!needs[i].met) {
            return error_set(error, "the mapping needs %s", needs[i].names);
        }
    }
    return true;
}

static json_t *parse_settings(const char *text, size_t size, struct error *error)
{
    return document_parse((ProtobufCBinaryData){size, (uint8_t *)text}, error);
}

static bool inherit(json_t *settings, struct error *error)
{
    const json_t *extends = json_object_get(settings, "extends");
    if (extends == NULL) {
        return true;
    }
    const char *const shipped[][2] = {
        {"erpnext", erpnext_mapping}, {"odoo", odoo_mapping}, {"epcis", epcis_mapping}};
    for (size_t i = 0; i < COUNT_OF(shipped); i++) {
        if (is_word(extends, shipped[i][0])) {
            json_object_del(settings, "extends");
            json_object_update_missing_new(
                settings, parse_settings(shipped[i][1], strlen(shipped[i][1]), error));
            return true;
        }
    }
    return document_refuse(extends, &(struct place){.name = "extends"},
                           "\"erpnext\", \"odoo\" or \"epcis\"", error);
}

static bool take_settings(struct mapping *mapping, struct error *error)
{
    if (!json_is_object(mapping->settings)) {
        return error_set(error, "a mapping is one JSON object");
    }
    if (!inherit(mapping->settings, error)) {
        return false;
    }
    if (!document_has(json_object_get(mapping->settings, "name"))) {
        json_object_set_new(mapping->settings, "name", json_string("document"));
    }
    const char *name = NULL;
    const json_t *value = NULL;
    json_object_foreach (mapping->settings, name, value) {
        if (!take_setting(mapping, name, value, error)) {
            return false;
        }
    }
    mapping->kind = is_word(mapping->topic, "picks") ? MAPPING_OF_PICKS : MAPPING_OF_RECEIPTS;
    mapping->usual_units_per_box = as_units(mapping->units_per_box);
    mapping->rounds_per_brand = is_word(mapping->round_up, "brand");
    return check_complete(mapping, error);
}

struct mapping *mapping_parse(const char *text, size_t size, struct error *error)
{
    struct mapping *mapping = memory_alloc(1, sizeof *mapping);
    mapping->settings = parse_settings(text, size, error);
    if (mapping->settings == NULL || !take_settings(mapping, error)) {
        mapping_destroy(mapping);
        return NULL;
    }
    return mapping;
}

void mapping_destroy(struct mapping *mapping)
{
    if (mapping != NULL) {
        json_decref(mapping->settings);
        items_free(&mapping->items);
        free(mapping);
    }
}

static char *path_beside(const char *file, const char *path)
{
    const char *slash = strrchr(file, '/');
    if (path[0] == '/') {
        return memory_copy_text(path);
    }
    return slash == NULL ? memory_format("./%s", path)
                         : memory_format("%.*s/%s", (int)(slash - file), file, path);
}

static bool load_items(struct mapping *mapping, const char *mapping_path, struct error *error)
{
    const char *encoding = json_string_value(mapping->encoding);
    if (encoding != NULL && !encoding_is_known(encoding)) {
        return error_set(error, "encoding '%s' is unknown; 'iconv -l' lists the names", encoding);
    }
    char *path = path_beside(mapping_path, json_string_value(mapping->item_table));
    struct source source;
    bool done =
        source_read(&source, path, error) && items_parse(&mapping->items, &source, encoding, error);
    source_free(&source);
    free(path);
    if (!done && strstr(error->message, "--encoding") != NULL) {
        return error_prefix(error, "item_table (the setting 'encoding' stands for --encoding)");
    }
    return done;
}

static struct mapping *load(const char *path, struct error *error)
{
    struct source source;
    if (!source_read(&source, path, error)) {
        return NULL;
    }
    if (!encoding_decode(&source, &(struct file_options){.encoding = "UTF-8"}, error)) {
        (void)error_set(error, "%s: a mapping is JSON text; save it as UTF-8", path);
        source_free(&source);
        return NULL;
    }
    struct mapping *mapping = mapping_parse(source.bytes, source.size, error);
    source_free(&source);
    if (mapping == NULL || (mapping->item_table != NULL && !load_items(mapping, path, error))) {
        (void)error_prefix(error, "%s", path);
        mapping_destroy(mapping);
        return NULL;
    }
    return mapping;
}

bool mappings_load(struct mappings *mappings, const char *const *paths, size_t count,
                   struct error *error)
{
    *mappings = (struct mappings){.items = memory_alloc(count + 1, sizeof *mappings->items)};
    for (size_t i = 0; i < count; i++) {
        struct mapping *mapping = load(paths[i], error);
        if (mapping == NULL) {
            mappings_free(mappings);
            return false;
        }
        mappings->items[mappings->count++] = mapping;
    }
    struct mapping *erpnext = mapping_parse(erpnext_mapping, strlen(erpnext_mapping), error);
    INVARIANT(erpnext != NULL);
    mappings->items[mappings->count++] = erpnext;
    return true;
}

void mappings_free(struct mappings *mappings)
{
    for (size_t i = 0; i < mappings->count; i++) {
        mapping_destroy(mappings->items[i]);
    }
    free(mappings->items);
    *mappings = (struct mappings){0};
}
