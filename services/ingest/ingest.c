#include "services/ingest/ingest.h"

#include "common/erp/erp.h"

static bool read_message(const void *mappings, struct arena *arena, const Reslot__Envelope *message,
                         struct decoded *decoded, struct error *error)
{
    struct erp_message result = {0};
    if (!erp_read(mappings, arena, message, &result, error)) {
        decoded->refused.zone = result.zone;
        decoded->refused.receipt_id = result.receipt_id;
        decoded->refused.tells_erp = result.zone != NULL && result.receipt_id != NULL;
        return false;
    }
    decoded->inputs = arena_alloc(arena, result.event_count, sizeof *decoded->inputs);
    decoded->input_count = result.event_count;
    for (size_t i = 0; i < result.event_count; i++) {
        const Reslot__Receipt *receipt = result.events[i]->receipt;
        decoded->inputs[i] =
            (struct input){.zone = result.events[i]->zone,
                           .message = &result.events[i]->base,
                           .origin = message,
                           .receipt_id = receipt == NULL ? NULL : receipt->receipt_id,
                           .tells_erp = receipt != NULL && !receipt->cancelled};
    }
    return true;
}

struct service ingest_service(const struct ingest *ingest)
{
    static const Reslot__Topic topics[] = {RESLOT__TOPIC__TOPIC_RECEIPTS,
                                           RESLOT__TOPIC__TOPIC_PICKS};
    return (struct service){.name = "ingest",
                            .topics = topics,
                            .topic_count = COUNT_OF(topics),
                            .actor = ACTOR_OPERATOR,
                            .settings = &ingest->mappings,
                            .read = read_message};
}
