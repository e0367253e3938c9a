#include "common/base/limits.h"
#include "common/wire/envelope.h"
#include "common/wire/validate.h"
#include "tests/unit/unit.h"

#define BYTES(text) ((ProtobufCBinaryData){sizeof(text) - 1, (uint8_t *)(text)})
#define PROTOBUF "\n\2R1\22\1A\32\5\n\1B\20\2"
#define JSON "{\"receipt_id\":\"R1\",\"zone\":\"A\",\"lines\":[{\"brand\":\"B\",\"boxes\":2}]}"

static struct arena arena;

static const char *as_text(ProtobufCBinaryData bytes)
{
    return arena_copy(&arena, bytes.data, bytes.len);
}

/* The message as JSON, or the cause. */
static const char *read_as(const ProtobufCMessageDescriptor *type, ProtobufCBinaryData bytes)
{
    struct error error;
    const ProtobufCMessage *message = wire_decode(&arena, type, bytes, &error);
    return message == NULL ? arena_copy_text(&arena, error.message)
                           : as_text(wire_encode(&arena, message, WIRE_JSON));
}

static const char *read_receipt(ProtobufCBinaryData bytes)
{
    return read_as(&reslot__receipt__descriptor, bytes);
}

static void every_form_is_the_same_receipt(void **state)
{
    (void)state;
    const ProtobufCBinaryData forms[] = {
        BYTES(PROTOBUF),
        BYTES(PROTOBUF "\170\1"),
        BYTES("\0\0\0\0\7\0" PROTOBUF),
        BYTES("\0\0\0\0\7\4\2\0" PROTOBUF),
        BYTES("\1sixteen-byte-id.\0" PROTOBUF),
        BYTES(JSON),
        BYTES("\n " JSON "\r\n"),
        BYTES("\xEF\xBB\xBF" JSON),
        BYTES("\0\0\0\0\7" JSON),
        BYTES("{\"schema\":{},\"payload\":" JSON "}"),
        BYTES("{\"schema\":{},\"payload\":\"{\\\"receiptId\\\":\\\"R1\\\",\\\"zone\\\":\\\"A\\\","
              "\\\"lines\\\":[{\\\"brand\\\":\\\"B\\\",\\\"boxes\\\":2}],\\\"later\\\":1}\"}"),
    };
    for (size_t i = 0; i < COUNT_OF(forms); i++) {
        assert_string_equal(read_receipt(forms[i]), JSON);
    }
}

/* Protobuf starts with a newline and the id's length, which may look like white space or a brace.
 */
static void protobuf_is_never_taken_for_json(void **state)
{
    (void)state;
    for (size_t length = 1; length <= LIMIT_NAME_BYTES; length++) {
        Reslot__Receipt receipt = RESLOT__RECEIPT__INIT;
        receipt.receipt_id = memset(arena_alloc(&arena, length + 1, 1), '{', length);
        receipt.zone = "A";
        assert_string_equal(read_receipt(wire_encode(&arena, &receipt.base, WIRE_PROTOBUF)),
                            as_text(wire_encode(&arena, &receipt.base, WIRE_JSON)));
    }
}

static void what_would_be_misread_is_refused(void **state)
{
    (void)state;
    const struct {
        ProtobufCBinaryData bytes;
        const char *cause;
    } cases[] = {
        {BYTES(""), "is empty"},
        {BYTES("\n\3R\0Z"), "receipt_id holds a NUL"},
        {BYTES(PROTOBUF "\32\3\n\1\xFF"), "lines[2].brand is not UTF-8"},
        {BYTES("\32\6\20\x82\x80\x80\x80\20"), "lines[1].boxes is not a 32-bit"},
        {BYTES("\n\11R1"), "neither a JSON object nor a Receipt"},
        {BYTES("\0\0\0\0\7"), "Confluent's framing"},
        {BYTES("\xFF\xFE{\0}\0"), "UTF-16"},
        {BYTES("{\"zone\":\"A\\u0000B\"}"), "zone holds a NUL"},
        {BYTES("{\"zone\":\"\xB0\xA1\"}"), "not UTF-8"},
        {BYTES("{\"zone\":1.10}"), "zone must be text"},
        {BYTES("{\"zone\":\"A\",\"zone\":\"B\"}"), "duplicate object key"},
        {BYTES("{\"receipt_id\":\"1\",\"receiptId\":\"2\"}"), "given again in camelCase"},
        {BYTES("{\"cancelled\":\"false\"}"), "cancelled must be true or false"},
        {BYTES(JSON JSON), "invalid JSON"},
    };
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        assert_contains(read_receipt(cases[i].bytes), cases[i].cause);
    }
}

static void enums_are_read_by_name_or_number(void **state)
{
    (void)state;
    const ProtobufCMessageDescriptor *type = &reslot__confirmation__descriptor;
    assert_string_equal(read_as(type, BYTES("{\"result\":2}")), "{\"result\":\"CLAIMED\"}");
    assert_string_equal(read_as(type, BYTES("{\"result\":\"OK\"}")),
                        "result must be DONE, CLAIMED, BOX_MISSING or CELL_BLOCKED, not \"OK\"");
}

static void a_confirmation_needs_a_result_and_a_claim_a_device(void **state)
{
    (void)state;
    struct error error;
    Reslot__Confirmation confirmation = RESLOT__CONFIRMATION__INIT;
    confirmation.move_id = "M";
    confirmation.zone = " A ";
    assert_false(validate_confirmation(&arena, &confirmation, &error));
    confirmation.result = RESLOT__CONFIRMATION__RESULT__CLAIMED;
    assert_false(validate_confirmation(&arena, &confirmation, &error));
    assert_contains(error.message, "device_id");
    confirmation.device_id = "gun";
    assert_true(validate_confirmation(&arena, &confirmation, &error));
    assert_string_equal(confirmation.zone, "A");
}

static void a_dead_letter_keeps_the_bytes_and_tells_the_origin(void **state)
{
    (void)state;
    Reslot__Envelope origin = RESLOT__ENVELOPE__INIT;
    origin.topic = RESLOT__TOPIC__TOPIC_PICKS;
    origin.key = BYTES("k");
    origin.value = BYTES("\0\xFFz");
    origin.partition = 2;
    origin.offset = 5000000000;
    const Reslot__Envelope *letter = envelope_dead_letter(&arena, "shop", &origin, NULL, "why");
    assert_int_equal(letter->topic, RESLOT__TOPIC__TOPIC_DEAD_LETTERS);
    assert_string_equal(as_text(letter->key), "k");
    assert_int_equal(letter->value.len, 3);
    assert_memory_equal(letter->value.data, "\0\xFFz", 3);
    assert_string_equal(envelope_header(&arena, letter, HEADER_CAUSE), "why");
    assert_string_equal(envelope_header(&arena, letter, HEADER_ORIGIN_TOPIC), "shop.picks");
    assert_string_equal(envelope_header(&arena, letter, HEADER_ORIGIN_PARTITION), "2");
    assert_string_equal(envelope_header(&arena, letter, HEADER_ORIGIN_OFFSET), "5000000000");
    assert_null(envelope_header(&arena, letter, HEADER_ZONE));
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(every_form_is_the_same_receipt),
        cmocka_unit_test(protobuf_is_never_taken_for_json),
        cmocka_unit_test(what_would_be_misread_is_refused),
        cmocka_unit_test(enums_are_read_by_name_or_number),
        cmocka_unit_test(a_confirmation_needs_a_result_and_a_claim_a_device),
        cmocka_unit_test(a_dead_letter_keeps_the_bytes_and_tells_the_origin),
    };
    int failures = cmocka_run_group_tests(tests, NULL, NULL);
    arena_free(&arena);
    return failures;
}
