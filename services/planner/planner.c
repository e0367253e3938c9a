#include "services/planner/planner.h"

#include "services/planner/arrivals.h"
#include "services/planner/mirror.h"
#include "services/planner/planning.h"

static bool read_event(const void *settings, struct arena *arena, const Reslot__Envelope *message,
                       struct decoded *decoded, struct error *error)
{
    (void)settings;
    const Reslot__Event *event = wire_unpack(arena, &reslot__event__descriptor, message->value);
    if (event == NULL || !arrivals_check(arena, event, error)) {
        return error_set(error, "not an event from ingest: only ingest writes to this topic");
    }
    struct input *input = decoded_single(arena, decoded);
    input->zone = event->zone;
    input->message = &event->base;
    input->origin = event->origin;
    if (event->receipt != NULL) {
        input->receipt_id = event->receipt->receipt_id;
    }
    arrivals_name_keys(arena, event, input->idempotency_keys);
    return true;
}

static void step(const void *context, struct change *change, void **kept,
                 const struct input *const *inputs, size_t count)
{
    const struct planner_settings *settings = context;
    struct zone *zone = change->zone;
    for (size_t i = 0; i < count; i++) {
        if (arrivals_apply(change, (const Reslot__Event *)inputs[i]->message) &&
            zone->unplanned_boxes > 0) {
            change_want_plan(change, change->now_ms + settings->batch_window_ms);
        }
    }
    if (zone->head.plan_due_ms == 0) {
        return;
    }
    if (*kept == NULL) {
        *kept = mirror_create(zone);
        change->built_solver = true;
    }
    if (zone->head.plan_due_ms <= change->now_ms) {
        planning_close(change, *kept, settings);
    } else {
        planning_join(change, *kept);
    }
}

static void release(void *kept)
{
    mirror_destroy(kept);
}

static int64_t due_ms(const void *settings, const Stored__Head *head)
{
    (void)settings;
    return head->plan_due_ms;
}

struct service planner_service(const struct planner_settings *settings)
{
    static const Reslot__Topic topics[] = {RESLOT__TOPIC__TOPIC_EVENTS};
    return (struct service){.name = "planner",
                            .topics = topics,
                            .topic_count = COUNT_OF(topics),
                            .actor = ACTOR_PLANNER,
                            .settings = settings,
                            .read = read_event,
                            .step = step,
                            .release = release,
                            .due_ms = due_ms};
}
