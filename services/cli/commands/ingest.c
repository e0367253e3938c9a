#include "services/cli/shared/serve.h"
#include "services/ingest/mappings.h"
#include "services/ingest/service.h"

static enum exit_code run(const struct command *command, int argc, char **argv)
{
    struct flag_list paths = {0};
    struct flags flags = {0};
    flags_add(&flags, (struct flag){"mapping", "FILE",
                                    "How to read an ERP's own JSON as receipts; may be repeated",
                                    .list = &paths});
    struct serve serve = {0};
    serve_parse(&serve, command, &flags, false, argc, argv);

    struct ingest ingest = {0};
    struct error error;
    if (!mappings_load(&ingest, paths.items, paths.count, &error)) {
        return command_refuse(command, &error);
    }
    enum exit_code code = serve_run(&serve, ingest_service(&ingest));
    mappings_free(&ingest);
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
    .run = run,
};
