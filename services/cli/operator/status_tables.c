#include "services/cli/operator/status_tables.h"

#include <inttypes.h>
#include <stdlib.h>

#include "common/report/plural.h"
#include "common/report/table.h"
#include "common/store/summary.h"
#include "common/zone/messages.h"

static void print_table(FILE *out, struct table *table)
{
    table_print(table, out);
    table_free(table);
}

/* Zones mostly stop together, so each cause is told once. */
static void print_troubles(FILE *out, const struct live_summary *zones, size_t count)
{
    struct names causes = {0};
    struct {
        const char *first;
        int32_t others;
    } *sharing = memory_alloc(count, sizeof *sharing);
    for (const struct live_summary *zone = zones; zone < zones + count; zone++) {
        if (zone->trouble != NULL) {
            int32_t cause = names_add(&causes, zone->trouble);
            if (sharing[cause].first == NULL) {
                sharing[cause].first = zone->name;
            } else {
                sharing[cause].others++;
            }
        }
    }
    for (int32_t cause = 0; cause < causes.count; cause++) {
        fprintf(out, "\nZone %s is stopped", sharing[cause].first);
        if (sharing[cause].others > 0) {
            fprintf(out, ", like %d %s", COUNTED(sharing[cause].others, "other", "others"));
        }
        fprintf(out, ": %s.\n", names_at(&causes, cause));
    }
    free(sharing);
    names_free(&causes);
}

static void add_state(struct table *table, const struct live_summary *zone)
{
    if (zone->trouble != NULL) {
        table_add(table, "stopped");
    } else if (zone->head->cart_boxes > 0) {
        table_add(table, "%d %s on the cart for a cell",
                  COUNTED(zone->head->cart_boxes, "box waits", "boxes wait"));
    } else {
        table_add(table, "%s", zone->head->deferred > 0 ? "holds an early input" : "");
    }
}

void status_print_zones(FILE *out, const struct live_summary *zones, size_t count)
{
    struct table table = {0};
    table_add_columns(&table, TABLE_LEFT, "Zone", NULL);
    table_add_columns(&table, TABLE_RIGHT, "Cells", "Free", "Waiting receipts", "Open moves",
                      "Overdue", "Queued", "Relocations saved", NULL);
    table_add_columns(&table, TABLE_IF_ANY, "State", NULL);
    for (const struct live_summary *zone = zones; zone < zones + count; zone++) {
        const Stored__Head *head = zone->head;
        const int64_t values[] = {head->cells,
                                  head->free_cells,
                                  head->waiting_receipts,
                                  head->open_moves,
                                  head->overdue_moves,
                                  head->queued_moves,
                                  (int64_t)head->relocations_saved};
        table_add(&table, "%s", zone->name);
        for (size_t i = 0; i < COUNT_OF(values); i++) {
            if (head->cells > 0) {
                table_add(&table, "%" PRId64, values[i]);
            } else {
                table_add(&table, "?");
            }
        }
        add_state(&table, zone);
    }
    print_table(out, &table);
    print_troubles(out, zones, count);
}

static void print_receipts(FILE *out, struct arena *arena, const struct zone *zone)
{
    struct table table = {0};
    table_add_columns(&table, TABLE_LEFT, "Receipt", "Status", NULL);
    table_add_columns(&table, TABLE_RIGHT, "Boxes", "Put away", NULL);
    for (struct record **each = zone_list(arena, &zone->receipts); *each != NULL; each++) {
        const Stored__Receipt *receipt = record_receipt(*each);
        table_add_texts(&table, receipt->receipt_id, summary_receipt_status(receipt), NULL);
        table_add(&table, "%u", receipt->boxes);
        table_add(&table, "%u", receipt->boxes_stored);
    }
    print_table(out, &table);
}

static void print_moves(FILE *out, struct arena *arena, const struct zone *zone)
{
    struct table table = {0};
    table_add_columns(&table, TABLE_IF_ANY, "Open move", "Action", "Brand", "From", "To", "Box",
                      "Claimed by", "State", NULL);
    for (struct record **each = zone_list(arena, &zone->open); *each != NULL; each++) {
        Reslot__Move move = message_of_move(arena, zone, record_move(*each));
        table_add_texts(&table, move.move_id, message_action_name(move.action), move.brand,
                        move.from, move.to, move.box_id, move.assignee,
                        record_move(*each)->overdue ? "overdue" : "", NULL);
    }
    print_table(out, &table);
}

static void print_deferred(FILE *out, struct arena *arena, const struct zone *zone)
{
    for (struct record **each = zone_list(arena, &zone->deferred); *each != NULL; each++) {
        const Stored__Deferred *deferred = record_deferred(*each);
        const char *label = shelf_label(&zone->shelf, deferred->cell);
        if (deferred->move == 0) {
            fprintf(out, "Pick %s waits for a box to be confirmed in cell %s.\n", deferred->pick_id,
                    label);
        } else {
            fprintf(out, "The DONE of move %s waits for the box in cell %s to leave.\n",
                    message_move_id(arena, zone, deferred->move), label);
        }
    }
}

void status_print_work(FILE *out, const struct zone *zone)
{
    const struct {
        int32_t count;
        void (*print)(FILE *out, struct arena *arena, const struct zone *zone);
    } parts[] = {{zone->receipts.count, print_receipts},
                 {zone->open.count, print_moves},
                 {zone->deferred.count, print_deferred}};
    struct arena arena = {0};
    for (size_t i = 0; i < COUNT_OF(parts); i++) {
        if (parts[i].count > 0) {
            fputc('\n', out);
            parts[i].print(out, &arena, zone);
        }
    }
    arena_free(&arena);
}
