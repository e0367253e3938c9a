/* A carry waits for at most one other, and at most one waits for it. So the carries form chains,
 * which start at a free cell, and cycles. */
#include "common/solver/array.h"
#include "common/solver/carries.h"

enum {
    NO_SET = -1,
    CHAINS = 0, /* the set of all carries that are in no cycle */
};

struct schedule {
    struct carry *carries;
    int32_t count;
    int32_t *waiter; /* by carry: the one that takes its cell, or NO_CARRY */
    int32_t *order;
    int32_t ordered;
};

/* Orders the chains, breadth first. */
static void order_chains(struct schedule *schedule)
{
    schedule->ordered = 0;
    for (int32_t carry = 0; carry < schedule->count; carry++) {
        schedule->waiter[carry] = NO_CARRY;
    }
    for (int32_t carry = 0; carry < schedule->count; carry++) {
        int32_t blocker = schedule->carries[carry].blocker;
        if (blocker == NO_CARRY) {
            schedule->order[schedule->ordered++] = carry;
        } else {
            schedule->waiter[blocker] = carry;
        }
    }
    for (int32_t i = 0; i < schedule->ordered; i++) {
        int32_t waiter = schedule->waiter[schedule->order[i]];
        if (waiter != NO_CARRY) {
            schedule->order[schedule->ordered++] = waiter;
        }
    }
}

/* Puts each cycle in a set of its own. Returns the number of sets. */
static int32_t find_cycles(const struct schedule *schedule, int32_t *set_of)
{
    for (int32_t carry = 0; carry < schedule->count; carry++) {
        set_of[carry] = NO_SET;
    }
    for (int32_t i = 0; i < schedule->ordered; i++) {
        set_of[schedule->order[i]] = CHAINS;
    }
    int32_t set_count = 1;
    for (int32_t first = 0; first < schedule->count; first++) {
        if (set_of[first] == NO_SET) {
            for (int32_t carry = first; set_of[carry] == NO_SET; carry = schedule->waiter[carry]) {
                set_of[carry] = set_count;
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

static void trade_cells(struct carry *first, struct carry *second)
{
    struct carry before = *first;
    first->to = second->to;
    first->blocker = second->blocker;
    second->to = before.to;
    second->blocker = before.blocker;
}

/* When two boxes of a brand trade cells, a cycle of one joins the cycle or chain of the other. A
 * cycle that remains shares no brand with any other carry, so nothing but the cart can open it. */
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
    struct carry *carries = schedule->carries;
    for (int32_t carry = 1; carry < schedule->count; carry++) {
        int32_t left = root_of(parent, set_of[carry - 1]);
        int32_t right = root_of(parent, set_of[carry]);
        if (left != right && carries[carry - 1].brand == carries[carry].brand) {
            trade_cells(&carries[carry - 1], &carries[carry]);
            parent[right] = left;
        }
    }
    free(set_of);
    order_chains(schedule);
    return true;
}

static void add_move(struct reslot_plan *plan, enum reslot_action action, const struct carry *carry)
{
    plan->moves[plan->move_count++] = (struct reslot_move){
        action, carry->brand, action == RESLOT_DROP ? RESLOT_NO_CELL : carry->from,
        action == RESLOT_LIFT ? RESLOT_NO_CELL : carry->to};
}

/* Adds a carry's move and forgets its waiter, whom it returns. */
static int32_t add_carry(struct schedule *schedule, int32_t carry, enum reslot_action action,
                         struct reslot_plan *plan)
{
    int32_t waiter = schedule->waiter[carry];
    schedule->waiter[carry] = NO_CARRY;
    add_move(plan, action, &schedule->carries[carry]);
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
        int32_t carry = schedule->order[i];
        bool is_incoming = schedule->carries[carry].from == RESLOT_NO_CELL;
        add_carry(schedule, carry, is_incoming ? RESLOT_PUTAWAY : RESLOT_RELOCATE, plan);
    }
    for (int32_t lifted = 0; in_cycles > 0 && lifted < schedule->count; lifted++) {
        if (schedule->waiter[lifted] != NO_CARRY) {
            int32_t carry = add_carry(schedule, lifted, RESLOT_LIFT, plan);
            while (carry != lifted) {
                carry = add_carry(schedule, carry, RESLOT_RELOCATE, plan);
            }
            add_carry(schedule, lifted, RESLOT_DROP, plan);
        }
    }
    return true;
}

bool carries_order(struct carries *carries, struct reslot_plan *plan)
{
    int32_t *numbers = array_new(2 * (int64_t)carries->count, sizeof *numbers);
    if (numbers == NULL) {
        return false;
    }
    struct schedule schedule = {carries->items, carries->count, numbers, numbers + carries->count,
                                0};
    order_chains(&schedule);
    bool done = (schedule.ordered == schedule.count || join_cycles(&schedule)) &&
                write_moves(&schedule, plan);
    free(numbers);
    return done;
}
