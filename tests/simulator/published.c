/* What must hold of each message that a service publishes. */
#include <stdlib.h>
#include <string.h>

#include "tests/simulator/ledger.h"
#include "tests/simulator/promises.h"

static bool is_same(const char *one, const char *other)
{
    return strcmp(one, other) == 0;
}

static void *decode(struct world *world, const char *sender, const ProtobufCMessageDescriptor *type,
                    const Reslot__Envelope *message)
{
    struct error error;
    void *content = wire_decode(&world->arena, type, message->value, &error);
    if (content == NULL) {
        world_fail(world, "%s publishes what cannot be read: %s", sender, error.message);
    } else {
        TRACE(world, "%s publishes %s", sender,
              (char *)wire_encode(&world->arena, content, WIRE_JSON).data);
    }
    return content;
}

/* A claim passes to another device only after it has lapsed. */
static void check_assignee(struct world *world, struct task *task, const Reslot__Move *move)
{
    if (move->cancelled || move->revision == 0 || move->revision >= REVISIONS_KEPT) {
        return;
    }
    const char *before = task->assignees[move->revision - 1];
    const char *known = task->assignees[move->revision];
    task->assignees[move->revision] = move->assignee;
    bool changes_hands = before != NULL && before[0] != '\0' && !is_same(before, move->assignee);
    if (known != NULL) {
        world_count(world, SEEN_REPUBLISHED);
    } else if (changes_hands && move->assignee[0] == '\0') {
        world_count(world, SEEN_CLAIM_LAPSED);
    }
    if ((known != NULL && !is_same(known, move->assignee)) ||
        (changes_hands && move->assignee[0] != '\0')) {
        world_fail(world, "promise 4: two devices hold move %s", task->id);
    }
}

static void check_move(struct world *world, const Reslot__Move *move)
{
    struct floor *floor = world_floor(world, move->zone);
    struct task *task = floor_task(floor, &world->arena, move->move_id);
    if (!task->was_committed && !move->cancelled) {
        world_fail(world, "promise 7: move %s is published before the journal has it", task->id);
    }
    if (task->move == NULL) {
        task->move = move;
        task->from = floor_cell(floor, move->from,
                                move->action == RESLOT__MOVE__ACTION__DROP ? ON_CART : ON_DOCK);
        task->to = floor_cell(floor, move->to, ON_CART);
    }
    const Reslot__Move *first = task->move;
    if (first->action != move->action || !is_same(first->brand, move->brand) ||
        !is_same(first->from, move->from) || !is_same(first->to, move->to) ||
        !is_same(first->box_id, move->box_id)) {
        world_fail(world, "promise 4: move %s is published with two contents", task->id);
    }
    if (move->cancelled) {
        world_count(world, SEEN_CANCELLED_MOVE);
    }
    check_assignee(world, task, move);
    struct announcement *announcement = arena_alloc(&world->arena, 1, sizeof *announcement);
    announcement->task = task;
    announcement->move = move;
    DL_APPEND(floor->unread, announcement);
}

static bool is_final(const Reslot__Outcome *outcome)
{
    return outcome->status == RESLOT__OUTCOME__STATUS__STORED ||
           outcome->status == RESLOT__OUTCOME__STATUS__CANCELLED;
}

/* A final outcome is only repeated, raised by a late DONE, or cancelled by the ERP. */
static bool may_follow(const struct shipment *shipment, const Reslot__Outcome *outcome)
{
    const Reslot__Outcome *last = shipment->outcome;
    bool is_taken_back = outcome->status == RESLOT__OUTCOME__STATUS__CANCELLED &&
                         (shipment->cancel_sent || shipment->is_replaced);
    return outcome->boxes_stored >= last->boxes_stored &&
           (!is_final(last) || outcome->status == last->status || is_taken_back);
}

static void count_outcome(struct world *world, const Reslot__Outcome *last,
                          const Reslot__Outcome *outcome)
{
    const struct {
        bool happened;
        enum happening happening;
    } rare[] = {{last == NULL && outcome->boxes_stored > 0, SEEN_NETTED},
                {outcome->boxes_surplus > 0, SEEN_SURPLUS},
                {strstr(outcome->reason, "before it came") != NULL, SEEN_CANCEL_OVERTOOK},
                {strstr(outcome->reason, "stays cancelled") != NULL, SEEN_STAYS_CANCELLED}};
    for (size_t i = 0; i < COUNT_OF(rare); i++) {
        if (rare[i].happened) {
            world_count(world, rare[i].happening);
        }
    }
    if (outcome->status == RESLOT__OUTCOME__STATUS__WAITING) {
        world_count(world, SEEN_WAITING);
    } else if (outcome->status == RESLOT__OUTCOME__STATUS__CANCELLED) {
        world_count(world, SEEN_CANCELLED_RECEIPT);
    } else if (last != NULL && last->status == RESLOT__OUTCOME__STATUS__WAITING) {
        world_count(world, SEEN_WOKEN);
    }
}

static void check_outcome(struct world *world, const Reslot__Outcome *outcome)
{
    if (outcome->status == RESLOT__OUTCOME__STATUS__REJECTED) {
        return;
    }
    const struct floor *floor = world_floor(world, outcome->zone);
    struct shipment *shipment = floor_shipment(floor, outcome->receipt_id);
    if (shipment != NULL && outcome->revision <= shipment->former_revisions) {
        return;
    }
    /* It was cancelled before it came, or is known only by its moves. */
    bool is_uncounted =
        outcome->boxes == 0 &&
        (floor->lost_track || outcome->status == RESLOT__OUTCOME__STATUS__CANCELLED);
    if (shipment == NULL || (outcome->boxes != shipment->boxes && !is_uncounted)) {
        world_fail(world, "promise 1: receipt %s has another's outcome", outcome->receipt_id);
        return;
    }
    if (outcome->boxes_stored + outcome->boxes_surplus > shipment->first->put_away &&
        !floor->lost_track) {
        world_fail(world, "promise 4: receipt %s counts a box twice", shipment->id);
    }
    const Reslot__Outcome *last = shipment->outcome;
    bool is_newer = last == NULL || outcome->revision > last->revision;
    if (last != NULL &&
        (is_newer ? !may_follow(shipment, outcome)
                  : outcome->revision == last->revision && outcome->status != last->status)) {
        world_fail(world, "promise 1: the outcomes of receipt %s contradict each other",
                   shipment->id);
    }
    if (is_newer) {
        count_outcome(world, last, outcome);
        shipment->outcome = outcome;
    }
}

static struct entry *find_origin(struct world *world, const Reslot__Envelope *letter)
{
    struct arena *arena = &world->arena;
    const char *name = envelope_header(arena, letter, HEADER_ORIGIN_TOPIC);
    const char *partition = envelope_header(arena, letter, HEADER_ORIGIN_PARTITION);
    const char *offset = envelope_header(arena, letter, HEADER_ORIGIN_OFFSET);
    if (name == NULL || partition == NULL || offset == NULL) {
        return NULL;
    }
    int topic = 0;
    while (topic < TOPIC_COUNT &&
           !is_same(name + strlen(world->store.prefix) + 1, topic_suffix((Reslot__Topic)topic))) {
        topic++;
    }
    return kafka_entry(&world->kafka, topic, strtoll(partition, NULL, 10),
                       strtoll(offset, NULL, 10));
}

/* A correction cannot be netted against boxes that reached the shelf only by a count. */
static bool is_of_lost_boxes(const char *cause)
{
    return strstr(cause, "is already in") != NULL || strstr(cause, "kept no") != NULL;
}

static void check_dead_letter(struct world *world, const char *sender,
                              const Reslot__Envelope *letter)
{
    const char *cause = envelope_header(&world->arena, letter, HEADER_CAUSE);
    const struct entry *origin = find_origin(world, letter);
    if (cause == NULL || cause[0] == '\0' || origin == NULL || origin->sent == NULL ||
        !are_same_bytes(origin->message.key, letter->key) ||
        !are_same_bytes(origin->message.value, letter->value)) {
        world_fail(world, "promise 2: a dead letter lacks its cause, origin or original bytes");
        return;
    }
    TRACE(world, "%s publishes the dead letter of %s %d:%d: %s", sender,
          topic_suffix(origin->message.topic), origin->message.partition,
          (int)origin->message.offset, cause);
    world_count(world, SEEN_DEAD_LETTER);
    struct sent *sent = origin->sent;
    struct floor *floor = sent->floor;
    if (strstr(cause, "too old to tell") != NULL) {
        return; /* the DONE of a move numbered before the night; the shelves must still be equal */
    }
    bool may_be_refused = sent->worth == WORTH_FACT
                              ? floor->was_ambiguous
                              : sent->worth != WORTH_RECEIPT || floor->is_lost ||
                                    (floor->lost_track && is_of_lost_boxes(cause));
    if (!may_be_refused) {
        world_fail(world, "promise 2: a good input is refused: %s", cause);
    }
    if (sent->worth == WORTH_FACT) {
        floor->needs_count = floor->lost_track = true;
        sent->may_repeat = false;
    }
    sent->is_dead = true;
}

static void check_link(struct world *world, const char *sender, const Reslot__Envelope *message)
{
    const Stored__LinkPart *part =
        wire_unpack(&world->arena, &stored__link_part__descriptor, message->value);
    if (part->parts > 0 && part->part == 0) {
        TRACE(world, "%s journals v%d of zone %s at %d: %04x -> %04x in %u", sender,
              (int)part->version, part->zone, (int)message->offset, (uint16_t)part->parent,
              (uint16_t)part->stamp, part->parts);
    }
    if (part->part == 1) {
        world_count(world, SEEN_LINK_IN_PARTS);
    }
    if (part->parts > 0 && part->parent == part->stamp) {
        world_count(world, SEEN_JOURNAL_SNAPSHOT);
    }
    ledger_follow(world);
    if (world->setup->plants_gaps && message->offset > 8 && world_one_in(world, 20)) {
        kafka_journal(&world->kafka)->entries[message->offset - 4]->is_removed = true;
    }
}

void promises_check_message(struct world *world, const char *sender,
                            const Reslot__Envelope *message)
{
    if (message->topic == RESLOT__TOPIC__TOPIC_JOURNAL) {
        check_link(world, sender, message);
    } else if (message->topic == RESLOT__TOPIC__TOPIC_MOVES) {
        const Reslot__Move *move = decode(world, sender, &reslot__move__descriptor, message);
        if (move != NULL) {
            check_move(world, move);
        }
    } else if (message->topic == RESLOT__TOPIC__TOPIC_OUTCOMES) {
        const Reslot__Outcome *outcome =
            decode(world, sender, &reslot__outcome__descriptor, message);
        if (outcome != NULL) {
            check_outcome(world, outcome);
        }
    } else if (message->topic == RESLOT__TOPIC__TOPIC_PLANS) {
        const Reslot__Plan *plan = decode(world, sender, &reslot__plan__descriptor, message);
        if (plan != NULL && plan->plan_id[0] != '\0') {
            world_count(world,
                        is_same(plan->method, "exact") ? SEEN_EXACT_PLAN : SEEN_ASSIGNMENT_PLAN);
        }
    } else if (message->topic == RESLOT__TOPIC__TOPIC_DEAD_LETTERS) {
        check_dead_letter(world, sender, message);
    } else if (message->topic == RESLOT__TOPIC__TOPIC_EVENTS && world->setup->traces) {
        const Reslot__Event *event =
            wire_unpack(&world->arena, &reslot__event__descriptor, message->value);
        world_trace(world, "%s publishes events %d:%d: %s", sender, message->partition,
                    (int)message->offset,
                    event->receipt != NULL ? event->receipt->receipt_id
                    : event->pick != NULL  ? event->pick->pick_id
                                           : "a call");
    }
}
