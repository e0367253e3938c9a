#include "common/erp/query.h"

#include <stdlib.h>
#include <string.h>

#include "common/wire/document.h"

static const json_t *step_into(const json_t *value, const char *key, size_t size)
{
    if (json_is_array(value) && size > 0 && strspn(key, "0123456789") == size) {
        return json_array_get(value, strtoul(key, NULL, 10));
    }
    return json_object_getn(value, key, size);
}

const json_t *query_value(const json_t *root, const char *path)
{
    if (path == NULL) {
        return NULL;
    }
    const json_t *value = root;
    /* A key may itself hold dots, so the rest of the path is first tried as one. */
    while (strchr(path, '.') != NULL && json_object_get(value, path) == NULL) {
        size_t size = strcspn(path, ".");
        value = step_into(value, path, size);
        path += size + 1;
    }
    value = step_into(value, path, strlen(path));
    bool is_empty = json_is_string(value) && json_string_length(value) == 0;
    return document_has(value) && !is_empty ? value : NULL;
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
    if (found == NULL) {
        return json_is_null(wanted);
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

bool query_holds(const json_t *root, const json_t *condition)
{
    const char *path = NULL;
    const json_t *wanted = NULL;
    json_object_foreach ((json_t *)condition, path, wanted) {
        if (!is_among(query_value(root, path), wanted)) {
            return false;
        }
    }
    return condition != NULL;
}

bool query_is_condition(const json_t *value)
{
    const char *path = NULL;
    const json_t *wanted = NULL;
    json_object_foreach ((json_t *)value, path, wanted) {
        if (json_is_object(wanted)) {
            return false;
        }
    }
    return json_object_size(value) > 0;
}
