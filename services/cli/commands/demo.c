#include "common/base/clock.h"
#include "common/runtime/signals.h"
#include "common/shelf/sample.h"
#include "services/cli/demo/day.h"
#include "services/cli/demo/narration.h"
#include "services/cli/shared/inputs.h"

enum {
    SHELF_SEED = 11,
};

static const char *const wire_names[] = {"json", "protobuf", NULL};

struct demo {
    struct stage stage;
    struct flag_list properties;
    struct inputs inputs;
    const char *shelf_path;
    const char *receipt_path;
    bool keeps;
};

/* No server comes from the environment, which may name a live one. */
static void parse(struct demo *demo, const struct command *command, int argc, char **argv)
{
    struct kafka_settings *kafka = &demo->stage.kafka;
    kafka->prefix = "reslot";
    int wire = 0;
    const struct flag own[] = {
        {"keep", NULL, "Stay up afterwards, with a live shelf map", .on = &demo->keeps},
        {"shelf", "FILE", "Your own shelf: CSV with cell,brand", .text = &demo->shelf_path},
        {"receipt", "FILE", "Your own receipt: CSV with brand,boxes", .text = &demo->receipt_path},
        {"brokers", "HOSTS", "A real Kafka, not the embedded broker", .text = &kafka->brokers},
        {"prefix", "NAME", "Starts the name of every topic", .text = &kafka->prefix},
        {"wire", NULL, "How the services write", .choice = &wire, .choices = wire_names},
        {"X", "KEY=VALUE", "A librdkafka setting; may be repeated", .list = &demo->properties},
        {"F", "FILE", "A file of librdkafka settings", .text = &kafka->file},
    };
    struct flags flags = {0};
    flags_add_all(&flags, own, COUNT_OF(own));
    inputs_add_flags(&demo->inputs, &flags, INPUT_SHELF | INPUT_RECEIPT);
    command_parse(command, &flags, argc, argv);
    demo->stage.wire = wire_names[wire];
    kafka->properties = demo->properties.items;
    kafka->property_count = demo->properties.count;
}

static bool perform(struct demo *demo, struct error *error)
{
    struct shelf *floor = &demo->inputs.shelf_file.shelf;
    if (demo->shelf_path == NULL) {
        sample_shelf(floor, SAMPLE_SHOP, &(struct random){SHELF_SEED});
    }
    puts("reslot demo: a day in a clothing warehouse");
    narrate_heading("The pipeline");
    struct erp erp = {0};
    bool is_done = stage_open(&demo->stage, error) && erp_open(&erp, &demo->stage, error);
    if (is_done) {
        narrate_stage(&demo->stage);
        const struct incoming *receipt = demo->receipt_path != NULL ? &demo->inputs.receipt : NULL;
        is_done = day_run(&erp, floor, receipt, error);
    }
    if (is_done && demo->keeps) {
        day_go_on(&erp, floor, error);
        is_done = signals_stop_requested();
    }
    erp_close(&erp);
    stage_close(&demo->stage);
    return is_done;
}

static enum exit_code run(const struct command *command, int argc, char **argv)
{
    struct demo demo = {0};
    parse(&demo, command, argc, argv);
    struct error error;
    if (!inputs_read(&demo.inputs, demo.shelf_path, demo.receipt_path, &error)) {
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
    if (!demo.keeps) {
        puts("Add --keep to watch the shelf live, or --shelf and --receipt to use your files.");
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
    .run = run,
};
