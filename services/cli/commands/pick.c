#include <stdio.h>

#include "common/wire/validate.h"
#include "services/cli/shared/connection.h"

static struct {
    const char *zone;
    const char *id;
    const char *cell;
    const char *box_id;
    bool cancel;
} given;

static const struct flag flags[] = {
    {"zone", "ZONE", "The zone that the box has left", .required = true, .text = &given.zone},
    {"id", "ID", "The pick's id, unique within the zone", .required = true, .text = &given.id},
    {"cell", "CELL", "The cell that it was in", .text = &given.cell},
    {"box", "BOX", "The box's id", .text = &given.box_id},
    {"cancel", NULL, "Undo the pick with this id", .on = &given.cancel},
    {.include = exchange_flags},
    {0},
};

static enum exit_code run(const struct command *command, struct operands operands)
{
    (void)operands;
    struct exchange exchange = exchange_given();
    if (given.cell == NULL && given.box_id == NULL && !given.cancel) {
        return command_misuse(command, "give --cell, --box or both");
    }

    struct arena arena = {0};
    struct error error;
    Reslot__Pick pick = RESLOT__PICK__INIT;
    pick.zone = arena_copy_text(&arena, given.zone);
    pick.pick_id = arena_copy_text(&arena, given.id);
    pick.cell = arena_copy_text(&arena, given.cell == NULL ? "" : given.cell);
    pick.box_id = arena_copy_text(&arena, given.box_id == NULL ? "" : given.box_id);
    pick.cancelled = given.cancel;
    bool done = validate_pick(&arena, &pick, &error) &&
                exchange_send(&exchange, RESLOT__TOPIC__TOPIC_PICKS, pick.zone, &pick.base, &error);
    if (done) {
        printf("Sent %spick %s to zone %s.\n", pick.cancelled ? "the cancellation of " : "",
               pick.pick_id, pick.zone);
    }
    arena_free(&arena);
    return done ? EXIT_DONE : command_refuse(command, &error);
}

const struct command command_pick = {
    .name = "pick",
    .summary = "Report that a box has left the shelf",
    .details = "Name the box by its cell, its id or both. The freed cell costs no move, and may\n"
               "let a waiting receipt in. The same pick sent again counts once.\n\n"
               "--cancel puts the box back: in its cell if that is still free, and otherwise as\n"
               "an incoming box.\n\n"
               "Examples:\n"
               "  reslot pick --zone A --id P-77 --cell A-03-2\n"
               "  reslot pick --zone A --id P-77 --cancel",
    .group = GROUP_FLOOR,
    .flags = flags,
    .run = run,
};
