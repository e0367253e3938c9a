#include "common/wire/receipt_message.h"

Reslot__Receipt *receipt_message(struct arena *arena, const char *zone, const char *receipt_id,
                                 const struct incoming *incoming)
{
    Reslot__Receipt *receipt = arena_alloc(arena, 1, sizeof *receipt);
    reslot__receipt__init(receipt);
    receipt->zone = arena_copy_text(arena, zone);
    receipt->receipt_id = arena_copy_text(arena, receipt_id);
    receipt->n_lines = incoming->line_count;
    receipt->lines = arena_alloc(arena, receipt->n_lines, sizeof *receipt->lines);
    for (size_t i = 0; i < receipt->n_lines; i++) {
        Reslot__Receipt__Line *line = arena_alloc(arena, 1, sizeof *line);
        reslot__receipt__line__init(line);
        line->brand = incoming->lines[i].brand;
        line->boxes = incoming->lines[i].boxes;
        line->box_ids = incoming->lines[i].box_ids;
        line->n_box_ids = line->box_ids == NULL ? 0 : (size_t)line->boxes;
        receipt->lines[i] = line;
    }
    return receipt;
}
