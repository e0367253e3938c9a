#include "services/planner/planner.h"

#include "common/wire/validate.h"
#include "services/planner/mirror.h"

enum {
    MOST_PATIENCE_MS = 200, /* until then, `status` does not show the receipt */
};

static bool is_from_ingest(struct arena *arena, const Reslot__Event *event, struct error *error)
{
    if (event->zone[0] == '\0') {
        return false;
    }
    if (event->elsewhere) {
        return event->receipt != NULL && event->receipt->n_lines == 0 && event->origin == NULL;
    }
    if (event->receipt == NULL && event->pick == NULL) {
        return event->origin == NULL;
    }
    if (event->origin == NULL || (unsigned)event->origin->topic >= TOPIC_COUNT) {
        return false;
    }
    return event->receipt != NULL ? validate_receipt(arena, event->receipt, error)
                                  : validate_pick(arena, event->pick, error);
}

/* A new receipt has to wait for the batch window anyway. If it waits before its commit, one commit
 * serves the whole batch, and each move is stored already planned. */
static int64_t patience_ms(const struct planner_settings *settings, const Reslot__Event *event)
{
    const Reslot__Receipt *receipt = event->receipt;
    if (receipt == NULL || receipt->cancelled || receipt->replaces[0] != '\0') {
        return 0;
    }
    return settings->batch_window_ms < MOST_PATIENCE_MS ? settings->batch_window_ms
                                                        : MOST_PATIENCE_MS;
}

static bool read_event(const void *settings, struct arena *arena, const Reslot__Envelope *message,
                       struct decoded *decoded, struct error *error)
{
    Reslot__Event *whole = wire_unpack(arena, &reslot__event__descriptor, message->value);
    struct event_list events = whole == NULL ? (struct event_list){0} : event_split(arena, whole);
    bool is_valid = whole != NULL;
    for (size_t i = 0; is_valid && i < events.count; i++) {
        is_valid = is_from_ingest(arena, events.items[i], error);
    }
    if (!is_valid) {
        return error_set(error, "not an event from ingest: only ingest writes to this topic");
    }
    decoded->inputs = arena_alloc(arena, events.count, sizeof *decoded->inputs);
    decoded->input_count = events.count;
    for (size_t i = 0; i < events.count; i++) {
        decoded->inputs[i] = input_of_event(arena, events.items[i]);
        decoded->inputs[i].patience_ms = patience_ms(settings, events.items[i]);
        idempotency_name_keys(arena, events.items[i], decoded->inputs[i].idempotency_keys);
    }
    return true;
}

static bool apply(struct change *change, const Reslot__Event *event)
{
    if (event->elsewhere) {
        zone_pass_over(change, event->receipt);
        return false;
    }
    if (event->receipt != NULL) {
        return (event->receipt->cancelled ? zone_cancel : zone_accept)(change, event->receipt,
                                                                       event->origin);
    }
    return event->pick != NULL && zone_pick(change, event->pick, event->origin);
}

/* Until the batch window closes, arrivals only augment the solver's flow. */
static void plan(struct change *change, struct mirror *mirror,
                 const struct planner_settings *settings)
{
    struct zone *zone = change->zone;
    struct admission admission = zone_admit(change->arena, zone, mirror_free_cells(mirror, zone));
    mirror_update(mirror, zone, change->arena, admission.demands, admission.demand_count);
    if (zone->head.plan_due_ms > change->now_ms) {
        return;
    }
    struct reslot_options options = settings->options;
    options.packed |= zone->head.close_holes != 0;
    struct solution solution = {0};
    if (admission.box_count > 0 || zone->head.out_of_order) {
        solution = mirror_plan(mirror, &options, settings->steady_ns);
    }
    zone_plan(change, &admission, &solution);
}

static int64_t waited_ms(const struct input *input, int64_t now_ms)
{
    int64_t since_ms = now_ms > input->came_ms ? now_ms - input->came_ms : 0;
    return since_ms < input->patience_ms ? since_ms : input->patience_ms;
}

static void step(const void *context, struct change *change, void **kept,
                 const struct input *const *inputs, size_t count)
{
    const struct planner_settings *settings = context;
    for (size_t i = 0; i < count; i++) {
        if (apply(change, (const Reslot__Event *)inputs[i]->message)) {
            zone_await_plan(change,
                            settings->batch_window_ms - waited_ms(inputs[i], change->now_ms));
        }
    }
    if (change->zone->head.plan_due_ms == 0) {
        return;
    }
    if (*kept == NULL) {
        *kept = mirror_create(change->zone, settings->work != NULL ? settings->work : &work_usual);
        change->built_solver = true;
    }
    plan(change, *kept, settings);
}

static void release(void *kept)
{
    mirror_destroy(kept);
}

static int64_t due_ms(const void *settings, const Stored__Head *head, bool has_backlog)
{
    (void)settings;
    (void)has_backlog;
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
