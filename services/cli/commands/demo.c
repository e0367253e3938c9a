#include "common/base/clock.h"
#include "common/runtime/signals.h"
#include "common/shelf/sample.h"
#include "services/cli/demo/day.h"
#include "services/cli/demo/narration.h"
#include "services/cli/shared/inputs.h"

static const char *const wire_names[] = {"json", "protobuf", NULL};

static struct {
    bool keeps;
    const char *shelf_path;
    const char *receipt_path;
    struct kafka_settings kafka;
    int wire;
    struct flag_list properties;
} given;

/* No server comes from the environment, which may name a live one. */
static const struct flag flags[] = {
    {"keep", NULL, "Stay up afterwards, with a handheld page and a live shelf map",
     .on = &given.keeps},
    {"shelf", "FILE", "Your own shelf: CSV or .xlsx with cell and brand",
     .text = &given.shelf_path},
    {"receipt", "FILE", "Your own receipt: CSV or .xlsx with brand and boxes",
     .text = &given.receipt_path},
    {"brokers", "HOSTS", "A real Kafka, not the embedded broker", .text = &given.kafka.brokers},
    {"prefix", "NAME", "Starts the name of every topic", .text = &given.kafka.prefix,
     .usual_text = "reslot"},
    {"wire", NULL, "How the services write", .choice = &given.wire, .choices = wire_names},
    {"X", "KEY=VALUE", "A librdkafka setting for every process; may be repeated",
     .list = &given.properties},
    {"F", "FILE", "A file of librdkafka settings", .text = &given.kafka.file},
    {.include = file_flags},
    {0},
};

struct demo {
    struct processes processes;
    struct inputs inputs;
};

static bool perform(struct demo *demo, struct error *error)
{
    struct shelf *floor = &demo->inputs.shelf_file.shelf;
    if (shelf_cell_count(floor) == 0) {
        sample_shelf(floor, SAMPLE_SHOP, &(struct random){DAY_SHELF_SEED});
    }
    puts("reslot demo: a day in a clothing warehouse");
    narrate_heading("The pipeline");
    struct erp erp = {0};
    bool is_done =
        processes_open(&demo->processes, error) && erp_open(&erp, &demo->processes, error);
    if (is_done) {
        narrate_servers(&demo->processes);
        const struct incoming *receipt = given.receipt_path != NULL ? &demo->inputs.receipt : NULL;
        is_done = day_run(&erp, floor, receipt, error);
    }
    if (is_done && given.keeps) {
        day_go_on(&erp, floor, error);
        is_done = signals_stop_requested();
    }
    erp_close(&erp);
    processes_close(&demo->processes);
    return is_done;
}

static enum exit_code run(const struct command *command, struct operands operands)
{
    (void)operands;
    struct demo demo = {.processes = {.kafka = given.kafka, .wire = wire_names[given.wire]}};
    demo.processes.kafka.properties = given.properties.items;
    demo.processes.kafka.property_count = given.properties.count;
    struct error error;
    if (!inputs_read(&demo.inputs, given.shelf_path, given.receipt_path, &error)) {
        return command_refuse(command, &error);
    }
    signals_catch();
    int64_t start_ms = clock_steady_ms();
    bool is_done = perform(&demo, &error);
    inputs_free(&demo.inputs);
    if (!is_done) {
        fflush(stdout);
        return command_refuse(command, &error);
    }
    printf("\nEverything has stopped, after %.1f s.\n",
           (double)(clock_steady_ms() - start_ms) / 1e3);
    if (!given.keeps) {
        puts("Add --keep to do moves yourself, or --shelf and --receipt to use your files.");
    }
    return EXIT_DONE;
}

const struct command command_demo = {
    .name = "demo",
    .summary = "Run the whole pipeline on a sample warehouse",
    .details = "Starts a private redis-server, the embedded broker, the three services and a\n"
               "scanner, sends a day's receipts, and checks that Redis equals the floor. It\n"
               "writes no file and leaves no process. With --brokers it makes topics under a\n"
               "prefix of its own, and deletes them at the end.\n"
               "\n"
               "Examples:\n"
               "  reslot demo --keep\n"
               "  reslot demo --shelf shelf.csv --receipt receipt.csv",
    .group = GROUP_TRY,
    .flags = flags,
    .run = run,
};
