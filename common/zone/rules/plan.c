/* Which boxes a plan takes in, and how its steps become queued moves. */
#include "common/zone/operations.h"

#include <stdlib.h>

#include "common/base/invariant.h"
#include "common/report/plural.h"
#include "common/zone/messages.h"
#include "common/zone/rules/outcomes.h"

enum {
    MOST_RECEIPTS_NAMED = 1000, /* so that a plan's record fits in a message */
};

struct applicant {
    const Stored__Receipt *receipt;
    const struct record_list *boxes;
    int32_t needed;
    int32_t free_cells; /* left for it */
};

static bool applicant_fits(const struct applicant *applicant)
{
    return applicant->needed <= applicant->free_cells;
}

#define COMPARE(one, other) (((one) > (other)) - ((one) < (other)))

static int by_age(const void *left, const void *right)
{
    return COMPARE(((const struct applicant *)left)->receipt->number,
                   ((const struct applicant *)right)->receipt->number);
}

static int by_brand_and_age(const void *left, const void *right)
{
    const Stored__Move *one = *(const Stored__Move *const *)left;
    const Stored__Move *other = *(const Stored__Move *const *)right;
    if (one->brand != other->brand) {
        return COMPARE(one->brand, other->brand);
    }
    return one->receipt != other->receipt ? COMPARE(one->receipt, other->receipt)
                                          : COMPARE(one->number, other->number);
}

static int by_brand(const void *brand, const void *demand)
{
    return COMPARE(*(const int32_t *)brand, ((const struct demand *)demand)->brand);
}

static void find_applicants(struct arena *arena, const struct zone *zone,
                            struct admission *admission)
{
    for (const struct record *each = zone->receipts.first; each != NULL; each = each->next) {
        if (each->unplanned.count > 0) {
            admission->applicants = arena_extend(
                arena, admission->applicants, admission->applicant_count, sizeof(struct applicant));
            admission->applicants[admission->applicant_count++] = (struct applicant){
                record_receipt(each), &each->unplanned, each->unplanned.count, 0};
        }
    }
    if (admission->applicant_count > 1) {
        qsort(admission->applicants, admission->applicant_count, sizeof(struct applicant), by_age);
    }
}

/* Returns the cells that are left. */
static int32_t admit(struct arena *arena, struct admission *admission,
                     const struct record_list *boxes, int32_t free_cells)
{
    for (const struct record *each = boxes->first; each != NULL && free_cells > 0;
         each = each->next, free_cells--) {
        admission->boxes =
            arena_extend(arena, admission->boxes, admission->box_count, sizeof *admission->boxes);
        admission->boxes[admission->box_count++] = record_move(each);
    }
    return free_cells;
}

static void group_by_brand(struct arena *arena, struct admission *admission)
{
    size_t count = admission->box_count;
    if (count > 1) {
        qsort(admission->boxes, count, sizeof *admission->boxes, by_brand_and_age);
    }
    admission->demands = arena_alloc(arena, count, sizeof *admission->demands);
    admission->next_box = arena_alloc(arena, count, sizeof *admission->next_box);
    for (size_t i = 0; i < count; i++) {
        int32_t brand = admission->boxes[i]->brand;
        if (i == 0 || brand != admission->boxes[i - 1]->brand) {
            admission->next_box[admission->demand_count] = i;
            admission->demands[admission->demand_count++].brand = brand;
        }
        admission->demands[admission->demand_count - 1].boxes++;
    }
}

struct admission zone_admit(struct arena *arena, const struct zone *zone, int32_t free_cells)
{
    struct admission admission = {0};
    free_cells = admit(arena, &admission, &zone->cart, free_cells);
    find_applicants(arena, zone, &admission);
    for (size_t i = 0; i < admission.applicant_count; i++) {
        struct applicant *applicant = &admission.applicants[i];
        applicant->free_cells = free_cells;
        if (applicant_fits(applicant)) {
            free_cells = admit(arena, &admission, applicant->boxes, free_cells);
        }
    }
    group_by_brand(arena, &admission);
    return admission;
}

/* The oldest admitted box of the brand that has not been taken. */
static const Stored__Move *admission_take(struct admission *admission, int32_t brand)
{
    const struct demand *demand = bsearch(&brand, admission->demands, admission->demand_count,
                                          sizeof *admission->demands, by_brand);
    INVARIANT(demand != NULL);
    return admission->boxes[admission->next_box[demand - admission->demands]++];
}

/* The moves that make room count as the newest receipt's, so that when every receipt is stored no
 * move is left. Returns its number, or 0. */
static uint64_t newest_receipt(const struct admission *admission)
{
    for (size_t i = admission->applicant_count; i > 0; i--) {
        if (applicant_fits(&admission->applicants[i - 1])) {
            return admission->applicants[i - 1].receipt->number;
        }
    }
    return 0;
}

/* The recalled move that is this very step, if it can be open at once; else NULL. A correction may
 * have changed the box's brand since the recall. */
static struct record *find_recalled(const struct zone *zone, const struct reslot_move *step)
{
    if (step->from == RESLOT_NO_CELL || zone->queues[step->from] != NULL ||
        (step->to != RESLOT_NO_CELL && zone->queues[step->to] != NULL)) {
        return NULL;
    }
    struct record *each = lookup_any(zone, BY_SERIAL, zone->serials[step->from]);
    while (each != NULL && !(each->is_recalled && record_move(each)->from == step->from &&
                             record_move(each)->to == step->to &&
                             record_move(each)->brand == zone_box(zone, step->from).brand)) {
        each = lookup_next(each, BY_SERIAL);
    }
    return each;
}

struct ranks {
    uint32_t take;
    uint32_t put;
};

/* For each move, the places of its stops in the route. */
static struct ranks *rank_stops(struct arena *arena, const struct solution *solution)
{
    struct ranks *ranks = arena_alloc(arena, solution->plan->move_count, sizeof *ranks);
    for (uint32_t i = 0; i < solution->route->stop_count; i++) {
        struct reslot_stop stop = solution->route->stops[i];
        *(stop.act == RESLOT_TAKE ? &ranks[stop.move].take : &ranks[stop.move].put) = i + 1;
    }
    return ranks;
}

static void queue_moves(struct change *change, const struct solution *solution,
                        struct admission *admission)
{
    struct zone *zone = change->zone;
    const struct reslot_plan *plan = solution->plan;
    const struct ranks *ranks = rank_stops(change->arena, solution);
    uint64_t receipt = newest_receipt(admission);
    Stored__Move lift = STORED__MOVE__INIT;
    for (const struct reslot_move *step = plan->moves; step < plan->moves + plan->move_count;
         step++) {
        struct record *recalled = find_recalled(zone, step);
        Stored__Move move;
        if (recalled != NULL) {
            move = *record_move(recalled);
            recalled->is_recalled = false;
        } else if (step->action == RESLOT_PUTAWAY) {
            move = *admission_take(admission, step->brand);
        } else if (step->action == RESLOT_DROP) {
            move = move_unplanned(RESLOT_DROP, move_box(&lift));
            move.number = lift.number + 1;
        } else {
            move = move_unplanned(step->action, zone_projected_box(zone, step->from));
            move.number = ++zone->head.last_number;
        }
        if (step->action == RESLOT_LIFT) {
            lift = move;
            zone->head.last_number++;
        }
        if (move.action != RESLOT_PUTAWAY) {
            move.receipt = receipt;
        }
        if (recalled == NULL) { /* else it stays as it was published */
            move.from = step->from;
            move.to = step->to;
            move.take_rank = ranks[step - plan->moves].take;
            move.put_rank = ranks[step - plan->moves].put;
            move.cart = (uint32_t)solution->work->cart;
            move.plan = zone->head.plans;
        }
        move.state = recalled != NULL ? STORED__STATE__OPEN : STORED__STATE__QUEUED;
        move.order = ++zone->head.last_order;
        zone_put(zone, move.number, &move.base);
    }
}

static void record_plan(struct change *change, const struct solution *solution,
                        const struct admission *admission)
{
    const struct reslot_plan *plan = solution->plan;
    struct arena *arena = change->arena;
    Stored__Head *head = &change->zone->head;
    Reslot__Plan *record = arena_alloc(arena, 1, sizeof *record);
    reslot__plan__init(record);
    record->plan_id = message_plan_id(arena, change->zone, head->plans);
    record->zone = change->zone->name;
    record->method = solution->method == RESLOT_EXACT ? "exact" : "assignment";
    record->incoming = (uint32_t)plan->incoming;
    record->relocations = (uint32_t)plan->relocations;
    record->lower_bound = (uint32_t)plan->lower_bound;
    record->optimal = plan->relocations == plan->lower_bound;
    int32_t saved = plan->assignment_relocations - plan->relocations;
    record->relocations_saved = saved > 0 ? (uint32_t)saved : 0;
    record->walk_m = solution->route->walk_m;
    record->seconds = solution->route->seconds;
    record->objective = (char *)work_objective_names[solution->work->objective];
    record->cart = (uint32_t)solution->work->cart;
    record->solve_us = solution->solve_us;
    record->receipt_ids = arena_alloc(arena, admission->applicant_count, sizeof(char *));
    for (size_t i = 0; i < admission->applicant_count; i++) {
        if (applicant_fits(&admission->applicants[i]) &&
            record->n_receipt_ids < MOST_RECEIPTS_NAMED) {
            record->receipt_ids[record->n_receipt_ids++] =
                arena_copy_text(arena, admission->applicants[i].receipt->receipt_id);
        }
    }
    head->plans_proved += (uint64_t)record->optimal;
    head->relocations += record->relocations;
    head->relocations_saved += record->relocations_saved;
    head->walk_m += head->plan_walk_m = (uint64_t)(record->walk_m + 0.5);
    head->work_s += head->plan_work_s = (uint64_t)(record->seconds + 0.5);
    head->cell_width_m = solution->work->cell_width_m;
    change->plan = record;
    change_send(change, RESLOT__TOPIC__TOPIC_PLANS, &record->base);
    change_note(change, false, NULL, "plan %s: incoming %u, relocations %u, saved %u, %s, %.0f us",
                record->plan_id, record->incoming, record->relocations, record->relocations_saved,
                record->optimal ? "proved" : "not proved", record->solve_us);
}

static void report_receipts(struct change *change, const struct admission *admission)
{
    for (size_t i = 0; i < admission->applicant_count; i++) {
        const struct applicant *applicant = &admission->applicants[i];
        const Stored__Receipt *receipt = applicant->receipt;
        if (applicant_fits(applicant)) {
            if (receipt->status != RESLOT__OUTCOME__STATUS__PLANNED) {
                outcome_report(change, *receipt, RESLOT__OUTCOME__STATUS__PLANNED, "");
            }
        } else if (receipt->status != RESLOT__OUTCOME__STATUS__WAITING) {
            outcome_report(change, *receipt, RESLOT__OUTCOME__STATUS__WAITING,
                           arena_format(change->arena, "%d %s to put away, and only %d free %s",
                                        COUNTED(applicant->needed, "box", "boxes"),
                                        COUNTED(applicant->free_cells, "cell", "cells")));
        }
    }
}

void zone_plan(struct change *change, struct admission *admission, const struct solution *solution)
{
    Stored__Head *head = &change->zone->head;
    if (solution->plan != NULL && solution->plan->move_count > 0) {
        head->plans++;
        queue_moves(change, solution, admission);
        record_plan(change, solution, admission);
    }
    report_receipts(change, admission);
    head->plan_due_ms = 0;
    head->out_of_order = head->close_holes = false;
}

void zone_await_plan(struct change *change, int64_t window_ms)
{
    if (change->zone->unplanned_boxes > 0) {
        keep_earliest(&change->zone->head.plan_due_ms, change->now_ms + window_ms);
    }
}
