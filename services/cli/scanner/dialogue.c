#include "services/cli/scanner/dialogue.h"

#include <string.h>

#include "common/text/text.h"
#include "services/cli/scanner/offer.h"

/* A line from the worker. */
struct scan {
    struct dialogue *dialogue;
    char *text;
    int64_t now_ms;
};

bool dialogue_expects_scan(const struct dialogue *dialogue)
{
    return dialogue->prompt != PROMPT_IDLE && dialogue->prompt != PROMPT_CLAIMING;
}

static void finish(struct dialogue *dialogue, Reslot__Confirmation__Result result,
                   char *actual_cell, const char *answer)
{
    if (scanner_confirm(dialogue->scanner, dialogue->move, result, actual_cell)) {
        fprintf(dialogue->scanner->out, "  %s\n", answer);
        offer_end(dialogue);
    }
}

static void refuse(struct dialogue *dialogue, const char *cause, const char *text)
{
    offer_warn(dialogue, "  %s: %s", cause, text);
    offer_ask(dialogue, dialogue->prompt);
}

static void report_missing(struct dialogue *dialogue)
{
    finish(dialogue, RESLOT__CONFIRMATION__RESULT__BOX_MISSING, NULL, "Reported: box missing.");
}

static void report_blocked(struct dialogue *dialogue)
{
    finish(dialogue, RESLOT__CONFIRMATION__RESULT__CELL_BLOCKED, NULL,
           "Reported: cell blocked. Put the box back where it was.");
}

static void ask_other_cell(struct dialogue *dialogue)
{
    if (dialogue->move->action == RESLOT__MOVE__ACTION__LIFT) {
        refuse(dialogue, "This box goes on the cart", "/other");
    } else if (dialogue->prompt == PROMPT_BOX) {
        refuse(dialogue, "Scan the box first", "/other");
    } else {
        offer_ask(dialogue, PROMPT_OTHER_CELL);
    }
}

static void skip(struct dialogue *dialogue)
{
    if (dialogue->move != NULL) {
        names_add(&dialogue->skipped, dialogue->move->move_id);
    }
    offer_end(dialogue);
}

static void ask_what_to_find(struct dialogue *dialogue)
{
    offer_end(dialogue);
    offer_ask(dialogue, PROMPT_FINDING);
}

static void quit(struct dialogue *dialogue)
{
    dialogue->quit = true;
}

static void help(struct dialogue *dialogue);

static const struct order {
    const char *name;
    const char *help;
    void (*obey)(struct dialogue *dialogue);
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

static void help(struct dialogue *dialogue)
{
    for (size_t i = 0; i < COUNT_OF(orders); i++) {
        fprintf(dialogue->scanner->out, "  %-9s %s\n", orders[i].name, orders[i].help);
    }
    offer_ask(dialogue, dialogue->prompt);
}

static bool take_order(const struct scan *scan)
{
    struct dialogue *dialogue = scan->dialogue;
    for (size_t i = 0; i < COUNT_OF(orders); i++) {
        if (strcasecmp(scan->text, orders[i].name) != 0) {
            continue;
        }
        if (orders[i].needs_move && (dialogue->move == NULL || !dialogue_expects_scan(dialogue))) {
            refuse(dialogue, "No move is shown", scan->text);
        } else {
            orders[i].obey(dialogue);
        }
        return true;
    }
    return false;
}

static bool is(const struct scan *scan, const char *label)
{
    return strcmp(scan->text, label) == 0;
}

static void find(const struct scan *scan)
{
    struct dialogue *dialogue = scan->dialogue;
    const struct scanner *scanner = dialogue->scanner;
    for (const Reslot__Move *move = open_moves_next(scanner->moves, NULL); move != NULL;
         move = open_moves_next(scanner->moves, move)) {
        if ((is(scan, move->box_id) || is(scan, move->from) || is(scan, move->to)) &&
            !scanner_another_holds(scanner, move)) {
            offer_start(dialogue, move, scan->now_ms);
            return;
        }
    }
    offer_warn(dialogue, "  No free move has this box or cell: %s", scan->text);
    offer_end(dialogue);
}

static void take_box(const struct scan *scan)
{
    struct dialogue *dialogue = scan->dialogue;
    const Reslot__Move *move = dialogue->move;
    if (is(scan, offer_box(move))) {
        offer_renew(dialogue, scan->now_ms);
        offer_ask(dialogue, PROMPT_CELL);
    } else if (is(scan, move->from)) {
        offer_ask(dialogue, PROMPT_BOX);
    } else {
        refuse(dialogue, move->box_id[0] != '\0' ? "Wrong box" : "Wrong cell", scan->text);
    }
}

/* A reader often scans a label twice, so the box once more is no mistake. */
static void take_cell(const struct scan *scan)
{
    struct dialogue *dialogue = scan->dialogue;
    const Reslot__Move *move = dialogue->move;
    if (is(scan, offer_cell(move))) {
        finish(dialogue, RESLOT__CONFIRMATION__RESULT__DONE, NULL, "Done.");
    } else if (is(scan, offer_box(move)) || is(scan, move->brand)) {
        offer_ask(dialogue, dialogue->prompt);
    } else if (dialogue->prompt == PROMPT_OTHER_CELL) {
        finish(dialogue, RESLOT__CONFIRMATION__RESULT__DONE, scan->text, "Done, in another cell.");
    } else {
        refuse(dialogue, "Wrong cell", scan->text);
    }
}

static void take_scan(const struct scan *scan)
{
    struct dialogue *dialogue = scan->dialogue;
    if (take_order(scan)) {
        return;
    }
    if (!dialogue_expects_scan(dialogue)) {
        refuse(dialogue, "No move is shown", scan->text);
    } else if (dialogue->prompt == PROMPT_FINDING) {
        find(scan);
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
    struct scan scan = {dialogue, text_clean_name(&arena, "the scan", bytes, size, &error), now_ms};
    if (scan.text == NULL) {
        refuse(dialogue, "Unreadable", error.message);
    } else if (scan.text[0] != '\0') {
        take_scan(&scan);
    }
    arena_free(&arena);
}

void dialogue_free(struct dialogue *dialogue)
{
    offer_end(dialogue);
    names_free(&dialogue->skipped);
}
