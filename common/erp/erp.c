#include "common/erp/erp.h"

#include "common/erp/translate.h"
#include "common/text/brands.h"
#include "common/wire/document.h"
#include "common/wire/json.h"
#include "common/wire/validate.h"

enum {
    LARGEST_EVENT_BYTES = 990000, /* Kafka's 1,000,000, less the key and the record's framing */
};

struct step {
    const struct mappings *mappings;
    struct arena *arena;
    const Reslot__Envelope *input;
    struct erp_message *result;
    struct error *error;
};

static bool reads_picks(const struct step *step)
{
    return step->input->topic == RESLOT__TOPIC__TOPIC_PICKS;
}

static const ProtobufCMessageDescriptor *input_type(const struct step *step)
{
    return reads_picks(step) ? &reslot__pick__descriptor : &reslot__receipt__descriptor;
}

/* The lines that one brand keeps. */
struct sums {
    char *spelling;
    Reslot__Receipt__Line *with_ids;
    Reslot__Receipt__Line *without_ids;
};

static void add_line(struct arena *arena, Reslot__Receipt__Line *sum,
                     const Reslot__Receipt__Line *line)
{
    sum->boxes += line->boxes;
    for (size_t i = 0; i < line->n_box_ids; i++) {
        sum->box_ids = arena_extend(arena, sum->box_ids, sum->n_box_ids, sizeof *sum->box_ids);
        sum->box_ids[sum->n_box_ids++] = line->box_ids[i];
    }
}

/* Leaves each brand of a valid receipt, in its first spelling, with one line for its boxes that
 * have ids and one for those that have none. */
static void sum_lines(struct arena *arena, Reslot__Receipt *receipt)
{
    size_t count = receipt->n_lines;
    if (count < 2) {
        return;
    }
    struct brands brands = {0};
    struct sums *by_brand = arena_alloc(arena, count, sizeof *by_brand);
    receipt->n_lines = 0;
    for (size_t i = 0; i < count; i++) {
        const Reslot__Receipt__Line *line = receipt->lines[i];
        struct sums *sums = &by_brand[brands_add(&brands, line->brand)];
        Reslot__Receipt__Line **sum = line->n_box_ids > 0 ? &sums->with_ids : &sums->without_ids;
        sums->spelling = sums->spelling == NULL ? line->brand : sums->spelling;
        if (*sum == NULL) {
            *sum = arena_alloc(arena, 1, sizeof **sum);
            reslot__receipt__line__init(*sum);
            (*sum)->brand = sums->spelling;
            receipt->lines[receipt->n_lines++] = *sum;
        }
        add_line(arena, *sum, line);
    }
    brands_free(&brands);
}

/* Give a receipt or a pick. */
static bool add_event(const struct step *step, char *zone, Reslot__Receipt *receipt,
                      Reslot__Pick *pick)
{
    Reslot__Event *event = arena_alloc(step->arena, 1, sizeof *event);
    reslot__event__init(event);
    event->zone = zone;
    event->receipt = receipt;
    event->pick = pick;
    event->origin = arena_copy(step->arena, step->input, sizeof *step->input);
    event->origin->n_headers = 0;
    if (receipt != NULL) {
        sum_lines(step->arena, receipt);
    }
    size_t size = reslot__event__get_packed_size(event);
    if (size > LARGEST_EVENT_BYTES) {
        return error_set(step->error,
                         "the message, its key and what is read from it take %zu bytes; the limit "
                         "is %d",
                         size, LARGEST_EVENT_BYTES);
    }
    struct erp_message *result = step->result;
    result->events =
        arena_extend(step->arena, result->events, result->event_count, sizeof *result->events);
    result->events[result->event_count++] = event;
    return true;
}

/* The clean form of a name, or NULL if it has none. */
static const char *readable(const struct step *step, char *name)
{
    struct error ignored;
    bool valid =
        name != NULL && validate_name(step->arena, &name, &(struct place){.name = ""}, &ignored);
    return valid ? name : NULL;
}

static const char *readable_field(const struct step *step, const json_t *object, const char *field)
{
    struct error ignored;
    char *text = NULL;
    document_text(step->arena, wire_json_field(object, field), NULL, &text, &ignored);
    return readable(step, text);
}

static bool take_pick(const struct step *step, Reslot__Pick *pick)
{
    if (validate_pick(step->arena, pick, step->error) && add_event(step, pick->zone, NULL, pick)) {
        return true;
    }
    step->result->zone = readable(step, pick->zone);
    return false;
}

static bool take_receipt(const struct step *step, Reslot__Receipt *receipt)
{
    if (validate_receipt(step->arena, receipt, step->error) &&
        add_event(step, receipt->zone, receipt, NULL)) {
        return true;
    }
    step->result->zone = readable(step, receipt->zone);
    step->result->receipt_id = readable(step, receipt->receipt_id);
    return false;
}

static bool take_message(const struct step *step, void *message)
{
    return message != NULL &&
           (reads_picks(step) ? take_pick(step, message) : take_receipt(step, message));
}

static bool take_own_json(const struct step *step, const json_t *object)
{
    if (take_message(step, wire_from_json(step->arena, input_type(step), object, step->error))) {
        return true;
    }
    step->result->zone = readable_field(step, object, "zone");
    step->result->receipt_id =
        reads_picks(step) ? NULL : readable_field(step, object, "receipt_id");
    return false;
}

static bool take_document(const struct step *step, const struct mapping *mapping,
                          const json_t *document)
{
    struct translation translation = {0};
    bool taken = translate(mapping, step->arena, document, &translation, step->error);
    for (size_t i = 0; taken && i < translation.receipt_count; i++) {
        taken = add_event(step, translation.receipts[i]->zone, translation.receipts[i], NULL);
    }
    if (!taken) {
        step->result->zone = translation.zone;
        step->result->receipt_id = translation.receipt_id;
    }
    return taken;
}

/* An ERP may share some of reslot's field names; a message with all of them is reslot's own. */
static bool is_own_receipt(const json_t *object)
{
    const json_t *line = json_array_get(wire_json_field(object, "lines"), 0);
    bool has_boxes =
        wire_json_field(line, "brand") != NULL &&
        (wire_json_field(line, "boxes") != NULL || wire_json_field(line, "box_ids") != NULL);
    return wire_json_field(object, "receipt_id") != NULL &&
           wire_json_field(object, "zone") != NULL &&
           (has_boxes || json_is_true(wire_json_field(object, "cancelled")));
}

static bool take_json(const struct step *step, const json_t *message)
{
    if (reads_picks(step) || !json_is_object(message) || is_own_receipt(message)) {
        return take_own_json(step, message);
    }
    for (size_t i = 0; i < step->mappings->count; i++) {
        const json_t *document = translate_find(step->mappings->items[i], message);
        if (document != NULL) {
            return take_document(step, step->mappings->items[i], document);
        }
    }
    if (wire_json_field(message, "receipt_id") == NULL) {
        step->result->zone = readable_field(step, message, "zone");
        return error_set(step->error, "receipt_id is missing, and no mapping matches the message");
    }
    return take_own_json(step, message);
}

static bool take_frame(const struct step *step, struct frame frame)
{
    if (frame.format == WIRE_PROTOBUF) {
        return take_message(
            step, wire_read_protobuf(step->arena, input_type(step), frame.body, step->error));
    }
    json_t *message = document_open(frame.body, step->error);
    bool taken = json_is_null(message) || (message != NULL && take_json(step, message));
    json_decref(message);
    return taken;
}

bool erp_read(const struct mappings *mappings, struct arena *arena, const Reslot__Envelope *input,
              struct erp_message *result, struct error *error)
{
    *result = (struct erp_message){0};
    struct step step = {mappings, arena, input, result, error};
    struct frame frame;
    bool taken = input->value.len == 0 ||
                 (wire_unframe(&frame, input->value, error) && take_frame(&step, frame));
    if (!taken) {
        result->event_count = 0;
    }
    return taken;
}
