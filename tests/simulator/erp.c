#include "tests/simulator/erp.h"

#include <string.h>

enum {
    MOST_LINES = 2,
    MOST_BOXES = 2, /* on a line */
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
        floor_add_box(floor, &world->arena,
                      (struct real_box){line->brand, id, shipment, .place = ON_DOCK});
        shipment->boxes++;
    }
    return line;
}

static void send_receipt(struct world *world, struct floor *floor)
{
    struct shipment *shipment = arena_alloc(&world->arena, 1, sizeof *shipment);
    shipment->id = world_id(world, 'R');
    LL_PREPEND(floor->shipments, shipment);
    Reslot__Receipt receipt = make_receipt(floor->name, shipment->id);
    Reslot__Receipt__Line *lines[MOST_LINES];
    receipt.lines = lines;
    for (int32_t left = 1 + world_below(world, MOST_LINES); left > 0; left--) {
        lines[receipt.n_lines++] = unload(world, floor, shipment, world_below(world, BRAND_COUNT));
    }
    world_count(world, SEEN_RECEIPT);
    shipment->sent =
        world_send(world, floor, RESLOT__TOPIC__TOPIC_RECEIPTS, &receipt.base, WORTH_RECEIPT);
}

static void pick(struct world *world, struct floor *floor)
{
    int32_t cell = floor_random_cell(floor, &world->random, true);
    if (cell == RESLOT_NO_CELL) {
        return;
    }
    struct real_box *box = floor->cells[cell].box;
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
    world_send(world, floor, RESLOT__TOPIC__TOPIC_PICKS, &pick.base, WORTH_FACT);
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
        send_one_line(world, floor, make_receipt(is_known ? floor->name : "nowhere", "X"),
                      is_known ? -2 : 1);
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
    if (shipment == NULL) {
        return;
    }
    Reslot__Receipt receipt = make_receipt(floor->name, shipment->id);
    if (shipment->number != 0 && world_strikes(world, FAULT_REUSED_ID, 3)) {
        send_one_line(world, floor, receipt, MOST_LINES * MOST_BOXES + 1);
    } else if (world_strikes(world, FAULT_CANCEL, 2)) {
        receipt.cancelled = true;
        shipment->cancel_sent = true;
        world_send(world, floor, RESLOT__TOPIC__TOPIC_RECEIPTS, &receipt.base, WORTH_EITHER);
    }
}

void erp_act(struct world *world, struct floor *floor)
{
    int32_t roll = world_below(world, 16);
    if (roll < 6) {
        if (floor_boxes_at(floor, ON_DOCK, NULL) < floor_free_cells(floor) + 3 || roll == 0) {
            send_receipt(world, floor);
        }
    } else if (roll < 12) {
        pick(world, floor);
    } else if (roll < 14) {
        repeat(world);
    } else if (!world_one_in(world, 3)) {
        amend(world, floor);
    } else if (world_strikes(world, FAULT_RUBBISH, 1)) {
        send_rubbish(world, floor);
    }
}
