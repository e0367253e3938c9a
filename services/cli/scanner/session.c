#include "services/cli/scanner/session.h"

#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "common/base/clock.h"
#include "common/kafka/move_feed.h"
#include "common/kafka/producer.h"
#include "common/runtime/signals.h"
#include "services/cli/scanner/automatic.h"
#include "services/cli/scanner/barcode.h"
#include "services/cli/scanner/cart_file.h"
#include "services/cli/scanner/keyboard.h"

enum {
    TICK_MS = 20,
    TRY_MS = 1000,
    TRIES_IN_SILENCE = 3,
    TRIES_WHEN_UNATTENDED = 30,
    PIPE_PATIENCE_MS = 10000, /* for a move to give the rest of a piped input to */
    FORGET_EVERY_MS = HOUR_MS,
    REMEMBER_MS = 7 * DAY_MS,
};

struct session {
    const struct session_options *options;
    const char *prefix;
    struct producer *producer;
    struct move_feed *feed;
    struct scanner scanner;
    int64_t busy_ms; /* when there last was something to do */
    int64_t forgot_ms;
    int64_t played_ms; /* when --auto last scanned */
    bool failed;
    struct error *error;
};

static void take_message(void *moves, const Reslot__Envelope *message)
{
    open_moves_take(moves, message);
}

static struct open_moves_needs tell_needs(void *moves)
{
    return open_moves_needs(moves);
}

/* A try lasts for as long as messages come, since Kafka is then not to blame. */
static enum kafka_result catch_up(struct session *session)
{
    for (int tries = 1;; tries++) {
        enum kafka_result result = move_feed_catch_up(session->feed, TRY_MS, session->error);
        if (result != KAFKA_NOT_YET || !move_feed_is_advancing(session->feed) ||
            signals_stop_requested()) {
            return result;
        }
        if (tries == TRIES_IN_SILENCE) {
            fprintf(stderr, "Still reading the moves of zone %s.\n", session->scanner.zone);
        }
    }
}

static enum kafka_result flush(struct session *session)
{
    return producer_flush(session->producer, TRY_MS, session->error);
}

/* A worker's scanner waits for Kafka however long it takes; one that is to end by itself does not.
 */
static bool persist(struct session *session, enum kafka_result (*attempt)(struct session *),
                    const char *goal)
{
    for (int tries = 1; !session->failed; tries++) {
        enum kafka_result result = attempt(session);
        if (result == KAFKA_OK) {
            return true;
        }
        if (tries == TRIES_IN_SILENCE) {
            fprintf(stderr, "Waiting for Kafka to %s: %s\n", goal, session->error->message);
        }
        session->failed =
            result == KAFKA_FATAL || (signals_stop_requested() && tries >= TRIES_IN_SILENCE) ||
            (session->options->idle_ms != SESSION_NO_LIMIT && tries >= TRIES_WHEN_UNATTENDED);
        if (session->failed) {
            (void)error_prefix(session->error, "Kafka did not %s", goal);
        }
    }
    return false;
}

static bool deliver(struct session *session)
{
    return persist(session, flush, "take the confirmation");
}

/* Without a cart, an automatic scanner confirms many moves at once and walks no route. */
static bool works_in_bulk(const struct session *session)
{
    return session->options->automatic && session->options->cart == 0;
}

static bool send_confirmation(void *context, const Reslot__Envelope *confirmation)
{
    struct session *session = context;
    Reslot__Envelope stamped = *confirmation;
    int64_t now_ms = clock_wall_ms();
    stamped.timestamp_ms = now_ms > stamped.timestamp_ms ? now_ms : stamped.timestamp_ms;
    producer_send(session->producer, &stamped);
    return works_in_bulk(session) || deliver(session);
}

static void follow(struct session *session, int timeout_ms)
{
    fflush(stdout);
    session->failed = session->failed ||
                      move_feed_follow(session->feed, timeout_ms, session->error) == KAFKA_FATAL;
    if (clock_steady_ms() - session->forgot_ms >= FORGET_EVERY_MS) {
        session->forgot_ms = clock_steady_ms();
        open_moves_forget(session->scanner.moves, clock_wall_ms() - REMEMBER_MS);
    }
}

static int64_t most_moves(const struct session *session)
{
    int64_t most = session->options->most_moves;
    return most == SESSION_NO_LIMIT ? INT64_MAX : most;
}

static bool is_over(const struct session *session)
{
    return session->failed || signals_stop_requested() ||
           session->scanner.confirmed >= most_moves(session);
}

/* Notes whether there is work now, and tells whether there has been none for that long. */
static bool has_idled(struct session *session, bool busy, int64_t limit_ms)
{
    if (busy) {
        session->busy_ms = clock_steady_ms();
    }
    return !busy && limit_ms != SESSION_NO_LIMIT &&
           clock_steady_ms() - session->busy_ms >= limit_ms;
}

static void run_automatic(struct session *session)
{
    struct automatic automatic = {.scanner = &session->scanner,
                                  .pace_ms = session->options->pace_ms,
                                  .most_moves = most_moves(session)};
    while (!is_over(session)) {
        int64_t before = session->scanner.confirmed;
        bool busy = automatic_step(&automatic, clock_steady_ms());
        if (!deliver(session) || has_idled(session, busy, session->options->idle_ms)) {
            break;
        }
        follow(session, session->scanner.confirmed > before ? 0 : TICK_MS);
    }
    if (session->scanner.confirmed == 0 && !is_over(session)) {
        fprintf(stderr, "No move came for zone %s.\n", session->scanner.zone);
    }
    automatic_free(&automatic);
}

/* A script may well give one label twice in a row, so there only the commands that write off a box
 * or a cell are guarded. The time runs from when the last scan was answered, since the keyboard is
 * not read while Kafka is waited for. */
static void take_scan(struct dialogue *dialogue, struct keyboard *keyboard, size_t size)
{
    char *scan = memory_copy(keyboard->bytes, size);
    bool is_guarded = isatty(STDIN_FILENO) || strcasestr(scan, "/missing") != NULL ||
                      strcasestr(scan, "/blocked") != NULL;
    if (is_guarded &&
        barcode_is_repeat(keyboard->last, scan, keyboard->read_ms - keyboard->answered_ms)) {
        dialogue_note_repeat(dialogue);
    } else {
        dialogue_take(dialogue, keyboard->bytes, size, clock_steady_ms());
    }
    keyboard_drop(keyboard, size, clock_steady_ms());
    free(scan);
}

/* Piped scans wait their turn. On a terminal, a scan that nobody asked for is answered at once. */
static bool listen_to_worker(struct dialogue *dialogue, struct keyboard *keyboard)
{
    size_t size = keyboard_peek(keyboard, clock_steady_ms());
    bool takes = size > 0 && (dialogue_expects_scan(dialogue) || isatty(STDIN_FILENO));
    if (takes) {
        take_scan(dialogue, keyboard, size);
    }
    return takes;
}

/* Plays a worker who scans whatever is due. A move has up to two stops, which share its pace. */
static bool play_worker(struct session *session, struct dialogue *dialogue)
{
    char *due = memory_copy_text(dialogue_due(dialogue));
    bool takes =
        due[0] != '\0' && clock_steady_ms() - session->played_ms >= session->options->pace_ms / 2;
    if (takes) {
        session->played_ms = clock_steady_ms();
        dialogue_take(dialogue, due, strlen(due), session->played_ms);
    }
    free(due);
    return takes;
}

static bool converse(struct session *session, struct dialogue *dialogue, struct keyboard *keyboard,
                     struct cart_file *cart_file)
{
    dialogue_step(dialogue, clock_steady_ms());
    bool expects = dialogue_expects_scan(dialogue);
    bool takes = session->options->automatic ? play_worker(session, dialogue)
                                             : listen_to_worker(dialogue, keyboard);
    cart_file_save(cart_file, dialogue);
    int64_t idle_ms = session->options->idle_ms;
    if (idle_ms == SESSION_NO_LIMIT && keyboard->ended) {
        idle_ms = PIPE_PATIENCE_MS;
    }
    if (has_idled(session, expects || dialogue->awaits_route, idle_ms)) {
        if (keyboard->size > 0) {
            session->failed = !error_set(session->error, "no move came for the rest of the input");
        }
        return false;
    }
    follow(session, takes ? 0 : TICK_MS);
    return !dialogue->quit && !(keyboard->ended && keyboard->size == 0);
}

static void run_dialogue(struct session *session)
{
    struct dialogue dialogue = {.scanner = &session->scanner,
                                .rings = isatty(STDOUT_FILENO) == 1,
                                .cart = (size_t)session->options->cart};
    struct keyboard keyboard = {0};
    struct cart_file cart_file;
    cart_file_open(&cart_file, session->prefix, &dialogue);
    printf("Zone %s. Open moves: %zu. /help lists the commands.\n", session->scanner.zone,
           open_moves_count(session->scanner.moves));
    while (!is_over(session) && converse(session, &dialogue, &keyboard, &cart_file)) {
    }
    cart_file_close(&cart_file);
    dialogue_free(&dialogue);
}

static bool run(struct session *session)
{
    if (!persist(session, catch_up, "give the open moves")) {
        return signals_stop_requested();
    }
    session->busy_ms = session->forgot_ms = clock_steady_ms();
    if (works_in_bulk(session)) {
        run_automatic(session);
    } else {
        run_dialogue(session);
    }
    return !session->failed;
}

bool session_run(const struct kafka_settings *kafka, const struct session_options *options,
                 struct error *error)
{
    struct session session = {.options = options, .prefix = kafka->prefix, .error = error};
    session.producer = producer_create(kafka, error);
    if (session.producer == NULL) {
        return false;
    }
    struct open_moves *moves = open_moves_create(options->zone);
    struct move_feed_sink sink = {.context = moves, .take = take_message, .needs = tell_needs};
    session.feed = move_feed_create(kafka, sink, error);
    bool done = session.feed != NULL;
    if (done) {
        session.scanner = (struct scanner){.zone = options->zone,
                                           .device = options->device,
                                           .wire = options->wire,
                                           .moves = moves,
                                           .out = stdout,
                                           .send = send_confirmation,
                                           .context = &session};
        signals_catch();
        done = run(&session);
    }
    move_feed_destroy(session.feed);
    open_moves_destroy(moves);
    producer_destroy(session.producer);
    return done;
}
