#include "services/planner/admission.h"

#include <stdlib.h>

#define COMPARE(one, other) (((one) > (other)) - ((one) < (other)))

static int by_age(const void *left, const void *right)
{
    return COMPARE(((const struct candidate *)left)->receipt->number,
                   ((const struct candidate *)right)->receipt->number);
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

static void find_candidates(struct arena *arena, const struct zone *zone,
                            struct admission *admission)
{
    for (const struct record *each = zone->receipts.first; each != NULL; each = each->next) {
        if (each->unplanned.count > 0) {
            admission->candidates = arena_extend(
                arena, admission->candidates, admission->candidate_count, sizeof(struct candidate));
            admission->candidates[admission->candidate_count++] = (struct candidate){
                record_receipt(each), &each->unplanned, each->unplanned.count, 0};
        }
    }
    if (admission->candidate_count > 1) {
        qsort(admission->candidates, admission->candidate_count, sizeof(struct candidate), by_age);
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

struct admission admission_decide(struct arena *arena, const struct zone *zone, int32_t free_cells)
{
    struct admission admission = {0};
    free_cells = admit(arena, &admission, &zone->cart, free_cells);
    find_candidates(arena, zone, &admission);
    for (size_t i = 0; i < admission.candidate_count; i++) {
        struct candidate *candidate = &admission.candidates[i];
        candidate->free_cells = free_cells;
        if (candidate_fits(candidate)) {
            free_cells = admit(arena, &admission, candidate->boxes, free_cells);
        }
    }
    group_by_brand(arena, &admission);
    return admission;
}

const Stored__Move *admission_take(struct admission *admission, int32_t brand)
{
    const struct demand *demand = bsearch(&brand, admission->demands, admission->demand_count,
                                          sizeof *admission->demands, by_brand);
    return admission->boxes[admission->next_box[demand - admission->demands]++];
}
