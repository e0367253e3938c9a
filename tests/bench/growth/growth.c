/* How the cost of each operation on a zone grows with its size.
 *
 *     bench_growth RUNS
 *
 * Prints a line for each operation: its name, its smaller size, and for each run the CPU seconds at
 * that size and at ten times it. Inputs come in rounds, as the engine hands them over, and each
 * round's delta is encoded. No server takes part. */
#include <stdlib.h>
#include <time.h>

#include "common/base/invariant.h"
#include "common/text/brands.h"
#include "common/zone/messages.h"
#include "common/zone/operations.h"
#include "common/zone/serialize.h"
#include "services/planner/planner.h"

enum {
    ROUND_INPUTS = 256,
    HOUR_MS = 3600000,
};

struct bench {
    int32_t size;
    struct zone *zone;
    void *solver;
    struct arena lasting;            /* of the next two */
    struct idempotency_keys keys;    /* stands in for Redis */
    const Stored__Move **open_moves; /* as of note_open_moves */
    struct arena arena;              /* of the change */
    struct change change;
    int32_t inputs;
    int64_t offset, now_ms;
};

static const struct planner_settings settings = {.options = {.method = RESLOT_ASSIGNMENT}};

static void begin(struct bench *bench)
{
    bench->change = (struct change){
        .zone = bench->zone, .arena = &bench->arena, .prefix = "bench", .now_ms = ++bench->now_ms};
    bench->inputs = 0;
}

static void commit(struct bench *bench)
{
    change_settle(&bench->change);
    INVARIANT(bench->change.dead_letters == 0);
    zone_encode_delta(&bench->arena, bench->zone, bench->now_ms);
    zone_keep(bench->zone);
    for (size_t i = 0; i < bench->change.keys.count; i++) {
        struct idempotency_entry entry = bench->change.keys.items[i];
        if (entry.changed) {
            idempotency_set(&bench->lasting, &bench->keys,
                            arena_copy_text(&bench->lasting, entry.key), entry.digest)
                ->value = envelope_copy_bytes(&bench->lasting, entry.value.data, entry.value.len);
        }
    }
    arena_free(&bench->arena);
    begin(bench);
}

static Reslot__Envelope *next_origin(struct bench *bench)
{
    Reslot__Envelope *origin = arena_alloc(&bench->arena, 1, sizeof *origin);
    reslot__envelope__init(origin);
    origin->offset = ++bench->offset;
    origin->timestamp_ms = bench->now_ms;
    return origin;
}

static void end_input(struct bench *bench)
{
    if (++bench->inputs == ROUND_INPUTS) {
        commit(bench);
    }
}

static void send_event(struct bench *bench, Reslot__Receipt *receipt, Reslot__Pick *pick)
{
    Reslot__Event event = RESLOT__EVENT__INIT;
    event.receipt = receipt;
    event.pick = pick;
    event.origin = next_origin(bench);
    const char *keys[INPUT_MOST_KEYS] = {0};
    idempotency_name_keys(&bench->arena, &event, keys);
    for (size_t i = 0; i < INPUT_MOST_KEYS && keys[i] != NULL; i++) {
        struct idempotency_entry known = idempotency_get(&bench->keys, keys[i]);
        if (known.digest != 0) {
            struct idempotency_entry *entry =
                idempotency_set(&bench->arena, &bench->change.keys, keys[i], known.digest);
            entry->value = known.value;
            entry->changed = false;
        }
    }
    if (pick != NULL) {
        zone_pick(&bench->change, pick, event.origin);
    } else {
        (receipt->cancelled ? zone_cancel : zone_accept)(&bench->change, receipt, event.origin);
    }
    end_input(bench);
}

static char *name(struct bench *bench, char letter, int32_t number)
{
    return arena_format(&bench->arena, "%c%d", letter, number);
}

/* Boxes of brand A, with the ids b0, b1... unless it is a single one. */
static void send_receipt(struct bench *bench, char *id, char *replaces, int32_t boxes)
{
    Reslot__Receipt__Line line = RESLOT__RECEIPT__LINE__INIT;
    line.brand = "A";
    line.boxes = boxes;
    line.box_ids = arena_alloc(&bench->arena, (size_t)boxes, sizeof *line.box_ids);
    for (int32_t i = 0; i < boxes && boxes > 1; i++) {
        line.box_ids[line.n_box_ids++] = name(bench, 'b', i);
    }
    Reslot__Receipt receipt = RESLOT__RECEIPT__INIT;
    receipt.receipt_id = id;
    receipt.replaces = replaces;
    receipt.lines = &(Reslot__Receipt__Line *){&line};
    receipt.n_lines = 1;
    send_event(bench, &receipt, NULL);
}

static void plan(struct bench *bench)
{
    zone_await_plan(&bench->change, 0);
    planner_service(&settings).step(&settings, &bench->change, &bench->solver, NULL, 0);
    do {
        commit(bench);
    } while (bench->zone->head.has_more_to_open);
}

/* Steps: each works on as many things as the size says. */

static void receive(struct bench *bench)
{
    send_receipt(bench, "R", "", bench->size);
    plan(bench);
}

static void receive_singly(struct bench *bench)
{
    for (int32_t i = 0; i < bench->size; i++) {
        send_receipt(bench, name(bench, 'R', i), "", 1);
        if (bench->inputs == ROUND_INPUTS - 1) {
            plan(bench);
        }
    }
    plan(bench);
}

static void note_open_moves(struct bench *bench)
{
    INVARIANT(bench->zone->open.count == bench->size);
    bench->open_moves =
        arena_alloc(&bench->lasting, (size_t)bench->size, sizeof *bench->open_moves);
    struct record **open = zone_list(&bench->arena, &bench->zone->open);
    for (int32_t i = 0; i < bench->size; i++) {
        bench->open_moves[i] =
            arena_copy(&bench->lasting, record_move(open[i]), sizeof(Stored__Move));
    }
}

static void report(struct bench *bench, Reslot__Confirmation__Result result)
{
    for (int32_t i = 0; i < bench->size; i++) {
        Reslot__Confirmation confirmation = RESLOT__CONFIRMATION__INIT;
        confirmation.move_id =
            message_move_id(&bench->arena, bench->zone, bench->open_moves[i]->number);
        confirmation.result = result;
        confirmation.device_id = "gun";
        zone_confirm(&bench->change, &confirmation, next_origin(bench));
        end_input(bench);
    }
}

static void confirm(struct bench *bench)
{
    report(bench, RESLOT__CONFIRMATION__RESULT__DONE);
}

static void claim(struct bench *bench)
{
    report(bench, RESLOT__CONFIRMATION__RESULT__CLAIMED);
}

static void miss(struct bench *bench)
{
    report(bench, RESLOT__CONFIRMATION__RESULT__BOX_MISSING);
}

/* Brand B starts in cell 1, and so do the incoming boxes where there is no B. */
static void send_picks(struct bench *bench, bool by_id, bool undoes)
{
    for (int32_t i = 0; i < bench->size; i++) {
        Reslot__Pick pick = RESLOT__PICK__INIT;
        pick.pick_id = name(bench, 'P', i);
        pick.cancelled = undoes;
        *(by_id ? &pick.box_id : &pick.cell) =
            by_id ? name(bench, 'b', i) : name(bench, 'c', i + 1);
        send_event(bench, NULL, &pick);
    }
}

static void pick_by_id(struct bench *bench)
{
    send_picks(bench, true, false);
}

static void pick_by_cell(struct bench *bench)
{
    send_picks(bench, false, false);
}

static void undo_picks(struct bench *bench)
{
    send_picks(bench, false, true);
}

static void cancel(struct bench *bench)
{
    Reslot__Receipt receipt = RESLOT__RECEIPT__INIT;
    receipt.receipt_id = "R";
    receipt.cancelled = true;
    send_event(bench, &receipt, NULL);
    plan(bench);
}

static void cancel_singly(struct bench *bench)
{
    for (int32_t i = 0; i < bench->size; i++) {
        Reslot__Receipt receipt = RESLOT__RECEIPT__INIT;
        receipt.receipt_id = name(bench, 'R', i);
        receipt.cancelled = true;
        send_event(bench, &receipt, NULL);
    }
}

static void replace(struct bench *bench)
{
    send_receipt(bench, "S", "R", bench->size);
}

static void fall_overdue(struct bench *bench)
{
    bench->change.now_ms = bench->now_ms += HOUR_MS;
    zone_expire(&bench->change, &(struct zone_timeouts){1, 1, 1, 1});
}

static void block(struct bench *bench)
{
    for (int32_t cell = 1; cell <= bench->size; cell++) {
        zone_block(&bench->change, cell, true);
    }
}

static struct shelf free_cells(struct bench *bench, int32_t count)
{
    struct shelf shelf = {0};
    for (int32_t cell = 0; cell < count; cell++) {
        shelf_append(&shelf, name(bench, 'c', cell));
    }
    return shelf;
}

static void count_as_free(struct bench *bench)
{
    struct shelf counted = free_cells(bench, bench->size + 1);
    zone_count(&bench->change, &counted);
    shelf_free(&counted);
}

static void add_a_cell(struct bench *bench)
{
    struct shelf cells = free_cells(bench, shelf_cell_count(&bench->zone->shelf) + 1);
    struct relayout relayout;
    struct error error;
    bool matches = zone_match_cells(&bench->arena, bench->zone, &cells, NULL, &relayout, &error);
    INVARIANT(matches);
    zone_update(&bench->change, &relayout);
    zone_destroy(bench->zone);
    bench->zone = bench->change.zone;
    shelf_free(&cells);
}

typedef void step(struct bench *bench);

/* The larger size is a limit: of the boxes on a receipt, of receipts or of cancelled moves. With
 * `in_the_way`, the incoming boxes take the cells of as many others, whose relocations are the open
 * moves. */
static const struct operation {
    const char *name;
    int32_t size;
    bool in_the_way;
    step *before[3];
    step *timed;
} operations[] = {
    {"Accepting and planning one receipt's boxes", 10000, true, {0}, receive},
    {"Accepting and planning receipts of one box", 1000, false, {0}, receive_singly},
    {"Claiming moves", 10000, false, {receive, note_open_moves}, claim},
    {"Confirming moves", 10000, false, {receive, note_open_moves}, confirm},
    {"Reporting boxes missing", 10000, true, {receive, note_open_moves}, miss},
    {"Confirming cancelled moves", 1000, false, {receive, note_open_moves, cancel}, confirm},
    {"Moves falling overdue", 10000, false, {receive}, fall_overdue},
    {"Picking boxes at rest", 10000, true, {0}, pick_by_cell},
    {"Picking boxes that have moves", 10000, true, {receive}, pick_by_cell},
    {"Picking boxes that are on the dock", 10000, false, {receive}, pick_by_id},
    {"Undoing picks", 10000, true, {pick_by_cell}, undo_picks},
    {"Cancelling one receipt's boxes", 10000, true, {receive}, cancel},
    {"Cancelling receipts of one box", 1000, false, {receive_singly}, cancel_singly},
    {"Replacing a stored receipt's boxes",
     10000,
     false,
     {receive, note_open_moves, confirm},
     replace},
    {"Blocking cells that have moves", 10000, false, {receive}, block},
    {"Counting cells that have moves", 10000, true, {receive}, count_as_free},
    {"Updating a zone's cells and moves", 10000, true, {receive}, add_a_cell},
};

static void create(struct bench *bench, bool in_the_way)
{
    struct shelf shelf = free_cells(bench, 1 + bench->size * (1 + in_the_way));
    shelf.cells[0].brand = brands_add(&shelf.brands, "A");
    for (int32_t cell = 1; cell <= bench->size && in_the_way; cell++) {
        shelf.cells[cell].brand = brands_add(&shelf.brands, "B");
    }
    bench->zone = zone_create("Z", &shelf, NULL);
    begin(bench);
}

static double cpu_seconds(void)
{
    struct timespec now;
    clock_gettime(CLOCK_PROCESS_CPUTIME_ID, &now);
    return (double)now.tv_sec + (double)now.tv_nsec / 1e9;
}

static double measure(const struct operation *operation, int32_t size)
{
    struct bench bench = {.size = size, .now_ms = HOUR_MS};
    create(&bench, operation->in_the_way);
    for (size_t i = 0; i < COUNT_OF(operation->before) && operation->before[i] != NULL; i++) {
        operation->before[i](&bench);
        commit(&bench);
    }
    double began = cpu_seconds();
    operation->timed(&bench);
    commit(&bench);
    double seconds = cpu_seconds() - began;
    if (bench.solver != NULL) {
        planner_service(&settings).release(bench.solver);
    }
    zone_destroy(bench.zone);
    arena_free(&bench.lasting);
    arena_free(&bench.arena);
    return seconds;
}

int main(int argc, char **argv)
{
    long runs = argc == 2 ? strtol(argv[1], NULL, 10) : 0;
    if (runs < 1) {
        fputs("usage: bench_growth RUNS\n", stderr);
        return 2;
    }
    for (const struct operation *each = operations; each < operations + COUNT_OF(operations);
         each++) {
        printf("%s\t%d", each->name, each->size);
        for (long run = 0; run < runs; run++) {
            double small = measure(each, each->size);
            printf("\t%.6f %.6f", small, measure(each, 10 * each->size));
        }
        putchar('\n');
        fflush(stdout);
    }
    return 0;
}
