#include "tests/unit/scanner/rig.h"

#include <stdlib.h>

#include "common/wire/validate.h"

static bool record(void *context, const Reslot__Envelope *envelope)
{
    static const char *const results[] = {"", "DONE", "CLAIMED", "BOX_MISSING", "CELL_BLOCKED"};
    struct rig *rig = context;
    struct error error;
    Reslot__Confirmation *sent =
        wire_decode(&rig->arena, &reslot__confirmation__descriptor, envelope->value, &error);
    assert_true(validate_confirmation(&rig->arena, sent, &error));
    rig->sent =
        arena_format(&rig->arena, "%s%s:%s%s%s ", rig->sent, sent->move_id, results[sent->result],
                     sent->actual_cell[0] != '\0' ? "@" : "", sent->actual_cell);
    return !rig->kafka_is_down;
}

int rig_setup(void **state)
{
    struct rig *rig = memory_alloc(1, sizeof *rig);
    rig->sent = "";
    rig->scanner = (struct scanner){.zone = "A",
                                    .moves = open_moves_create("A"),
                                    .out = open_memstream(&rig->screen, &rig->screen_size),
                                    .send = record,
                                    .context = rig};
    *state = rig;
    return 0;
}

int rig_teardown(void **state)
{
    struct rig *rig = *state;
    fclose(rig->scanner.out);
    free(rig->screen);
    open_moves_destroy(rig->scanner.moves);
    arena_free(&rig->arena);
    free(rig);
    return 0;
}

void rig_announce(struct rig *rig, const char *move_id, const char *fields)
{
    char *json =
        arena_format(&rig->arena, "{'zone':'A','brand':'B','move_id':'%s',%s}", move_id, fields);
    for (char *at = json; *at != '\0'; at++) {
        *at = (char)(*at == '\'' ? '"' : *at);
    }
    Reslot__Envelope message = RESLOT__ENVELOPE__INIT;
    message.topic = RESLOT__TOPIC__TOPIC_MOVES;
    message.value = (ProtobufCBinaryData){strlen(json), (uint8_t *)json};
    open_moves_take(rig->scanner.moves, &message);
}

const char *rig_screen(struct rig *rig)
{
    fflush(rig->scanner.out);
    const char *text = arena_copy_text(&rig->arena, rig->screen + rig->screen_seen);
    rig->screen_seen = rig->screen_size;
    return text;
}

const char *rig_sent(struct rig *rig)
{
    const char *sent = rig->sent;
    rig->sent = "";
    return sent;
}
