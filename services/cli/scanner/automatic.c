#include "services/cli/scanner/automatic.h"

enum {
    MOST_AT_ONCE = 1000,
};

static void claim(struct automatic *automatic, const Reslot__Move *move)
{
    int32_t known = automatic->asked.count;
    if (names_add(&automatic->asked, move->move_id) == known) {
        scanner_confirm(automatic->scanner, move, RESLOT__CONFIRMATION__RESULT__CLAIMED, NULL);
    }
}

static void carry_out(struct automatic *automatic, const Reslot__Move *move, int64_t now_ms)
{
    if (automatic->due_ms == 0) {
        automatic->due_ms = now_ms + automatic->pace_ms;
    }
    if (now_ms >= automatic->due_ms) {
        automatic->due_ms = 0;
        if (move->refused_ms != 0) {
            names_add(&automatic->retried, move->move_id);
        }
        scanner_print_move(automatic->scanner, move);
        scanner_confirm(automatic->scanner, move, RESLOT__CONFIRMATION__RESULT__DONE, NULL);
    }
}

bool automatic_step(struct automatic *automatic, int64_t now_ms)
{
    struct scanner *scanner = automatic->scanner;
    if (now_ms - automatic->asked_ms >= SCANNER_CLAIM_AGAIN_MS) {
        names_truncate(&automatic->asked, 0);
        automatic->asked_ms = now_ms;
    }
    int64_t room = automatic->pace_ms > 0 ? 1 : MOST_AT_ONCE;
    int64_t left = automatic->most_moves - scanner->confirmed;
    room = left < room ? left : room;

    int64_t taken = 0;
    for (const Reslot__Move *move = open_moves_next(scanner->moves, NULL), *next;
         move != NULL && taken < room; move = next) {
        next = open_moves_next(scanner->moves, move);
        if (names_find(&automatic->retried, move->move_id) != NAMES_ABSENT) {
            continue;
        }
        if (scanner->device == NULL || scanner_holds(scanner, move)) {
            carry_out(automatic, move, now_ms);
            taken++;
        } else if (!scanner_another_holds(scanner, move)) {
            claim(automatic, move);
            taken++;
        }
    }
    if (taken == 0) {
        automatic->due_ms = 0;
    }
    return taken > 0;
}

void automatic_free(struct automatic *automatic)
{
    names_free(&automatic->asked);
    names_free(&automatic->retried);
}
