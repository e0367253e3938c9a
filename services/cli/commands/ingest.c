#include "services/ingest/ingest.h"
#include "services/cli/shared/serve.h"

static struct {
    struct flag_list mappings;
} given;

static const struct flag flags[] = {
    {"mapping", "FILE", "How to read an ERP's own JSON as receipts; may be repeated",
     .list = &given.mappings},
    {.include = service_flags},
    {0},
};

static enum exit_code run(const struct command *command, struct operands operands)
{
    (void)operands;
    struct ingest ingest = {0};
    struct error error;
    if (!mappings_load(&ingest.mappings, given.mappings.items, given.mappings.count, &error)) {
        return command_refuse(command, &error);
    }
    enum exit_code code = serve_run(ingest_service(&ingest), 0);
    mappings_free(&ingest.mappings);
    return code;
}

const struct command command_ingest = {
    .name = "ingest",
    .summary = "The service that checks receipts and picks, and passes them on",
    .details = "It reads protobuf, Confluent-framed protobuf, JSON, Kafka Connect's envelope and\n"
               "ERPNext's Purchase Receipt. What it cannot read, and what names an unknown zone,\n"
               "becomes a dead letter. Start more of them to share the partitions.\n\n"
               "Example:\n"
               "  reslot ingest --brokers kafka:9092 --redis redis://redis:6379 --listen :9101",
    .group = GROUP_SERVICES,
    .flags = flags,
    .run = run,
};
