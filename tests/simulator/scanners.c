#include "tests/simulator/scanners.h"

#include <string.h>

#include "tests/simulator/promises.h"

enum {
    CART_PLACES = 3,
};

void scanners_read(struct floor *floor, int32_t most)
{
    for (; floor->unread != NULL && most > 0; most--) {
        struct announcement *first = floor->unread;
        struct task *task = first->task;
        task->is_offered = true;
        task->is_cancelled |= first->move->cancelled != 0;
        if (task->closed_ms != 0 && first->move->refused_ms >= task->closed_ms) {
            task->was_refused = !task->was_mistyped;
            task->closed_ms = task->was_mistyped ? 0 : task->closed_ms;
        }
        DL_DELETE(floor->unread, first);
    }
}

/* A move whose report was refused is taken up again once the shelf is counted. */
static bool seems_open(const struct floor *floor, const struct task *task)
{
    return task->is_offered && !task->is_cancelled &&
           (task->closed_ms == 0 || (task->was_refused && !floor->needs_count));
}

static struct task *choose(struct world *world, const struct floor *floor)
{
    struct task *chosen = NULL;
    int32_t seen = 0;
    for (struct task *task = floor->tasks; task != NULL; task = task->next) {
        bool goes_back = task->aboard != NULL && task->is_cancelled;
        if ((seems_open(floor, task) || goes_back) && world_one_in(world, ++seen)) {
            chosen = task;
        }
    }
    return chosen;
}

static struct real_box *find_box(const struct floor *floor, const struct task *task)
{
    const Reslot__Move *move = task->move;
    const struct shipment *shipment = floor_shipment(floor, move->receipt_id);
    const struct shipment *delivery = shipment == NULL ? NULL : shipment->first;
    for (struct real_box *box = floor->boxes; box != NULL; box = box->next) {
        if (box->place == task->from && strcmp(box->brand, move->brand) == 0 &&
            strcmp(box->id, move->box_id) == 0 &&
            (box->place != ON_DOCK || box->shipment == delivery)) {
            return box;
        }
    }
    return NULL;
}

static void send_report(struct world *world, struct floor *floor, const struct task *task,
                        Reslot__Confirmation__Result result, const char *actual_cell,
                        enum worth worth)
{
    Reslot__Confirmation confirmation = RESLOT__CONFIRMATION__INIT;
    confirmation.move_id = (char *)task->id;
    confirmation.zone = (char *)floor->name;
    confirmation.result = result;
    confirmation.device_id = world_one_in(world, 2) ? "gun-1" : "gun-2";
    confirmation.actual_cell = (char *)actual_cell;
    world_send(world, floor, RESLOT__TOPIC__TOPIC_CONFIRMATIONS, &confirmation.base, worth);
}

static void close_task(struct world *world, struct floor *floor, struct task *task,
                       Reslot__Confirmation__Result result, const char *actual_cell)
{
    send_report(world, floor, task, result, actual_cell, WORTH_FACT);
    task->closed_ms = world->now_ms;
    task->was_refused = task->was_mistyped = false;
}

static void carry(struct world *world, struct floor *floor, struct task *task, struct real_box *box,
                  int32_t place)
{
    if (task->from == ON_DOCK && box->shipment != NULL) {
        box->shipment->put_away++;
        box->was_put_away = true;
    }
    floor_carry(floor, box, place);
    task->aboard = NULL;
    if (place != task->to || floor_is_disturbed(floor, task->from)) {
        floor_disturb(floor, task->from);
        floor_disturb(floor, place);
    }
    if (place != task->to) {
        floor->was_ambiguous = floor->cells[place].had_stray_box = true;
    }
    task->was_done = true;
    if (task->was_withdrawn) {
        promises_note_late_done(world, floor, task);
    }
    world_count(world, SEEN_MOVE_DONE);
    if (place == ON_CART) {
        world_count(world, SEEN_LIFT);
    }
    close_task(world, floor, task, RESLOT__CONFIRMATION__RESULT__DONE,
               place == task->to ? "" : floor_label(place));
}

/* Whether the move ended otherwise than it said. */
static bool deviate(struct world *world, struct floor *floor, struct task *task,
                    struct real_box *box)
{
    int32_t other = floor_random_cell(floor, &world->random, false);
    if (other != RESLOT_NO_CELL && other != task->to &&
        world_strikes(world, FAULT_ACTUAL_CELL, 12 / world->harshness)) {
        carry(world, floor, task, box, other);
    } else if (world_strikes(world, FAULT_BOX_MISSING, 24 / world->harshness)) {
        floor_disturb(floor, task->from);
        floor_carry(floor, box, GONE);
        task->aboard = NULL;
        close_task(world, floor, task, RESLOT__CONFIRMATION__RESULT__BOX_MISSING, "");
    } else if (world_strikes(world, FAULT_CELL_BLOCKED, 32 / world->harshness)) {
        floor->cells[task->to >= 0 ? task->to : task->from].blocked = true;
        close_task(world, floor, task, RESLOT__CONFIRMATION__RESULT__CELL_BLOCKED, "");
    } else {
        return false;
    }
    return true;
}

/* A move into a cell that is taken is left alone: it will be cancelled. */
static void attempt(struct world *world, struct floor *floor, struct task *task)
{
    struct real_box *box = task->aboard != NULL ? task->aboard : find_box(floor, task);
    if (box == NULL) {
        promises_check_obstacle(world, floor, task, task->from);
        close_task(world, floor, task, RESLOT__CONFIRMATION__RESULT__BOX_MISSING, "");
    } else if (task->from >= 0 && task->to >= 0 && task->aboard == NULL &&
               floor_boxes_at(floor, ABOARD, NULL) < CART_PLACES &&
               world_strikes(world, FAULT_CART, 2)) {
        TRACE(world, "floor takes the box of move %s onto the cart", task->id);
        floor_carry(floor, box, ABOARD);
        task->aboard = box;
    } else if (deviate(world, floor, task, box)) {
        return;
    } else if (task->to >= 0 && floor->cells[task->to].box != NULL) {
        promises_check_obstacle(world, floor, task, task->to);
    } else {
        carry(world, floor, task, box, task->to);
    }
}

/* The box of a cancelled move goes back to its cell, or else to any that is free. */
static void put_back(struct world *world, struct floor *floor, struct task *task)
{
    bool is_free = floor->cells[task->from].box == NULL;
    int32_t cell = is_free ? task->from : floor_random_cell(floor, &world->random, false);
    world_count(world, SEEN_BOX_RETURNED);
    if (cell == RESLOT_NO_CELL) {
        floor_carry(floor, task->aboard, GONE);
        task->aboard = NULL;
        floor->needs_count = floor->lost_track = true;
    } else {
        carry(world, floor, task, task->aboard, cell);
    }
}

void scanners_unload(struct floor *floor)
{
    for (struct task *task = floor->tasks; task != NULL; task = task->next) {
        if (task->aboard != NULL) {
            bool is_free = floor->cells[task->from].box == NULL;
            floor_carry(floor, task->aboard, is_free ? task->from : GONE);
            task->aboard = NULL;
        }
    }
}

bool scanners_act(struct world *world, struct floor *floor)
{
    struct task *task = choose(world, floor);
    if (task == NULL) {
        return false;
    }
    if (!seems_open(floor, task)) {
        put_back(world, floor, task);
    } else if (world_strikes(world, FAULT_CLAIM, 4)) {
        send_report(world, floor, task, RESLOT__CONFIRMATION__RESULT__CLAIMED, "", WORTH_EITHER);
    } else if (task->aboard == NULL && world_strikes(world, FAULT_RUBBISH, 30)) {
        send_report(world, floor, task, RESLOT__CONFIRMATION__RESULT__DONE, "none", WORTH_EITHER);
        task->closed_ms = world->now_ms;
        task->was_refused = false;
        task->was_mistyped = true;
    } else {
        attempt(world, floor, task);
    }
    return true;
}
