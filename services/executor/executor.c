#include "services/executor/executor.h"

#include "common/wire/validate.h"

/* A plan's moves are in Redis; its record only says that it is time to look. */
static bool read_plan(struct arena *arena, const Reslot__Envelope *message, struct decoded *decoded,
                      struct error *error)
{
    const Reslot__Plan *plan = wire_decode(arena, &reslot__plan__descriptor, message->value, error);
    if (plan == NULL || plan->zone[0] == '\0') {
        return error_set(error, "not a plan's record: only the planner writes to this topic");
    }
    decoded_single(arena, decoded)->zone = plan->zone;
    return true;
}

static bool read_message(const void *settings, struct arena *arena, const Reslot__Envelope *message,
                         struct decoded *decoded, struct error *error)
{
    (void)settings;
    if (message->value.len == 0) {
        return true; /* a tombstone */
    }
    if (message->topic == RESLOT__TOPIC__TOPIC_PLANS) {
        return read_plan(arena, message, decoded, error);
    }
    Reslot__Confirmation *confirmation =
        wire_decode(arena, &reslot__confirmation__descriptor, message->value, error);
    if (confirmation == NULL || !validate_confirmation(arena, confirmation, error)) {
        return false;
    }
    if (confirmation->echo) {
        return true; /* its own */
    }
    *decoded_single(arena, decoded) = (struct input){
        .zone = confirmation->zone, .message = &confirmation->base, .origin = message};
    return true;
}

static void step(const void *settings, struct change *change, void **kept,
                 const struct input *const *inputs, size_t count)
{
    (void)kept;
    for (size_t i = 0; i < count; i++) {
        if (inputs[i]->message != NULL) {
            zone_confirm(change, (const Reslot__Confirmation *)inputs[i]->message,
                         inputs[i]->origin);
        }
    }
    zone_expire(change, settings);
}

static int64_t due_ms(const void *settings, const Stored__Head *head, bool has_backlog)
{
    return zone_expiry_ms(settings, head, has_backlog);
}

struct service executor_service(const struct zone_timeouts *settings)
{
    static const Reslot__Topic topics[] = {RESLOT__TOPIC__TOPIC_PLANS,
                                           RESLOT__TOPIC__TOPIC_CONFIRMATIONS};
    return (struct service){.name = "executor",
                            .topics = topics,
                            .topic_count = COUNT_OF(topics),
                            .actor = ACTOR_EXECUTOR,
                            .settings = settings,
                            .read = read_message,
                            .step = step,
                            .due_ms = due_ms};
}
