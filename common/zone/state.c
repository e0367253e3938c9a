#include "common/zone/state.h"

#include "common/wire/open_moves.h"
#include "common/zone/messages.h"

enum {
    AT_ONCE = 1,        /* as a due time: the state is out of date, and not even marked */
    PART_BYTES = 40000, /* so that it is within LIMIT_MESSAGE_BYTES as JSON too */

    /* The bucket fills with time. A publication takes this much of it: */
    COST_MS = 1000,
    COST_MS_PER_MOVE = 2,
    BUCKET_MS = 3000,
};

/* Without `message` it is a tombstone. */
static void add_message(struct arena *arena, struct envelopes *messages, const char *zone,
                        int64_t revision, uint32_t part, const ProtobufCMessage *message)
{
    envelopes_append(
        arena, messages,
        envelope_of_bytes(arena,
                          part == 0 ? RESLOT__TOPIC__TOPIC_ZONES : RESLOT__TOPIC__TOPIC_OPEN_MOVES,
                          open_moves_key(arena, zone, revision, part),
                          message == NULL ? (ProtobufCBinaryData){0}
                                          : wire_encode(arena, message, WIRE_PROTOBUF)));
}

static void add_tombstones(struct arena *arena, struct envelopes *messages, const char *zone,
                           const Stored__Head *head)
{
    for (uint32_t part = 0; head->state_revision != 0 && part <= head->state_parts; part++) {
        add_message(arena, messages, zone, head->state_revision, part, NULL);
    }
}

/* It follows the clock, so that it also rises over a zone that was removed or lost. */
static int64_t next_revision(const Stored__Head *head, int64_t now_ms)
{
    return now_ms > head->state_revision ? now_ms : head->state_revision + 1;
}

static void add_zone_state(struct change *change, int64_t changed_ms)
{
    const struct zone *zone = change->zone;
    Reslot__ZoneState state = RESLOT__ZONE_STATE__INIT;
    state.zone = zone->name;
    state.revision = zone->head.state_revision;
    state.parts = zone->head.state_parts;
    state.changed_ms = changed_ms;
    add_message(change->arena, &change->outboxes[ACTOR_EXECUTOR], zone->name, state.revision, 0,
                &state.base);
}

struct parts {
    Reslot__OpenMoves *items;
    uint32_t count;
    size_t last_bytes;
};

static void add_move(struct change *change, struct parts *parts, const Stored__Move *stored)
{
    struct arena *arena = change->arena;
    Reslot__Move *move = arena_alloc(arena, 1, sizeof *move);
    *move = message_of_move(arena, change->zone, stored);
    if (parts->count == 0 || parts->last_bytes >= PART_BYTES) {
        parts->items = arena_extend(arena, parts->items, parts->count, sizeof *parts->items);
        reslot__open_moves__init(&parts->items[parts->count++]);
        parts->last_bytes = 0;
    }
    Reslot__OpenMoves *part = &parts->items[parts->count - 1];
    part->moves = arena_extend(arena, part->moves, part->n_moves, sizeof *part->moves);
    part->moves[part->n_moves++] = move;
    parts->last_bytes += reslot__move__get_packed_size(move);
}

/* The moves cancelled since the last state are in it too. A scanner may get the state before their
 * announcements, and must not take them for done. */
static struct parts list_moves(struct change *change)
{
    const struct zone *zone = change->zone;
    struct parts parts = {0};
    for (struct record **open = zone_list(change->arena, &zone->open); *open != NULL; open++) {
        add_move(change, &parts, record_move(*open));
    }
    for (const struct record *each = zone->cancelled.first; each != NULL; each = each->next) {
        if (record_move(each)->since_ms >= zone->head.state_revision) {
            add_move(change, &parts, record_move(each));
        }
    }
    return parts;
}

/* The ZoneState goes first: a reader looks for the parts from its timestamp on. */
static void replace(struct change *change)
{
    struct zone *zone = change->zone;
    struct envelopes *outbox = &change->outboxes[ACTOR_EXECUTOR];
    struct parts parts = list_moves(change);
    Stored__Head before = zone->head;
    zone->head.state_revision = next_revision(&before, change->now_ms);
    zone->head.state_parts = parts.count;
    zone->head.state_due_ms = zone->head.state_changed_ms = 0;
    add_zone_state(change, 0);
    for (uint32_t i = 0; i < parts.count; i++) {
        Reslot__OpenMoves *part = &parts.items[i];
        part->zone = zone->name;
        part->revision = zone->head.state_revision;
        part->part = i + 1;
        part->parts = parts.count;
        add_message(change->arena, outbox, zone->name, part->revision, part->part, &part->base);
    }
    add_tombstones(change->arena, outbox, zone->name, &before);
}

static bool is_open(const ProtobufCMessage *record)
{
    return record != NULL && record->descriptor == &stored__move__descriptor &&
           ((const Stored__Move *)record)->state == STORED__STATE__OPEN;
}

void state_request(Stored__Head *head)
{
    head->state_due_ms = head->state_due_ms == 0 ? AT_ONCE : head->state_due_ms;
}

/* Busy zones publish at the same instants, so that their states share requests to Kafka. */
static int64_t on_the_beat(int64_t time_ms)
{
    return (time_ms + COST_MS - 1) / COST_MS * COST_MS;
}

void state_publish(struct change *change)
{
    struct zone *zone = change->zone;
    Stored__Head *head = &zone->head;
    int64_t announced = 0;
    bool differs = state_due_ms(head) != 0;
    for (size_t i = 0; i < zone->undo.record_count; i++) {
        const struct record *record = zone->undo.records[i];
        announced += is_open(record->message);
        differs |= is_open(record->message) || is_open(record->before);
    }
    if (!differs) {
        return;
    }
    if (change->actor == ACTOR_OPERATOR) { /* its clock is not trusted with a revision */
        state_request(head);
        return;
    }
    /* A move that was just announced is free: it adds no more than the announcement did. */
    int64_t cost_ms = COST_MS + COST_MS_PER_MOVE * (zone->open.count - announced);
    int64_t now_ms = change->now_ms;
    int64_t due_ms = on_the_beat(head->state_spent_ms + cost_ms);
    if (head->state_revision == 0 || due_ms <= now_ms ||
        head->state_spent_ms > now_ms + BUCKET_MS /* by a clock that was wrong */) {
        replace(change);
        int64_t spent_ms = head->state_spent_ms + cost_ms;
        head->state_spent_ms =
            spent_ms < now_ms - BUCKET_MS || spent_ms > now_ms ? now_ms - BUCKET_MS : spent_ms;
        return;
    }
    /* A reader seeks by the mark. An executor that lags applies confirmations long after, and a
     * handheld that was offline sends old ones, so the mark may have to go back. */
    int64_t confirmed_ms = change->first_confirmed_ms;
    bool is_earlier = confirmed_ms > 0 && confirmed_ms < head->state_changed_ms;
    if (head->state_due_ms <= AT_ONCE || is_earlier) {
        head->state_changed_ms = confirmed_ms > 0 && confirmed_ms < now_ms ? confirmed_ms : now_ms;
        add_zone_state(change, head->state_changed_ms);
    }
    head->state_due_ms = due_ms;
}

int64_t state_due_ms(const Stored__Head *head)
{
    return head->state_revision == 0 ? AT_ONCE : head->state_due_ms;
}

void state_inherit(Stored__Head *head, int64_t revision, uint32_t parts)
{
    if (revision > head->state_revision) {
        head->state_revision = revision;
        head->state_parts = parts;
        head->state_due_ms = AT_ONCE;
    }
}

/* No clock has a say in the revision, or one that is ahead would outrank the zone's next life. */
void state_close(struct arena *arena, struct envelopes *messages, const char *zone,
                 Stored__Head *head, const char *stopped)
{
    Reslot__ZoneState state = RESLOT__ZONE_STATE__INIT;
    state.zone = (char *)zone;
    state.revision = head->state_revision + 1;
    state.stopped = stopped == NULL ? "" : (char *)stopped;
    state.removed = stopped == NULL;
    add_message(arena, messages, zone, state.revision, 0, &state.base);
    add_tombstones(arena, messages, zone, head);
    head->state_revision = state.revision;
    head->state_parts = 0;
    head->state_due_ms = 0;
}
