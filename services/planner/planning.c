#include "services/planner/planning.h"

#include "common/report/plural.h"
#include "common/zone/messages.h"
#include "common/zone/moves.h"
#include "services/planner/admission.h"

enum {
    MOST_RECEIPTS_NAMED = 1000, /* so that a plan's record fits in a message */
};

static struct admission join(struct change *change, struct mirror *mirror)
{
    struct zone *zone = change->zone;
    struct admission admission =
        admission_decide(change->arena, zone, mirror_free_cells(mirror, zone));
    mirror_update(mirror, zone, change->arena, admission.demands, admission.demand_count);
    return admission;
}

void planning_join(struct change *change, struct mirror *mirror)
{
    join(change, mirror);
}

/* The moves that make room count as the newest receipt's, so that when every receipt is stored no
 * move is left. Returns its number, or 0. */
static uint64_t newest_receipt(const struct admission *admission)
{
    for (size_t i = admission->candidate_count; i > 0; i--) {
        if (candidate_fits(&admission->candidates[i - 1])) {
            return admission->candidates[i - 1].receipt->number;
        }
    }
    return 0;
}

static void queue_moves(struct zone *zone, const struct reslot_plan *plan,
                        struct admission *admission)
{
    uint64_t receipt = newest_receipt(admission);
    Stored__Move lift = STORED__MOVE__INIT;
    for (const struct reslot_move *step = plan->moves; step < plan->moves + plan->move_count;
         step++) {
        Stored__Move move;
        if (step->action == RESLOT_PUTAWAY) {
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
        move.state = STORED__STATE__QUEUED;
        move.from = step->from;
        move.to = step->to;
        move.order = ++zone->head.last_order;
        move.plan = zone->head.plans;
        zone_put(zone, move.number, &move.base);
    }
}

static void record_plan(struct change *change, const struct reslot_plan *plan,
                        const struct admission *admission, enum reslot_method method,
                        double solve_us)
{
    struct arena *arena = change->arena;
    Stored__Head *head = &change->zone->head;
    Reslot__Plan *record = arena_alloc(arena, 1, sizeof *record);
    reslot__plan__init(record);
    record->plan_id = message_plan_id(arena, change->zone, head->plans);
    record->zone = change->zone->name;
    record->method = method == RESLOT_EXACT ? "exact" : "assignment";
    record->incoming = (uint32_t)plan->incoming;
    record->relocations = (uint32_t)plan->relocations;
    record->lower_bound = (uint32_t)plan->lower_bound;
    record->optimal = plan->relocations == plan->lower_bound;
    record->relocations_saved = (uint32_t)(plan->assignment_relocations - plan->relocations);
    record->solve_us = solve_us;
    record->receipt_ids = arena_alloc(arena, admission->candidate_count, sizeof(char *));
    for (size_t i = 0; i < admission->candidate_count; i++) {
        if (candidate_fits(&admission->candidates[i]) &&
            record->n_receipt_ids < MOST_RECEIPTS_NAMED) {
            record->receipt_ids[record->n_receipt_ids++] =
                arena_copy_text(arena, admission->candidates[i].receipt->receipt_id);
        }
    }
    head->plans_proved += (uint64_t)record->optimal;
    head->relocations += record->relocations;
    head->relocations_saved += record->relocations_saved;
    change->plan = record;
    change_send(change, RESLOT__TOPIC__TOPIC_PLANS, &record->base);
    change_note(change, false, NULL, "plan %s: incoming %u, relocations %u, saved %u, %s, %.0f us",
                record->plan_id, record->incoming, record->relocations, record->relocations_saved,
                record->optimal ? "proved" : "not proved", solve_us);
}

static void report_receipts(struct change *change, const struct admission *admission)
{
    for (size_t i = 0; i < admission->candidate_count; i++) {
        const struct candidate *candidate = &admission->candidates[i];
        const Stored__Receipt *receipt = candidate->receipt;
        if (candidate_fits(candidate)) {
            if (receipt->status != RESLOT__OUTCOME__STATUS__PLANNED) {
                change_report(change, *receipt, RESLOT__OUTCOME__STATUS__PLANNED, "");
            }
        } else if (receipt->status != RESLOT__OUTCOME__STATUS__WAITING) {
            change_report(change, *receipt, RESLOT__OUTCOME__STATUS__WAITING,
                          arena_format(change->arena, "%d %s to put away, and only %d free %s",
                                       COUNTED(candidate->needed, "box", "boxes"),
                                       COUNTED(candidate->free_cells, "cell", "cells")));
        }
    }
}

void planning_close(struct change *change, struct mirror *mirror,
                    const struct planner_settings *settings)
{
    Stored__Head *head = &change->zone->head;
    struct admission admission = join(change, mirror);
    if (admission.box_count > 0 || head->out_of_order) {
        struct reslot_options options = settings->options;
        options.packed |= head->close_holes != 0;
        double solve_us = 0;
        const struct reslot_plan *plan =
            mirror_plan(mirror, &options, settings->steady_ns, &solve_us);
        if (plan->move_count > 0) {
            head->plans++;
            queue_moves(change->zone, plan, &admission);
            record_plan(change, plan, &admission, options.method, solve_us);
        }
    }
    report_receipts(change, &admission);
    head->plan_due_ms = 0;
    head->out_of_order = head->close_holes = false;
}
