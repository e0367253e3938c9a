#include "services/cli/scanner/session.h"

#include <unistd.h>

#include "common/base/clock.h"
#include "common/kafka/producer.h"
#include "common/kafka/reader.h"
#include "common/runtime/signals.h"
#include "services/cli/scanner/automatic.h"
#include "services/cli/scanner/dialogue.h"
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
    struct producer *producer;
    struct reader *reader;
    struct scanner scanner;
    int64_t busy_ms; /* when there last was something to do */
    int64_t forgot_ms;
    bool failed;
    struct error *error;
};

static void take_message(void *moves, const Reslot__Envelope *message)
{
    open_moves_take(moves, message);
}

static enum kafka_result catch_up(struct session *session)
{
    return reader_catch_up(session->reader, TRY_MS, take_message, session->scanner.moves,
                           session->error);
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

static bool send_confirmation(void *context, const Reslot__Envelope *confirmation)
{
    struct session *session = context;
    Reslot__Envelope stamped = *confirmation;
    int64_t now_ms = clock_wall_ms();
    stamped.timestamp_ms = now_ms > stamped.timestamp_ms ? now_ms : stamped.timestamp_ms;
    producer_send(session->producer, &stamped);
    return session->options->automatic || deliver(session);
}

static void follow(struct session *session, int timeout_ms)
{
    fflush(stdout);
    session->failed =
        session->failed || reader_follow(session->reader, timeout_ms, take_message,
                                         session->scanner.moves, session->error) == KAFKA_FATAL;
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

/* Piped scans wait their turn. On a terminal, a scan that nobody asked for is refused at once. */
static bool converse(struct session *session, struct dialogue *dialogue, struct keyboard *keyboard)
{
    dialogue_step(dialogue, clock_steady_ms());
    bool expects = dialogue_expects_scan(dialogue);
    size_t size = keyboard_peek(keyboard);
    bool takes = size > 0 && (expects || isatty(STDIN_FILENO));
    if (takes) {
        dialogue_take(dialogue, keyboard->bytes, size, clock_steady_ms());
        keyboard_drop(keyboard, size);
    }
    int64_t idle_ms = session->options->idle_ms;
    if (idle_ms == SESSION_NO_LIMIT && keyboard->ended) {
        idle_ms = PIPE_PATIENCE_MS;
    }
    if (has_idled(session, expects, idle_ms)) {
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
    struct dialogue dialogue = {.scanner = &session->scanner, .rings = isatty(STDOUT_FILENO) == 1};
    struct keyboard keyboard = {0};
    printf("Zone %s. Open moves: %zu. /help lists the commands.\n", session->scanner.zone,
           open_moves_count(session->scanner.moves));
    while (!is_over(session) && converse(session, &dialogue, &keyboard)) {
    }
    dialogue_free(&dialogue);
}

static bool run(struct session *session)
{
    if (!persist(session, catch_up, "give the open moves")) {
        return signals_stop_requested();
    }
    session->busy_ms = session->forgot_ms = clock_steady_ms();
    if (session->options->automatic) {
        run_automatic(session);
    } else {
        run_dialogue(session);
    }
    return !session->failed;
}

bool session_run(const struct kafka_settings *kafka, const struct session_options *options,
                 struct error *error)
{
    static const Reslot__Topic topics[] = {RESLOT__TOPIC__TOPIC_MOVES,
                                           RESLOT__TOPIC__TOPIC_CONFIRMATIONS};
    struct session session = {.options = options, .error = error};
    session.producer = producer_create(kafka, error);
    if (session.producer == NULL) {
        return false;
    }
    session.reader = reader_create(kafka, topics, COUNT_OF(topics), error);
    bool done = session.reader != NULL;
    if (done) {
        session.scanner = (struct scanner){.zone = options->zone,
                                           .device = options->device,
                                           .wire = options->wire,
                                           .moves = open_moves_create(options->zone),
                                           .out = stdout,
                                           .send = send_confirmation,
                                           .context = &session};
        signals_catch();
        done = run(&session);
        open_moves_destroy(session.scanner.moves);
        reader_destroy(session.reader);
    }
    producer_destroy(session.producer);
    return done;
}
