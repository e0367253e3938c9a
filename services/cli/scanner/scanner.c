#include "services/cli/scanner/scanner.h"

#include <string.h>

#include "common/zone/messages.h"

bool scanner_confirm(struct scanner *scanner, const Reslot__Move *move,
                     Reslot__Confirmation__Result result, char *actual_cell)
{
    Reslot__Confirmation confirmation = RESLOT__CONFIRMATION__INIT;
    confirmation.move_id = move->move_id;
    confirmation.zone = (char *)scanner->zone;
    confirmation.result = result;
    confirmation.device_id = scanner->device != NULL ? (char *)scanner->device : "";
    confirmation.actual_cell = actual_cell != NULL ? actual_cell : "";

    struct arena arena = {0};
    Reslot__Envelope *envelope = envelope_make(&arena, RESLOT__TOPIC__TOPIC_CONFIRMATIONS,
                                               scanner->zone, &confirmation.base, scanner->wire);
    /* It has to be later than a refused one, whatever this machine's clock says. */
    const Reslot__Move *current = open_moves_find(scanner->moves, move->move_id);
    envelope->timestamp_ms = current != NULL ? current->refused_ms + 1 : 0;
    bool sent = scanner->send(scanner->context, envelope);
    if (sent && result != RESLOT__CONFIRMATION__RESULT__CLAIMED) {
        open_moves_take(scanner->moves, envelope);
        scanner->confirmed++;
    }
    arena_free(&arena);
    return sent;
}

bool scanner_holds(const struct scanner *scanner, const Reslot__Move *move)
{
    return scanner->device != NULL && strcmp(move->assignee, scanner->device) == 0;
}

bool scanner_another_holds(const struct scanner *scanner, const Reslot__Move *move)
{
    return move->assignee[0] != '\0' && !scanner_holds(scanner, move);
}

const char *scanner_source(const Reslot__Move *move)
{
    if (move->action == RESLOT__MOVE__ACTION__PUTAWAY) {
        return "the dock";
    }
    return move->action == RESLOT__MOVE__ACTION__DROP ? "the cart" : move->from;
}

void scanner_print_move(const struct scanner *scanner, const Reslot__Move *move)
{
    fprintf(scanner->out, "%s %s%s%s: %s -> %s  [%s]\n", message_action_name(move->action),
            move->brand, move->box_id[0] != '\0' ? ", box " : "", move->box_id,
            scanner_source(move),
            move->action == RESLOT__MOVE__ACTION__LIFT ? "the cart" : move->to, move->move_id);
}
