/* Everything that reads a message from outside. Whatever the bytes, a refusal is printable, and
 * what is accepted reads back the same from protobuf and from JSON. */
#include <string.h>

#include "common/erp/erp.h"
#include "common/text/text.h"
#include "common/wire/open_moves.h"
#include "common/wire/validate.h"
#include "tests/fuzz/fuzz.h"

static const struct mappings *sample_mappings(void)
{
    static struct mappings mappings;
    struct error error;
    if (mappings.count == 0) {
        const char *const paths[] = {"deploy/mappings/delivery.json",
                                     "deploy/mappings/shipment.json", "deploy/mappings/odoo.json",
                                     "deploy/mappings/epcis.json", "tests/fuzz/batch_mapping.json"};
        require(mappings_load(&mappings, paths, COUNT_OF(paths), &error));
    }
    return &mappings;
}

static const ProtobufCMessage *content_of(const Reslot__Event *event)
{
    return event->pick != NULL ? &event->pick->base : &event->receipt->base;
}

static void check_round_trip(struct arena *arena, Reslot__Envelope input,
                             const Reslot__Event *event, enum wire_format format)
{
    struct erp_message again;
    struct error error;
    input.value = wire_encode(arena, content_of(event), format);
    require(erp_read(sample_mappings(), arena, &input, &again, &error) && again.event_count == 1);
    ProtobufCBinaryData bytes = wire_encode(arena, content_of(again.events[0]), format);
    require(bytes.len == input.value.len && memcmp(bytes.data, input.value.data, bytes.len) == 0);
}

static void check_ingest(const Reslot__Envelope *input)
{
    struct arena arena = {0};
    struct erp_message result;
    struct error error = {""};
    if (!erp_read(sample_mappings(), &arena, input, &result, &error)) {
        require(error.message[0] != '\0' && text_is_utf8(error.message, strlen(error.message)));
        require(strpbrk(error.message, "\x1B\n") == NULL);
    }
    for (size_t i = 0; i < result.event_count; i++) {
        struct event_list inputs = event_split(&arena, result.events[i]);
        for (size_t part = 0; part < inputs.count; part++) {
            check_round_trip(&arena, *input, inputs.items[part], WIRE_PROTOBUF);
            check_round_trip(&arena, *input, inputs.items[part], WIRE_JSON);
        }
    }
    /* An outcome is written for each of these. */
    for (size_t i = 0; i < result.rejected.count; i++) {
        result.rejected.items[i]->cancelled = true;
        require(validate_receipt(&arena, result.rejected.items[i], &error));
    }
    arena_free(&arena);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    Reslot__Envelope input = RESLOT__ENVELOPE__INIT;
    input.value = (ProtobufCBinaryData){size, (uint8_t *)data};
    input.topic = RESLOT__TOPIC__TOPIC_RECEIPTS;
    check_ingest(&input);
    input.topic = RESLOT__TOPIC__TOPIC_PICKS;
    check_ingest(&input);

    struct open_moves *moves = open_moves_create("A");
    input.topic = RESLOT__TOPIC__TOPIC_MOVES;
    open_moves_take(moves, &input);
    input.topic = RESLOT__TOPIC__TOPIC_CONFIRMATIONS;
    open_moves_take(moves, &input);
    require(open_moves_count(moves) == (open_moves_next(moves, NULL) != NULL));
    input.key = (ProtobufCBinaryData){strlen("1/1/A"), (uint8_t *)"1/1/A"};
    input.topic = RESLOT__TOPIC__TOPIC_ZONES;
    open_moves_take(moves, &input);
    input.topic = RESLOT__TOPIC__TOPIC_OPEN_MOVES;
    open_moves_take(moves, &input);
    open_moves_forget(moves, INT64_MAX);
    open_moves_destroy(moves);
    return 0;
}
