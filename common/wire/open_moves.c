#include "common/wire/open_moves.h"

#include <stdlib.h>
#include <string.h>
#include <uthash.h>
#include <utlist.h>

#include "common/wire/validate.h"

struct entry {
    UT_hash_handle hh;
    struct entry *prev; /* among the open ones */
    struct entry *next;
    Reslot__Move *move; /* NULL unless it is open */
    int64_t heard_ms;
    int64_t confirmed_ms; /* of the latest confirmation that closes it; or 0 */
    bool cancelled;
    char move_id[];
};

struct open_moves {
    char *zone;
    struct entry *by_id;
    struct entry *open;
    size_t open_count;
};

struct open_moves *open_moves_create(const char *zone)
{
    struct open_moves *moves = memory_alloc(1, sizeof *moves);
    moves->zone = memory_copy_text(zone);
    return moves;
}

static struct entry *find(const struct open_moves *moves, const char *move_id)
{
    struct entry *entry = NULL;
    HASH_FIND_STR(moves->by_id, move_id, entry);
    return entry;
}

static struct entry *hear_of(struct open_moves *moves, const char *move_id, int64_t time_ms)
{
    struct entry *entry = find(moves, move_id);
    if (entry == NULL) {
        size_t size = strlen(move_id) + 1;
        entry = memory_alloc(1, sizeof *entry + size);
        memcpy(entry->move_id, move_id, size);
        HASH_ADD_STR(moves->by_id, move_id, entry);
    }
    entry->heard_ms = time_ms > entry->heard_ms ? time_ms : entry->heard_ms;
    return entry;
}

static void close_move(struct open_moves *moves, struct entry *entry)
{
    if (entry->move != NULL) {
        reslot__move__free_unpacked(entry->move, NULL);
        entry->move = NULL;
        DL_DELETE(moves->open, entry);
        moves->open_count--;
    }
}

static void keep_move(struct open_moves *moves, struct entry *entry, ProtobufCBinaryData packed)
{
    if (entry->move == NULL) {
        DL_APPEND(moves->open, entry);
        moves->open_count++;
    }
    reslot__move__free_unpacked(entry->move, NULL);
    entry->move = reslot__move__unpack(NULL, packed.len, packed.data);
    if (entry->move == NULL) {
        memory_exhausted();
    }
}

static bool is_confirmed(const struct entry *entry, const Reslot__Move *move)
{
    return entry->confirmed_ms > 0 && entry->confirmed_ms > move->refused_ms;
}

static void take_move(struct open_moves *moves, struct arena *arena,
                      const Reslot__Envelope *message)
{
    struct error ignored;
    Reslot__Move *move = wire_decode(arena, &reslot__move__descriptor, message->value, &ignored);
    if (move == NULL || strcmp(move->zone, moves->zone) != 0 ||
        !validate_move(arena, move, &ignored)) {
        return;
    }
    struct entry *entry = hear_of(moves, move->move_id, message->timestamp_ms);
    if (move->cancelled) {
        entry->cancelled = true;
        close_move(moves, entry);
    } else if (!entry->cancelled && !is_confirmed(entry, move) &&
               (entry->move == NULL || move->revision >= entry->move->revision)) {
        keep_move(moves, entry, wire_encode(arena, &move->base, WIRE_PROTOBUF));
    }
}

static void note_confirmed(struct open_moves *moves, const char *move_id, int64_t time_ms)
{
    struct entry *entry = hear_of(moves, move_id, time_ms);
    if (time_ms > entry->confirmed_ms || entry->confirmed_ms == 0) {
        entry->confirmed_ms = time_ms > 0 ? time_ms : 1; /* a message need not have a time */
    }
    if (entry->move != NULL && is_confirmed(entry, entry->move)) {
        close_move(moves, entry);
    }
}

static void take_confirmation(struct open_moves *moves, struct arena *arena,
                              const Reslot__Envelope *message)
{
    struct error ignored;
    Reslot__Confirmation *confirmation =
        wire_decode(arena, &reslot__confirmation__descriptor, message->value, &ignored);
    if (confirmation != NULL && validate_confirmation(arena, confirmation, &ignored) &&
        strcmp(confirmation->zone, moves->zone) == 0 &&
        confirmation->result != RESLOT__CONFIRMATION__RESULT__CLAIMED) {
        note_confirmed(moves, confirmation->move_id, message->timestamp_ms);
    }
}

void open_moves_take(struct open_moves *moves, const Reslot__Envelope *message)
{
    struct arena arena = {0};
    if (message->topic == RESLOT__TOPIC__TOPIC_MOVES) {
        take_move(moves, &arena, message);
    } else if (message->topic == RESLOT__TOPIC__TOPIC_CONFIRMATIONS) {
        take_confirmation(moves, &arena, message);
    }
    arena_free(&arena);
}

size_t open_moves_count(const struct open_moves *moves)
{
    return moves->open_count;
}

const Reslot__Move *open_moves_find(const struct open_moves *moves, const char *move_id)
{
    const struct entry *entry = find(moves, move_id);
    return entry == NULL ? NULL : entry->move;
}

const Reslot__Move *open_moves_next(const struct open_moves *moves, const Reslot__Move *previous)
{
    const struct entry *entry = moves->open;
    if (previous != NULL) {
        entry = find(moves, previous->move_id);
        entry = entry == NULL ? NULL : entry->next;
    }
    return entry == NULL ? NULL : entry->move;
}

bool open_moves_is_cancelled(const struct open_moves *moves, const char *move_id)
{
    const struct entry *entry = find(moves, move_id);
    return entry != NULL && entry->cancelled;
}

/* Empties the table, and returns what was in it as a list along `hh.next`. */
static struct entry *take_all(struct open_moves *moves)
{
    struct entry *first = moves->by_id;
    HASH_CLEAR(hh, moves->by_id);
    return first;
}

void open_moves_forget(struct open_moves *moves, int64_t before_ms)
{
    for (struct entry *entry = take_all(moves), *next; entry != NULL; entry = next) {
        next = entry->hh.next;
        if (entry->move == NULL && entry->heard_ms < before_ms) {
            free(entry);
        } else {
            HASH_ADD_STR(moves->by_id, move_id, entry);
        }
    }
}

void open_moves_destroy(struct open_moves *moves)
{
    if (moves == NULL) {
        return;
    }
    for (struct entry *entry = take_all(moves), *next; entry != NULL; entry = next) {
        next = entry->hh.next;
        reslot__move__free_unpacked(entry->move, NULL);
        free(entry);
    }
    free(moves->zone);
    free(moves);
}
