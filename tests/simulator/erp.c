#include "tests/simulator/erp.h"

#include <string.h>

#include "tests/simulator/calls.h"
#include "tests/simulator/promises.h"

enum {
    MOST_LINES = 2,
    MOST_BOXES = 2,  /* on a line */
    MOST_LISTED = 5, /* on a correction, which must fit the smallest zone */
};

void erp_stock(struct world *world, struct floor *floor)
{
    floor->cell_count = 5 + world_below(world, MOST_CELLS - 4);
    int32_t free_one_in = 2 + world_below(world, 4);
    int32_t brand = 0;
    for (int32_t cell = 0; cell < floor->cell_count; cell++) {
        brand += brand + 1 < BRAND_COUNT && world_one_in(world, 3);
        if (!world_one_in(world, free_one_in)) {
            const char *id = world_one_in(world, 2) ? world_id(world, 'b') : "";
            floor_add_box(floor, &world->arena,
                          (struct real_box){.brand = floor_brand(brand), .id = id, .place = cell});
        }
    }
}

static Reslot__Receipt__Line *make_line(struct world *world, const char *brand, int32_t boxes)
{
    Reslot__Receipt__Line *line = arena_alloc(&world->arena, 1, sizeof *line);
    reslot__receipt__line__init(line);
    line->brand = (char *)brand;
    line->boxes = boxes;
    return line;
}

static Reslot__Receipt make_receipt(const char *zone, const char *id)
{
    Reslot__Receipt receipt = RESLOT__RECEIPT__INIT;
    receipt.zone = (char *)zone;
    receipt.receipt_id = (char *)id;
    return receipt;
}

static Reslot__Receipt__Line *unload(struct world *world, struct floor *floor,
                                     struct shipment *shipment, int32_t brand)
{
    Reslot__Receipt__Line *line =
        make_line(world, floor_brand(brand), 1 + world_below(world, MOST_BOXES));
    bool has_ids = world_one_in(world, 2);
    line->box_ids = arena_alloc(&world->arena, MOST_BOXES, sizeof *line->box_ids);
    for (int32_t i = 0; i < line->boxes; i++) {
        char *id = has_ids ? line->box_ids[line->n_box_ids++] = world_id(world, 'b') : "";
        floor_add_box(
            floor, &world->arena,
            (struct real_box){
                .brand = line->brand, .id = id, .shipment = shipment->first, .place = ON_DOCK});
        shipment->boxes++;
    }
    return line;
}

static Reslot__Receipt document_of(struct world *world, const struct floor *floor,
                                   const struct shipment *shipment)
{
    Reslot__Receipt receipt = make_receipt(floor->name, shipment->id);
    receipt.created = arena_format(&world->arena, "%06d", shipment->created);
    receipt.replaces = shipment->replaces == NULL ? "" : (char *)shipment->replaces->id;
    return receipt;
}

static struct shipment *add_shipment(struct world *world, struct floor *floor, const char *id,
                                     struct shipment *replaces)
{
    struct shipment *shipment = arena_alloc(&world->arena, 1, sizeof *shipment);
    shipment->id = id;
    shipment->created = ++world->last_id;
    shipment->replaces = replaces;
    shipment->first = replaces == NULL ? shipment : replaces->first;
    LL_PREPEND(floor->shipments, shipment);
    return shipment;
}

static void send_receipt(struct world *world, struct floor *floor, const char *id)
{
    struct shipment *shipment = add_shipment(world, floor, id, NULL);
    Reslot__Receipt receipt = document_of(world, floor, shipment);
    Reslot__Receipt__Line *lines[MOST_LINES];
    receipt.lines = lines;
    for (int32_t left = 1 + world_below(world, MOST_LINES); left > 0; left--) {
        lines[receipt.n_lines++] = unload(world, floor, shipment, world_below(world, BRAND_COUNT));
    }
    world_count(world, SEEN_RECEIPT);
    shipment->sent =
        world_send(world, floor, RESLOT__TOPIC__TOPIC_RECEIPTS, &receipt.base, WORTH_RECEIPT);
}

static void send_cancel(struct world *world, struct floor *floor, struct shipment *shipment)
{
    Reslot__Receipt receipt = document_of(world, floor, shipment);
    receipt.cancelled = true;
    shipment->cancel_sent = true;
    world_send(world, floor, RESLOT__TOPIC__TOPIC_RECEIPTS, &receipt.base, WORTH_RECEIPT);
}

/* Boxes of the delivery that are on the dock go back to the supplier. */
static void send_back(struct floor *floor, const struct shipment *first, int32_t most)
{
    for (struct real_box *box = floor->boxes; box != NULL && most > 0; box = box->next) {
        if (box->shipment == first && box->place == ON_DOCK) {
            floor_carry(floor, box, GONE);
            floor_disturb(floor, ON_DOCK);
            most--;
        }
    }
}

/* The correction lists the delivery as it really is, put away or not, after a box has gone back or
 * more have come. Once all is put away it may leave one out, which is then surplus. */
static void send_correction(struct world *world, struct floor *floor, struct shipment *old)
{
    send_back(floor, old->first, world_one_in(world, 4));
    bool leaves_one_out = floor_boxes_at(floor, ON_DOCK, old->first) == 0 && world_one_in(world, 2);
    Reslot__Receipt__Line *lines[MOST_LISTED];
    size_t count = 0;
    for (struct real_box *box = floor->boxes; box != NULL; box = box->next) {
        if (box->shipment == old->first && (box->place == ON_DOCK || box->was_put_away)) {
            lines[count] = make_line(world, box->brand, 1);
            lines[count]->box_ids = (char **)&box->id;
            lines[count++]->n_box_ids = box->id[0] != '\0';
        }
    }
    count -= leaves_one_out && count > 1;
    if (world_one_in(world, 2)) {
        send_cancel(world, floor, old); /* as ERPNext does */
    }
    old->is_replaced = true;
    struct shipment *shipment = add_shipment(world, floor, world_id(world, 'R'), old);
    shipment->boxes = (uint32_t)count;
    if (count == 0 ||
        (!leaves_one_out && count + MOST_BOXES <= MOST_LISTED && world_one_in(world, 2))) {
        lines[count++] = unload(world, floor, shipment, world_below(world, BRAND_COUNT));
    }
    Reslot__Receipt receipt = document_of(world, floor, shipment);
    receipt.lines = lines;
    receipt.n_lines = count;
    shipment->sent =
        world_send(world, floor, RESLOT__TOPIC__TOPIC_RECEIPTS, &receipt.base, WORTH_RECEIPT);
}

static bool is_quiet(struct world *world, const struct floor *floor)
{
    return !floor->is_lost && promises_all_is_taken_in(world) &&
           calls_outboxes_are_empty(world, NULL);
}

bool erp_is_awaited(struct world *world, struct floor *floor)
{
    floor->awaits_erp = floor->awaits_erp && !promises_all_is_taken_in(world);
    return floor->awaits_erp;
}

/* The cancelled document is deleted, and the next one gets its id. */
static void give_name_again(struct world *world, struct floor *floor, struct shipment *deleted)
{
    send_back(floor, deleted, INT32_MAX);
    deleted->is_replaced = true;
    send_receipt(world, floor, deleted->id);
    floor->shipments->former_revisions = UINT32_MAX; /* until Redis shows the new one */
    floor->awaits_erp = true;
}

/* The box goes back into its cell if that is free, and else to the dock. Whoever returns it and the
 * zone must agree on which, so nothing else is in flight but the pick itself, if `at_once`. */
static void undo_pick(struct world *world, struct floor *floor, bool at_once)
{
    struct undoable_pick *last = &floor->last_pick;
    const struct real_cell *cell = &floor->cells[last->cell];
    const Stored__Move *open = zone_open_move(floor->redis.zone, last->cell);
    if ((at_once && (cell->blocked || floor->redis.zone->queues[last->cell] != NULL)) ||
        (open != NULL && open->assignee[0] != '\0') ||
        !world_strikes(world, FAULT_PICK_UNDONE, at_once ? 4 : 1)) {
        return;
    }
    bool is_free = cell->box == NULL && !cell->blocked;
    struct real_box returned = {
        .brand = last->box->brand, .id = last->box->id, .place = is_free ? last->cell : ON_DOCK};
    floor_add_box(floor, &world->arena, returned);
    if (!is_free) {
        world_count(world, SEEN_BOX_BACK_ON_DOCK);
    }
    floor_disturb(floor, returned.place);
    Reslot__Pick pick = RESLOT__PICK__INIT;
    pick.pick_id = (char *)last->id;
    pick.zone = (char *)floor->name;
    pick.cancelled = true;
    world_send(world, floor, RESLOT__TOPIC__TOPIC_PICKS, &pick.base, WORTH_FACT);
    last->box = NULL;
    floor->awaits_erp = true;
}

static bool agrees_with_redis(struct world *world, const struct floor *floor)
{
    return is_quiet(world, floor) && !floor->lost_track && !world->has_news &&
           floor->redis.zone->deferred.count == 0;
}

static void pick(struct world *world, struct floor *floor)
{
    int32_t cell = floor_random_cell(floor, &world->random, true);
    if (cell == RESLOT_NO_CELL) {
        return;
    }
    struct real_box *box = floor->cells[cell].box;
    bool agreed = agrees_with_redis(world, floor);
    Reslot__Pick pick = RESLOT__PICK__INIT;
    if (box->id[0] != '\0' && world_strikes(world, FAULT_PICK_BY_ID, 1)) {
        pick.box_id = (char *)box->id;
        pick.cell = world_one_in(world, 2) ? (char *)floor_label(cell) : "";
    } else if (world_strikes(world, FAULT_PICK_BY_CELL, 1)) {
        pick.cell = (char *)floor_label(cell);
        floor->cells[cell].was_picked = true;
    } else {
        return;
    }
    if (floor->redis.zone != NULL && floor->redis.zone->queues[cell] != NULL) {
        world_count(world, SEEN_PICK_OF_MOVING_BOX);
    }
    floor_carry(floor, box, GONE);
    floor_disturb(floor, cell);
    pick.pick_id = world_id(world, 'P');
    pick.zone = (char *)floor->name;
    struct sent *sent =
        world_send(world, floor, RESLOT__TOPIC__TOPIC_PICKS, &pick.base, WORTH_FACT);
    floor->last_pick = (struct undoable_pick){sent, pick.pick_id, box, cell};
    if (agreed) {
        undo_pick(world, floor, true);
    }
}

/* One of the newest, or NULL. */
static struct shipment *recent_shipment(struct world *world, const struct floor *floor)
{
    struct shipment *shipment = floor->shipments;
    while (shipment != NULL && world_one_in(world, 2)) {
        shipment = shipment->next;
    }
    return shipment != NULL && shipment->sent->may_repeat ? shipment : NULL;
}

static void send_one_line(struct world *world, struct floor *floor, Reslot__Receipt receipt,
                          int32_t boxes)
{
    Reslot__Receipt__Line *line = make_line(world, floor_brand(0), boxes);
    receipt.lines = &line;
    receipt.n_lines = 1;
    world_send(world, floor, RESLOT__TOPIC__TOPIC_RECEIPTS, &receipt.base, WORTH_NOTHING);
}

static void send_rubbish(struct world *world, struct floor *floor)
{
    static const struct {
        Reslot__Topic topic;
        const char *text; /* the zone follows it */
    } samples[] = {
        {RESLOT__TOPIC__TOPIC_RECEIPTS, "\xff\xfe\xfd"},
        {RESLOT__TOPIC__TOPIC_EVENTS, "\xff\xfe\xfd"},
        {RESLOT__TOPIC__TOPIC_PICKS, "{\"pick_id\": \"X\", \"cell\": \"none\", \"zone\": \""},
        {RESLOT__TOPIC__TOPIC_PICKS, "{\"pick_id\": \"Y\", \"box_id\": \"none\", \"zone\": \""},
        {RESLOT__TOPIC__TOPIC_CONFIRMATIONS, "{{"},
        {RESLOT__TOPIC__TOPIC_CONFIRMATIONS,
         "{\"move_id\": \"none\", \"result\": \"DONE\", \"zone\": \""},
    };
    if (world_one_in(world, 4)) {
        bool is_known = world_one_in(world, 2);
        int32_t bad_count = world_one_in(world, 2) ? -2 : MOST_CELLS + 1;
        send_one_line(world, floor, make_receipt(is_known ? floor->name : "nowhere", "X"),
                      is_known ? bad_count : 1);
        return;
    }
    int32_t chosen = world_below(world, COUNT_OF(samples));
    char *text = arena_format(&world->arena, "%s%s\"}", samples[chosen].text, floor->name);
    world_send_bytes(world, floor, samples[chosen].topic,
                     (ProtobufCBinaryData){strlen(text), (uint8_t *)text}, WORTH_NOTHING);
}

static void repeat(struct world *world)
{
    struct sent *sent = world->sent;
    while (sent != NULL && !world_one_in(world, 8)) {
        sent = sent->next;
    }
    if (sent != NULL && sent->may_repeat && !sent->floor->is_halted &&
        world_strikes(world, FAULT_REPEAT, 1)) {
        world_resend(world, sent, true);
    }
}

static void amend(struct world *world, struct floor *floor)
{
    struct shipment *shipment = recent_shipment(world, floor);
    if (shipment == NULL || shipment->is_replaced) {
        return;
    }
    bool is_first = shipment->replaces == NULL;
    if (shipment->number != 0 && world_strikes(world, FAULT_REUSED_ID, 4)) {
        send_one_line(world, floor, document_of(world, floor, shipment), MOST_LISTED + 1);
    } else if ((is_first || shipment->outcome != NULL) &&
               world_strikes(world, FAULT_CORRECTION, 2)) {
        send_correction(world, floor, shipment);
    } else if (world_strikes(world, FAULT_CANCEL, 2)) {
        send_cancel(world, floor, shipment);
    }
}

/* Quiet moments are few in a storm, so what needs one comes first. True if it sent something. */
static bool act_while_quiet(struct world *world, struct floor *floor)
{
    struct shipment *shipment = floor->shipments;
    while (shipment != NULL && !(shipment->cancel_sent && !shipment->is_replaced &&
                                 shipment->replaces == NULL && shipment->sent->may_repeat)) {
        shipment = shipment->next;
    }
    const struct undoable_pick *last = &floor->last_pick;
    if (shipment != NULL && world_strikes(world, FAULT_NAME_GIVEN_AGAIN, 2)) {
        give_name_again(world, floor, shipment);
    } else if (last->box != NULL && last->sent->may_repeat && agrees_with_redis(world, floor) &&
               (floor->cells[last->cell].box != NULL || world_one_in(world, 8))) {
        undo_pick(world, floor, false);
    }
    return floor->awaits_erp;
}

void erp_act(struct world *world, struct floor *floor)
{
    int32_t roll = world_below(world, 18);
    if (is_quiet(world, floor) && act_while_quiet(world, floor)) {
        return;
    }
    if (roll < 6) {
        if (floor_boxes_at(floor, ON_DOCK, NULL) < floor_free_cells(floor) + 3 || roll == 0) {
            send_receipt(world, floor, world_id(world, 'R'));
        }
    } else if (roll < 12) {
        pick(world, floor);
    } else if (roll < 14) {
        repeat(world);
    } else if (!world_one_in(world, 6)) {
        amend(world, floor);
    } else if (world_strikes(world, FAULT_RUBBISH, 1)) {
        send_rubbish(world, floor);
    }
}
