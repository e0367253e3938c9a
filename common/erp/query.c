#include "common/erp/query.h"

#include <stdlib.h>
#include <string.h>

#include "common/text/text.h"

void query_free(struct query *query)
{
    json_decref(query->opened);
    *query = (struct query){.arena = query->arena};
}

const char *query_path_at(const json_t *paths, size_t index)
{
    return json_string_value(json_is_array(paths) || index > 0 ? json_array_get(paths, index)
                                                               : paths);
}

bool query_has_wildcard(const char *path)
{
    for (const char *star = strchr(path, '*'); star != NULL; star = strchr(star + 1, '*')) {
        if ((star == path || star[-1] == '.' || star[-1] == '/') &&
            (star[1] == '\0' || star[1] == '.')) {
            return true;
        }
    }
    return false;
}

/* The object or list that a text holds; else the value itself. Each text is parsed once, however
 * many lines look into it. */
static const json_t *open_text(struct query *query, const json_t *value, const struct place *place)
{
    const char *text = json_string_value(value);
    const char *start = text == NULL ? "" : text + strspn(text, " \t\r\n");
    if (*start != '{' && *start != '[') {
        return value;
    }
    query->opened = query->opened == NULL ? json_object() : query->opened;
    const char *key = arena_format(query->arena, "%p", (const void *)value);
    json_t *parsed = json_object_get(query->opened, key);
    struct error error;
    if (parsed == NULL) {
        parsed = document_parse_string(value, &error);
        parsed = parsed == NULL ? json_string(error.message) : parsed;
        json_object_set_new(query->opened, key, parsed);
    }
    if (!json_is_string(parsed)) {
        return parsed;
    }
    if (query->fault == NULL) {
        (void)place_error(place, &error, "cannot be read: %s", json_string_value(parsed));
        query->fault = arena_copy_text(query->arena, error.message);
    }
    return value;
}

static const json_t *unless_empty(const json_t *value)
{
    bool is_empty = !document_has(value) || json_is_false(value) ||
                    (json_is_string(value) && json_string_length(value) == 0);
    return is_empty ? NULL : value;
}

static const struct place *place_in(struct query *query, struct place place)
{
    return arena_copy(query->arena, &place, sizeof place);
}

static const struct found *go_out(const struct found *from, const char **path)
{
    for (; strncmp(*path, "../", 3) == 0 && from->outer != NULL; *path += 3) {
        from = from->outer;
    }
    return from;
}

/* A key may itself hold dots, so the rest of the path is first tried as one. */
static size_t key_size(const json_t *value, const char *path)
{
    return json_object_get(value, path) != NULL ? strlen(path) : strcspn(path, ".");
}

static bool is_position(const json_t *value, const char *key, size_t size)
{
    return json_is_array(value) && size > 0 && text_digits(key) == size;
}

/* The value is as it was sent, even if it is empty. */
static struct found follow(struct query *query, const struct found *from, const char *path)
{
    from = go_out(from, &path);
    if (strcmp(path, ".") == 0) {
        return (struct found){.value = json_is_object(from->value) ? NULL : from->value,
                              .place = from->place};
    }
    struct found found = {.value = from->value,
                          .place = place_in(query, (struct place){from->place, path, 0})};
    for (bool is_last = false; !is_last;) {
        const json_t *value = open_text(query, found.value, found.place);
        size_t size = key_size(value, path);
        found.value = is_position(value, path, size)
                          ? json_array_get(value, strtoul(path, NULL, 10))
                          : json_object_getn(value, path, size);
        is_last = path[size] == '\0';
        path += size + 1;
    }
    return found;
}

struct found query_first(struct query *query, const struct found *from, const json_t *paths)
{
    struct found missing = {.place = from->place};
    for (size_t i = 0; query_path_at(paths, i) != NULL; i++) {
        struct found found = follow(query, from, query_path_at(paths, i));
        if (unless_empty(found.value) != NULL) {
            return found;
        }
        missing.place = i == 0 ? found.place : missing.place;
    }
    return missing;
}

static void append(struct query *query, struct found_list *list, struct found found)
{
    found.value = unless_empty(found.value);
    list->items = arena_extend(query->arena, list->items, list->count, sizeof found);
    list->items[list->count++] = found;
}

static struct found item_of(struct query *query, struct found list, size_t index)
{
    bool has_name = list.place != NULL && list.place->item == 0;
    list.place =
        place_in(query, has_name ? (struct place){list.place->within, list.place->name, index + 1}
                                 : (struct place){list.place, "", index + 1});
    list.value = open_text(query, json_array_get(list.value, index), list.place);
    list.is_listed = true;
    return list;
}

static bool takes_item(struct query *query, const json_t *list, size_t index)
{
    return index < json_array_size(list) && ++query->items <= QUERY_MOST_ITEMS;
}

static void append_items(struct query *query, struct found_list *list, struct found at)
{
    for (size_t i = 0; takes_item(query, at.value, i); i++) {
        append(query, list, item_of(query, at, i));
    }
    if (!json_is_array(at.value)) {
        append(query, list, at);
    }
}

static void walk(struct query *query, struct found_list *list, struct found at, const char *path);

/* What lies further down can reach this item with "../". */
static void walk_item(struct query *query, struct found_list *list, struct found item,
                      const char *rest)
{
    if (*rest != '\0') {
        item.outer = arena_copy(query->arena, &item, sizeof item);
    }
    walk(query, list, item, rest);
}

static void walk(struct query *query, struct found_list *list, struct found at, const char *path)
{
    at.value = open_text(query, at.value, at.place);
    if (*path == '\0') {
        append_items(query, list, at);
        return;
    }
    size_t size = key_size(at.value, path);
    const char *rest = path + size + (path[size] == '.');
    bool is_wildcard = size == 1 && *path == '*';
    if (is_wildcard && !json_is_array(at.value)) {
        /* Converters from XML write a list of one as that one. */
        walk_item(query, list, at, at.value == NULL ? "" : rest);
    } else if (is_wildcard || is_position(at.value, path, size)) {
        for (size_t i = 0; takes_item(query, at.value, i); i++) {
            struct found item = item_of(query, at, i);
            item.is_unread = at.is_unread || (!is_wildcard && i != strtoul(path, NULL, 10));
            walk_item(query, list, item, rest);
        }
    } else {
        at.value = json_object_getn(at.value, path, size);
        at.place =
            place_in(query, (struct place){at.place, arena_copy(query->arena, path, size), 0});
        walk(query, list, at, rest);
    }
}

static void walk_from(struct query *query, struct found_list *list, const struct found *from,
                      const char *path)
{
    from = go_out(from, &path);
    walk(query, list, (struct found){.value = from->value, .place = from->place, .outer = from},
         path);
}

struct found_list query_each(struct query *query, const struct found *from, const json_t *paths)
{
    struct found_list list = {0};
    for (size_t i = 0; query_path_at(paths, i) != NULL; i++) {
        walk_from(query, &list, from, query_path_at(paths, i));
    }
    return list;
}

struct found_list query_items(struct query *query, const struct found *list)
{
    struct found_list items = {0};
    walk_from(query, &items, list, "");
    return items;
}

static struct found_list values_at(struct query *query, const struct found *from, const char *path)
{
    struct found_list list = {0};
    if (query_has_wildcard(path)) {
        walk_from(query, &list, from, path);
        return list;
    }
    struct found found = follow(query, from, path);
    const char *fault = query->fault; /* a label like [A] is not broken JSON */
    const json_t *opened = open_text(query, found.value, found.place);
    query->fault = fault;
    found.value = json_is_array(opened) ? opened : found.value;
    append_items(query, &list, found);
    return list;
}

struct found_list query_values(struct query *query, const struct found *from, const json_t *paths)
{
    struct found_list values = {0};
    for (size_t i = 0; values.count == 0 && query_path_at(paths, i) != NULL; i++) {
        struct found_list list = values_at(query, from, query_path_at(paths, i));
        for (const struct found *each = list.items; each < list.items + list.count; each++) {
            if (!each->is_unread && (each->value != NULL || each->is_listed)) {
                append(query, &values, *each);
            }
        }
    }
    return values;
}

static bool as_number(const json_t *value, int64_t *number)
{
    struct error ignored;
    *number = json_is_true(value);
    return json_is_boolean(value) ||
           document_integer(value, NULL, INT64_MIN, INT64_MAX, number, &ignored);
}

static bool is_same(const json_t *found, const json_t *wanted)
{
    if (json_is_null(wanted) || (unless_empty(found) == NULL && !json_is_false(found))) {
        return json_is_null(wanted) && unless_empty(found) == NULL;
    }
    if (json_typeof(found) == json_typeof(wanted)) {
        return json_equal(found, wanted);
    }
    int64_t found_number = 0;
    int64_t wanted_number = 0;
    return as_number(found, &found_number) && as_number(wanted, &wanted_number) &&
           found_number == wanted_number;
}

static bool is_among(const json_t *found, const json_t *wanted)
{
    for (size_t i = 0; i < json_array_size(wanted); i++) {
        if (is_same(found, json_array_get(wanted, i))) {
            return true;
        }
    }
    return is_same(found, wanted);
}

bool query_holds(struct query *query, const struct found *from, const json_t *condition)
{
    const char *path = NULL;
    const json_t *wanted = NULL;
    json_object_foreach ((json_t *)condition, path, wanted) {
        const json_t *found = follow(query, from, path).value;
        const json_t *unwanted = json_object_get(wanted, "not");
        if (unwanted != NULL ? is_among(found, unwanted) : !is_among(found, wanted)) {
            return false;
        }
    }
    return condition != NULL;
}

bool query_holds_any(struct query *query, const struct found *from, const json_t *conditions)
{
    for (size_t i = 0; i < json_array_size(conditions); i++) {
        if (query_holds(query, from, json_array_get(conditions, i))) {
            return true;
        }
    }
    return false;
}

bool query_is_condition(const json_t *value)
{
    const char *path = NULL;
    const json_t *wanted = NULL;
    json_object_foreach ((json_t *)value, path, wanted) {
        const json_t *unwanted =
            json_object_size(wanted) == 1 ? json_object_get(wanted, "not") : NULL;
        if (json_is_object(unwanted != NULL ? unwanted : wanted) || query_has_wildcard(path)) {
            return false;
        }
    }
    return json_object_size(value) > 0;
}
