#include "tests/simulator/tally.h"

#include <inttypes.h>
#include <stdio.h>

static const char *const names[HAPPENING_COUNT] = {
    [FAULT_CRASH] = "worker killed",
    [FAULT_PAUSE] = "worker paused",
    [FAULT_RESTART] = "worker stopped cleanly",
    [FAULT_REBALANCE] = "rebalance without a cause",
    [FAULT_STALL] = "partition stalled",
    [FAULT_UNKEYED] = "input without a key",
    [FAULT_UNACKNOWLEDGED] = "sends not acknowledged",
    [FAULT_SENT_TWICE] = "send written twice",
    [FAULT_SENT_OUT_OF_ORDER] = "send overtaken",
    [FAULT_SLOW_STEP] = "slow step",
    [FAULT_LONG_JOB] = "long job",
    [FAULT_CLOCK_SKEW] = "worker's clock off",
    [FAULT_TINY_CACHE] = "worker that caches one zone",
    [FAULT_SHORT_HOLD] = "short --hold-for",
    [FAULT_CALL_LOST] = "Redis timeout, call never ran",
    [FAULT_REPLY_LOST] = "Redis timeout, call ran",
    [FAULT_CALL_LATE] = "Redis timeout, call ran later",
    [FAULT_REDIS_FULL] = "Redis out of memory",
    [FAULT_REDIS_ROLLED_BACK] = "zone rolled back in Redis",
    [FAULT_REDIS_EMPTIED] = "zone gone from Redis",
    [FAULT_KEY_DROPPED] = "one key gone from Redis",
    [FAULT_TWO_PRIMARIES] = "two primaries",
    [FAULT_BOTH_LOST] = "zone gone from Redis and Kafka",
    [FAULT_JOURNAL_LAGS] = "journal read late",
    [FAULT_COMPACTION] = "journal compacted",
    [FAULT_COMMAND_KILLED] = "command killed before its link",
    [FAULT_REPEAT] = "input sent again",
    [FAULT_REUSED_ID] = "receipt id reused",
    [FAULT_RUBBISH] = "rubbish",
    [FAULT_CANCEL] = "cancellation sent",
    [FAULT_CORRECTION] = "receipt replaced",
    [FAULT_NAME_GIVEN_AGAIN] = "deleted document's id given again",
    [FAULT_PICK_UNDONE] = "pick undone",
    [FAULT_PICK_BY_CELL] = "pick by cell",
    [FAULT_PICK_BY_ID] = "pick by id",
    [FAULT_CLAIM] = "CLAIMED",
    [FAULT_CART] = "box taken onto a cart",
    [FAULT_ACTUAL_CELL] = "actual_cell",
    [FAULT_BOX_MISSING] = "BOX_MISSING",
    [FAULT_CELL_BLOCKED] = "CELL_BLOCKED",
    [FAULT_BLOCK] = "shelf block",
    [FAULT_UNBLOCK] = "shelf unblock",
    [FAULT_COUNT] = "shelf count that differs",
    [FAULT_CELL_ADDED] = "shelf update",
    [FAULT_TIDY] = "shelf tidy",
    [FAULT_REPLACE] = "shelf load --replace",
    [FAULT_OLD_LOG] = "log brought near its limit",
    [SEEN_RECEIPT] = "receipt",
    [SEEN_MOVE_DONE] = "move done",
    [SEEN_LIFT] = "LIFT done",
    [SEEN_BOX_RETURNED] = "box returned from a cart",
    [SEEN_EXACT_PLAN] = "exact plan",
    [SEEN_ASSIGNMENT_PLAN] = "assignment plan",
    [SEEN_COMMIT] = "commit checked",
    [SEEN_CONFLICT] = "version check failed",
    [SEEN_SNAPSHOT] = "log compacted",
    [SEEN_REBUILD] = "zone rebuilt",
    [SEEN_GAP_CLOSED] = "commit journaled by a later link",
    [SEEN_JOURNAL_SNAPSHOT] = "snapshot in the journal",
    [SEEN_LINK_IN_PARTS] = "link in several messages",
    [SEEN_LINK_REMOVED] = "message removed by compaction",
    [SEEN_REDELIVERY] = "message delivered again",
    [SEEN_EXPELLED_WAKES] = "expelled worker went on",
    [SEEN_REPUBLISHED] = "move published again",
    [SEEN_WAITING] = "WAITING",
    [SEEN_WOKEN] = "PLANNED after WAITING",
    [SEEN_CANCELLED_RECEIPT] = "CANCELLED",
    [SEEN_NETTED] = "put-away box netted",
    [SEEN_SURPLUS] = "surplus named",
    [SEEN_CANCEL_OVERTOOK] = "cancel overtook its receipt",
    [SEEN_STAYS_CANCELLED] = "cancelled receipt sent again",
    [SEEN_BOX_BACK_ON_DOCK] = "picked box back on the dock",
    [SEEN_CANCELLED_MOVE] = "move cancelled",
    [SEEN_LATE_DONE] = "cancelled move done",
    [SEEN_PICK_OF_MOVING_BOX] = "pick from a cell with moves",
    [SEEN_DEFERRED_PICK] = "pick deferred",
    [SEEN_DEFERRED_DONE] = "DONE deferred",
    [SEEN_CLAIM_LAPSED] = "claim lapsed",
    [SEEN_OVERDUE] = "move overdue",
    [SEEN_DEAD_LETTER] = "dead letter",
    [SEEN_COUNT_ASKED_FOR] = "count after a refused fact",
    [SEEN_WAY_BACK] = "stopped zone restored",
    [SEEN_NIGHT] = "id window passed",
    [SEEN_SHELVES_COMPARED] = "Redis compared with the floor",
};

const char *tally_name(enum happening happening)
{
    return names[happening];
}

bool tally_print(const struct tally *tally)
{
    enum {
        ROWS = (HAPPENING_COUNT + 1) / 2
    };
    puts("| What happened | Times | What happened | Times |\n|---|--:|---|--:|");
    bool all_happened = true;
    for (int row = 0; row < ROWS; row++) {
        for (int each = row; each < HAPPENING_COUNT; each += ROWS) {
            printf("| %s | %" PRId64 " ", names[each], tally->counts[each]);
            all_happened &= tally->counts[each] > 0;
        }
        puts("|");
    }
    return all_happened;
}
