/* What has been published stays readable: messages.json holds messages in both forms, and
 * schema.txt every field and enum value. Both files are only ever added to. */
#include <stdio.h>

#include "common/base/names.h"
#include "common/wire/codec.h"
#include "common/wire/json.h"
#include "reslot.pb-c.h"
#include "tests/unit/unit.h"

static const ProtobufCMessageDescriptor *const types[] = {
    &reslot__receipt__descriptor,    &reslot__receipt__line__descriptor,
    &reslot__pick__descriptor,       &reslot__move__descriptor,
    &reslot__outcome__descriptor,    &reslot__confirmation__descriptor,
    &reslot__plan__descriptor,       &reslot__move__stop__descriptor,
    &reslot__zone_state__descriptor, &reslot__open_moves__descriptor,
};

static struct arena arena;

static const ProtobufCMessageDescriptor *type_named(const char *name)
{
    size_t at = 0;
    while (at + 1 < COUNT_OF(types) && strcmp(types[at]->short_name, name) != 0) {
        at++;
    }
    assert_string_equal(types[at]->short_name, name);
    return types[at];
}

static void check_message(const json_t *golden)
{
    const ProtobufCMessageDescriptor *type =
        type_named(json_string_value(json_object_get(golden, "type")));
    const json_t *json = json_object_get(golden, "json");
    struct error error;
    const ProtobufCMessage *message = wire_from_json(&arena, type, json, &error);
    assert_non_null(message);

    ProtobufCBinaryData bytes = wire_encode(&arena, message, WIRE_PROTOBUF);
    const char *hex = "";
    for (size_t i = 0; i < bytes.len; i++) {
        hex = arena_format(&arena, "%s%02x", hex, bytes.data[i]);
    }
    assert_string_equal(hex, json_string_value(json_object_get(golden, "protobuf")));

    ProtobufCBinaryData text =
        wire_encode(&arena, wire_decode(&arena, type, bytes, &error), WIRE_JSON);
    json_t *written = json_loadb((const char *)text.data, text.len, 0, NULL);
    assert_true(json_equal(written, json));
    json_decref(written);
}

static void golden_messages_go_from_json_to_their_bytes_and_back(void **state)
{
    (void)state;
    json_t *goldens = json_load_file("tests/golden/messages.json", 0, NULL);
    assert_true(json_array_size(goldens) > 0);
    for (size_t i = 0; i < json_array_size(goldens); i++) {
        check_message(json_array_get(goldens, i));
    }
    json_decref(goldens);
}

static const char *type_of(const ProtobufCFieldDescriptor *field)
{
    switch (field->type) {
    case PROTOBUF_C_TYPE_MESSAGE:
        return ((const ProtobufCMessageDescriptor *)field->descriptor)->name;
    case PROTOBUF_C_TYPE_ENUM:
        return ((const ProtobufCEnumDescriptor *)field->descriptor)->name;
    case PROTOBUF_C_TYPE_STRING:
        return "string";
    case PROTOBUF_C_TYPE_BOOL:
        return "bool";
    case PROTOBUF_C_TYPE_INT32:
        return "int32";
    case PROTOBUF_C_TYPE_INT64:
        return "int64";
    case PROTOBUF_C_TYPE_UINT32:
        return "uint32";
    case PROTOBUF_C_TYPE_DOUBLE:
        return "double";
    default:
        return arena_format(&arena, "type-%d", (int)field->type);
    }
}

static void describe(const ProtobufCMessageDescriptor *type, struct names *lines)
{
    for (unsigned i = 0; i < type->n_fields; i++) {
        const ProtobufCFieldDescriptor *field = &type->fields[i];
        names_add(lines,
                  arena_format(&arena, "%s.%s = %u, %s%s", type->name, field->name, field->id,
                               field->label == PROTOBUF_C_LABEL_REPEATED ? "repeated " : "",
                               type_of(field)));
        const ProtobufCEnumDescriptor *values = field->descriptor;
        for (unsigned at = 0; field->type == PROTOBUF_C_TYPE_ENUM && at < values->n_values; at++) {
            names_add(lines, arena_format(&arena, "%s.%s = %d", values->name,
                                          values->values[at].name, values->values[at].value));
        }
    }
}

static int count_absent(const struct names *lines, const struct names *from, const char *complaint)
{
    int absent = 0;
    for (int32_t i = 0; i < lines->count; i++) {
        if (names_find(from, names_at(lines, i)) == NAMES_ABSENT) {
            print_error("%s: %s\n", complaint, names_at(lines, i));
            absent++;
        }
    }
    return absent;
}

static void the_schema_has_only_been_added_to(void **state)
{
    (void)state;
    struct names current = {0};
    struct names published = {0};
    for (size_t i = 0; i < COUNT_OF(types); i++) {
        describe(types[i], &current);
    }
    FILE *file = fopen("tests/golden/schema.txt", "r");
    assert_non_null(file);
    for (char line[256]; fgets(line, sizeof line, file) != NULL;) {
        line[strcspn(line, "\r\n")] = '\0';
        names_add(&published, line);
    }
    fclose(file);
    int faults = count_absent(&published, &current, "Changed or removed, which breaks clients") +
                 count_absent(&current, &published, "New, so add it to tests/golden/schema.txt");
    names_free(&current);
    names_free(&published);
    assert_int_equal(faults, 0);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(golden_messages_go_from_json_to_their_bytes_and_back),
        cmocka_unit_test(the_schema_has_only_been_added_to),
    };
    int failures = cmocka_run_group_tests(tests, NULL, NULL);
    arena_free(&arena);
    return failures;
}
