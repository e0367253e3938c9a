#include "common/wire/json.h"

#include <inttypes.h>
#include <stdlib.h>
#include <string.h>

size_t wire_field_size(const ProtobufCFieldDescriptor *field)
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
    return memcmp(member, zeros, wire_field_size(field)) == 0 ||
           (field->type == PROTOBUF_C_TYPE_STRING && **(const char *const *)member == '\0');
}

static json_t *write_list(const ProtobufCFieldDescriptor *field, const char *items, size_t count)
{
    json_t *list = json_array();
    for (size_t i = 0; i < count; i++) {
        json_array_append_new(list, write_value(field, items + i * wire_field_size(field)));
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
