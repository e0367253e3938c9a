#include "services/cli/scanner/dialogue.h"

#include "services/cli/scanner/barcode.h"
#include "services/cli/scanner/offer.h"

/* A line from the worker. */
struct scan {
    struct dialogue *dialogue;
    struct barcode barcode;
    int64_t now_ms;
    struct names known; /* what else it might be; filled when that is first asked */
    bool has_unknown_lookalikes;
    enum likeness fault; /* of the keyboard, by which it would be a label that it was refused as */
};

bool dialogue_expects_scan(const struct dialogue *dialogue)
{
    return dialogue->prompt != PROMPT_IDLE && dialogue->prompt != PROMPT_CLAIMING;
}

static void learn_labels(struct scan *scan, const Reslot__Move *move)
{
    names_add(&scan->known, move->box_id);
    names_add(&scan->known, move->from);
    names_add(&scan->known, move->to);
    scan->has_unknown_lookalikes = scan->has_unknown_lookalikes || move->mixed_labels;
}

static bool is(struct scan *scan, const char *label)
{
    enum likeness likeness = barcode_likeness(&scan->barcode, label);
    if (likeness == LIKENESS_EXACT || likeness == LIKENESS_NONE) {
        return likeness == LIKENESS_EXACT;
    }
    const struct dialogue *dialogue = scan->dialogue;
    if (scan->known.count == 0) {
        const Reslot__Move *move = NULL;
        while ((move = open_moves_next(dialogue->scanner->moves, move)) != NULL) {
            learn_labels(scan, move);
        }
        for (const struct errand *each = dialogue->errands; each != NULL; each = each->next) {
            learn_labels(scan, each->move);
        }
    }
    scan->fault = likeness;
    return barcode_names(&scan->barcode, label, &scan->known, scan->has_unknown_lookalikes);
}

static void refuse(struct scan *scan, const char *cause)
{
    static const char *const advice[LIKENESS_NONE] = {
        [LIKENESS_CAPS_LOCK] = "Is Caps Lock on?",
        [LIKENESS_KOREAN] = "The keyboard layout is Korean. Switch it to English (US).",
        [LIKENESS_GERMAN] = "The keyboard layout is German. Switch it to English (US).",
    };
    offer_warn(scan->dialogue, "  %s: %s", cause, scan->barcode.text);
    if (advice[scan->fault] != NULL) {
        fprintf(scan->dialogue->scanner->out, "  %s\n", advice[scan->fault]);
    }
    offer_ask(scan->dialogue, scan->dialogue->prompt);
}

static bool report(struct scan *scan, Reslot__Confirmation__Result result, char *actual_cell,
                   const char *answer)
{
    struct dialogue *dialogue = scan->dialogue;
    bool is_sent = scanner_confirm(dialogue->scanner, dialogue->shown->move, result, actual_cell);
    if (is_sent) {
        fprintf(dialogue->scanner->out, "  %s\n", answer);
    }
    return is_sent;
}

static void finish(struct scan *scan, enum visit_act act, char *actual_cell, const char *answer)
{
    struct dialogue *dialogue = scan->dialogue;
    if (report(scan, RESLOT__CONFIRMATION__RESULT__DONE, actual_cell, answer)) {
        if (dialogue->shown->move->from[0] != '\0') {
            dialogue->emptied_ms = scan->now_ms;
        }
        offer_arrive(dialogue, act);
        offer_end(dialogue);
        offer_renew(dialogue, scan->now_ms);
    }
}

static void report_missing(struct scan *scan)
{
    if (report(scan, RESLOT__CONFIRMATION__RESULT__BOX_MISSING, NULL, "Reported: box missing.")) {
        offer_end(scan->dialogue);
    }
}

/* A box on the cart stays there, and with its move closed the next stop takes it back. */
static void report_blocked(struct scan *scan)
{
    if (report(scan, RESLOT__CONFIRMATION__RESULT__CELL_BLOCKED, NULL,
               "Reported: cell blocked. Put the box back where it was.")) {
        scan->dialogue->shown->is_withdrawn = true;
        offer_leave(scan->dialogue);
    }
}

static void ask_other_cell(struct scan *scan)
{
    struct dialogue *dialogue = scan->dialogue;
    if (dialogue->shown->move->action == RESLOT__MOVE__ACTION__LIFT) {
        refuse(scan, "This box goes on the cart");
    } else if (dialogue->prompt == PROMPT_BOX) {
        refuse(scan, "Scan the box first");
    } else {
        offer_ask(dialogue, PROMPT_OTHER_CELL);
    }
}

static void skip(struct scan *scan)
{
    struct dialogue *dialogue = scan->dialogue;
    if (dialogue->shown != NULL && dialogue->shown->is_withdrawn) {
        offer_end(dialogue);
    } else if (dialogue->shown != NULL) {
        names_add(&dialogue->skipped, dialogue->shown->move->move_id);
    }
    offer_leave(dialogue);
}

static void ask_what_to_find(struct scan *scan)
{
    offer_leave(scan->dialogue);
    offer_ask(scan->dialogue, PROMPT_FINDING);
}

static void quit(struct scan *scan)
{
    scan->dialogue->quit = true;
}

static void help(struct scan *scan);

static const struct order {
    const char *name;
    const char *help;
    void (*obey)(struct scan *scan);
    bool needs_move;
} orders[] = {
    {"/missing", "The box is not there", report_missing, true},
    {"/blocked", "The cell cannot be used", report_blocked, true},
    {"/other", "The box went into another cell; scan that next", ask_other_cell, true},
    {"/skip", "Leave this move for later", skip, false},
    {"/find", "Do the move of the box or cell scanned next", ask_what_to_find, false},
    {"/quit", "Stop", quit, false},
    {"/help", "Show this list", help, false},
};

static void help(struct scan *scan)
{
    for (size_t i = 0; i < COUNT_OF(orders); i++) {
        fprintf(scan->dialogue->scanner->out, "  %-9s %s\n", orders[i].name, orders[i].help);
    }
    offer_ask(scan->dialogue, scan->dialogue->prompt);
}

static bool take_order(struct scan *scan)
{
    const struct dialogue *dialogue = scan->dialogue;
    for (size_t i = 0; i < COUNT_OF(orders); i++) {
        if (barcode_likeness(&scan->barcode, orders[i].name) == LIKENESS_NONE) {
            continue;
        }
        if (orders[i].needs_move && (dialogue->shown == NULL || !dialogue_expects_scan(dialogue))) {
            refuse(scan, "No move is shown");
        } else {
            orders[i].obey(scan);
        }
        return true;
    }
    return false;
}

static void find(struct scan *scan)
{
    struct dialogue *dialogue = scan->dialogue;
    const Reslot__Move *move = NULL;
    while ((move = open_moves_next(dialogue->scanner->moves, move)) != NULL) {
        if ((is(scan, move->box_id) || is(scan, move->from) || is(scan, move->to)) &&
            !scanner_another_holds(dialogue->scanner, move)) {
            break;
        }
    }
    offer_leave(dialogue);
    if (move == NULL) {
        refuse(scan, "No free move has this box or cell");
    } else if (!offer_has_room(dialogue, move)) {
        refuse(scan, "The cart is full");
    } else {
        offer_start(dialogue, move, false, scan->now_ms);
    }
}

/* Boxes come off a pallet in any order. Whoever holds one does its move, whoever has the claim. */
static bool take_waiting_box(struct scan *scan)
{
    struct dialogue *dialogue = scan->dialogue;
    const struct errand *shown = dialogue->shown;
    if (shown != NULL && shown->is_taken && (!shown->is_kept || shown->move->from[0] == '\0')) {
        return false; /* there is a box in hand */
    }
    const Reslot__Move *move = NULL;
    while ((move = open_moves_next(dialogue->scanner->moves, move)) != NULL) {
        if (move->from[0] == '\0' && is(scan, move->box_id)) {
            offer_start(dialogue, move, true, scan->now_ms);
            return true;
        }
    }
    return false;
}

static void take_box(struct scan *scan)
{
    struct dialogue *dialogue = scan->dialogue;
    const Reslot__Move *move = dialogue->shown->move;
    if (is(scan, offer_box(move))) {
        offer_renew(dialogue, scan->now_ms);
        offer_take(dialogue, scan->now_ms);
    } else if (is(scan, move->from)) {
        offer_ask(dialogue, PROMPT_BOX);
    } else if (!take_waiting_box(scan)) {
        refuse(scan, move->box_id[0] != '\0' ? "Wrong box" : "Wrong cell");
    }
}

/* A box that is put back is reported, since another worker may have found its cell empty and
 * reported it missing. The box once more is no mistake. */
static void take_cell(struct scan *scan)
{
    struct dialogue *dialogue = scan->dialogue;
    const Reslot__Move *move = dialogue->shown->move;
    if (is(scan, offer_cell(move))) {
        finish(scan, move->to[0] != '\0' ? VISIT_PUT : VISIT_TAKE, NULL, "Done.");
    } else if (dialogue->shown->is_withdrawn && is(scan, move->from)) {
        finish(scan, VISIT_RETURN, move->from, "The box is back.");
    } else if (is(scan, offer_box(move)) || is(scan, move->brand)) {
        offer_ask(dialogue, dialogue->prompt);
    } else if (dialogue->prompt == PROMPT_OTHER_CELL && scan->fault <= LIKENESS_FRAMED) {
        finish(scan, VISIT_PUT, scan->barcode.bare, "Done, in another cell.");
    } else if (dialogue->prompt != PROMPT_CELL || !take_waiting_box(scan)) {
        refuse(scan, "Wrong cell");
    }
}

static void take_scan(struct scan *scan)
{
    const struct dialogue *dialogue = scan->dialogue;
    if (take_order(scan)) {
        return;
    }
    if (!dialogue_expects_scan(dialogue)) {
        if (!take_waiting_box(scan)) {
            refuse(scan, "No move is shown");
        }
    } else if (dialogue->prompt == PROMPT_FINDING) {
        if (!take_waiting_box(scan)) {
            find(scan);
        }
    } else if (dialogue->prompt == PROMPT_BOX) {
        take_box(scan);
    } else {
        take_cell(scan);
    }
}

void dialogue_take(struct dialogue *dialogue, const char *bytes, size_t size, int64_t now_ms)
{
    struct arena arena = {0};
    struct error error;
    struct scan scan = {dialogue, .now_ms = now_ms};
    if (!barcode_read(&scan.barcode, &arena, bytes, size, &error)) {
        scan.barcode.text = error.message;
        refuse(&scan, "Unreadable");
    } else if (scan.barcode.bare[0] != '\0') {
        take_scan(&scan);
    }
    names_free(&scan.known);
    arena_free(&arena);
}

void dialogue_note_repeat(struct dialogue *dialogue)
{
    fputs("  Read twice, and counted once.\n", dialogue->scanner->out);
    offer_ask(dialogue, dialogue->prompt);
}

void dialogue_free(struct dialogue *dialogue)
{
    while (dialogue->errands != NULL) {
        dialogue->shown = dialogue->errands;
        offer_end(dialogue);
    }
    arena_free(&dialogue->last_arena);
    names_free(&dialogue->skipped);
}
