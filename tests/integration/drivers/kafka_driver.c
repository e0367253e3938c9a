/* Lets a test steer the Kafka clients: kafka_driver BROKERS PREFIX
 *
 * Each input line is an order and up to three words; each answer is a line of JSON. All clients
 * use the topic of dead letters. */
#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "common/kafka/consumer.h"
#include "common/kafka/producer.h"
#include "common/kafka/reader.h"

enum {
    MOST_HELD = 1000,
    WAIT_MS = 200,
};

static const Reslot__Topic topic = RESLOT__TOPIC__TOPIC_DEAD_LETTERS;

struct driver {
    struct kafka_settings settings;
    struct producer *producer;
    struct consumer *consumer;
    struct reader *reader;
    const Reslot__Envelope *held[MOST_HELD];
    size_t held_count;
    char newest_key[64];
    int64_t visited_count;
    struct error error;
};

static void send_many(struct driver *driver, char *key, size_t size, size_t count)
{
    Reslot__Envelope envelope = RESLOT__ENVELOPE__INIT;
    envelope.topic = topic;
    envelope.key = (ProtobufCBinaryData){strlen(key), (uint8_t *)key};
    envelope.value = (ProtobufCBinaryData){size, memset(memory_alloc(size, 1), 'x', size)};
    for (size_t i = 0; i < count; i++) {
        producer_send(driver->producer, &envelope);
    }
    free(envelope.value.data);
}

static void count_visit(void *context, const Reslot__Envelope *message)
{
    (void)message;
    ((struct driver *)context)->visited_count++;
}

static enum kafka_result hold_more(struct driver *driver)
{
    size_t count = 0;
    enum kafka_result result =
        consumer_poll(driver->consumer, WAIT_MS, driver->held + driver->held_count,
                      MOST_HELD - driver->held_count, &count, &driver->error);
    driver->held_count += count;
    if (count > 0) {
        snprintf(driver->newest_key, sizeof driver->newest_key, "%s",
                 (const char *)driver->held[driver->held_count - 1]->key.data);
    }
    return result;
}

static enum kafka_result obey(struct driver *driver, const char *order, char *word, size_t first,
                              size_t second)
{
    if (strcmp(order, "send") == 0) {
        send_many(driver, word, first, second);
    } else if (strcmp(order, "flush") == 0) {
        return producer_flush(driver->producer, WAIT_MS, &driver->error);
    } else if (strcmp(order, "catch-up") == 0) {
        return reader_catch_up(driver->reader, WAIT_MS, count_visit, driver, &driver->error);
    } else if (strcmp(order, "follow") == 0) {
        return reader_follow(driver->reader, WAIT_MS, count_visit, driver, &driver->error);
    } else if (strcmp(order, "join") == 0) {
        driver->consumer = consumer_create(&driver->settings, "driver", &topic, 1, &driver->error);
    } else if (strcmp(order, "poll") == 0) {
        return hold_more(driver);
    } else if (strcmp(order, "finish") == 0) {
        consumer_finish(driver->consumer, driver->held[strtoul(word, NULL, 10)]);
    } else if (strcmp(order, "pause") == 0) {
        consumer_set_paused(driver->consumer, strcmp(word, "on") == 0);
    }
    return KAFKA_OK;
}

static void answer(struct driver *driver, enum kafka_result result, const char *zone)
{
    static const char *const results[] = {"ok", "not yet", "fatal"};
    printf("{\"result\": \"%s\", \"held\": %zu, \"visited\": %" PRId64, results[result],
           driver->held_count, driver->visited_count);
    if (driver->consumer != NULL) {
        printf(", \"lag\": %" PRId64 ", \"connected\": %d, \"owns\": %d",
               consumer_lag(driver->consumer), consumer_is_connected(driver->consumer),
               consumer_owns(driver->consumer, zone));
    }
    if (driver->newest_key[0] != '\0') {
        printf(", \"newest\": \"%s\"", driver->newest_key);
    }
    puts("}");
    fflush(stdout);
}

int main(int argc, char **argv)
{
    if (argc != 3) {
        return EXIT_FAILURE;
    }
    struct driver driver = {.settings = {.brokers = argv[1], .prefix = argv[2]}};
    driver.producer = producer_create(&driver.settings, &driver.error);
    driver.reader = reader_create(&driver.settings, &topic, 1, &driver.error);
    for (char line[256]; fgets(line, sizeof line, stdin) != NULL;) {
        char words[4][64] = {""};
        sscanf(line, "%63s %63s %63s %63s", words[0], words[1], words[2], words[3]);
        answer(&driver,
               obey(&driver, words[0], words[1], strtoul(words[2], NULL, 10),
                    strtoul(words[3], NULL, 10)),
               words[1]);
    }
    consumer_destroy(driver.consumer);
    reader_destroy(driver.reader);
    producer_destroy(driver.producer);
    return EXIT_SUCCESS;
}
