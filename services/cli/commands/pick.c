#include <stdio.h>

#include "common/wire/validate.h"
#include "services/cli/shared/connection.h"

static enum exit_code run(const struct command *command, int argc, char **argv)
{
    const char *zone = NULL;
    const char *id = NULL;
    const char *cell = NULL;
    const char *box_id = NULL;
    struct flags flags = {0};
    flags_add(&flags, (struct flag){"zone", "ZONE", "The zone that the box has left",
                                    .required = true, .text = &zone});
    flags_add(&flags, (struct flag){"id", "ID", "The pick's id, unique within the zone",
                                    .required = true, .text = &id});
    flags_add(&flags, (struct flag){"cell", "CELL", "The cell that it was in", .text = &cell});
    flags_add(&flags, (struct flag){"box", "BOX", "The box's id", .text = &box_id});
    struct connection connection;
    struct exchange exchange = connection_parse_exchange(&connection, command, &flags, argc, argv);
    if (cell == NULL && box_id == NULL) {
        return command_misuse(command, "give --cell, --box or both");
    }

    struct arena arena = {0};
    struct error error;
    Reslot__Pick pick = RESLOT__PICK__INIT;
    pick.zone = arena_copy_text(&arena, zone);
    pick.pick_id = arena_copy_text(&arena, id);
    pick.cell = arena_copy_text(&arena, cell == NULL ? "" : cell);
    pick.box_id = arena_copy_text(&arena, box_id == NULL ? "" : box_id);
    bool done = validate_pick(&arena, &pick, &error) &&
                exchange_send(&exchange, RESLOT__TOPIC__TOPIC_PICKS, pick.zone, &pick.base, &error);
    if (done) {
        printf("Sent pick %s to zone %s.\n", pick.pick_id, pick.zone);
    }
    arena_free(&arena);
    return done ? EXIT_DONE : command_refuse(command, &error);
}

const struct command command_pick = {
    .name = "pick",
    .summary = "Report that a box has left the shelf",
    .details = "Name the box by its cell, its id or both. The freed cell costs no move, and may\n"
               "let a waiting receipt in. The same pick sent again counts once.\n\n"
               "Example:\n"
               "  reslot pick --zone A --id P-77 --cell A-03-2",
    .group = GROUP_FLOOR,
    .run = run,
};
