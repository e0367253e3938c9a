#include "common/wire/open_moves.h"

#include <inttypes.h>
#include <stdlib.h>
#include <string.h>

#include "common/base/clock.h"
#include "common/base/hash.h"
#include "common/base/invariant.h"
#include "common/base/limits.h"
#include "common/base/tables.h"
#include "common/wire/validate.h"

enum {
    HISTORY_MARGIN_MS = 2000, /* for the clocks of other machines */
};

struct known_move {
    UT_hash_handle hh;
    struct known_move *prev; /* among the open ones, or among the cancelled ones */
    struct known_move *next;
    Reslot__Move *move; /* NULL unless it is open */
    int64_t heard_ms;
    int64_t confirmed_ms;   /* of the latest confirmation that closes it; or 0 */
    int64_t state_revision; /* the latest that held it or was followed by its announcement; or 0 */
    bool cancelled;
    char move_id[];
};

struct open_moves {
    char *zone;
    struct known_move *by_id;
    struct known_move *open;
    struct known_move *cancelled; /* newest first */
    size_t open_count;
    uint64_t digest;
    bool had_move;

    /* The highest ZoneState; its revision is 0 if there was none. */
    struct {
        int64_t revision;
        int64_t published_ms;
        int64_t changed_ms;
        char *stopped;
        bool removed;
    } state;
    int64_t whole_revision; /* the highest of which all parts were taken */

    /* The highest revision of which any part was taken. */
    struct {
        int64_t revision;
        bool *is_taken;
        uint32_t parts;
        uint32_t missing;
    } gathering;
};

struct open_moves *open_moves_create(const char *zone)
{
    struct open_moves *moves = memory_alloc(1, sizeof *moves);
    moves->zone = memory_copy_text(zone);
    return moves;
}

static struct known_move *find(const struct open_moves *moves, const char *move_id)
{
    struct known_move *known = NULL;
    HASH_FIND_STR(moves->by_id, move_id, known);
    return known;
}

static struct known_move *hear_of(struct open_moves *moves, const char *move_id, int64_t time_ms)
{
    struct known_move *known = find(moves, move_id);
    if (known == NULL) {
        size_t size = strlen(move_id) + 1;
        known = memory_alloc(1, sizeof *known + size);
        memcpy(known->move_id, move_id, size);
        HASH_ADD_STR(moves->by_id, move_id, known);
    }
    known->heard_ms = time_ms > known->heard_ms ? time_ms : known->heard_ms;
    return known;
}

/* The digest is the sum of these, so that a change costs the same in any zone. */
static uint64_t digest_of(const Reslot__Move *move)
{
    uint64_t hash = hash_bytes(HASH_START, move->move_id, strlen(move->move_id));
    hash = hash_bytes(hash, &move->revision, sizeof move->revision);
    return hash_bytes(HASH_START, &hash, sizeof hash);
}

static void close_move(struct open_moves *moves, struct known_move *known)
{
    if (known->move != NULL) {
        moves->digest -= digest_of(known->move);
        reslot__move__free_unpacked(known->move, NULL);
        known->move = NULL;
        INVARIANT(moves->open_count > 0 && !known->cancelled);
        DL_DELETE(moves->open, known);
        moves->open_count--;
    }
}

static void keep_move(struct open_moves *moves, struct known_move *known,
                      ProtobufCBinaryData packed)
{
    if (known->move == NULL) {
        DL_APPEND(moves->open, known);
        moves->open_count++;
    } else {
        moves->digest -= digest_of(known->move);
        reslot__move__free_unpacked(known->move, NULL);
    }
    known->move = reslot__move__unpack(NULL, packed.len, packed.data);
    if (known->move == NULL) {
        memory_exhausted();
    }
    moves->digest += digest_of(known->move);
}

static void forget_move(struct open_moves *moves, struct known_move *known)
{
    close_move(moves, known);
    if (known->cancelled) {
        DL_DELETE(moves->cancelled, known);
    }
    HASH_DEL(moves->by_id, known);
    free(known);
}

static bool is_confirmed(const struct known_move *known, const Reslot__Move *move)
{
    return known->confirmed_ms > 0 && known->confirmed_ms > move->refused_ms;
}

/* The move was as given at that revision of the state, or after it. */
static void take_move(struct open_moves *moves, struct arena *arena, Reslot__Move *move,
                      int64_t state_revision, int64_t time_ms)
{
    struct error ignored;
    if (strcmp(move->zone, moves->zone) != 0 ||
        (state_revision < moves->whole_revision && !move->cancelled) ||
        !validate_move(arena, move, &ignored)) {
        return;
    }
    moves->had_move = true;
    struct known_move *known = hear_of(moves, move->move_id, time_ms);
    if (state_revision > known->state_revision) {
        known->state_revision = state_revision;
    }
    if (known->cancelled) {
        return;
    }
    if (move->cancelled) {
        close_move(moves, known);
        known->cancelled = true;
        DL_PREPEND(moves->cancelled, known);
    } else if (!is_confirmed(known, move) &&
               (known->move == NULL || move->revision >= known->move->revision)) {
        move->state_revision = 0; /* it differs between two copies of one revision */
        keep_move(moves, known, wire_encode(arena, &move->base, WIRE_PROTOBUF));
    }
}

static void take_announcement(struct open_moves *moves, struct arena *arena,
                              const Reslot__Envelope *message)
{
    struct error ignored;
    Reslot__Move *move = wire_decode(arena, &reslot__move__descriptor, message->value, &ignored);
    if (move != NULL) {
        /* Release 0.1.0 gives no revision of the state. As revisions follow the clock, the
         * announcement's time can stand in. */
        take_move(moves, arena, move,
                  move->state_revision != 0 ? move->state_revision : message->timestamp_ms,
                  message->timestamp_ms);
    }
}

static void take_confirmation(struct open_moves *moves, struct arena *arena,
                              const Reslot__Envelope *message)
{
    struct error ignored;
    Reslot__Confirmation *confirmation =
        wire_decode(arena, &reslot__confirmation__descriptor, message->value, &ignored);
    if (confirmation == NULL || confirmation->result == RESLOT__CONFIRMATION__RESULT__CLAIMED ||
        !validate_confirmation(arena, confirmation, &ignored) ||
        strcmp(confirmation->zone, moves->zone) != 0) {
        return;
    }
    int64_t time_ms = message->timestamp_ms;
    struct known_move *known = hear_of(moves, confirmation->move_id, time_ms);
    if (time_ms > known->confirmed_ms || known->confirmed_ms == 0) {
        known->confirmed_ms = time_ms > 0 ? time_ms : 1; /* a message need not have a time */
    }
    if (known->move != NULL && is_confirmed(known, known->move)) {
        close_move(moves, known);
    }
}

/* What was announced before the state and is not in it has finished. Any repeat of its announcement
 * is older than the state too, so the move need not be remembered. A move known only by its
 * confirmation was announced before that. */
static void complete(struct open_moves *moves, int64_t revision)
{
    moves->whole_revision = revision;
    for (struct known_move *known = moves->by_id, *next; known != NULL; known = next) {
        next = known->hh.next;
        bool is_only_confirmed = known->state_revision == 0 && known->move == NULL;
        if (!known->cancelled && (is_only_confirmed ? known->heard_ms < revision - MINUTE_MS
                                                    : known->state_revision < revision)) {
            forget_move(moves, known);
        }
    }
}

static void take_state(struct open_moves *moves, struct arena *arena,
                       const Reslot__Envelope *message)
{
    struct error ignored;
    const Reslot__ZoneState *state =
        wire_decode(arena, &reslot__zone_state__descriptor, message->value, &ignored);
    if (state == NULL || state->revision <= 0 || state->revision < moves->state.revision) {
        return;
    }
    if (state->revision > moves->state.revision) {
        free(moves->state.stopped);
        moves->state.stopped = state->stopped[0] == '\0' ? NULL : memory_copy_text(state->stopped);
        moves->state.removed = state->removed;
        moves->state.revision = state->revision;
        moves->state.changed_ms = 0;
        /* Compaction may have left only the marked copy, which is later than the parts. */
        moves->state.published_ms =
            state->changed_ms == 0 ? message->timestamp_ms : state->revision;
    }
    if (state->changed_ms != 0 &&
        (moves->state.changed_ms == 0 || state->changed_ms < moves->state.changed_ms)) {
        moves->state.changed_ms = state->changed_ms;
    }
    if (state->parts == 0 && state->revision > moves->whole_revision) {
        complete(moves, state->revision);
    }
}

static int by_age(const struct known_move *left, const struct known_move *right)
{
    return strverscmp(left->move_id, right->move_id);
}

static bool is_superseded(const struct open_moves *moves, int64_t revision)
{
    return revision <= moves->whole_revision || revision < moves->gathering.revision;
}

/* Whether the part is one that the highest revision still lacks. */
static bool gather(struct open_moves *moves, const Reslot__OpenMoves *part)
{
    if (is_superseded(moves, part->revision) || part->parts > LIMIT_ZONE_MOVES) {
        return false;
    }
    if (part->revision > moves->gathering.revision) {
        free(moves->gathering.is_taken);
        moves->gathering.is_taken = memory_alloc(part->parts + 1, sizeof(bool));
        moves->gathering.revision = part->revision;
        moves->gathering.parts = moves->gathering.missing = part->parts;
    }
    if (part->part == 0 || part->part > moves->gathering.parts ||
        moves->gathering.is_taken[part->part]) {
        return false;
    }
    moves->gathering.is_taken[part->part] = true;
    moves->gathering.missing--;
    return true;
}

static void take_part(struct open_moves *moves, struct arena *arena,
                      const Reslot__Envelope *message)
{
    if (is_superseded(moves,
                      strtoll(arena_copy(arena, message->key.data, message->key.len), NULL, 10))) {
        return; /* without decoding it, since there may be many that compaction has not reached */
    }
    struct error ignored;
    const Reslot__OpenMoves *part =
        wire_decode(arena, &reslot__open_moves__descriptor, message->value, &ignored);
    if (part == NULL || !gather(moves, part)) {
        return;
    }
    for (size_t i = 0; i < part->n_moves; i++) {
        take_move(moves, arena, part->moves[i], part->revision, message->timestamp_ms);
    }
    if (moves->gathering.missing == 0) {
        complete(moves, part->revision);
        DL_SORT(moves->open, by_age); /* parts and announcements come in any order */
    }
}

ProtobufCBinaryData open_moves_key(struct arena *arena, const char *zone, int64_t revision,
                                   uint32_t part)
{
    char *key = arena_format(arena, "%" PRId64 "/%" PRIu32 "/%s", revision, part, zone);
    return (ProtobufCBinaryData){strlen(key), (uint8_t *)key};
}

/* Of a message of the state. Empty if it is a tombstone, which tells a reader nothing. */
static ProtobufCBinaryData zone_in_key(const Reslot__Envelope *message)
{
    ProtobufCBinaryData rest = message->value.len == 0 ? (ProtobufCBinaryData){0} : message->key;
    for (int slashes = 0; slashes < 2 && rest.len > 0; rest.len--) {
        slashes += *rest.data++ == '/';
    }
    return rest;
}

static bool is_of_zone(const struct open_moves *moves, const Reslot__Envelope *message)
{
    ProtobufCBinaryData zone = zone_in_key(message);
    return zone.len > 0 && zone.len == strlen(moves->zone) &&
           memcmp(zone.data, moves->zone, zone.len) == 0;
}

void open_moves_take(struct open_moves *moves, const Reslot__Envelope *message)
{
    struct arena arena = {0};
    if (message->topic == RESLOT__TOPIC__TOPIC_MOVES) {
        take_announcement(moves, &arena, message);
    } else if (message->topic == RESLOT__TOPIC__TOPIC_CONFIRMATIONS) {
        take_confirmation(moves, &arena, message);
    } else if (message->topic == RESLOT__TOPIC__TOPIC_ZONES && is_of_zone(moves, message)) {
        take_state(moves, &arena, message);
    } else if (message->topic == RESLOT__TOPIC__TOPIC_OPEN_MOVES && is_of_zone(moves, message)) {
        take_part(moves, &arena, message);
    }
    arena_free(&arena);
}

const char *open_moves_zone_of(struct arena *arena, const Reslot__Envelope *message)
{
    struct error ignored;
    char *zone = NULL;
    if (message->topic == RESLOT__TOPIC__TOPIC_MOVES) {
        Reslot__Move *move =
            wire_decode(arena, &reslot__move__descriptor, message->value, &ignored);
        zone = move == NULL ? NULL : move->zone;
    } else if (message->topic == RESLOT__TOPIC__TOPIC_CONFIRMATIONS) {
        Reslot__Confirmation *confirmation =
            wire_decode(arena, &reslot__confirmation__descriptor, message->value, &ignored);
        zone = confirmation == NULL ? NULL : confirmation->zone;
    } else {
        ProtobufCBinaryData name = zone_in_key(message);
        zone = name.len == 0 ? NULL : arena_copy(arena, name.data, name.len);
    }
    bool is_name =
        zone != NULL && validate_name(arena, &zone, &(struct place){.name = ""}, &ignored);
    return is_name ? zone : NULL;
}

size_t open_moves_count(const struct open_moves *moves)
{
    return moves->open_count;
}

const Reslot__Move *open_moves_find(const struct open_moves *moves, const char *move_id)
{
    const struct known_move *known = find(moves, move_id);
    return known == NULL ? NULL : known->move;
}

const Reslot__Move *open_moves_next(const struct open_moves *moves, const Reslot__Move *previous)
{
    const struct known_move *known = moves->open;
    if (previous != NULL) {
        known = find(moves, previous->move_id);
        known = known == NULL || known->move == NULL ? NULL : known->next;
    }
    return known == NULL ? NULL : known->move;
}

bool open_moves_is_cancelled(const struct open_moves *moves, const char *move_id)
{
    const struct known_move *known = find(moves, move_id);
    return known != NULL && known->cancelled;
}

size_t open_moves_list_cancelled(const struct open_moves *moves, const char **ids, size_t most)
{
    size_t count = 0;
    for (const struct known_move *known = moves->cancelled; known != NULL && count < most;
         known = known->next) {
        ids[count++] = known->move_id;
    }
    return count;
}

const char *open_moves_stopped(const struct open_moves *moves)
{
    return moves->state.stopped;
}

bool open_moves_has_state(const struct open_moves *moves)
{
    return moves->state.revision != 0;
}

bool open_moves_has_zone(const struct open_moves *moves)
{
    return moves->state.revision != 0 ? !moves->state.removed : moves->had_move;
}

uint64_t open_moves_digest(const struct open_moves *moves)
{
    return moves->digest + (moves->state.stopped != NULL);
}

static int64_t shortly_before(int64_t time_ms)
{
    return time_ms > HISTORY_MARGIN_MS ? time_ms - HISTORY_MARGIN_MS : SINCE_EVER;
}

struct open_moves_needs open_moves_needs(const struct open_moves *moves)
{
    if (moves->state.revision == 0) {
        return (struct open_moves_needs){.history_ms = SINCE_EVER};
    }
    if (moves->whole_revision < moves->state.revision) {
        return (struct open_moves_needs){moves->state.published_ms,
                                         shortly_before(moves->whole_revision)};
    }
    bool is_behind = moves->whole_revision == moves->state.revision && moves->state.changed_ms != 0;
    return (struct open_moves_needs){0, is_behind ? shortly_before(moves->state.changed_ms) : 0};
}

/* A confirmed move that the state still holds stays, or the next state would open it again. */
void open_moves_forget(struct open_moves *moves, int64_t before_ms)
{
    for (struct known_move *known = moves->by_id, *next; known != NULL; known = next) {
        next = known->hh.next;
        bool is_in_state = !known->cancelled && moves->whole_revision != 0 &&
                           known->state_revision >= moves->whole_revision;
        if (known->move == NULL && known->heard_ms < before_ms && !is_in_state) {
            forget_move(moves, known);
        }
    }
}

void open_moves_destroy(struct open_moves *moves)
{
    if (moves == NULL) {
        return;
    }
    struct known_move *known = moves->by_id;
    HASH_CLEAR(hh, moves->by_id);
    for (struct known_move *next; known != NULL; known = next) {
        next = known->hh.next;
        reslot__move__free_unpacked(known->move, NULL);
        free(known);
    }
    free(moves->gathering.is_taken);
    free(moves->state.stopped);
    free(moves->zone);
    free(moves);
}
