#include "services/cli/operator/chronicle.h"

#include <stdlib.h>
#include <string.h>

#include "common/base/clock.h"
#include "common/report/table.h"
#include "common/wire/json.h"
#include "common/zone/history.h"

struct chronicle_line {
    const char *zone;
    uint64_t generation, version, number; /* all 0 for a refused receipt */
    int64_t at_ms;                        /* of its commit */
    int64_t order_ms;
    size_t rank;
    const Reslot__History__Entry *entry;
};

static bool is_or_any(const char *wanted, const char *found)
{
    return wanted == NULL || strcmp(wanted, found) == 0;
}

static bool is_about(const Reslot__History__Entry *entry, const char *name)
{
    const char *names[] = {entry->box_id,    entry->from,    entry->to,     entry->receipt_id,
                           entry->device_id, entry->pick_id, entry->move_id};
    bool any = false;
    for (size_t i = 0; i < COUNT_OF(names); i++) {
        any |= is_or_any(name, names[i]);
    }
    return any;
}

static int64_t time_of(const Reslot__History__Entry *entry, int64_t at_ms)
{
    return entry->sent_ms != 0 ? entry->sent_ms : at_ms;
}

/* A load changes every cell, so it is part of the history of each. */
static bool answers(const struct question *question, const Reslot__History__Entry *entry,
                    int64_t at_ms)
{
    bool is_of_all_cells = question->zone != NULL &&
                           (entry->kind == HISTORY(LOADED) || entry->kind == HISTORY(REMOVED));
    return time_of(entry, at_ms) >= question->since_ms && is_about(entry, question->any) &&
           is_or_any(question->box_id, entry->box_id) &&
           is_or_any(question->receipt_id, entry->receipt_id) &&
           is_or_any(question->device_id, entry->device_id) &&
           (is_of_all_cells || is_or_any(question->cell, entry->from) ||
            is_or_any(question->cell, entry->to));
}

static void add_line(struct chronicle *chronicle, struct chronicle_line line, struct arena *scratch)
{
    struct arena *arena = &chronicle->arena;
    if (is_or_any(chronicle->question.zone, line.zone) &&
        answers(&chronicle->question, line.entry, line.at_ms)) {
        line.zone = arena_copy_text(arena, line.zone);
        line.entry = wire_unpack(arena, &reslot__history__entry__descriptor,
                                 wire_encode(scratch, &line.entry->base, WIRE_PROTOBUF));
        chronicle->lines = arena_extend(arena, chronicle->lines, chronicle->count, sizeof line);
        chronicle->lines[chronicle->count++] = line;
    }
}

static void take_rejection(struct chronicle *chronicle, const Reslot__Envelope *message,
                           struct arena *scratch)
{
    struct error unused;
    const Reslot__Outcome *outcome =
        wire_decode(scratch, &reslot__outcome__descriptor, message->value, &unused);
    if (outcome != NULL && outcome->status == RESLOT__OUTCOME__STATUS__REJECTED) {
        Reslot__History__Entry entry = RESLOT__HISTORY__ENTRY__INIT;
        entry.kind = HISTORY(OUTCOME);
        entry.receipt_id = outcome->receipt_id;
        entry.detail = arena_format(scratch, "REJECTED: %s", outcome->reason);
        add_line(
            chronicle,
            (struct chronicle_line){outcome->zone, .at_ms = message->timestamp_ms, .entry = &entry},
            scratch);
    }
}

void chronicle_take(void *chronicle, const Reslot__Envelope *message)
{
    struct arena scratch = {0};
    if (message->topic == RESLOT__TOPIC__TOPIC_OUTCOMES) {
        take_rejection(chronicle, message, &scratch);
    } else {
        const Reslot__History *all =
            wire_unpack(&scratch, &reslot__history__descriptor, message->value);
        for (size_t i = 0; all != NULL && i < all->n_entries; i++) {
            add_line(chronicle,
                     (struct chronicle_line){all->zone, all->generation, all->version,
                                             all->first + i + 1, all->at_ms,
                                             .entry = all->entries[i]},
                     &scratch);
        }
    }
    arena_free(&scratch);
}

#define COMPARE(one, other) (((one) > (other)) - ((one) < (other)))

static int by_commit(const void *left, const void *right)
{
    const struct chronicle_line *one = left;
    const struct chronicle_line *other = right;
    const int orders[] = {strcmp(one->zone, other->zone),
                          COMPARE(one->number != 0, other->number != 0),
                          COMPARE(one->generation, other->generation),
                          COMPARE(one->version, other->version),
                          COMPARE(one->at_ms, other->at_ms),
                          COMPARE(one->number, other->number),
                          strcmp(one->entry->receipt_id, other->entry->receipt_id)};
    size_t first = 0;
    while (first + 1 < COUNT_OF(orders) && orders[first] == 0) {
        first++;
    }
    return orders[first];
}

static int by_time(const void *left, const void *right)
{
    const struct chronicle_line *one = left;
    const struct chronicle_line *other = right;
    return one->order_ms != other->order_ms ? COMPARE(one->order_ms, other->order_ms)
                                            : COMPARE(one->rank, other->rank);
}

/* Within a zone the commits' order holds, whatever the clocks of those who made them. */
void chronicle_sort(struct chronicle *chronicle)
{
    struct chronicle_line *lines = chronicle->lines;
    size_t count = 0;
    if (chronicle->count == 0) {
        return;
    }
    qsort(lines, chronicle->count, sizeof *lines, by_commit);
    for (size_t i = 0; i < chronicle->count; i++) {
        struct chronicle_line line = lines[i];
        const struct chronicle_line *last = count == 0 ? NULL : &lines[count - 1];
        if (last == NULL || by_commit(last, &line) != 0) {
            bool follows = last != NULL && last->number != 0 && strcmp(last->zone, line.zone) == 0;
            line.order_ms = follows && last->order_ms > line.at_ms ? last->order_ms : line.at_ms;
            line.rank = count;
            lines[count++] = line;
        }
    }
    chronicle->count = count;
    qsort(lines, count, sizeof *lines, by_time);
}

static const char *name_of(const Reslot__History__Entry *entry)
{
    static const char *const names[] = {[HISTORY(MOVED)] = "moved",
                                        [HISTORY(PICKED)] = "picked",
                                        [HISTORY(PICK_UNDONE)] = "pick undone",
                                        [HISTORY(MISSING)] = "missing",
                                        [HISTORY(COUNTED_OUT)] = "counted out",
                                        [HISTORY(COUNTED_IN)] = "counted in",
                                        [HISTORY(REBRANDED)] = "rebranded",
                                        [HISTORY(BLOCKED)] = "blocked",
                                        [HISTORY(UNBLOCKED)] = "unblocked",
                                        [HISTORY(OUTCOME)] = "outcome",
                                        [HISTORY(LOADED)] = "shelf loaded",
                                        [HISTORY(REMOVED)] = "zone removed",
                                        [HISTORY(RELABELLED)] = "relabelled"};
    return (size_t)entry->kind < COUNT_OF(names) && names[entry->kind] != NULL ? names[entry->kind]
                                                                               : "other";
}

void chronicle_print_table(const struct chronicle *chronicle, FILE *out)
{
    struct table table = {0};
    table_add_columns(&table, TABLE_IF_ANY, "Time", "Zone", "What", "Brand", "Box", "From", "To",
                      "Device", "Move", "Receipt", "Pick", "Detail", NULL);
    for (const struct chronicle_line *line = chronicle->lines;
         line < chronicle->lines + chronicle->count; line++) {
        const Reslot__History__Entry *entry = line->entry;
        char time[CLOCK_TEXT_SIZE];
        table_add_texts(&table, clock_format(time_of(entry, line->at_ms), time), line->zone,
                        name_of(entry), entry->brand, entry->box_id, entry->from, entry->to,
                        entry->device_id, entry->move_id, entry->receipt_id, entry->pick_id,
                        entry->detail, NULL);
    }
    table_print(&table, out);
    table_free(&table);
}

void chronicle_print_json(const struct chronicle *chronicle, FILE *out)
{
    fputc('[', out);
    for (size_t i = 0; i < chronicle->count; i++) {
        const struct chronicle_line *line = &chronicle->lines[i];
        char time[CLOCK_TEXT_SIZE];
        json_t *object =
            json_pack("{s:s, s:s}", "time", clock_format(time_of(line->entry, line->at_ms), time),
                      "zone", line->zone);
        json_object_update_new(object, wire_to_json(&line->entry->base));
        json_object_del(object, "sent_ms");
        fputs(i == 0 ? "" : ",\n ", out);
        json_dumpf(object, out, 0);
        json_decref(object);
    }
    fputs("]\n", out);
}

void chronicle_free(struct chronicle *chronicle)
{
    arena_free(&chronicle->arena);
}
