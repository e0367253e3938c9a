#include "common/wire/event.h"

#include "common/base/invariant.h"

static Reslot__Event *append(struct arena *arena, struct event_list *list, Reslot__Event *event)
{
    list->items = arena_extend(arena, list->items, list->count, sizeof *list->items);
    return list->items[list->count++] = event;
}

Reslot__Event *event_list_add(struct arena *arena, struct event_list *list,
                              Reslot__Receipt *receipt, Reslot__Pick *pick)
{
    INVARIANT((receipt == NULL) != (pick == NULL));
    Reslot__Event *event = arena_alloc(arena, 1, sizeof *event);
    reslot__event__init(event);
    event->zone = receipt != NULL ? receipt->zone : pick->zone;
    event->receipt = receipt;
    event->pick = pick;
    return append(arena, list, event);
}

void receipt_list_add(struct arena *arena, struct receipt_list *list, Reslot__Receipt *receipt)
{
    list->items = arena_extend(arena, list->items, list->count, sizeof *list->items);
    list->items[list->count++] = receipt;
}

Reslot__Receipt *receipt_named(struct arena *arena, char *zone, char *receipt_id)
{
    Reslot__Receipt *receipt = arena_alloc(arena, 1, sizeof *receipt);
    reslot__receipt__init(receipt);
    receipt->zone = zone;
    receipt->receipt_id = receipt_id;
    return receipt;
}

static void enlist(struct arena *arena, Reslot__Event *event, const Reslot__Event *single)
{
    if (single->receipt != NULL) {
        event->receipts =
            arena_extend(arena, event->receipts, event->n_receipts, sizeof *event->receipts);
        event->receipts[event->n_receipts++] = single->receipt;
    } else if (single->pick != NULL) {
        event->picks = arena_extend(arena, event->picks, event->n_picks, sizeof *event->picks);
        event->picks[event->n_picks++] = single->pick;
    }
}

/* The single fields are emptied, so that a planner that knows no lists refuses the event instead of
 * applying a part of it. */
void event_join(struct arena *arena, Reslot__Event *event, const Reslot__Event *single)
{
    enlist(arena, event, event);
    enlist(arena, event, single);
    event->receipt = NULL;
    event->pick = NULL;
    INVARIANT(event->n_receipts == 0 || event->n_picks == 0);
}

struct event_list event_split(struct arena *arena, Reslot__Event *event)
{
    struct event_list parts = {0};
    for (size_t i = 0; i < event->n_receipts + event->n_picks; i++) {
        Reslot__Event *part =
            i < event->n_receipts
                ? event_list_add(arena, &parts, event->receipts[i], NULL)
                : event_list_add(arena, &parts, NULL, event->picks[i - event->n_receipts]);
        part->zone = event->zone;
        if (event->origin != NULL) {
            part->origin = arena_copy(arena, event->origin, sizeof *event->origin);
            part->origin->part = (uint32_t)i;
        }
    }
    if (parts.count == 0) {
        append(arena, &parts, event);
    }
    return parts;
}
