#include "services/gateway/board.h"

#include <inttypes.h>
#include <pthread.h>
#include <stdlib.h>
#include <string.h>

#include "common/base/deadline.h"
#include "common/base/invariant.h"
#include "common/base/tables.h"

enum {
    MOST_CANCELLED = 200, /* ids in one answer */
};

/* It names what a client has seen, and holds nothing of one gateway. */
struct board_cursor {
    uint64_t digest;    /* of the open moves */
    int64_t refusal_ms; /* when the newest refusal was made */
};

struct board_zone {
    UT_hash_handle hh;
    struct open_moves *moves;
    json_t *refusals; /* oldest first */
    int64_t refusal_ms;
    uint64_t changes; /* rises with every message taken */
    pthread_cond_t changed;
    int visitors; /* threads that hold on to it without the board's lock */

    /* The last answer, which all who waited for the same change share. Take this lock first. */
    pthread_mutex_t answer_lock;
    char *answer;
    uint64_t answer_changes;
    int64_t answer_limit;

    char name[];
};

struct board {
    pthread_mutex_t lock;
    struct board_zone *zones;
    bool is_closed;
};

struct board *board_create(void)
{
    struct board *board = memory_alloc(1, sizeof *board);
    pthread_mutex_init(&board->lock, NULL);
    return board;
}

static struct board_zone *find_zone(const struct board *board, const char *name)
{
    struct board_zone *zone = NULL;
    HASH_FIND_STR(board->zones, name, zone);
    return zone;
}

static struct board_zone *get_zone(struct board *board, const char *name)
{
    struct board_zone *zone = find_zone(board, name);
    if (zone == NULL) {
        size_t size = strlen(name) + 1;
        zone = memory_alloc(1, sizeof *zone + size);
        memcpy(zone->name, name, size);
        zone->moves = open_moves_create(name);
        zone->refusals = json_array();
        pthread_cond_init(&zone->changed, NULL);
        pthread_mutex_init(&zone->answer_lock, NULL);
        HASH_ADD_STR(board->zones, name, zone);
    }
    return zone;
}

static void drop_zone(struct board *board, struct board_zone *zone)
{
    HASH_DEL(board->zones, zone);
    INVARIANT(zone->visitors == 0 && board->zones != zone);
    open_moves_destroy(zone->moves);
    json_decref(zone->refusals);
    pthread_cond_destroy(&zone->changed);
    pthread_mutex_destroy(&zone->answer_lock);
    free(zone->answer);
    free(zone);
}

void board_destroy(struct board *board)
{
    while (board->zones != NULL) {
        drop_zone(board, board->zones);
    }
    pthread_mutex_destroy(&board->lock);
    free(board);
}

static bool is_from(const char *origin_topic, Reslot__Topic topic)
{
    const char *suffix = origin_topic == NULL ? NULL : strrchr(origin_topic, '.');
    return suffix != NULL && strcmp(suffix + 1, topic_suffix(topic)) == 0;
}

/* NULL unless the dead letter is a confirmation or a pick that can be read. */
static json_t *describe_refusal(struct arena *arena, const Reslot__Envelope *letter)
{
    const char *topic = envelope_header(arena, letter, HEADER_ORIGIN_TOPIC);
    const char *sent = envelope_header(arena, letter, HEADER_ORIGIN_TIMESTAMP);
    const char *cause = envelope_header(arena, letter, HEADER_CAUSE);
    json_int_t sent_ms = sent == NULL ? 0 : strtoll(sent, NULL, 10);
    struct error ignored;
    if (is_from(topic, RESLOT__TOPIC__TOPIC_CONFIRMATIONS)) {
        const Reslot__Confirmation *confirmation =
            wire_decode(arena, &reslot__confirmation__descriptor, letter->value, &ignored);
        return confirmation == NULL
                   ? NULL
                   : json_pack("{s:s, s:s, s:s, s:I}", "move_id", confirmation->move_id,
                               "device_id", confirmation->device_id, "cause", cause, "sent_ms",
                               sent_ms);
    }
    const Reslot__Pick *pick =
        is_from(topic, RESLOT__TOPIC__TOPIC_PICKS)
            ? wire_decode(arena, &reslot__pick__descriptor, letter->value, &ignored)
            : NULL;
    return pick == NULL ? NULL
                        : json_pack("{s:s, s:s, s:I}", "pick_id", pick->pick_id, "cause", cause,
                                    "sent_ms", sent_ms);
}

/* Takes the refusal over. A dead letter may be written twice. */
static void note_refusal(struct board_zone *zone, json_t *refusal, int64_t time_ms)
{
    for (size_t i = 0; i < json_array_size(zone->refusals); i++) {
        if (json_equal(json_array_get(zone->refusals, i), refusal)) {
            json_decref(refusal);
            return;
        }
    }
    json_array_append_new(zone->refusals, refusal);
    if (json_array_size(zone->refusals) > BOARD_MOST_REFUSALS) {
        json_array_remove(zone->refusals, 0);
    }
    zone->refusal_ms = time_ms > zone->refusal_ms ? time_ms : zone->refusal_ms + 1;
}

static struct board_cursor cursor_of(const struct board_zone *zone)
{
    return (struct board_cursor){open_moves_digest(zone->moves), zone->refusal_ms};
}

/* A gateway that started later may know fewer refusals, which is no news. */
static bool has_news(const struct board_zone *zone, struct board_cursor seen)
{
    struct board_cursor now = cursor_of(zone);
    return now.digest != seen.digest || now.refusal_ms > seen.refusal_ms;
}

void board_take(void *context, const Reslot__Envelope *message)
{
    struct board *board = context;
    struct arena arena = {0};
    json_t *refusal = NULL;
    const char *name = NULL;
    if (message->topic == RESLOT__TOPIC__TOPIC_DEAD_LETTERS) {
        name = envelope_header(&arena, message, HEADER_ZONE);
        refusal = name == NULL ? NULL : describe_refusal(&arena, message);
        name = refusal == NULL ? NULL : name;
    } else {
        name = open_moves_zone_of(&arena, message);
    }
    if (name != NULL) {
        pthread_mutex_lock(&board->lock);
        struct board_zone *zone = get_zone(board, name);
        struct board_cursor before = cursor_of(zone);
        if (refusal != NULL) {
            note_refusal(zone, refusal, message->timestamp_ms);
        } else {
            open_moves_take(zone->moves, message);
        }
        zone->changes++;
        if (has_news(zone, before)) {
            pthread_cond_broadcast(&zone->changed);
        }
        pthread_mutex_unlock(&board->lock);
    }
    arena_free(&arena);
}

static void keep_earlier(int64_t *earliest_ms, int64_t time_ms)
{
    if (time_ms != 0 && (*earliest_ms == 0 || time_ms < *earliest_ms)) {
        *earliest_ms = time_ms;
    }
}

/* Once any zone has a state, a name without one is taken for a mistake, and not worth the whole
 * history. The executor gives every zone its state within moments. */
struct open_moves_needs board_needs(void *context)
{
    struct board *board = context;
    struct open_moves_needs all = {0};
    bool any_has_state = false;
    pthread_mutex_lock(&board->lock);
    for (const struct board_zone *zone = board->zones; zone != NULL; zone = zone->hh.next) {
        if (open_moves_has_state(zone->moves)) {
            struct open_moves_needs needs = open_moves_needs(zone->moves);
            keep_earlier(&all.parts_ms, needs.parts_ms);
            keep_earlier(&all.history_ms, needs.history_ms);
            any_has_state = true;
        }
    }
    pthread_mutex_unlock(&board->lock);
    return any_has_state ? all : (struct open_moves_needs){.history_ms = SINCE_EVER};
}

void board_forget(struct board *board, int64_t before_ms)
{
    pthread_mutex_lock(&board->lock);
    for (struct board_zone *zone = board->zones, *next; zone != NULL; zone = next) {
        next = zone->hh.next;
        open_moves_forget(zone->moves, before_ms);
        if (zone->visitors > 0) {
            continue;
        }
        free(zone->answer);
        zone->answer = NULL;
        if (!open_moves_has_state(zone->moves) && !open_moves_has_zone(zone->moves)) {
            drop_zone(board, zone);
        }
    }
    pthread_mutex_unlock(&board->lock);
}

void board_close(struct board *board)
{
    pthread_mutex_lock(&board->lock);
    board->is_closed = true;
    for (struct board_zone *zone = board->zones; zone != NULL; zone = zone->hh.next) {
        pthread_cond_broadcast(&zone->changed);
    }
    pthread_mutex_unlock(&board->lock);
}

bool board_has_zone(struct board *board, const char *zone)
{
    pthread_mutex_lock(&board->lock);
    const struct board_zone *found = find_zone(board, zone);
    bool has = found != NULL && open_moves_has_zone(found->moves);
    pthread_mutex_unlock(&board->lock);
    return has;
}

static int by_name(const struct board_zone *left, const struct board_zone *right)
{
    return strverscmp(left->name, right->name);
}

json_t *board_list_zones(struct board *board)
{
    json_t *zones = json_array();
    pthread_mutex_lock(&board->lock);
    HASH_SORT(board->zones, by_name);
    for (const struct board_zone *zone = board->zones; zone != NULL; zone = zone->hh.next) {
        if (open_moves_has_zone(zone->moves)) {
            json_array_append_new(zones,
                                  json_pack("{s:s, s:I, s:s?}", "zone", zone->name, "open_moves",
                                            (json_int_t)open_moves_count(zone->moves), "stopped",
                                            open_moves_stopped(zone->moves)));
        }
    }
    pthread_mutex_unlock(&board->lock);
    return json_pack("{s:o}", "zones", zones);
}

int64_t board_refused_ms(struct board *board, const char *zone, const char *move_id)
{
    pthread_mutex_lock(&board->lock);
    const struct board_zone *found = find_zone(board, zone);
    const Reslot__Move *move = found == NULL ? NULL : open_moves_find(found->moves, move_id);
    int64_t refused_ms = move == NULL ? 0 : move->refused_ms;
    pthread_mutex_unlock(&board->lock);
    return refused_ms;
}

void board_wait(struct board *board, const char *zone, const char *cursor, int64_t wait_ms)
{
    char *end = NULL;
    struct board_cursor seen = {.digest = strtoull(cursor, &end, 16)};
    if (*end != '-') {
        return;
    }
    seen.refusal_ms = strtoll(end + 1, NULL, 10);
    struct timespec deadline = deadline_in(wait_ms);
    pthread_mutex_lock(&board->lock);
    struct board_zone *awaited = get_zone(board, zone);
    awaited->visitors++;
    while (!board->is_closed && !has_news(awaited, seen) &&
           pthread_cond_clockwait(&awaited->changed, &board->lock, CLOCK_MONOTONIC, &deadline) ==
               0) {
    }
    awaited->visitors--;
    pthread_mutex_unlock(&board->lock);
}

/* A zone's answer, copied so that it can be turned into JSON without the board's lock. */
struct listing {
    struct arena arena;
    ProtobufCBinaryData *moves;
    size_t move_count;
    json_t *rest;
};

static bool concerns(const Reslot__Move *move, const char *name)
{
    return strcmp(move->box_id, name) == 0 || strcmp(move->from, name) == 0 ||
           strcmp(move->to, name) == 0;
}

static void list_moves(struct listing *listing, const struct open_moves *moves,
                       struct move_filter filter)
{
    for (const Reslot__Move *move = open_moves_next(moves, NULL); move != NULL;
         move = open_moves_next(moves, move)) {
        if ((filter.find == NULL || concerns(move, filter.find)) &&
            (move->assignee[0] != '\0' || filter.limit-- > 0)) {
            listing->moves = arena_extend(&listing->arena, listing->moves, listing->move_count,
                                          sizeof *listing->moves);
            listing->moves[listing->move_count++] =
                wire_encode(&listing->arena, &move->base, WIRE_PROTOBUF);
        }
    }
}

static void list_zone(struct listing *listing, const struct board_zone *zone,
                      struct move_filter filter)
{
    list_moves(listing, zone->moves, filter);
    const char *ids[MOST_CANCELLED];
    size_t count = open_moves_list_cancelled(zone->moves, ids, COUNT_OF(ids));
    json_t *cancelled = json_array();
    for (size_t i = 0; i < count; i++) {
        json_array_append_new(cancelled, json_string(ids[i]));
    }
    struct board_cursor cursor = cursor_of(zone);
    listing->rest = json_pack(
        "{s:I, s:s, s:s?, s:o, s:o}", "open", (json_int_t)open_moves_count(zone->moves), "cursor",
        arena_format(&listing->arena, "%" PRIx64 "-%" PRId64, cursor.digest, cursor.refusal_ms),
        "stopped", open_moves_stopped(zone->moves), "cancelled", cancelled, "refused",
        json_deep_copy(zone->refusals));
}

/* A move at a time, since a tree of 100,000 would take ten times the memory. Releases the listing.
 */
static char *write_listing(struct listing *listing)
{
    char *text = NULL;
    size_t size = 0;
    FILE *out = memory_stream(&text, &size);
    fputs("{\"moves\":[", out);
    for (size_t i = 0; i < listing->move_count; i++) {
        struct arena arena = {0};
        ProtobufCBinaryData json = wire_encode(
            &arena, wire_unpack(&arena, &reslot__move__descriptor, listing->moves[i]), WIRE_JSON);
        fprintf(out, "%s%.*s", i == 0 ? "" : ",", (int)json.len, (const char *)json.data);
        arena_free(&arena);
    }
    fputs("],", out);
    json_dumpf(listing->rest, out, JSON_COMPACT | JSON_EMBED);
    fputs("}\n", out);
    fclose(out);
    json_decref(listing->rest);
    arena_free(&listing->arena);
    return text;
}

/* Call it with the zone's answer_lock. */
static void renew_answer(struct board *board, struct board_zone *zone, struct move_filter filter)
{
    struct listing listing = {0};
    int64_t limit = filter.find == NULL ? filter.limit : -1; /* a search is not shared */
    pthread_mutex_lock(&board->lock);
    bool is_current = zone->answer != NULL && zone->answer_changes == zone->changes && limit >= 0 &&
                      zone->answer_limit == limit;
    if (!is_current) {
        list_zone(&listing, zone, filter);
        zone->answer_changes = zone->changes;
        zone->answer_limit = limit;
    }
    pthread_mutex_unlock(&board->lock);
    if (!is_current) {
        free(zone->answer);
        zone->answer = write_listing(&listing);
    }
}

void board_show(struct board *board, const char *zone, struct move_filter filter,
                board_reader *read, void *context)
{
    pthread_mutex_lock(&board->lock);
    struct board_zone *shown = get_zone(board, zone);
    shown->visitors++;
    pthread_mutex_unlock(&board->lock);

    pthread_mutex_lock(&shown->answer_lock);
    renew_answer(board, shown, filter);
    read(context, shown->answer);
    pthread_mutex_unlock(&shown->answer_lock);

    pthread_mutex_lock(&board->lock);
    shown->visitors--;
    pthread_mutex_unlock(&board->lock);
}
