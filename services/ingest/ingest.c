#include "services/ingest/ingest.h"

#include <inttypes.h>

#include "common/erp/erp.h"
#include "common/observe/log.h"

static bool read_message(const void *mappings, struct arena *arena, const Reslot__Envelope *message,
                         struct decoded *decoded, struct error *error)
{
    struct erp_message result = {0};
    if (!erp_read(mappings, arena, message, &result, error)) {
        decoded->refused.zone = result.zone;
        decoded->refused.rejected = result.rejected;
        decoded->refused.receipt_id =
            result.rejected.count == 0 ? NULL : result.rejected.items[0]->receipt_id;
        return false;
    }
    if (result.skipped > 0) {
        log_event(LOG_LEVEL_INFO, NULL, NULL,
                  "documents skipped as the mapping says: %zu, in %s, partition %" PRId32
                  ", offset %" PRId64,
                  result.skipped, topic_suffix(message->topic), message->partition,
                  message->offset);
    }
    struct event_list elsewhere = erp_tell_elsewhere(arena, &result, decoded->zones);
    decoded->input_count = result.event_count + elsewhere.count;
    decoded->inputs = arena_alloc(arena, decoded->input_count, sizeof *decoded->inputs);
    for (size_t i = 0; i < decoded->input_count; i++) {
        decoded->inputs[i] =
            input_of_event(arena, i < result.event_count ? result.events[i]
                                                         : elsewhere.items[i - result.event_count]);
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
