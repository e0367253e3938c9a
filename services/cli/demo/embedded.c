#include "services/cli/demo/embedded.h"

#include <librdkafka/rdkafka.h>
#include <librdkafka/rdkafka_mock.h>
#include <stdlib.h>

#include "common/base/memory.h"

struct embedded_broker {
    rd_kafka_t *host;
    rd_kafka_mock_cluster_t *cluster;
};

struct embedded_broker *embedded_broker_start(struct error *error)
{
    char cause[512] = "no loopback port is to be had";
    rd_kafka_conf_t *conf = rd_kafka_conf_new();
    rd_kafka_conf_set(conf, "log_level", "3", NULL, 0); /* it would warn that it has no brokers */
    struct embedded_broker *broker = memory_alloc(1, sizeof *broker);
    broker->host = rd_kafka_new(RD_KAFKA_PRODUCER, conf, cause, sizeof cause);
    if (broker->host == NULL) {
        rd_kafka_conf_destroy(conf);
    } else {
        broker->cluster = rd_kafka_mock_cluster_new(broker->host, 1);
    }
    if (broker->cluster == NULL) {
        error_set(error, "cannot start the embedded broker: %s", cause);
        embedded_broker_stop(broker);
        return NULL;
    }
    return broker;
}

void embedded_broker_stop(struct embedded_broker *broker)
{
    if (broker->cluster != NULL) {
        rd_kafka_mock_cluster_destroy(broker->cluster);
    }
    if (broker->host != NULL) {
        rd_kafka_destroy(broker->host);
    }
    free(broker);
}

const char *embedded_broker_address(const struct embedded_broker *broker)
{
    return rd_kafka_mock_cluster_bootstraps(broker->cluster);
}
