#include "services/cli/scanner/offer.h"

#include <stdarg.h>
#include <stdlib.h>
#include <string.h>
#include <utlist.h>

#include "common/base/invariant.h"

enum {
    OPENING_MS = 2000, /* for a confirmation to open the move that waited for it */
};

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

static bool is_relocation(const Reslot__Move *move)
{
    return move->action == RESLOT__MOVE__ACTION__RELOCATE;
}

static bool is_aboard(const struct errand *errand)
{
    return errand->is_taken && is_relocation(errand->move);
}

static void ask_to_put_back(FILE *out, const struct errand *errand)
{
    const Reslot__Move *move = errand->move;
    if (is_aboard(errand)) {
        fprintf(out, "  Put the box back and scan cell %s", move->from);
    } else {
        fprintf(out, "  Put the box back (%s) and scan /skip", scanner_source(move));
    }
    fprintf(out, "; if it has already moved, scan cell %s\n", offer_cell(move));
}

void offer_ask(struct dialogue *dialogue, enum prompt prompt)
{
    FILE *out = dialogue->scanner->out;
    const struct errand *shown = dialogue->shown;
    dialogue->prompt = prompt;
    if (prompt == PROMPT_FINDING) {
        fputs("  Scan a box or a cell to find its move\n", out);
    }
    if (prompt == PROMPT_IDLE || prompt == PROMPT_CLAIMING || prompt == PROMPT_FINDING) {
        return;
    }
    INVARIANT(shown != NULL);
    if (prompt == PROMPT_CANCELLED) {
        ask_to_put_back(out, shown);
    } else if (prompt == PROMPT_OTHER_CELL) {
        fputs("  Scan the cell that the box is in now\n", out);
    } else {
        bool is_box = prompt == PROMPT_BOX && shown->move->box_id[0] != '\0';
        fprintf(out, "  Scan %s %s\n", is_box ? "box" : "cell", dialogue_due(dialogue));
    }
}

const char *dialogue_due(const struct dialogue *dialogue)
{
    const struct errand *shown = dialogue->shown;
    switch (dialogue->prompt) {
    case PROMPT_BOX:
        return offer_box(shown->move);
    case PROMPT_CELL:
        return offer_cell(shown->move);
    case PROMPT_CANCELLED:
        return is_aboard(shown) ? shown->move->from : "/skip";
    default:
        return "";
    }
}

size_t dialogue_aboard(const struct dialogue *dialogue, const Reslot__Move *moves[MOST_ABOARD])
{
    size_t count = 0;
    for (const struct errand *errand = dialogue->errands; errand != NULL; errand = errand->next) {
        if (is_aboard(errand)) {
            INVARIANT(count < MOST_ABOARD);
            moves[count++] = errand->move;
        }
    }
    return count;
}

static struct trip trip_of(const struct dialogue *dialogue)
{
    struct trip trip = {dialogue->scanner->device, dialogue->cart > 0 ? dialogue->cart : 1,
                        .skipped = &dialogue->skipped, .last = dialogue->last};
    trip.aboard_count = dialogue_aboard(dialogue, trip.aboard);
    return trip;
}

/* A single box that is about to be put down needs no list. */
static void list_cart(const struct dialogue *dialogue)
{
    FILE *out = dialogue->scanner->out;
    struct trip trip = trip_of(dialogue);
    if (trip.aboard_count == 0 || (trip.cart == 1 && is_aboard(dialogue->shown))) {
        return;
    }
    fprintf(out, "  On the cart, %zu of %zu:", trip.aboard_count, trip.cart);
    for (size_t i = 0; i < trip.aboard_count; i++) {
        const Reslot__Move *move = trip.aboard[i];
        fprintf(out, "%s %s%s%s from %s", i > 0 ? "," : "", move->brand,
                move->box_id[0] != '\0' ? " " : "", move->box_id, move->from);
    }
    fputc('\n', out);
}

static void show(struct dialogue *dialogue)
{
    const struct errand *shown = dialogue->shown;
    fputc('\n', dialogue->scanner->out);
    scanner_print_move(dialogue->scanner, shown->move);
    list_cart(dialogue);
    if (shown->move->refused_ms != 0) {
        offer_warn(dialogue, "  Its last confirmation was refused, so the box may be elsewhere.");
    }
    if (shown->is_withdrawn) {
        offer_ask(dialogue, PROMPT_CANCELLED);
    } else {
        bool asks_for_box = !shown->is_taken && offer_box(shown->move)[0] != '\0';
        offer_ask(dialogue, asks_for_box ? PROMPT_BOX : PROMPT_CELL);
    }
}

static void claim(const struct dialogue *dialogue, struct errand *errand, int64_t now_ms)
{
    if (dialogue->scanner->device != NULL && !errand->is_withdrawn) {
        errand->claimed_ms = now_ms;
        scanner_confirm(dialogue->scanner, errand->move, RESLOT__CONFIRMATION__RESULT__CLAIMED,
                        NULL);
    }
}

void offer_renew(struct dialogue *dialogue, int64_t now_ms)
{
    for (struct errand *errand = dialogue->errands; errand != NULL; errand = errand->next) {
        if (now_ms - errand->claimed_ms >= SCANNER_CLAIM_AGAIN_MS) {
            claim(dialogue, errand, now_ms);
        }
    }
}

static Reslot__Move *copy_move(struct arena *arena, const Reslot__Move *move)
{
    return wire_unpack(arena, &reslot__move__descriptor,
                       wire_encode(arena, &move->base, WIRE_PROTOBUF));
}

static struct errand *find_errand(const struct dialogue *dialogue, const Reslot__Move *move)
{
    struct errand *errand = dialogue->errands;
    while (errand != NULL && strcmp(errand->move->move_id, move->move_id) != 0) {
        errand = errand->next;
    }
    return errand;
}

static struct errand *add_errand(struct dialogue *dialogue, const Reslot__Move *move)
{
    struct errand *errand = memory_alloc(1, sizeof *errand);
    errand->move = copy_move(&errand->arena, move);
    errand->claimed_ms = -SCANNER_CLAIM_AGAIN_MS;
    LL_APPEND(dialogue->errands, errand);
    return errand;
}

void dialogue_restore(struct dialogue *dialogue, const Reslot__Move *move)
{
    if (is_relocation(move) && find_errand(dialogue, move) == NULL) {
        struct errand *errand = add_errand(dialogue, move);
        errand->is_taken = errand->is_kept = true;
    }
}

void offer_end(struct dialogue *dialogue)
{
    if (dialogue->shown != NULL) {
        LL_DELETE(dialogue->errands, dialogue->shown);
        arena_free(&dialogue->shown->arena);
        free(dialogue->shown);
    }
    dialogue->shown = NULL;
    dialogue->prompt = PROMPT_IDLE;
}

void offer_leave(struct dialogue *dialogue)
{
    if (dialogue->shown != NULL && is_aboard(dialogue->shown) && dialogue->shown->is_kept) {
        dialogue->shown = NULL;
    }
    offer_end(dialogue);
}

bool offer_has_room(const struct dialogue *dialogue, const Reslot__Move *move)
{
    struct trip trip = trip_of(dialogue);
    return !is_relocation(move) || find_errand(dialogue, move) != NULL ||
           trip.aboard_count < trip.cart;
}

void offer_start(struct dialogue *dialogue, const Reslot__Move *move, bool has_box, int64_t now_ms)
{
    const struct scanner *scanner = dialogue->scanner;
    offer_leave(dialogue);
    dialogue->told_to_wait = false;
    dialogue->shown = find_errand(dialogue, move);
    if (dialogue->shown == NULL) {
        dialogue->shown = add_errand(dialogue, move);
        dialogue->shown->is_taken = dialogue->shown->is_kept = has_box;
        claim(dialogue, dialogue->shown, now_ms);
    }
    if (scanner->device == NULL || scanner_holds(scanner, move) || dialogue->shown->is_kept) {
        show(dialogue);
    } else {
        dialogue->prompt = PROMPT_CLAIMING;
        fputs("Claiming a move...\n", scanner->out);
    }
}

void offer_arrive(struct dialogue *dialogue, enum visit_act act)
{
    arena_free(&dialogue->last_arena);
    dialogue->last = (struct visit){copy_move(&dialogue->last_arena, dialogue->shown->move), act};
}

/* Without a move if there is none, or if the one that the route has next is worth waiting for. */
static struct visit choose(struct dialogue *dialogue, int64_t now_ms)
{
    const struct open_moves *moves = dialogue->scanner->moves;
    struct trip trip = trip_of(dialogue);
    struct visit visit = next_stop(moves, &trip);
    if (visit.move == NULL && dialogue->skipped.count > 0) {
        names_truncate(&dialogue->skipped, 0);
        visit = next_stop(moves, &trip);
    }
    dialogue->awaits_route =
        visit.move != NULL && visit.act != VISIT_RETURN && dialogue->emptied_ms != 0 &&
        now_ms - dialogue->emptied_ms < OPENING_MS && next_stop_is_missing(moves, &trip);
    return dialogue->awaits_route ? (struct visit){0} : visit;
}

void offer_take(struct dialogue *dialogue, int64_t now_ms)
{
    struct errand *shown = dialogue->shown;
    shown->is_taken = true;
    if (is_aboard(shown)) {
        offer_arrive(dialogue, VISIT_TAKE);
        shown->is_kept = dialogue->cart > 1 || choose(dialogue, now_ms).move != shown->move;
    }
    if (is_aboard(shown) && shown->is_kept) {
        fputs("  Put the box on the cart.\n", dialogue->scanner->out);
        offer_leave(dialogue);
    } else {
        offer_ask(dialogue, PROMPT_CELL);
    }
}

static void offer_next(struct dialogue *dialogue, int64_t now_ms)
{
    struct visit visit = choose(dialogue, now_ms);
    if (visit.move != NULL) {
        offer_start(dialogue, visit.move, false, now_ms);
    } else if (!dialogue->awaits_route && !dialogue->told_to_wait) {
        dialogue->told_to_wait = true;
        fprintf(dialogue->scanner->out, "\nWaiting for a move in zone %s.\n",
                dialogue->scanner->zone);
    }
}

static void follow_claim(struct dialogue *dialogue, int64_t now_ms)
{
    const struct scanner *scanner = dialogue->scanner;
    struct errand *shown = dialogue->shown;
    const Reslot__Move *current = open_moves_find(scanner->moves, shown->move->move_id);
    if (current == NULL || scanner_another_holds(scanner, current)) {
        offer_end(dialogue);
    } else if (scanner_holds(scanner, current)) {
        show(dialogue);
    } else if (now_ms - shown->claimed_ms >= SCANNER_CLAIM_AGAIN_MS) {
        claim(dialogue, shown, now_ms);
    }
}

/* A lapsed claim is not renewed here, or a scanner left lying would keep its move for ever. */
static void follow_shown(struct dialogue *dialogue)
{
    const struct scanner *scanner = dialogue->scanner;
    struct errand *shown = dialogue->shown;
    const Reslot__Move *current = open_moves_find(scanner->moves, shown->move->move_id);
    if (current == NULL) {
        bool is_cancelled =
            dialogue->told_of_stop || open_moves_is_cancelled(scanner->moves, shown->move->move_id);
        offer_warn(dialogue, "STOP: this move %s.",
                   is_cancelled ? "is cancelled" : "was confirmed on another scanner");
        shown->is_withdrawn = true;
        if (shown->is_taken || (is_cancelled && dialogue->prompt != PROMPT_BOX)) {
            offer_ask(dialogue, PROMPT_CANCELLED);
        } else {
            offer_end(dialogue);
        }
    } else if (scanner_another_holds(scanner, current) && !shown->is_kept) {
        offer_warn(dialogue, "STOP: %s has taken this move. Leave the box where it was (%s).",
                   current->assignee, scanner_source(current));
        offer_end(dialogue);
    }
}

/* A box on the cart is delivered even if its claim has gone to another, who cannot have the box. */
static void follow_cart(struct dialogue *dialogue)
{
    for (struct errand *errand = dialogue->errands; errand != NULL; errand = errand->next) {
        if (errand == dialogue->shown) {
            continue;
        }
        bool is_open = open_moves_find(dialogue->scanner->moves, errand->move->move_id) != NULL;
        if (!is_open && !errand->is_withdrawn) {
            offer_warn(dialogue, "STOP: the move of the box from %s is cancelled. It goes back.",
                       errand->move->from);
            offer_ask(dialogue, dialogue->prompt);
        }
        errand->is_withdrawn = !is_open;
    }
}

void dialogue_step(struct dialogue *dialogue, int64_t now_ms)
{
    const char *stopped = open_moves_stopped(dialogue->scanner->moves);
    if (stopped != NULL && !dialogue->told_of_stop) {
        offer_warn(dialogue, "STOP: zone %s has stopped: %s", dialogue->scanner->zone, stopped);
    }
    dialogue->told_of_stop = stopped != NULL;
    follow_cart(dialogue);
    if (dialogue->prompt == PROMPT_CLAIMING) {
        follow_claim(dialogue, now_ms);
    } else if (dialogue->shown != NULL && !dialogue->shown->is_withdrawn) {
        follow_shown(dialogue);
    }
    if (dialogue->prompt == PROMPT_IDLE) {
        offer_next(dialogue, now_ms);
    }
}
