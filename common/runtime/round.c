#include "common/runtime/round.h"

enum {
    FIRST_RETRY_MS = 20,
    LONGEST_RETRY_MS = 1000,
};

struct redis_call *round_enqueue(struct round *round, struct redis_call *call)
{
    if (call != NULL) {
        round->calls[round->call_count++] = call;
    }
    return call;
}

void round_run_calls(struct round *round)
{
    struct redis_port redis = round->engine->ports.redis;
    if (round->call_count > 0) {
        redis.run(redis.context, &round->arena, round->calls, round->call_count);
    }
    round->call_count = 0;
}

void round_back_off(struct engine *engine, struct slot *slot)
{
    int64_t pause_ms = FIRST_RETRY_MS << (slot->failures < 8 ? slot->failures++ : 8);
    slot->retry_ms =
        engine_now_ms(engine) + (pause_ms < LONGEST_RETRY_MS ? pause_ms : LONGEST_RETRY_MS);
}

void round_take_head(struct engine *engine, struct slot *slot, const Stored__Head *head)
{
    const struct service *service = engine->service;
    slot->head = head == NULL ? (Stored__Head)STORED__HEAD__INIT : *head;
    bool keeps_time = head != NULL && !slot->stopped && service->step != NULL &&
                      engine->ports.owns(engine->ports.context, slot->name);
    slot->due_ms = keeps_time ? service->due_ms(service->settings, head) : 0;
}

bool round_run(struct engine *engine)
{
    struct round round = {.engine = engine};
    round_read(&round);
    round_write(&round);
    arena_free(&round.arena);
    return round.visit_count > 0;
}
