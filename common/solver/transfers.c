#include "common/solver/transfers.h"

#include "common/solver/array.h"
#include "common/solver/keys.h"
#include "common/solver/numbers.h"

/* A span, in cells, and its share of the transfers. */
struct target {
    int32_t start;
    int32_t end;
    int32_t length; /* in positions */
    int32_t leaver_count;
    int32_t from_right; /* of the leavers whose transfer is known so far */
    int32_t first_transfer;
    int32_t sourced; /* transfers whose box is known so far */
};

struct pairing {
    const struct line *line;
    const struct layout *layout;
    struct target *targets; /* by span */
    uint64_t *leavers; /* keys of the boxes that move: the cell, and the span or the transfer */
    struct transfers *transfers;
};

static struct target target_of(const struct line *line, struct span span)
{
    return (struct target){.start = cells_at(&line->cells, span.start),
                           .end = cells_at(&line->cells, span.start + span.length - 1) + 1,
                           .length = span.length};
}

/* A brand's boxes within a target: how many, and the cells of the first and the last. */
struct stayers {
    int32_t count;
    int32_t first;
    int32_t last;
};

static void add_stayers(const struct cells *cells, const struct group *group, struct target target,
                        struct stayers *stayers)
{
    int32_t start = greater(group->first, target.start);
    int32_t end = lesser(group->last + 1, target.end);
    if (start >= end) {
        return;
    }
    if (start == group->first && end > group->last) {
        *stayers = (struct stayers){stayers->count + group->boxes, lesser(stayers->first, start),
                                    group->last};
        return;
    }
    int32_t count = group->boxes - cells_count_boxes(cells, group->first, start) -
                    cells_count_boxes(cells, end, group->last + 1);
    if (count > 0) {
        stayers->count += count;
        stayers->first = lesser(stayers->first, cells_first(cells, KIND_BOX, start, end));
        stayers->last = cells_last(cells, KIND_BOX, start, end);
    }
}

/* On a shuffled shelf a brand's own groups lie all over the memory, so the target's are read. */
static struct stayers stayers_of(const struct line *line, int32_t brand, struct target target)
{
    struct stayers stayers = {0, target.end, -1};
    int32_t at = line->brands[brand].group;
    if (line->groups[at].next_sibling == NO_GROUP || at == NO_GROUP) {
        add_stayers(&line->cells, &line->groups[at], target, &stayers);
        return stayers;
    }
    at = line_group_at(line, target.start);
    do {
        if (line->groups[at].brand == brand) {
            add_stayers(&line->cells, &line->groups[at], target, &stayers);
        }
        at = line_next(line, at);
    } while (at != NO_GROUP && line->groups[at].first < target.end);
    return stayers;
}

int32_t transfers_count_relocations(const struct line *line, const struct layout *layout)
{
    int32_t relocations = 0;
    for (int32_t i = 0; i < layout->span_count; i++) {
        struct span span = layout->spans[i];
        relocations += line->brands[span.brand].boxes -
                       stayers_of(line, span.brand, target_of(line, span)).count;
    }
    return relocations;
}

/* Narrows a span around the boxes that stay in it, so that the plan makes no needless hole. */
static struct span narrowed(const struct line *line, struct span span, struct stayers stayers)
{
    int32_t needed = line->brands[span.brand].boxes + line->brands[span.brand].incoming;
    if (span.length == needed || stayers.count == 0) {
        return (struct span){span.brand, span.start, needed};
    }
    int32_t start =
        lesser(cells_position(&line->cells, stayers.first), span.start + span.length - needed);
    int32_t end = cells_position(&line->cells, stayers.last) + 1;
    return (struct span){span.brand, start, greater(needed, end - start)};
}

static void measure_targets(struct pairing *pairing)
{
    const struct line *line = pairing->line;
    struct transfers *transfers = pairing->transfers;
    for (int32_t i = 0; i < pairing->layout->span_count; i++) {
        struct span span = pairing->layout->spans[i];
        struct stayers stayers = stayers_of(line, span.brand, target_of(line, span));
        struct target *target = &pairing->targets[i];
        *target = target_of(line, narrowed(line, span, stayers));
        target->leaver_count = line->brands[span.brand].boxes - stayers.count;
        target->first_transfer = transfers->count;
        transfers->relocations += target->leaver_count;
        transfers->count += target->leaver_count + line->brands[span.brand].incoming;
    }
}

static uint64_t *list_boxes(const struct cells *cells, int32_t start, int32_t end, int32_t span,
                            uint64_t *keys)
{
    while (start < end && (start = cells_first(cells, KIND_BOX, start, end)) < end) {
        *keys++ = key_make(start++, span);
    }
    return keys;
}

static uint64_t *list_group(const struct pairing *pairing, int32_t group, int32_t span,
                            uint64_t *keys)
{
    const struct line *line = pairing->line;
    const struct target *target = &pairing->targets[span];
    int32_t start = line->groups[group].first;
    int32_t end = line->groups[group].last + 1;
    keys = list_boxes(&line->cells, start, lesser(end, target->start), span, keys);
    return list_boxes(&line->cells, greater(start, target->end), end, span, keys);
}

/* In walking order. A grouped shelf is only read where it changes; any other is read through. */
static bool list_leavers(struct pairing *pairing)
{
    const struct line *line = pairing->line;
    const struct layout *layout = pairing->layout;
    uint64_t *next = pairing->leavers;
    if (line_is_grouped(line)) {
        for (int32_t i = 0; i < layout->span_count; i++) {
            if (pairing->targets[i].leaver_count > 0) {
                next = list_group(pairing, line->brands[layout->spans[i].brand].group, i, next);
            }
        }
        return keys_sort(pairing->leavers, pairing->transfers->relocations);
    }
    int32_t *span_of = array_zeroed(line->brand_count, sizeof *span_of);
    if (span_of == NULL) {
        return false;
    }
    for (int32_t i = 0; i < layout->span_count; i++) {
        span_of[layout->spans[i].brand] = i;
    }
    for (int32_t at = line_next(line, NO_GROUP); at != NO_GROUP; at = line_next(line, at)) {
        next = list_group(pairing, at, span_of[line->groups[at].brand], next);
    }
    free(span_of);
    return true;
}

/* Gives each leaver, in walking order, its brand's next transfer, and makes its key name that. */
static void set_sources(struct pairing *pairing)
{
    struct transfers *transfers = pairing->transfers;
    for (int32_t i = 0; i < transfers->count; i++) {
        transfers->items[i] = (struct transfer){.from = RESLOT_NO_CELL, .blocker = NO_TRANSFER};
    }
    for (int32_t i = 0; i < transfers->relocations; i++) {
        int32_t cell = key_order(pairing->leavers[i]);
        int32_t span = key_item(pairing->leavers[i]);
        struct target *target = &pairing->targets[span];
        int32_t transfer = target->first_transfer + target->sourced++;
        if (cell >= target->end) {
            target->from_right++;
            transfer += pairing->line->brands[pairing->layout->spans[span].brand].incoming;
        }
        transfers->items[transfer].from = cell;
        pairing->leavers[i] = key_make(cell, transfer);
    }
}

/* Gives `count` transfers, in walking order, the cells of the first `displaced` strangers and the
 * target's first free cells. */
static void deal_from_left(const struct cells *cells, const struct target *target,
                           const uint64_t *strangers, int32_t displaced, struct transfer *transfers,
                           int32_t count)
{
    const uint64_t *strangers_end = strangers + displaced;
    int32_t free_cell = target->start - 1;
    for (int32_t free_left = count - displaced; free_left >= 0; free_left--) {
        free_cell = free_left == 0 ? target->end
                                   : cells_first(cells, KIND_FREE, free_cell + 1, target->end);
        for (; strangers < strangers_end && key_order(*strangers) < free_cell; strangers++) {
            transfers->to = key_order(*strangers);
            transfers++->blocker = key_item(*strangers);
        }
        if (free_left > 0) {
            transfers++->to = free_cell;
        }
    }
}

/* Deals out a span's cells. Free ones are used before those of `strangers`, the other brands' boxes
 * that stand there, since nothing has to wait for a free cell. */
static void set_destinations(const struct pairing *pairing, int32_t span, const uint64_t *strangers,
                             int32_t stranger_count)
{
    const struct cells *cells = &pairing->line->cells;
    const struct target *target = &pairing->targets[span];
    int32_t brand = pairing->layout->spans[span].brand;
    const struct brand *tally = &pairing->line->brands[brand];
    struct transfer *transfers = pairing->transfers->items + target->first_transfer;
    int32_t count = target->leaver_count + tally->incoming;
    int32_t surplus = target->length - tally->boxes - tally->incoming;
    /* With free cells to spare, the boxes from the right take the ones nearest to them. */
    int32_t from_left = surplus > stranger_count ? count - target->from_right : count;
    deal_from_left(cells, target, strangers, greater(stranger_count - surplus, 0), transfers,
                   from_left);
    for (int32_t i = count, free_cell = target->end; i-- > from_left;) {
        transfers[i].to = free_cell = cells_last(cells, KIND_FREE, target->start, free_cell);
    }
    for (int32_t i = 0; i < count; i++) {
        transfers[i].brand = brand;
    }
}

static void set_all_destinations(const struct pairing *pairing)
{
    const uint64_t *next = pairing->leavers;
    const uint64_t *end = next + pairing->transfers->relocations;
    for (int32_t span = 0; span < pairing->layout->span_count; span++) {
        while (next < end && key_order(*next) < pairing->targets[span].start) {
            next++;
        }
        const uint64_t *strangers = next;
        while (next < end && key_order(*next) < pairing->targets[span].end) {
            next++;
        }
        set_destinations(pairing, span, strangers, (int32_t)(next - strangers));
    }
}

bool transfers_pair(const struct line *line, const struct layout *layout,
                    struct transfers *transfers)
{
    *transfers = (struct transfers){0};
    struct pairing pairing = {line, layout, array_zeroed(layout->span_count, sizeof(struct target)),
                              NULL, transfers};
    if (pairing.targets == NULL) {
        return false;
    }
    measure_targets(&pairing);
    transfers->items = array_new(transfers->count, sizeof *transfers->items);
    pairing.leavers = array_zeroed(transfers->relocations, sizeof *pairing.leavers);
    bool done = transfers->items != NULL && pairing.leavers != NULL && list_leavers(&pairing);
    if (done) {
        set_sources(&pairing);
        set_all_destinations(&pairing);
    }
    free(pairing.targets);
    free(pairing.leavers);
    return done;
}

/* A transfer waits for at most one other, and at most one waits for it. So the transfers form
 * chains, which start at a free cell, and cycles. */

enum {
    NO_SET = -1,
    CHAINS = 0, /* the set of all transfers that are in no cycle */
};

struct schedule {
    struct transfer *transfers;
    int32_t count;
    int32_t *waiter; /* by transfer: the one that takes its cell, or NO_TRANSFER */
    int32_t *order;
    int32_t ordered;
};

/* Orders the chains, breadth first. */
static void order_chains(struct schedule *schedule)
{
    schedule->ordered = 0;
    for (int32_t transfer = 0; transfer < schedule->count; transfer++) {
        schedule->waiter[transfer] = NO_TRANSFER;
    }
    for (int32_t transfer = 0; transfer < schedule->count; transfer++) {
        int32_t blocker = schedule->transfers[transfer].blocker;
        if (blocker == NO_TRANSFER) {
            schedule->order[schedule->ordered++] = transfer;
        } else {
            schedule->waiter[blocker] = transfer;
        }
    }
    for (int32_t i = 0; i < schedule->ordered; i++) {
        int32_t waiter = schedule->waiter[schedule->order[i]];
        if (waiter != NO_TRANSFER) {
            schedule->order[schedule->ordered++] = waiter;
        }
    }
}

/* Puts each cycle in a set of its own. Returns the number of sets. */
static int32_t find_cycles(const struct schedule *schedule, int32_t *set_of)
{
    for (int32_t transfer = 0; transfer < schedule->count; transfer++) {
        set_of[transfer] = NO_SET;
    }
    for (int32_t i = 0; i < schedule->ordered; i++) {
        set_of[schedule->order[i]] = CHAINS;
    }
    int32_t set_count = 1;
    for (int32_t first = 0; first < schedule->count; first++) {
        if (set_of[first] == NO_SET) {
            for (int32_t transfer = first; set_of[transfer] == NO_SET;
                 transfer = schedule->waiter[transfer]) {
                set_of[transfer] = set_count;
            }
            set_count++;
        }
    }
    return set_count;
}

static int32_t root_of(int32_t *parent, int32_t set)
{
    while (parent[set] != set) {
        parent[set] = parent[parent[set]];
        set = parent[set];
    }
    return set;
}

static void trade_cells(struct transfer *first, struct transfer *second)
{
    struct transfer before = *first;
    first->to = second->to;
    first->blocker = second->blocker;
    second->to = before.to;
    second->blocker = before.blocker;
}

/* When two boxes of a brand trade cells, a cycle of one joins the cycle or chain of the other. A
 * cycle that remains shares no brand with any other transfer, so only lifting a box can open it. */
static bool join_cycles(struct schedule *schedule)
{
    int32_t *set_of = array_new(2 * (int64_t)schedule->count + 1, sizeof *set_of);
    if (set_of == NULL) {
        return false;
    }
    int32_t *parent = set_of + schedule->count;
    for (int32_t set = find_cycles(schedule, set_of); set-- > 0;) {
        parent[set] = set;
    }
    struct transfer *transfers = schedule->transfers;
    for (int32_t transfer = 1; transfer < schedule->count; transfer++) {
        int32_t left = root_of(parent, set_of[transfer - 1]);
        int32_t right = root_of(parent, set_of[transfer]);
        if (left != right && transfers[transfer - 1].brand == transfers[transfer].brand) {
            trade_cells(&transfers[transfer - 1], &transfers[transfer]);
            parent[right] = left;
        }
    }
    free(set_of);
    order_chains(schedule);
    return true;
}

static void add_move(struct reslot_plan *plan, enum reslot_action action,
                     const struct transfer *transfer)
{
    plan->moves[plan->move_count++] = (struct reslot_move){
        action, transfer->brand, action == RESLOT_DROP ? RESLOT_NO_CELL : transfer->from,
        action == RESLOT_LIFT ? RESLOT_NO_CELL : transfer->to};
}

/* Adds a transfer's move and forgets its waiter, whom it returns. */
static int32_t add_transfer(struct schedule *schedule, int32_t transfer, enum reslot_action action,
                            struct reslot_plan *plan)
{
    int32_t waiter = schedule->waiter[transfer];
    schedule->waiter[transfer] = NO_TRANSFER;
    add_move(plan, action, &schedule->transfers[transfer]);
    return waiter;
}

static bool write_moves(struct schedule *schedule, struct reslot_plan *plan)
{
    int32_t in_cycles = schedule->count - schedule->ordered;
    plan->moves = array_new(schedule->count + in_cycles / 2, sizeof *plan->moves);
    if (plan->moves == NULL) {
        return false;
    }
    for (int32_t i = 0; i < schedule->ordered; i++) {
        int32_t transfer = schedule->order[i];
        bool is_incoming = schedule->transfers[transfer].from == RESLOT_NO_CELL;
        add_transfer(schedule, transfer, is_incoming ? RESLOT_PUTAWAY : RESLOT_RELOCATE, plan);
    }
    for (int32_t lifted = 0; in_cycles > 0 && lifted < schedule->count; lifted++) {
        if (schedule->waiter[lifted] != NO_TRANSFER) {
            int32_t transfer = add_transfer(schedule, lifted, RESLOT_LIFT, plan);
            while (transfer != lifted) {
                transfer = add_transfer(schedule, transfer, RESLOT_RELOCATE, plan);
            }
            add_transfer(schedule, lifted, RESLOT_DROP, plan);
        }
    }
    return true;
}

bool transfers_order(struct transfers *transfers, struct reslot_plan *plan)
{
    int32_t *numbers = array_new(2 * (int64_t)transfers->count, sizeof *numbers);
    if (numbers == NULL) {
        return false;
    }
    struct schedule schedule = {transfers->items, transfers->count, numbers,
                                numbers + transfers->count, 0};
    order_chains(&schedule);
    bool done = (schedule.ordered == schedule.count || join_cycles(&schedule)) &&
                write_moves(&schedule, plan);
    free(numbers);
    return done;
}
