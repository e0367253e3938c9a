#include "services/ingest/ingest.h"
#include "services/cli/preview/preview.h"
#include "services/cli/shared/serve.h"

static struct {
    struct flag_list mappings;
    const char *check;
} given;

static const struct flag flags[] = {
    {"mapping", "FILE", "How to read an ERP's own JSON as receipts or picks; may be repeated",
     .list = &given.mappings},
    {"check", "FILE", "Only show what this message would become; needs no server",
     .text = &given.check},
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
    enum exit_code code = EXIT_DONE;
    if (given.check == NULL) {
        code = serve_run(ingest_service(&ingest), 0);
    } else if (!preview_file(&ingest.mappings, given.check, &error)) {
        code = command_refuse(command, &error);
    }
    mappings_free(&ingest.mappings);
    return code;
}

const struct command command_ingest = {
    .name = "ingest",
    .summary = "The service that checks receipts and picks, and passes them on",
    .details = "It reads protobuf, Confluent-framed protobuf, JSON, Kafka Connect's envelope and\n"
               "ERPNext's Purchase Receipt. What it cannot read, and what names an unknown zone,\n"
               "becomes a dead letter. Start more of them to share the partitions.\n\n"
               "With --check it reads one message from FILE, or from standard input for -, and\n"
               "prints its receipts or picks, or why it would be a dead letter.\n\n"
               "Examples:\n"
               "  reslot ingest --mapping delivery.json --check message.json\n"
               "  reslot ingest --brokers kafka:9092 --redis redis://redis:6379 --listen :9101",
    .group = GROUP_SERVICES,
    .flags = flags,
    .run = run,
};
