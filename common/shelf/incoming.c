#include "common/shelf/incoming.h"

struct incoming_line *incoming_append(struct incoming *incoming, const char *brand)
{
    incoming->lines = arena_extend(&incoming->arena, incoming->lines, incoming->line_count,
                                   sizeof *incoming->lines);
    struct incoming_line *line = &incoming->lines[incoming->line_count++];
    *line = (struct incoming_line){.brand = arena_copy_text(&incoming->arena, brand)};
    return line;
}

void incoming_add_box(struct incoming *incoming, struct incoming_line *line, const char *box_id)
{
    if (box_id != NULL) {
        line->box_ids = arena_extend(&incoming->arena, line->box_ids, (size_t)line->boxes,
                                     sizeof *line->box_ids);
        line->box_ids[line->boxes] = arena_copy_text(&incoming->arena, box_id);
    }
    line->boxes++;
    incoming->boxes++;
}

void incoming_free(struct incoming *incoming)
{
    arena_free(&incoming->arena);
    *incoming = (struct incoming){0};
}
