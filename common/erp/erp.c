#include "common/erp/erp.h"

#include "common/base/limits.h"
#include "common/erp/translate.h"
#include "common/text/brands.h"
#include "common/wire/json.h"
#include "common/wire/validate.h"

enum {
    LARGEST_EVENT_BYTES = 990000,  /* Kafka's 1,000,000, less the key and the record's framing */
    LARGEST_NAMED_BYTES = 8 << 20, /* a larger message is not even searched for its ids */
    ID_FIELD = 1,                  /* in protobuf, of both a receipt and a pick */
    ZONE_FIELD = 2,
};

struct erp_reader {
    const struct mappings *mappings;
    enum mapping_kind kind;
    struct arena *arena;
    struct query query;
    const Reslot__Envelope *input;
    struct erp_message *result;
    struct error *error;
};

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

static bool check_size(const struct erp_reader *reader, size_t limit)
{
    return wire_check_size(reader->input->value, limit, reader->error);
}

/* Joins the inputs of each zone into one event, in their order. */
static bool make_events(const struct erp_reader *reader, struct event_list inputs)
{
    struct arena *arena = reader->arena;
    Reslot__Event **events = arena_alloc(arena, inputs.count, sizeof *events);
    struct names zones = {0};
    for (size_t i = 0; i < inputs.count; i++) {
        Reslot__Event *input = inputs.items[i];
        if (input->receipt != NULL) {
            sum_lines(arena, input->receipt);
        }
        Reslot__Event **event = &events[names_add(&zones, input->zone)];
        if (*event == NULL) {
            *event = input;
        } else {
            event_join(arena, *event, input);
        }
    }
    size_t count = (size_t)zones.count;
    names_free(&zones);
    for (size_t i = 0; i < count; i++) {
        events[i]->origin = arena_copy(arena, reader->input, sizeof *reader->input);
        events[i]->origin->n_headers = 0;
        size_t size = reslot__event__get_packed_size(events[i]);
        if (size > LARGEST_EVENT_BYTES) {
            return error_set(
                reader->error,
                "the message, its key and what is read from it take %zu bytes; the limit "
                "is %d",
                size, LARGEST_EVENT_BYTES);
        }
    }
    reader->result->events = events;
    reader->result->event_count = count;
    return true;
}

static const ProtobufCMessageDescriptor *own_type(const struct erp_reader *reader)
{
    return reader->kind == MAPPING_OF_PICKS ? &reslot__pick__descriptor
                                            : &reslot__receipt__descriptor;
}

static const char *own_id_field(const struct erp_reader *reader)
{
    return reader->kind == MAPPING_OF_PICKS ? "pick_id" : "receipt_id";
}

static bool take_own(const struct erp_reader *reader, void *message)
{
    Reslot__Pick *pick = reader->kind == MAPPING_OF_PICKS ? message : NULL;
    Reslot__Receipt *receipt = pick == NULL ? message : NULL;
    if (message == NULL ||
        !(pick != NULL ? validate_pick(reader->arena, pick, reader->error)
                       : validate_receipt(reader->arena, receipt, reader->error))) {
        return false;
    }
    struct event_list inputs = {0};
    event_list_add(reader->arena, &inputs, receipt, pick);
    return make_events(reader, inputs);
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

static bool is_own_pick(const json_t *object)
{
    return wire_json_field(object, "pick_id") != NULL && wire_json_field(object, "zone") != NULL &&
           (wire_json_field(object, "cell") != NULL || wire_json_field(object, "box_id") != NULL ||
            json_is_true(wire_json_field(object, "cancelled")));
}

static struct erp_documents documents_in(struct erp_reader *reader, const json_t *message)
{
    bool is_own = reader->kind == MAPPING_OF_PICKS ? is_own_pick(message) : is_own_receipt(message);
    return is_own ? (struct erp_documents){0}
                  : documents_find(&reader->query, reader->mappings, reader->kind, message);
}

static bool take_documents(struct erp_reader *reader, const struct erp_documents *documents)
{
    struct translation translation = {0};
    bool taken = (documents->unread == NULL || error_set(reader->error, "%s", documents->unread)) &&
                 translate(&reader->query, documents, &translation, reader->error);
    if (reader->query.items > QUERY_MOST_ITEMS) {
        taken = error_set(reader->error,
                          "the message's lists are past the limit of %d documents, lines and ids",
                          QUERY_MOST_ITEMS);
    }
    if (!taken || !make_events(reader, translation.inputs)) {
        return documents->count > 1 &&
               error_prefix(reader->error, "none of the message's %zu documents is taken",
                            documents->count);
    }
    reader->result->skipped = documents->skipped + translation.skipped;
    reader->result->corrections = translation.corrections;
    return true;
}

static bool refuse_foreign(struct erp_reader *reader, const json_t *message)
{
    reader->result->is_foreign = true;
    const char *fault = reader->query.fault;
    bool reads_picks = reader->kind == MAPPING_OF_PICKS;
    enum mapping_kind other = reads_picks ? MAPPING_OF_RECEIPTS : MAPPING_OF_PICKS;
    if (documents_find(&reader->query, reader->mappings, other, message).count > 0) {
        return error_set(reader->error, "a mapping reads the message as %s, but it was sent as %s",
                         reads_picks ? "receipts" : "picks", reads_picks ? "picks" : "receipts");
    }
    if (json_is_array(message)) {
        return error_set(
            reader->error,
            "the message must be an object, not a list, unless a mapping matches its items");
    }
    /* Most ERPs send picks of reslot's own, so mappings are not spoken of unless there is one. */
    bool has_mapping = !reads_picks;
    for (size_t i = 0; i < reader->mappings->count; i++) {
        has_mapping = has_mapping || reader->mappings->items[i]->kind == reader->kind;
    }
    return error_set(reader->error, "%s is missing%s%s%s", own_id_field(reader),
                     has_mapping ? ", and no mapping matches the message" : "",
                     fault == NULL ? "" : "; ", fault == NULL ? "" : fault);
}

static bool take_json(struct erp_reader *reader, const json_t *message)
{
    struct erp_documents documents = documents_in(reader, message);
    if (documents.count + documents.skipped > 0) {
        return take_documents(reader, &documents);
    }
    if (wire_json_field(message, own_id_field(reader)) == NULL) {
        return refuse_foreign(reader, message);
    }
    return check_size(reader, LIMIT_MESSAGE_BYTES) &&
           take_own(reader,
                    wire_from_json(reader->arena, own_type(reader), message, reader->error));
}

static bool take_frame(struct erp_reader *reader, struct frame frame)
{
    if (frame.format == WIRE_PROTOBUF) {
        return check_size(reader, LIMIT_MESSAGE_BYTES) &&
               take_own(reader, wire_read_protobuf(reader->arena, own_type(reader), frame.body,
                                                   reader->error));
    }
    json_t *message =
        check_size(reader, LIMIT_DOCUMENT_BYTES) ? document_open(frame.body, reader->error) : NULL;
    bool taken = json_is_null(message) || (message != NULL && take_json(reader, message));
    query_free(&reader->query);
    json_decref(message);
    return taken;
}

/* The clean form of a name, or NULL if it has none. */
static char *readable(struct arena *arena, char *name)
{
    struct error ignored;
    bool valid = name != NULL && validate_name(arena, &name, &(struct place){.name = ""}, &ignored);
    return valid ? name : NULL;
}

static char *text_field(struct arena *arena, const json_t *object, const char *field)
{
    struct error ignored;
    char *text = NULL;
    document_text(arena, wire_json_field(object, field), NULL, &text, &ignored);
    return text;
}

/* Either may be NULL, or no name. A pick has no outcome. */
static void reject(const struct erp_reader *reader, char *zone, char *id)
{
    struct erp_message *result = reader->result;
    zone = readable(reader->arena, zone);
    id = readable(reader->arena, id);
    result->zone = result->zone == NULL ? zone : result->zone;
    if (zone != NULL && id != NULL && reader->kind == MAPPING_OF_RECEIPTS) {
        receipt_list_add(reader->arena, &result->rejected, receipt_named(reader->arena, zone, id));
    }
}

static void reject_json(struct erp_reader *reader, const json_t *message)
{
    struct erp_documents documents = documents_in(reader, message);
    struct receipt_list names = translate_names(&reader->query, &documents);
    for (size_t i = 0; i < names.count; i++) {
        reject(reader, names.items[i]->zone, names.items[i]->receipt_id);
    }
    size_t count = json_is_array(message) ? json_array_size(message) : 1;
    for (size_t i = 0; names.count == 0 && i < count; i++) {
        const json_t *object = json_is_array(message) ? json_array_get(message, i) : message;
        reject(reader, text_field(reader->arena, object, "zone"),
               text_field(reader->arena, object, "receipt_id"));
    }
}

/* A second, lenient look at a refused message, so that the ERP hears of each receipt in it however
 * early the first look gave up. */
static void reject_frame(struct erp_reader *reader, struct frame frame)
{
    if (frame.format == WIRE_PROTOBUF) {
        reject(reader, wire_peek_text(reader->arena, frame.body, ZONE_FIELD),
               wire_peek_text(reader->arena, frame.body, ID_FIELD));
    } else if (frame.body.len <= LARGEST_NAMED_BYTES) {
        json_t *message = document_salvage(frame.body);
        reject_json(reader, message);
        query_free(&reader->query);
        json_decref(message);
    }
}

bool erp_read(const struct mappings *mappings, struct arena *arena, const Reslot__Envelope *input,
              struct erp_message *result, struct error *error)
{
    *result = (struct erp_message){0};
    if (input->value.len == 0) {
        return true;
    }
    enum mapping_kind kind =
        input->topic == RESLOT__TOPIC__TOPIC_PICKS ? MAPPING_OF_PICKS : MAPPING_OF_RECEIPTS;
    struct erp_reader reader = {mappings, kind, arena, {.arena = arena}, input, result, error};
    struct frame frame = {0};
    if (!wire_unframe(&frame, input->value, error)) {
        return false;
    }
    if (take_frame(&reader, frame)) {
        return true;
    }
    reject_frame(&reader, frame);
    return false;
}

struct event_list erp_tell_elsewhere(struct arena *arena, const struct erp_message *message,
                                     const struct names *zones)
{
    const struct receipt_list *corrections = &message->corrections;
    struct event_list events = {0};
    struct names told = {0}; /* each zone that has heard of a correction, with its id */
    for (size_t i = 0; i < corrections->count; i++) {
        const Reslot__Receipt *correction = corrections->items[i];
        names_add(&told, arena_format(arena, "%s\t%s", correction->zone, correction->receipt_id));
    }
    for (size_t i = 0; i < corrections->count; i++) {
        const Reslot__Receipt *correction = corrections->items[i];
        for (int32_t number = 0; number < zones->count; number++) {
            char *zone = arena_copy_text(arena, names_at(zones, number));
            int32_t count = told.count;
            if (names_add(&told, arena_format(arena, "%s\t%s", zone, correction->receipt_id)) ==
                count) {
                Reslot__Receipt *receipt = receipt_named(arena, zone, correction->receipt_id);
                receipt->replaces = correction->replaces;
                receipt->created = correction->created;
                event_list_add(arena, &events, receipt, NULL)->elsewhere = true;
            }
        }
    }
    names_free(&told);
    return events;
}
