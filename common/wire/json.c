#include "common/wire/json.h"

#include <ctype.h>
#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum {
    FIELD_NAME_SIZE = 64,
    ENUM_NAMES_SIZE = 256,
};

/* The bytes that one value of the field takes in a message's struct. */
static size_t field_size(const ProtobufCFieldDescriptor *field)
{
    switch (field->type) {
    case PROTOBUF_C_TYPE_STRING:
    case PROTOBUF_C_TYPE_MESSAGE:
        return sizeof(void *);
    case PROTOBUF_C_TYPE_INT32:
    case PROTOBUF_C_TYPE_UINT32:
    case PROTOBUF_C_TYPE_ENUM:
    case PROTOBUF_C_TYPE_BOOL:
        return sizeof(int32_t);
    case PROTOBUF_C_TYPE_INT64:
    case PROTOBUF_C_TYPE_UINT64:
    case PROTOBUF_C_TYPE_DOUBLE:
        return sizeof(int64_t);
    default:
        abort();
    }
}

static json_t *write_enum(const ProtobufCEnumDescriptor *type, int number)
{
    const ProtobufCEnumValue *value = protobuf_c_enum_descriptor_get_value(type, number);
    return value == NULL ? json_integer(number) : json_string(value->name);
}

static json_t *write_value(const ProtobufCFieldDescriptor *field, const void *member)
{
    switch (field->type) {
    case PROTOBUF_C_TYPE_STRING:
        return json_string(*(const char *const *)member);
    case PROTOBUF_C_TYPE_MESSAGE:
        return wire_to_json(*(const ProtobufCMessage *const *)member);
    case PROTOBUF_C_TYPE_ENUM:
        return write_enum(field->descriptor, *(const int *)member);
    case PROTOBUF_C_TYPE_BOOL:
        return json_boolean(*(const protobuf_c_boolean *)member);
    case PROTOBUF_C_TYPE_INT32:
        return json_integer(*(const int32_t *)member);
    case PROTOBUF_C_TYPE_UINT32:
        return json_integer(*(const uint32_t *)member);
    case PROTOBUF_C_TYPE_INT64:
        return json_sprintf("%" PRId64, *(const int64_t *)member);
    case PROTOBUF_C_TYPE_UINT64:
        return json_sprintf("%" PRIu64, *(const uint64_t *)member);
    case PROTOBUF_C_TYPE_DOUBLE:
        return json_real(*(const double *)member);
    default:
        abort();
    }
}

static bool holds_default(const ProtobufCFieldDescriptor *field, const void *member)
{
    static const char zeros[sizeof(int64_t)];
    return memcmp(member, zeros, field_size(field)) == 0 ||
           (field->type == PROTOBUF_C_TYPE_STRING && **(const char *const *)member == '\0');
}

static json_t *write_list(const ProtobufCFieldDescriptor *field, const char *items, size_t count)
{
    json_t *list = json_array();
    for (size_t i = 0; i < count; i++) {
        json_array_append_new(list, write_value(field, items + i * field_size(field)));
    }
    return list;
}

json_t *wire_to_json(const ProtobufCMessage *message)
{
    json_t *object = json_object();
    for (unsigned i = 0; i < message->descriptor->n_fields; i++) {
        const ProtobufCFieldDescriptor *field = &message->descriptor->fields[i];
        const void *member = (const char *)message + field->offset;
        if (field->label == PROTOBUF_C_LABEL_REPEATED) {
            size_t count = *(const size_t *)((const char *)message + field->quantifier_offset);
            if (count > 0) {
                json_object_set_new(object, field->name,
                                    write_list(field, *(const char *const *)member, count));
            }
        } else if (!holds_default(field, member)) {
            json_object_set_new(object, field->name, write_value(field, member));
        }
    }
    return object;
}

static const json_t *camel_case_field(const json_t *object, const char *name)
{
    if (strchr(name, '_') == NULL) {
        return NULL;
    }
    char camel[FIELD_NAME_SIZE];
    size_t length = 0;
    for (bool capital = false; *name != '\0' && length + 1 < sizeof camel; name++) {
        if (*name != '_') {
            camel[length++] = (char)(capital ? toupper((unsigned char)*name) : *name);
        }
        capital = *name == '_';
    }
    camel[length] = '\0';
    const json_t *value = json_object_get(object, camel);
    return document_has(value) ? value : NULL;
}

const json_t *wire_json_field(const json_t *object, const char *name)
{
    const json_t *value = json_object_get(object, name);
    return document_has(value) ? value : camel_case_field(object, name);
}

static bool refuse_enum(const ProtobufCEnumDescriptor *type, const json_t *value,
                        const struct place *place, struct error *error)
{
    char names[ENUM_NAMES_SIZE] = "";
    /* The first value only stands for a missing field. */
    for (unsigned i = 1; i < type->n_values; i++) {
        const char *joint = i + 1 == type->n_values ? " or " : ", ";
        size_t length = strlen(names);
        snprintf(names + length, sizeof names - length, "%s%s", i == 1 ? "" : joint,
                 type->values[i].name);
    }
    return document_refuse(value, place, names, error);
}

static bool read_enum(const ProtobufCEnumDescriptor *type, const json_t *value,
                      const struct place *place, int *member, struct error *error)
{
    const ProtobufCEnumValue *named = NULL;
    if (json_is_string(value)) {
        named = protobuf_c_enum_descriptor_get_value_by_name(type, json_string_value(value));
    }
    int64_t number = 0;
    if (named != NULL && strlen(named->name) == json_string_length(value)) {
        number = named->value;
    } else if (!document_integer(value, place, INT32_MIN, INT32_MAX, &number, error)) {
        return refuse_enum(type, value, place, error);
    }
    *member = (int)number;
    return true;
}

static bool read_32_bits(const json_t *value, const struct place *place, int64_t least,
                         int64_t most, uint32_t *member, struct error *error)
{
    int64_t number = 0;
    if (!document_integer(value, place, INT64_MIN, INT64_MAX, &number, error)) {
        return false;
    }
    *member = (uint32_t)number;
    /* The type's own bounds would mislead: a field's limit is far within them. */
    return (number >= least && number <= most) ||
           place_error(place, error, "is out of range: %" PRId64, number);
}

static bool read_message(struct arena *arena, const ProtobufCMessageDescriptor *type,
                         const json_t *object, const struct place *place,
                         ProtobufCMessage **message, struct error *error);

static bool read_value(struct arena *arena, const ProtobufCFieldDescriptor *field,
                       const json_t *value, const struct place *place, void *member,
                       struct error *error)
{
    switch (field->type) {
    case PROTOBUF_C_TYPE_STRING:
        return document_text(arena, value, place, member, error);
    case PROTOBUF_C_TYPE_MESSAGE:
        return read_message(arena, field->descriptor, value, place, member, error);
    case PROTOBUF_C_TYPE_ENUM:
        return read_enum(field->descriptor, value, place, member, error);
    case PROTOBUF_C_TYPE_BOOL:
        *(protobuf_c_boolean *)member = json_is_true(value);
        return json_is_boolean(value) || document_refuse(value, place, "true or false", error);
    case PROTOBUF_C_TYPE_INT32:
        return read_32_bits(value, place, INT32_MIN, INT32_MAX, member, error);
    case PROTOBUF_C_TYPE_UINT32:
        return read_32_bits(value, place, 0, UINT32_MAX, member, error);
    case PROTOBUF_C_TYPE_INT64:
        return document_integer(value, place, INT64_MIN, INT64_MAX, member, error);
    case PROTOBUF_C_TYPE_UINT64:
        return document_integer(value, place, 0, INT64_MAX, member, error);
    case PROTOBUF_C_TYPE_DOUBLE:
        *(double *)member = json_number_value(value);
        return json_is_number(value) || document_refuse(value, place, "a number", error);
    default:
        abort();
    }
}

static bool read_field(struct arena *arena, const ProtobufCFieldDescriptor *field,
                       const json_t *value, struct place *place, char *message, struct error *error)
{
    if (field->label != PROTOBUF_C_LABEL_REPEATED) {
        return read_value(arena, field, value, place, message + field->offset, error);
    }
    if (!json_is_array(value)) {
        return document_refuse(value, place, "a list", error);
    }
    size_t count = json_array_size(value);
    size_t size = field_size(field);
    char *items = arena_alloc(arena, count, size);
    *(void **)(message + field->offset) = items;
    *(size_t *)(message + field->quantifier_offset) = count;
    for (size_t i = 0; i < count; i++) {
        place->item = i + 1;
        if (!read_value(arena, field, json_array_get(value, i), place, items + i * size, error)) {
            return false;
        }
    }
    return true;
}

static bool read_message(struct arena *arena, const ProtobufCMessageDescriptor *type,
                         const json_t *object, const struct place *place,
                         ProtobufCMessage **message, struct error *error)
{
    if (!json_is_object(object)) {
        return document_refuse(object, place, "an object", error);
    }
    *message = arena_alloc(arena, 1, type->sizeof_message);
    protobuf_c_message_init(type, *message);
    for (unsigned i = 0; i < type->n_fields; i++) {
        const ProtobufCFieldDescriptor *field = &type->fields[i];
        struct place here = {place, field->name, 0};
        const json_t *value = wire_json_field(object, field->name);
        const json_t *camel = camel_case_field(object, field->name);
        if (camel != NULL && camel != value && !json_equal(camel, value)) {
            return place_error(&here, error, "is given again in camelCase, with another value");
        }
        if (value != NULL && !read_field(arena, field, value, &here, (char *)*message, error)) {
            return false;
        }
    }
    return true;
}

void *wire_from_json(struct arena *arena, const ProtobufCMessageDescriptor *type,
                     const json_t *object, struct error *error)
{
    ProtobufCMessage *message = NULL;
    return read_message(arena, type, object, NULL, &message, error) ? message : NULL;
}
