#include "common/kafka/clients.h"

#include "common/kafka/exchange.h"
#include "common/kafka/producer.h"
#include "common/kafka/tail.h"

enum {
    LEAST_TOPICS_PATIENCE_MS = 5000, /* their reader starts from nothing each time */
};

bool kafka_clients_open(struct kafka_clients *clients, const struct kafka_settings *settings,
                        int patience_ms, struct error *error)
{
    *clients =
        (struct kafka_clients){settings, patience_ms, .producer = producer_create(settings, error)};
    return clients->producer != NULL;
}

void kafka_clients_close(struct kafka_clients *clients)
{
    tail_destroy(clients->tail);
    producer_destroy(clients->producer);
}

static bool note(struct kafka_clients *clients, enum kafka_result result, const struct error *error)
{
    if (result != KAFKA_OK && clients->result != KAFKA_FATAL) {
        clients->result = result;
        clients->fault = *error;
    }
    return result == KAFKA_OK;
}

static void send_message(void *context, const Reslot__Envelope *message)
{
    producer_send(((struct kafka_clients *)context)->producer, message);
}

static bool flush(void *context, struct error *error)
{
    struct kafka_clients *clients = context;
    return note(clients, producer_flush(clients->producer, clients->patience_ms, error), error);
}

static bool journal_end(void *context, int64_t *offset, struct error *error)
{
    struct kafka_clients *clients = context;
    if (clients->tail == NULL) {
        clients->tail = tail_create(clients->settings, error);
    }
    return note(clients,
                clients->tail == NULL
                    ? KAFKA_FATAL
                    : tail_end(clients->tail, clients->patience_ms, offset, error),
                error);
}

static void journal_read(void *context, int64_t offset, int wait_ms, kafka_visit *visit,
                         void *visitor)
{
    const struct kafka_clients *clients = context;
    if (clients->tail != NULL) {
        tail_read(clients->tail, offset, wait_ms, visit, visitor);
    }
}

static void journal_rest(void *context)
{
    struct kafka_clients *clients = context;
    tail_destroy(clients->tail);
    clients->tail = NULL;
}

static bool read_topics(void *context, const Reslot__Topic *topics, size_t count,
                        kafka_visit *visit, void *visitor, struct error *error)
{
    struct kafka_clients *clients = context;
    struct exchange exchange = {.kafka = clients->settings, .timeout_ms = clients->patience_ms};
    if (exchange.timeout_ms < LEAST_TOPICS_PATIENCE_MS) {
        exchange.timeout_ms = LEAST_TOPICS_PATIENCE_MS;
    }
    bool done = exchange_read(&exchange, topics, count, visit, visitor, error);
    return note(clients, done ? KAFKA_OK : KAFKA_NOT_YET, error);
}

struct kafka_port kafka_clients_port(struct kafka_clients *clients)
{
    return (struct kafka_port){clients,     clients->patience_ms, send_message, flush,
                               journal_end, journal_read,         journal_rest, read_topics};
}
