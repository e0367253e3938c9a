#include "common/erp/translate.h"

#include <inttypes.h>
#include <stdlib.h>
#include <string.h>

#include "common/base/limits.h"
#include "common/erp/gs1.h"
#include "common/erp/timestamp.h"
#include "common/text/text.h"
#include "common/wire/validate.h"

enum {
    LONGEST_RAW_NAME_BYTES = 4 * LIMIT_NAME_BYTES, /* before it is trimmed and composed */
};

/* Parts of a box are summed in whole 2^-40ths, rounded down. So thirds add up to one box and not to
 * more, and the order of the lines does not matter. */
static const int64_t WHOLE_BOX = INT64_C(1) << 40;

/* What earlier lines of the message have established, under a key that says what it is about. */
struct precedent {
    bool is_known;
    Reslot__Receipt *receipt;  /* of a document and zone; the one that a carton is on */
    const char *name;          /* a carton's brand; the id that a corrective document replaces */
    const struct place *place; /* of a carton's first line */
    int64_t room;              /* in a brand's last box, in parts of WHOLE_BOX */
};

struct translator {
    struct query *query;
    struct arena *arena;
    struct error *error;
    struct translation *result;
    struct names keys;
    struct precedent **precedents; /* by key */
    struct names zones;

    /* The document in hand. */
    const struct mapping *mapping;
    const struct found *document;
    char *id;
    const char *group; /* documents of one group add to the same receipts */
    bool cancelled;
};

/* What one line says of its boxes. */
struct contents {
    const char *item; /* or NULL */
    char *brand;      /* or NULL */
    int64_t units;    /* 0 if the line has no quantity */
    int64_t units_per_box;
    char **box_ids;
    size_t box_id_count;
    bool is_carton; /* its one id names the box that all the units are in */
};

/* Names hold no control characters, so a tab keeps the parts of a key apart. */
static struct precedent *recall(struct translator *translator, const char *kind, const char *first,
                                const char *second)
{
    struct arena *arena = translator->arena;
    int32_t count = translator->keys.count;
    int32_t at =
        names_add(&translator->keys, arena_format(arena, "%s\t%s\t%s", kind, first, second));
    if (at == count) {
        translator->precedents = arena_extend(arena, translator->precedents, (size_t)count,
                                              sizeof *translator->precedents);
        translator->precedents[at] = arena_alloc(arena, 1, sizeof **translator->precedents);
    }
    translator->precedents[at]->is_known = at < count;
    return translator->precedents[at];
}

/* NULL with the cause. */
static char *as_name(const struct translator *translator, struct found found)
{
    /* Each line may ask for the same long text, so it is refused before it is copied. */
    size_t size = json_string_length(found.value);
    if (size > LONGEST_RAW_NAME_BYTES) {
        (void)place_error(found.place, translator->error, "has %zu bytes; the limit is %d", size,
                          LIMIT_NAME_BYTES);
        return NULL;
    }
    char *name = NULL;
    bool read =
        document_text(translator->arena, found.value, found.place, &name, translator->error) &&
        validate_name(translator->arena, &name, found.place, translator->error);
    return read ? name : NULL;
}

/* Leaves `*name` alone if the paths have no value. */
static bool read_optional(const struct translator *translator, const struct found *from,
                          const json_t *paths, char **name)
{
    struct found found = query_first(translator->query, from, paths);
    if (found.value != NULL) {
        *name = as_name(translator, found);
    }
    return found.value == NULL || *name != NULL;
}

static bool check_rules(const struct translator *translator, const struct found *from,
                        const json_t *rules)
{
    for (size_t i = 0; i < json_array_size(rules); i++) {
        const json_t *rule = json_array_get(rules, i);
        const json_t *unless = json_object_get(rule, "unless");
        const char *cause = json_string_value(json_object_get(rule, "cause"));
        if (unless != NULL ? !query_holds(translator->query, from, unless)
                           : query_holds(translator->query, from, json_object_get(rule, "when"))) {
            return from->place == NULL
                       ? error_set(translator->error, "%s", cause)
                       : place_error(from->place, translator->error, "is refused: %s", cause);
        }
    }
    return true;
}

static char *read_zone(const struct translator *translator, const struct found *line)
{
    const struct mapping *mapping = translator->mapping;
    struct found on_line = query_first(translator->query, line, mapping->line_zone);
    struct found found = query_first(translator->query, translator->document, mapping->zone);
    if (on_line.value == NULL && found.value == NULL && mapping->default_zone != NULL) {
        return as_name(translator,
                       (struct found){.value = mapping->default_zone,
                                      .place = &(struct place){.name = "default_zone"}});
    }
    if (on_line.value != NULL || (found.value == NULL && mapping->line_zone != NULL)) {
        found = on_line;
    }
    char *zone = as_name(translator, found);
    const json_t *renamed = zone == NULL ? NULL : json_object_get(mapping->zones, zone);
    return renamed == NULL
               ? zone
               : as_name(translator, (struct found){.value = renamed,
                                                    .place = &(struct place){.name = "zones"}});
}

/* The table may list a GTIN with 8, 12, 13 or 14 digits, or the identifier as it was sent. */
static const struct listed_item *look_up(const struct translator *translator, const char *code,
                                         struct gs1_key key)
{
    const struct items *items = &translator->mapping->items;
    const struct listed_item *listed = items_find(items, code);
    for (const char *digits = key.gtin != NULL ? key.gtin : key.barcode;
         listed == NULL && digits != NULL; digits = *digits == '0' ? digits + 1 : NULL) {
        listed = items_find(items, digits);
    }
    return listed;
}

static struct gs1_key gs1_key_of(const struct translator *translator, const char *name)
{
    return json_is_true(translator->mapping->gs1) ? gs1_parse(translator->arena, name)
                                                  : (struct gs1_key){0};
}

static bool read_box_ids(const struct translator *translator, const struct found *line,
                         struct contents *contents)
{
    struct found_list ids = query_values(translator->query, line, translator->mapping->box_ids);
    contents->box_id_count = ids.count;
    contents->box_ids = arena_alloc(translator->arena, ids.count + 1, sizeof *contents->box_ids);
    contents->is_carton = ids.count == 1 && !ids.items[0].is_listed;
    for (size_t i = 0; i < ids.count; i++) {
        char *id = as_name(translator, ids.items[i]);
        if (id == NULL) {
            return false;
        }
        char *barcode = gs1_key_of(translator, id).barcode;
        contents->box_ids[i] = barcode != NULL ? barcode : id;
    }
    return true;
}

/* EPCIS does not say whether a trade item is a piece or a whole box; only the table does. The SSCC
 * around whole boxes is a pallet's, and a box with a serial number is known by that. */
static void tell_boxes_from_pieces(struct contents *contents, struct gs1_key key)
{
    if (contents->units_per_box == 1) {
        contents->box_id_count = 0;
        contents->is_carton = false;
    }
    if (contents->box_id_count == 0 && contents->units_per_box <= 1 && key.barcode != NULL) {
        contents->box_ids[contents->box_id_count++] = key.barcode;
        contents->is_carton = true;
    }
}

/* The table wins over the line. What it does not say of the units comes from the mapping. */
static bool read_item(const struct translator *translator, const struct found *line,
                      struct contents *contents)
{
    const struct mapping *mapping = translator->mapping;
    char *code = NULL;
    contents->units_per_box = mapping->usual_units_per_box;
    if (!read_optional(translator, line, mapping->item, &code)) {
        return false;
    }
    if (code != NULL) {
        struct gs1_key key = gs1_key_of(translator, code);
        const struct listed_item *listed = look_up(translator, code, key);
        contents->item = key.gtin != NULL ? key.gtin : code;
        if (listed != NULL && listed->units_per_box > 0) {
            contents->units_per_box = listed->units_per_box;
        }
        if (listed != NULL && listed->brand != NULL) {
            contents->brand = arena_copy_text(translator->arena, listed->brand);
        }
        if (key.gtin != NULL || key.barcode != NULL) {
            tell_boxes_from_pieces(contents, key);
        }
    }
    return contents->brand != NULL ||
           read_optional(translator, line, mapping->brand, &contents->brand);
}

static int64_t units_in_a_box(const struct contents *contents)
{
    return contents->units_per_box > 0 ? contents->units_per_box : 1;
}

/* A line that is a bare identifier is one unit. */
static bool read_units(const struct translator *translator, const struct found *line,
                       struct contents *contents)
{
    struct found quantity = query_first(translator->query, line, translator->mapping->quantity);
    int64_t most = contents->is_carton ? INT32_MAX : LIMIT_RECEIPT_BOXES * units_in_a_box(contents);
    contents->units = !json_is_object(line->value);
    if (quantity.value != NULL && !document_integer(quantity.value, quantity.place, 1, most,
                                                    &contents->units, translator->error)) {
        return false;
    }
    /* A list of ids that is too short would lose boxes. Pieces may be packed in any way. */
    int64_t ids = (int64_t)contents->box_id_count;
    bool agrees = contents->is_carton || ids == 0 || contents->units == 0 ||
                  contents->units == ids || (contents->units_per_box > 1 && contents->units > ids);
    return agrees || place_error(line->place, translator->error,
                                 "has %" PRId64 " boxes but %" PRId64 " box_ids; give one for each "
                                 "or none, or set units_per_box if it counts pieces",
                                 contents->units, ids);
}

static bool read_contents(const struct translator *translator, const struct found *line,
                          struct contents *contents)
{
    return check_rules(translator, line, translator->mapping->refuse_lines) &&
           read_box_ids(translator, line, contents) && read_item(translator, line, contents) &&
           read_units(translator, line, contents);
}

static bool refuse_missing(const struct translator *translator, const struct found *line,
                           const json_t *paths)
{
    return place_error(query_first(translator->query, line, paths).place, translator->error,
                       "is missing");
}

static bool add_input(struct translator *translator, const struct found *line,
                      Reslot__Receipt *receipt, Reslot__Pick *pick)
{
    struct event_list *inputs = &translator->result->inputs;
    const Reslot__Event *input = event_list_add(translator->arena, inputs, receipt, pick);
    if (names_add(&translator->zones, input->zone) == LIMIT_RECEIPT_ZONES) {
        return place_error(line->place, translator->error, "takes it past the limit of %d zones",
                           LIMIT_RECEIPT_ZONES);
    }
    return inputs->count <= LIMIT_MESSAGE_INPUTS ||
           error_set(translator->error, "the message is past the limit of %d receipts or picks",
                     LIMIT_MESSAGE_INPUTS);
}

static bool read_history(struct translator *translator, Reslot__Receipt *receipt)
{
    const struct mapping *mapping = translator->mapping;
    const char *replaced = recall(translator, "corrective", translator->id, "")->name;
    if (replaced != NULL) {
        receipt->replaces = arena_copy_text(translator->arena, replaced);
    }
    if (!read_optional(translator, translator->document, mapping->replaces, &receipt->replaces) ||
        !read_optional(translator, translator->document, mapping->created, &receipt->created)) {
        return false;
    }
    receipt->created = timestamp_normalise(translator->arena, receipt->created);
    if (receipt->replaces[0] != '\0' && !receipt->cancelled && json_is_true(mapping->global_ids)) {
        receipt_list_add(translator->arena, &translator->result->corrections, receipt);
    }
    return true;
}

/* NULL with the cause. */
static Reslot__Receipt *receipt_for(struct translator *translator, const struct found *line)
{
    char *zone = read_zone(translator, line);
    if (zone == NULL) {
        return NULL;
    }
    struct precedent *precedent = recall(translator, "receipt", translator->group, zone);
    if (precedent->is_known) {
        return precedent->receipt;
    }
    Reslot__Receipt *receipt = precedent->receipt =
        receipt_named(translator->arena, zone, translator->id);
    receipt->cancelled = translator->cancelled;
    return read_history(translator, receipt) && add_input(translator, line, receipt, NULL) ? receipt
                                                                                           : NULL;
}

/* Leaves out the ids that an earlier line has brought: a carton has a line for each size in it. */
static bool drop_known_cartons(struct translator *translator, const struct found *line,
                               Reslot__Receipt *receipt, struct contents *contents)
{
    size_t count = contents->box_id_count;
    contents->box_id_count = 0;
    for (size_t i = 0; i < count; i++) {
        char *id = contents->box_ids[i];
        struct precedent *carton = recall(translator, "carton", translator->group, id);
        if (!carton->is_known || carton->place == line->place) {
            /* An id twice on one line stays, for validate_receipt to refuse. */
            *carton = (struct precedent){true, receipt, contents->brand, line->place, 0};
            contents->box_ids[contents->box_id_count++] = id;
        } else if (carton->receipt != receipt || !text_same_name(carton->name, contents->brand)) {
            struct error first;
            (void)place_error(carton->place, &first, "has it as %s in zone %s", carton->name,
                              carton->receipt->zone);
            return place_error(line->place, translator->error,
                               "has box '%s' as %s in zone %s, but %s", id, contents->brand,
                               receipt->zone, first.message);
        }
    }
    return true;
}

/* A box that is not full still takes a cell. Rounded per brand, a line first fills the room that
 * the brand's earlier lines have left. */
static int64_t count_boxes(struct translator *translator, const Reslot__Receipt *receipt,
                           const struct contents *contents)
{
    int64_t per_box = units_in_a_box(contents);
    int64_t boxes = contents->units / per_box;
    int64_t part = contents->units % per_box * WHOLE_BOX / per_box;
    if (part == 0 || !translator->mapping->rounds_per_brand) {
        return boxes + (part > 0);
    }
    char *key = text_key(contents->brand);
    struct precedent *brand = recall(
        translator, "brand", arena_format(translator->arena, "%p", (const void *)receipt), key);
    free(key);
    bool opens_box = part > brand->room;
    brand->room += (opens_box ? WHOLE_BOX : 0) - part;
    return boxes + opens_box;
}

static bool check_receipt_line(const struct translator *translator, const struct found *line,
                               const struct contents *contents)
{
    const struct mapping *mapping = translator->mapping;
    if (contents->brand == NULL && contents->item != NULL) {
        return place_error(line->place, translator->error,
                           "has no brand, and no item_table gives one for item '%s'",
                           contents->item);
    }
    if (contents->brand == NULL) {
        return refuse_missing(translator, line,
                              mapping->brand != NULL ? mapping->brand : mapping->item);
    }
    return contents->units > 0 || contents->box_id_count > 0 ||
           refuse_missing(translator, line,
                          mapping->quantity != NULL ? mapping->quantity : mapping->box_ids);
}

static bool read_receipt_line(struct translator *translator, const struct found *line)
{
    Reslot__Receipt *receipt = receipt_for(translator, line);
    if (receipt == NULL || translator->cancelled) {
        return receipt != NULL;
    }
    struct contents contents = {0};
    if (!read_contents(translator, line, &contents) ||
        !check_receipt_line(translator, line, &contents)) {
        return false;
    }
    int64_t unnamed = contents.box_id_count > 0 ? 0 : count_boxes(translator, receipt, &contents);
    if (!drop_known_cartons(translator, line, receipt, &contents)) {
        return false;
    }
    Reslot__Receipt__Line result = RESLOT__RECEIPT__LINE__INIT;
    result.brand = contents.brand;
    result.boxes = (int32_t)(unnamed + (int64_t)contents.box_id_count);
    result.box_ids = contents.box_ids;
    result.n_box_ids = contents.box_id_count;
    if (result.boxes > 0) {
        struct arena *arena = translator->arena;
        receipt->lines =
            arena_extend(arena, receipt->lines, receipt->n_lines, sizeof *receipt->lines);
        receipt->lines[receipt->n_lines++] = arena_copy(arena, &result, sizeof result);
    }
    return true;
}

static bool check_pick_line(const struct translator *translator, const struct found *line,
                            const char *cell, const struct contents *contents)
{
    if (*cell == '\0' && contents->box_id_count == 0) {
        const char *named =
            contents->brand != NULL
                ? arena_format(translator->arena, "only the brand '%s'", contents->brand)
                : "no box";
        return place_error(line->place, translator->error,
                           "names %s; a pick needs the cell or the id of the box that has left",
                           named);
    }
    bool takes_several = contents->box_id_count == 0 ? contents->units > units_in_a_box(contents)
                                                     : contents->box_id_count > 1;
    return *cell == '\0' || !takes_several ||
           place_error(line->place, translator->error,
                       "takes more than one box from cell '%s', which holds one", cell);
}

/* Where a document can hold several picks, each one's id ends in its box's id or else its cell.
 * That stays the same when the lines come in another order, or again with the cancellation. */
static bool add_pick(struct translator *translator, const struct found *line, Reslot__Pick pick,
                     bool is_one_of_several)
{
    const char *box = pick.box_id[0] != '\0' ? pick.box_id : pick.cell;
    if (is_one_of_several) {
        pick.pick_id = arena_format(translator->arena, "%s/%s", pick.pick_id, box);
    }
    const char *key = arena_format(translator->arena, "%s\t%s", pick.zone, box);
    return recall(translator, "pick", translator->group, key)->is_known ||
           add_input(translator, line, NULL, arena_copy(translator->arena, &pick, sizeof pick));
}

static bool read_pick_line(struct translator *translator, const struct found *line)
{
    Reslot__Pick pick = RESLOT__PICK__INIT;
    pick.pick_id = translator->id;
    pick.cancelled = translator->cancelled;
    pick.zone = read_zone(translator, line);
    struct contents contents = {0};
    if (pick.zone == NULL || !read_contents(translator, line, &contents) ||
        !read_optional(translator, line, translator->mapping->cell, &pick.cell)) {
        return false;
    }
    bool is_one_of_several = translator->mapping->lines != NULL || contents.box_id_count > 1;
    if ((is_one_of_several || !pick.cancelled) &&
        !check_pick_line(translator, line, pick.cell, &contents)) {
        return false;
    }
    for (size_t i = 0; i < contents.box_id_count; i++) {
        pick.box_id = contents.box_ids[i];
        if (!add_pick(translator, line, pick, is_one_of_several)) {
            return false;
        }
    }
    return contents.box_id_count > 0 || add_pick(translator, line, pick, is_one_of_several);
}

/* Without the setting `lines`, a document is its own only line. */
static struct found_list lines_of(const struct translator *translator)
{
    const struct found *document = translator->document;
    const json_t *paths = translator->mapping->lines;
    struct found_list all =
        paths != NULL
            ? query_each(translator->query, document, paths)
            : (struct found_list){arena_copy(translator->arena, document, sizeof *document), 1};
    struct found_list lines = {all.items, 0};
    bool may_lack_a_list = translator->cancelled || json_array_size(paths) > 1;
    for (const struct found *line = all.items; line < all.items + all.count; line++) {
        bool is_absent =
            line->value == NULL && (line->is_unread || (may_lack_a_list && !line->is_listed));
        if (!is_absent &&
            (line->value == NULL ||
             !query_holds_any(translator->query, line, translator->mapping->skip_lines))) {
            lines.items[lines.count++] = *line;
        }
    }
    return lines;
}

static bool read_line(struct translator *translator, const struct found *line)
{
    const struct mapping *mapping = translator->mapping;
    if (line->is_unread) {
        return place_error(line->place, translator->error,
                           "would go unread; write * for the position in the setting 'lines'");
    }
    if (!json_is_object(line->value) &&
        query_first(translator->query, line, mapping->item).value == NULL &&
        query_first(translator->query, line, mapping->box_ids).value == NULL) {
        return document_refuse(line->value, line->place, line->is_listed ? "an object" : "a list",
                               translator->error);
    }
    return mapping->kind == MAPPING_OF_PICKS ? read_pick_line(translator, line)
                                             : read_receipt_line(translator, line);
}

static bool read_lines(struct translator *translator)
{
    const struct mapping *mapping = translator->mapping;
    struct found_list lines = lines_of(translator);
    for (size_t i = 0; i < lines.count; i++) {
        if (!read_line(translator, &lines.items[i])) {
            return false;
        }
    }
    if (lines.count > 0 || mapping->lines == NULL) {
        translator->result->skipped += lines.count == 0;
        return true;
    }
    if (translator->cancelled && mapping->kind == MAPPING_OF_RECEIPTS) {
        struct found none = {
            .place = query_first(translator->query, translator->document, mapping->lines).place};
        return receipt_for(translator, &none) != NULL;
    }
    return error_set(translator->error, "no line of %s %s a box", query_path_at(mapping->lines, 0),
                     mapping->kind == MAPPING_OF_PICKS ? "takes" : "brings");
}

/* False, with the cause, if the document's id cannot be read. */
static bool take_up(struct translator *translator, const struct erp_document *document)
{
    const struct mapping *mapping = translator->mapping = document->mapping;
    struct query *query = translator->query;
    translator->document = &document->found;
    translator->cancelled = query_holds(query, &document->found, mapping->cancel);
    translator->id = as_name(translator, query_first(query, &document->found, mapping->id));
    if (translator->id != NULL && mapping->line_id != NULL) {
        const char *line =
            as_name(translator, query_first(query, &document->found, mapping->line_id));
        translator->id =
            line == NULL ? NULL : arena_format(translator->arena, "%s/%s", translator->id, line);
    }
    /* Flat rows with one id are the lines of one document. */
    bool is_shared = mapping->lines == NULL && mapping->line_id == NULL && translator->id != NULL;
    translator->group =
        is_shared ? arena_format(translator->arena, "%d\t%s", translator->cancelled, translator->id)
                  : arena_format(translator->arena, "%p", (const void *)document);
    return translator->id != NULL;
}

/* In EPCIS the withdrawn event names its correction, and not the other way round. */
static void note_correction(struct translator *translator, const struct erp_document *document)
{
    char *corrective = NULL;
    if (document->mapping->replaced_by != NULL && take_up(translator, document) &&
        read_optional(translator, &document->found, document->mapping->replaced_by, &corrective) &&
        corrective != NULL) {
        recall(translator, "corrective", corrective, "")->name = translator->id;
    }
}

static bool read_document(struct translator *translator, const struct erp_document *document)
{
    const char *name = json_string_value(document->mapping->name);
    bool read = take_up(translator, document) &&
                check_rules(translator, &document->found, document->mapping->refuse) &&
                read_lines(translator);
    if (translator->query->fault != NULL) {
        read = error_set(translator->error, "%s", translator->query->fault);
    }
    return read || (translator->id == NULL
                        ? error_prefix(translator->error, "%s", name)
                        : error_prefix(translator->error, "%s %s", name, translator->id));
}

static bool check_input(const struct translator *translator, const Reslot__Event *input)
{
    struct arena *arena = translator->arena;
    struct error *error = translator->error;
    return input->pick != NULL ? validate_pick(arena, input->pick, error) ||
                                     error_prefix(error, "pick %s", input->pick->pick_id)
                               : validate_receipt(arena, input->receipt, error) ||
                                     error_prefix(error, "receipt %s in zone %s",
                                                  input->receipt->receipt_id, input->zone);
}

bool translate(struct query *query, const struct erp_documents *documents,
               struct translation *result, struct error *error)
{
    struct translator translator = {
        .query = query, .arena = query->arena, .error = error, .result = result};
    query->fault = NULL; /* what other mappings ran into is of no account */
    for (size_t i = 0; i < documents->count; i++) {
        note_correction(&translator, &documents->items[i]);
    }
    bool valid = true;
    for (size_t i = 0; valid && i < documents->count; i++) {
        valid = read_document(&translator, &documents->items[i]);
    }
    for (size_t i = 0; valid && i < result->inputs.count; i++) {
        valid = check_input(&translator, result->inputs.items[i]);
    }
    names_free(&translator.keys);
    names_free(&translator.zones);
    return valid;
}

static bool name_receipt(struct translator *translator, const struct found *line,
                         struct receipt_list *names)
{
    char *zone = read_zone(translator, line);
    char *id = translator->id;
    if (zone != NULL && !recall(translator, "name", zone, id == NULL ? "" : id)->is_known) {
        receipt_list_add(translator->arena, names, receipt_named(translator->arena, zone, id));
    }
    return zone != NULL;
}

struct receipt_list translate_names(struct query *query, const struct erp_documents *documents)
{
    struct error ignored;
    struct translator translator = {.query = query, .arena = query->arena, .error = &ignored};
    struct receipt_list names = {0};
    for (size_t i = 0; i < documents->count; i++) {
        take_up(&translator, &documents->items[i]);
        struct found_list lines = lines_of(&translator);
        bool is_named = false;
        for (size_t line = 0; line < lines.count; line++) {
            is_named = name_receipt(&translator, &lines.items[line], &names) || is_named;
        }
        if (!is_named) { /* a line that is left out may be all that names a zone */
            lines = query_each(query, translator.document, translator.mapping->lines);
            name_receipt(&translator, lines.count > 0 ? lines.items : &(struct found){0}, &names);
        }
    }
    names_free(&translator.keys);
    return names;
}
