#include "services/cli/preview/preview.h"

#include "common/erp/erp.h"
#include "common/report/plural.h"

static void print_lines(const Reslot__Receipt *receipt)
{
    for (size_t i = 0; i < receipt->n_lines; i++) {
        const Reslot__Receipt__Line *line = receipt->lines[i];
        printf("  %d %s of %s", COUNTED(line->boxes, "box", "boxes"), line->brand);
        for (size_t box = 0; box < line->n_box_ids; box++) {
            printf("%s%s", box == 0 ? ": " : ", ", line->box_ids[box]);
        }
        putchar('\n');
    }
}

static void print_if_given(const char *label, const char *text)
{
    if (*text != '\0') {
        printf(", %s %s", label, text);
    }
}

static void print_input(const Reslot__Event *input)
{
    const Reslot__Receipt *receipt = input->receipt;
    const Reslot__Pick *pick = input->pick;
    if (receipt != NULL) {
        printf("%s %s in zone %s", receipt->cancelled ? "Cancellation of receipt" : "Receipt",
               receipt->receipt_id, input->zone);
        print_if_given("replaces", receipt->cancelled ? "" : receipt->replaces);
        print_if_given("created", receipt->created);
        putchar('\n');
        print_lines(receipt);
    } else {
        printf("%s %s in zone %s", pick->cancelled ? "Cancellation of pick" : "Pick", pick->pick_id,
               input->zone);
        print_if_given("cell", pick->cell);
        print_if_given("box", pick->box_id);
        putchar('\n');
    }
}

static void print_message(struct arena *arena, const struct erp_message *message)
{
    for (size_t i = 0; i < message->event_count; i++) {
        struct event_list inputs = event_split(arena, message->events[i]);
        for (size_t part = 0; part < inputs.count; part++) {
            print_input(inputs.items[part]);
        }
    }
    if (message->skipped > 0) {
        printf("Skipped %d %s, as the mapping says.\n",
               COUNTED((int)message->skipped, "document", "documents"));
    } else if (message->event_count == 0) {
        puts("The message is a tombstone, and would be skipped.");
    }
}

static void print_rejected(const struct erp_message *message)
{
    for (size_t i = 0; i < message->rejected.count; i++) {
        const Reslot__Receipt *receipt = message->rejected.items[i];
        printf("Receipt %s in zone %s would be REJECTED.\n", receipt->receipt_id, receipt->zone);
    }
}

/* A file has no topic. It counts as receipts, unless it makes more sense as picks. */
static bool read_either(const struct mappings *mappings, struct arena *arena,
                        ProtobufCBinaryData bytes, struct erp_message *message, struct error *error)
{
    Reslot__Envelope *input =
        envelope_of_bytes(arena, RESLOT__TOPIC__TOPIC_RECEIPTS, (ProtobufCBinaryData){0}, bytes);
    if (erp_read(mappings, arena, input, message, error)) {
        return true;
    }
    struct erp_message picks;
    struct error cause;
    input->topic = RESLOT__TOPIC__TOPIC_PICKS;
    bool is_read = erp_read(mappings, arena, input, &picks, &cause);
    if (is_read || (message->is_foreign && !picks.is_foreign)) {
        *message = picks;
        return is_read || error_set(error, "%s", cause.message);
    }
    return false;
}

bool preview_file(const struct mappings *mappings, const char *path, struct error *error)
{
    struct source source;
    if (!source_read(&source, path, error)) {
        return false;
    }
    struct arena arena = {0};
    struct erp_message message;
    bool is_read =
        read_either(mappings, &arena, (ProtobufCBinaryData){source.size, (uint8_t *)source.bytes},
                    &message, error);
    if (is_read) {
        print_message(&arena, &message);
    } else {
        print_rejected(&message);
        (void)error_prefix(error, "%s would be a dead letter", source.name);
    }
    arena_free(&arena);
    source_free(&source);
    return is_read;
}
