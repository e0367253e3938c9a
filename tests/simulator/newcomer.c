/* A scanner that starts now, after Kafka has dropped every confirmation. */
#include "tests/simulator/promises.h"

#include "common/wire/open_moves.h"
#include "common/zone/messages.h"
#include "common/zone/state.h"

static void take(void *moves, const Reslot__Envelope *message)
{
    open_moves_take(moves, message);
}

void promises_check_newcomer(struct world *world, const struct floor *floor)
{
    static const Reslot__Topic topics[] = {
        RESLOT__TOPIC__TOPIC_ZONES, RESLOT__TOPIC__TOPIC_OPEN_MOVES, RESLOT__TOPIC__TOPIC_MOVES};
    const struct zone *zone = floor->redis.zone;
    if (state_due_ms(&zone->head) != 0) {
        return;
    }
    struct open_moves *moves = open_moves_create(floor->name);
    kafka_read_topics(&world->kafka, topics, COUNT_OF(topics), take, moves);
    struct arena arena = {0};
    bool is_equal =
        open_moves_count(moves) == (size_t)zone->open.count && open_moves_stopped(moves) == NULL;
    for (const struct record *open = zone->open.first; open != NULL; open = open->next) {
        is_equal &= open_moves_find(moves, message_move_id(&arena, zone, open->number)) != NULL;
    }
    if (!is_equal) {
        world_fail(world, "promise 3: a new scanner does not get the open moves of zone %s",
                   floor->name);
    }
    arena_free(&arena);
    open_moves_destroy(moves);
}
