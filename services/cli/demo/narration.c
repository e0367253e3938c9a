#include "services/cli/demo/narration.h"

#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "common/report/drawing.h"
#include "common/report/plural.h"
#include "common/report/table.h"
#include "common/wire/receipt_message.h"
#include "common/zone/messages.h"

#define TABLE_COLUMNS "%-8s %6s %6s %12s %6s %7s %11s\n"

enum {
    MOST_LINES = 6,
    MOST_MOVES = 20,
    MOST_STRETCHES = 3,
    STRETCH_CELLS = 70,
};

void narrate_heading(const char *title)
{
    const char *terminal = getenv("TERM");
    bool is_bold = isatty(STDOUT_FILENO) && getenv("NO_COLOR") == NULL && terminal != NULL &&
                   strcmp(terminal, "dumb") != 0;
    printf(is_bold ? "\n\033[1m== %s\033[0m\n\n" : "\n== %s\n\n", title);
    fflush(stdout);
}

void narrate_servers(const struct processes *processes)
{
    printf("    ERP --receipts--> ingest --> planner --> executor --moves--> scanner\n"
           "                                    |           |  ^                |\n"
           "                                    +-- Redis --+  +-confirmations--+\n\n"
           "Each is a process of its own, and each arrow a Kafka topic.\n");
    printf("Kafka  %s (%s)\n", processes->kafka.brokers,
           processes->is_embedded ? "the embedded broker" : "under a prefix of the demo's own");
    printf("Redis  %s (private, in memory)\n", processes->redis_url);
}

void narrate_receipt(const struct incoming *receipt)
{
    printf("The ERP announces %d %s:", COUNTED(receipt->boxes, "box", "boxes"));
    for (size_t i = 0; i < receipt->line_count && i < MOST_LINES; i++) {
        printf("%s %d of %s", i > 0 ? "," : "", receipt->lines[i].boxes, receipt->lines[i].brand);
    }
    puts(receipt->line_count > MOST_LINES ? ", and more." : ".");
    fflush(stdout);
}

static void print_plan(const Reslot__Plan *plan)
{
    if (plan->relocations == 0) {
        printf("The planner finds room for all of it without moving a shelved box.\n");
        return;
    }
    printf("To keep each brand together, the planner relocates %u shelved %s.\n",
           COUNTED(plan->relocations, "box", "boxes"));
    if (plan->optimal) {
        printf("It has proved that no plan needs fewer");
    } else {
        printf("No plan needs fewer than %u", plan->lower_bound);
    }
    if (plan->relocations_saved > 0) {
        printf("; the assignment method needs %u", plan->relocations + plan->relocations_saved);
    }
    puts(".");
}

static const char *place(const Reslot__Move *move, const char *cell)
{
    if (cell[0] != '\0') {
        return cell;
    }
    return move->action == RESLOT__MOVE__ACTION__PUTAWAY ? "(dock)" : "(cart)";
}

static void print_moves(const struct receipt_news *delivery)
{
    struct table table = {0};
    table_add_columns(&table, TABLE_RIGHT, "Move", NULL);
    table_add_columns(&table, TABLE_LEFT, "Action", "Brand", "From", "To", NULL);
    for (size_t i = 0; i < delivery->move_count && i < MOST_MOVES; i++) {
        const Reslot__Move *move = delivery->moves[i];
        table_add(&table, "%zu", i + 1);
        table_add_texts(&table, message_action_name(move->action), move->brand,
                        place(move, move->from), place(move, move->to), NULL);
    }
    table_print(&table, stdout);
    table_free(&table);
    if (delivery->move_count > MOST_MOVES) {
        printf("... and %zu more\n", delivery->move_count - MOST_MOVES);
    }
}

/* A stretch starts at a changed cell, and is then shifted so that its changes are in the middle. */
static void print_stretch(const struct shelf *before, const struct shelf *after,
                          const bool *changed, int32_t first, int32_t last)
{
    int32_t start = first - (STRETCH_CELLS - (last - first + 1)) / 2;
    start = start < 0 ? 0 : start;
    puts("\nBefore");
    drawing_print_cells(stdout, before, start, start + STRETCH_CELLS, NULL);
    puts("After");
    drawing_print_cells(stdout, after, start, start + STRETCH_CELLS, changed);
}

static void print_changes(const struct shelf *before, const struct shelf *after)
{
    int32_t count = shelf_cell_count(after);
    bool *changed = memory_alloc((size_t)count, sizeof *changed);
    for (int32_t cell = 0; cell < count; cell++) {
        changed[cell] = before->cells[cell].brand != after->cells[cell].brand;
    }
    int stretches = 0;
    for (int32_t first = 0; first < count; first++) {
        if (!changed[first]) {
            continue;
        }
        int32_t last = first;
        for (int32_t cell = first; cell < count && cell < first + STRETCH_CELLS; cell++) {
            last = changed[cell] ? cell : last;
        }
        if (++stretches <= MOST_STRETCHES) {
            print_stretch(before, after, changed, first, last);
        }
        first = last;
    }
    if (stretches > MOST_STRETCHES) {
        printf("... and %d more %s\n", COUNTED(stretches - MOST_STRETCHES, "stretch", "stretches"));
    }
    free(changed);
}

void narrate_delivery(const struct receipt_news *delivery, const struct shelf *before,
                      const struct shelf *after)
{
    print_plan(delivery->plan);
    puts("The scanner gets each move as soon as it can be done, and confirms it:\n");
    print_moves(delivery);
    puts("\nOn the shelf, a letter is a box, a dot a free cell, and ^ marks a change.");
    print_changes(before, after);
}

void narrate_table_head(void)
{
    printf(TABLE_COLUMNS, "Receipt", "Brands", "Boxes", "Relocations", "Saved", "Proved",
           "Solved in");
}

void narrate_table_row(const struct receipt_news *delivery, const struct incoming *receipt)
{
    const Reslot__Plan *plan = delivery->plan;
    struct arena arena = {0};
    printf(TABLE_COLUMNS, delivery->receipt_id, arena_format(&arena, "%zu", receipt->line_count),
           arena_format(&arena, "%u", plan->incoming),
           arena_format(&arena, "%u", plan->relocations),
           arena_format(&arena, "%u", plan->relocations_saved), plan->optimal ? "yes" : "no",
           arena_format(&arena, "%.2f ms", plan->solve_us / 1000));
    arena_free(&arena);
}

void narrate_tally(const struct day_tally *tally)
{
    printf("%d %s stored with %d %s", COUNTED(tally->boxes, "box", "boxes"),
           COUNTED(tally->relocations, "relocation", "relocations"));
    if (tally->saved > 0) {
        printf(", %d fewer than by the assignment method", tally->saved);
    }
    printf(".\n%d of %d %s proved to need the fewest.\n", tally->proved,
           COUNTED(tally->receipts, "plan", "plans"));
    printf("%d %s published, each possible when it came.\n",
           COUNTED(tally->moves, "move", "moves"));
}

/* As one word for a shell. */
static void print_quoted(ProtobufCBinaryData text)
{
    putchar('\'');
    for (size_t i = 0; i < text.len; i++) {
        if (text.data[i] == '\'') {
            fputs("'\\''", stdout);
        } else {
            putchar(text.data[i]);
        }
    }
    putchar('\'');
}

void narrate_pages(const char *handheld_url, const char *map_url)
{
    printf("A pallet waits for you in zone " VISITOR_ZONE
           ". Put it away by tapping, on the handheld page:\n  %s\n\n"
           "Open the live map beside it, and see the shelf follow:\n  %s\n\n",
           handheld_url, map_url);
}

void narrate_invitation(const struct processes *processes, const char *brand)
{
    const char *brokers = processes->kafka.brokers;
    const char *prefix = processes->kafka.prefix;
    struct incoming sample = {0};
    struct incoming_line *line = incoming_append(&sample, brand);
    incoming_add_box(&sample, line, NULL);
    incoming_add_box(&sample, line, NULL);
    Reslot__Receipt *receipt = receipt_message(&sample.arena, DEMO_ZONE, "MINE-1", &sample);

    printf("In zone " DEMO_ZONE " receipts and picks keep coming, and a scanner works slowly.\n"
           "Send it a receipt of your own:\n  printf '%%s\\n' ");
    print_quoted(wire_encode(&sample.arena, &receipt->base, WIRE_JSON));
    printf(" |\n    kcat -P -b %s -t %s.receipts\n\n", brokers, prefix);
    printf("Follow the moves:\n  kcat -C -q -b %s -t %s.moves -o end\n\n", brokers, prefix);
    printf("Use any other command:\n"
           "  export RESLOT_BROKERS=%s RESLOT_REDIS=%s RESLOT_PREFIX=%s\n  %s status\n\n",
           brokers, processes->redis_url, prefix, processes->program);
    puts("Ctrl-C stops everything.");
    incoming_free(&sample);
}
