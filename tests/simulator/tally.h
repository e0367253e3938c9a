/* What happened, and how often. A run that never meets one of these has not tested it. */
#ifndef TESTS_SIMULATOR_TALLY_H
#define TESTS_SIMULATOR_TALLY_H

#include <stdbool.h>
#include <stdint.h>

enum happening {
    /* Each seed allows about half of these. */
    FAULT_CRASH,
    FAULT_PAUSE,
    FAULT_RESTART,
    FAULT_REBALANCE,
    FAULT_STALL,
    FAULT_UNKEYED,
    FAULT_UNACKNOWLEDGED,
    FAULT_SENT_TWICE,
    FAULT_SENT_OUT_OF_ORDER,
    FAULT_SLOW_STEP,
    FAULT_CLOCK_SKEW,
    FAULT_TINY_CACHE,
    FAULT_SHORT_HOLD,
    FAULT_CALL_LOST,
    FAULT_REPLY_LOST,
    FAULT_CALL_LATE,
    FAULT_REDIS_FULL,
    FAULT_REDIS_ROLLED_BACK,
    FAULT_REDIS_EMPTIED,
    FAULT_REPEAT,
    FAULT_REUSED_ID,
    FAULT_RUBBISH,
    FAULT_CANCEL,
    FAULT_PICK_BY_CELL,
    FAULT_PICK_BY_ID,
    FAULT_CLAIM,
    FAULT_ACTUAL_CELL,
    FAULT_BOX_MISSING,
    FAULT_CELL_BLOCKED,
    FAULT_BLOCK,
    FAULT_UNBLOCK,
    FAULT_COUNT,
    FAULT_TIDY,
    FAULT_REPLACE,
    FAULT_OLD_LOG,
    FAULT_END,

    SEEN_RECEIPT = FAULT_END,
    SEEN_MOVE_DONE,
    SEEN_LIFT,
    SEEN_EXACT_PLAN,
    SEEN_ASSIGNMENT_PLAN,
    SEEN_COMMIT,
    SEEN_CONFLICT,
    SEEN_SNAPSHOT,
    SEEN_REDELIVERY,
    SEEN_EXPELLED_WAKES,
    SEEN_REPUBLISHED,
    SEEN_WAITING,
    SEEN_WOKEN,
    SEEN_CANCELLED_RECEIPT,
    SEEN_CANCELLED_MOVE,
    SEEN_LATE_DONE,
    SEEN_PICK_OF_MOVING_BOX,
    SEEN_DEFERRED_PICK,
    SEEN_DEFERRED_DONE,
    SEEN_CLAIM_LAPSED,
    SEEN_OVERDUE,
    SEEN_DEAD_LETTER,
    SEEN_COUNT_ASKED_FOR,
    SEEN_WAY_BACK,
    SEEN_NIGHT,
    SEEN_SHELVES_COMPARED,
    HAPPENING_COUNT,
};

struct tally {
    int64_t counts[HAPPENING_COUNT];
};

const char *tally_name(enum happening happening);

/* Prints a Markdown table. False if something never happened. */
bool tally_print(const struct tally *tally);

#endif
