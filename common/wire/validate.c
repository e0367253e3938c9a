#include "common/wire/validate.h"

#include <string.h>

#include "common/base/limits.h"
#include "common/base/names.h"
#include "common/text/text.h"

static bool clean_name(struct arena *arena, char **name, const struct place *place,
                       struct error *error)
{
    char *clean = text_clean_name(arena, place->name, *name, strlen(*name), error);
    if (clean == NULL) {
        /* The cause starts with the field's name; give it the whole place instead. */
        struct error cause = *error;
        const char *rest = cause.message + strnlen(cause.message, strlen(place->name));
        return place_error(place, error, "%s", rest + strspn(rest, ": "));
    }
    *name = clean;
    return true;
}

bool validate_name(struct arena *arena, char **name, const struct place *place, struct error *error)
{
    return clean_name(arena, name, place, error) &&
           (**name != '\0' || place_error(place, error, "is missing"));
}

static bool required(struct arena *arena, char **name, const char *field, struct error *error)
{
    return validate_name(arena, name, &(struct place){.name = field}, error);
}

static bool optional(struct arena *arena, char **name, const char *field, struct error *error)
{
    return **name == '\0' || clean_name(arena, name, &(struct place){.name = field}, error);
}

static bool check_box_count(Reslot__Receipt__Line *line, const struct place *place,
                            struct error *error)
{
    if (line->boxes == 0) {
        line->boxes = (int32_t)line->n_box_ids;
    }
    if (line->boxes < 1) {
        struct place boxes = {place, "boxes", 0};
        return line->boxes == 0
                   ? place_error(&boxes, error, "is missing or 0, and must be at least 1")
                   : place_error(&boxes, error, "must be at least 1, not %d", line->boxes);
    }
    if (line->n_box_ids > 0 && line->n_box_ids != (size_t)line->boxes) {
        return place_error(place, error, "has %d boxes but %zu box_ids; give one for each or none",
                           line->boxes, line->n_box_ids);
    }
    return true;
}

static bool check_box_ids(struct arena *arena, Reslot__Receipt__Line *line,
                          const struct place *place, struct names *seen, struct error *error)
{
    for (size_t i = 0; i < line->n_box_ids; i++) {
        struct place id = {place, "box_ids", i + 1};
        if (!validate_name(arena, &line->box_ids[i], &id, error)) {
            return false;
        }
        int32_t known = seen->count;
        if (names_add(seen, line->box_ids[i]) < known) {
            return place_error(&id, error, "is '%s', which is on the receipt twice",
                               line->box_ids[i]);
        }
    }
    return true;
}

static bool check_lines(struct arena *arena, Reslot__Receipt *receipt, struct names *box_ids,
                        struct error *error)
{
    int64_t boxes = 0;
    for (size_t i = 0; i < receipt->n_lines; i++) {
        Reslot__Receipt__Line *line = receipt->lines[i];
        struct place place = {NULL, "lines", i + 1};
        line->base.n_unknown_fields = 0;
        if (!validate_name(arena, &line->brand, &(struct place){&place, "brand", 0}, error) ||
            !check_box_count(line, &place, error)) {
            return false;
        }
        boxes += line->boxes;
        if (boxes > LIMIT_RECEIPT_BOXES) {
            return place_error(&place, error, "takes the receipt past the limit of %d boxes",
                               LIMIT_RECEIPT_BOXES);
        }
        if (!check_box_ids(arena, line, &place, box_ids, error)) {
            return false;
        }
    }
    return true;
}

bool validate_receipt(struct arena *arena, Reslot__Receipt *receipt, struct error *error)
{
    receipt->base.n_unknown_fields = 0;
    if (!required(arena, &receipt->receipt_id, "receipt_id", error) ||
        !required(arena, &receipt->zone, "zone", error) ||
        !optional(arena, &receipt->replaces, "replaces", error) ||
        !optional(arena, &receipt->created, "created", error)) {
        return false;
    }
    if (strcmp(receipt->replaces, receipt->receipt_id) == 0) {
        return error_set(error, "the receipt replaces itself; a correction needs an id of its own");
    }
    if (receipt->cancelled) {
        receipt->n_lines = 0;
        return true;
    }
    if (receipt->n_lines == 0) {
        return error_set(error, "the receipt has no lines");
    }
    if (receipt->n_lines > LIMIT_RECEIPT_LINES) {
        return error_set(error, "the receipt has %zu lines; the limit is %d", receipt->n_lines,
                         LIMIT_RECEIPT_LINES);
    }
    struct names box_ids = {0};
    bool valid = check_lines(arena, receipt, &box_ids, error);
    names_free(&box_ids);
    return valid;
}

bool validate_pick(struct arena *arena, Reslot__Pick *pick, struct error *error)
{
    pick->base.n_unknown_fields = 0;
    if (!required(arena, &pick->pick_id, "pick_id", error) ||
        !required(arena, &pick->zone, "zone", error) ||
        !optional(arena, &pick->cell, "cell", error) ||
        !optional(arena, &pick->box_id, "box_id", error)) {
        return false;
    }
    if (pick->cancelled) {
        pick->cell = pick->box_id = arena_copy_text(arena, "");
        return true;
    }
    return pick->cell[0] != '\0' || pick->box_id[0] != '\0' ||
           error_set(error, "the pick names neither a cell nor a box_id");
}

bool validate_move(struct arena *arena, Reslot__Move *move, struct error *error)
{
    move->base.n_unknown_fields = 0;
    if (!required(arena, &move->move_id, "move_id", error) ||
        !required(arena, &move->zone, "zone", error) ||
        !optional(arena, &move->brand, "brand", error) ||
        !optional(arena, &move->from, "from", error) || !optional(arena, &move->to, "to", error) ||
        !optional(arena, &move->box_id, "box_id", error) ||
        !optional(arena, &move->assignee, "assignee", error)) {
        return false;
    }
    if (move->refused_ms < 0 || move->refused_ms == INT64_MAX) {
        return error_set(error, "refused_ms is not a time");
    }
    return move->cancelled ||
           (move->action >= RESLOT__MOVE__ACTION__PUTAWAY &&
            move->action <= RESLOT__MOVE__ACTION__DROP) ||
           error_set(error, "action must be PUTAWAY, RELOCATE, LIFT or DROP");
}

bool validate_confirmation(struct arena *arena, Reslot__Confirmation *confirmation,
                           struct error *error)
{
    confirmation->base.n_unknown_fields = 0;
    if (!required(arena, &confirmation->move_id, "move_id", error) ||
        !required(arena, &confirmation->zone, "zone", error) ||
        !optional(arena, &confirmation->device_id, "device_id", error) ||
        !optional(arena, &confirmation->actual_cell, "actual_cell", error)) {
        return false;
    }
    switch (confirmation->result) {
    case RESLOT__CONFIRMATION__RESULT__DONE:
    case RESLOT__CONFIRMATION__RESULT__BOX_MISSING:
    case RESLOT__CONFIRMATION__RESULT__CELL_BLOCKED:
        return true;
    case RESLOT__CONFIRMATION__RESULT__CLAIMED:
        return confirmation->device_id[0] != '\0' ||
               error_set(error, "device_id is missing, and a claim needs one");
    default:
        return error_set(error, "result must be DONE, CLAIMED, BOX_MISSING or CELL_BLOCKED");
    }
}
