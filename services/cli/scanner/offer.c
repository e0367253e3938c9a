#include "services/cli/scanner/offer.h"

#include <stdarg.h>

const char *offer_box(const Reslot__Move *move)
{
    bool by_cell = move->box_id[0] == '\0' && move->action == RESLOT__MOVE__ACTION__RELOCATE;
    return by_cell ? move->from : move->box_id;
}

const char *offer_cell(const Reslot__Move *move)
{
    return move->action == RESLOT__MOVE__ACTION__LIFT ? move->from : move->to;
}

void offer_warn(const struct dialogue *dialogue, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    vfprintf(dialogue->scanner->out, format, arguments);
    va_end(arguments);
    fputs(dialogue->rings ? "\a\n" : "\n", dialogue->scanner->out);
}

void offer_ask(struct dialogue *dialogue, enum prompt prompt)
{
    FILE *out = dialogue->scanner->out;
    const Reslot__Move *move = dialogue->move;
    dialogue->prompt = prompt;
    switch (prompt) {
    case PROMPT_FINDING:
        fputs("  Scan a box or a cell to find its move\n", out);
        break;
    case PROMPT_BOX:
        fprintf(out, "  Scan %s %s\n", move->box_id[0] != '\0' ? "box" : "cell", offer_box(move));
        break;
    case PROMPT_CELL:
        fprintf(out, "  Scan cell %s\n", offer_cell(move));
        break;
    case PROMPT_OTHER_CELL:
        fputs("  Scan the cell that the box is in now\n", out);
        break;
    case PROMPT_CANCELLED:
        fprintf(out,
                "  Put the box back (%s) and scan /skip; if it has already moved, scan cell %s\n",
                scanner_source(move), offer_cell(move));
        break;
    case PROMPT_IDLE:
    case PROMPT_CLAIMING:
        break;
    }
}

static void show(struct dialogue *dialogue)
{
    fputc('\n', dialogue->scanner->out);
    scanner_print_move(dialogue->scanner, dialogue->move);
    if (dialogue->move->refused_ms != 0) {
        offer_warn(dialogue, "  Its last confirmation was refused, so the box may be elsewhere.");
    }
    offer_ask(dialogue, offer_box(dialogue->move)[0] != '\0' ? PROMPT_BOX : PROMPT_CELL);
}

static void claim(struct dialogue *dialogue, int64_t now_ms)
{
    dialogue->claimed_ms = now_ms;
    scanner_confirm(dialogue->scanner, dialogue->move, RESLOT__CONFIRMATION__RESULT__CLAIMED, NULL);
}

void offer_renew(struct dialogue *dialogue, int64_t now_ms)
{
    if (dialogue->scanner->device != NULL &&
        now_ms - dialogue->claimed_ms >= SCANNER_CLAIM_AGAIN_MS) {
        claim(dialogue, now_ms);
    }
}

void offer_start(struct dialogue *dialogue, const Reslot__Move *move, int64_t now_ms)
{
    const struct scanner *scanner = dialogue->scanner;
    dialogue->move = wire_unpack(&dialogue->arena, &reslot__move__descriptor,
                                 wire_encode(&dialogue->arena, &move->base, WIRE_PROTOBUF));
    dialogue->told_to_wait = false;
    if (scanner->device != NULL) {
        claim(dialogue, now_ms);
    }
    if (scanner->device == NULL || scanner_holds(scanner, move)) {
        show(dialogue);
    } else {
        dialogue->prompt = PROMPT_CLAIMING;
        fputs("Claiming a move...\n", scanner->out);
    }
}

void offer_end(struct dialogue *dialogue)
{
    arena_free(&dialogue->arena);
    dialogue->move = NULL;
    dialogue->cancelled = false;
    dialogue->prompt = PROMPT_IDLE;
}

/* One that this device already holds, else the oldest that is free. */
static const Reslot__Move *choose(const struct dialogue *dialogue)
{
    const struct scanner *scanner = dialogue->scanner;
    const Reslot__Move *chosen = NULL;
    for (const Reslot__Move *move = open_moves_next(scanner->moves, NULL); move != NULL;
         move = open_moves_next(scanner->moves, move)) {
        if (scanner_another_holds(scanner, move) ||
            names_find(&dialogue->skipped, move->move_id) != NAMES_ABSENT) {
            continue;
        }
        if (scanner->device == NULL || scanner_holds(scanner, move)) {
            return move;
        }
        chosen = chosen == NULL ? move : chosen;
    }
    return chosen;
}

static void offer_next(struct dialogue *dialogue, int64_t now_ms)
{
    const Reslot__Move *move = choose(dialogue);
    if (move == NULL && dialogue->skipped.count > 0) {
        names_truncate(&dialogue->skipped, 0);
        move = choose(dialogue);
    }
    if (move != NULL) {
        offer_start(dialogue, move, now_ms);
    } else if (!dialogue->told_to_wait) {
        dialogue->told_to_wait = true;
        fprintf(dialogue->scanner->out, "\nWaiting for a move in zone %s.\n",
                dialogue->scanner->zone);
    }
}

static void follow_claim(struct dialogue *dialogue, const Reslot__Move *current, int64_t now_ms)
{
    if (current == NULL || scanner_another_holds(dialogue->scanner, current)) {
        offer_end(dialogue);
    } else if (scanner_holds(dialogue->scanner, current)) {
        show(dialogue);
    } else {
        offer_renew(dialogue, now_ms);
    }
}

/* A lapsed claim is not renewed here, or a scanner left lying would keep its move for ever. */
static void follow_move(struct dialogue *dialogue, const Reslot__Move *current)
{
    const struct scanner *scanner = dialogue->scanner;
    if (open_moves_is_cancelled(scanner->moves, dialogue->move->move_id)) {
        offer_warn(dialogue, "STOP: this move is cancelled.");
        dialogue->cancelled = true;
        if (dialogue->prompt == PROMPT_BOX) {
            offer_end(dialogue);
        } else {
            offer_ask(dialogue, PROMPT_CANCELLED);
        }
    } else if (current == NULL) {
        offer_warn(dialogue, "STOP: this move was confirmed on another scanner.");
        offer_end(dialogue);
    } else if (scanner_another_holds(scanner, current)) {
        offer_warn(dialogue, "STOP: %s has taken this move. Leave the box where it was (%s).",
                   current->assignee, scanner_source(current));
        offer_end(dialogue);
    }
}

void dialogue_step(struct dialogue *dialogue, int64_t now_ms)
{
    if (dialogue->move != NULL && !dialogue->cancelled) {
        const Reslot__Move *current =
            open_moves_find(dialogue->scanner->moves, dialogue->move->move_id);
        if (dialogue->prompt == PROMPT_CLAIMING) {
            follow_claim(dialogue, current, now_ms);
        } else {
            follow_move(dialogue, current);
        }
    }
    if (dialogue->prompt == PROMPT_IDLE) {
        offer_next(dialogue, now_ms);
    }
}
