#include "tests/unit/erp/trial.h"

#include <stdio.h>
#include <stdlib.h>

int trial_setup(void **state)
{
    struct trial *trial = memory_alloc(1, sizeof *trial);
    struct error error;
    reslot__envelope__init(&trial->input);
    *state = trial;
    return mappings_load(&trial->mappings, NULL, 0, &error) ? 0 : -1;
}

int trial_teardown(void **state)
{
    struct trial *trial = *state;
    mappings_free(&trial->mappings);
    arena_free(&trial->arena);
    free(trial);
    return 0;
}

char *trial_quote(struct trial *trial, const char *json)
{
    char *text = arena_copy_text(&trial->arena, json);
    for (char *quote = strchr(text, '\''); quote != NULL; quote = strchr(quote, '\'')) {
        *quote = '"';
    }
    return text;
}

void trial_use_mapping(struct trial *trial, const char *json)
{
    struct error error;
    mapping_destroy(trial->mappings.items[0]);
    trial->mappings.items[0] = mapping_parse(trial_quote(trial, json), strlen(json), &error);
    if (trial->mappings.items[0] == NULL) {
        fail_msg("%s", error.message);
    }
}

static void print_receipt(FILE *out, const Reslot__Receipt *receipt)
{
    fprintf(out, "%s@%s%s", receipt->receipt_id, receipt->zone,
            receipt->cancelled ? " cancelled" : "");
    if (receipt->replaces[0] != '\0') {
        fprintf(out, " replaces %s", receipt->replaces);
    }
    for (size_t i = 0; i < receipt->n_lines; i++) {
        const Reslot__Receipt__Line *line = receipt->lines[i];
        fprintf(out, " %s:%d", line->brand, line->boxes);
        for (size_t box = 0; box < line->n_box_ids; box++) {
            fprintf(out, "[%s]", line->box_ids[box]);
        }
    }
}

static void print_input(FILE *out, const Reslot__Event *event)
{
    if (event->pick != NULL) {
        fprintf(out, "%s@%s %s/%s%s", event->pick->pick_id, event->zone, event->pick->cell,
                event->pick->box_id, event->pick->cancelled ? " cancelled" : "");
    } else {
        assert_string_equal(event->zone, event->receipt->zone);
        print_receipt(out, event->receipt);
    }
}

const char *trial_bytes(struct trial *trial, const void *bytes, size_t size)
{
    struct error error;
    trial->input.value = (ProtobufCBinaryData){size, arena_copy(&trial->arena, bytes, size)};
    if (!erp_read(&trial->mappings, &trial->arena, &trial->input, &trial->result, &error)) {
        assert_int_equal(trial->result.event_count, 0);
        return arena_copy_text(&trial->arena, error.message);
    }
    char *text = NULL;
    size_t length = 0;
    FILE *out = open_memstream(&text, &length);
    for (size_t i = 0; i < trial->result.event_count; i++) {
        struct event_list inputs = event_split(&trial->arena, trial->result.events[i]);
        for (size_t part = 0; part < inputs.count; part++) {
            fputs(i + part == 0 ? "" : "; ", out);
            print_input(out, inputs.items[part]);
        }
    }
    fclose(out);
    const char *told = arena_copy_text(&trial->arena, text);
    free(text);
    return told;
}

const char *trial_json(struct trial *trial, const char *json)
{
    return trial_bytes(trial, trial_quote(trial, json), strlen(json));
}

const char *trial_rejected(struct trial *trial)
{
    const char *text = "";
    for (size_t i = 0; i < trial->result.rejected.count; i++) {
        const Reslot__Receipt *receipt = trial->result.rejected.items[i];
        text = arena_format(&trial->arena, "%s%s%s@%s", text, i == 0 ? "" : "; ",
                            receipt->receipt_id, receipt->zone);
    }
    return text;
}

void trial_load(struct trial *trial, const char *path)
{
    struct error error;
    mappings_free(&trial->mappings);
    if (!mappings_load(&trial->mappings, &path, 1, &error)) {
        fail_msg("%s", error.message);
    }
}

void trial_expect(struct trial *trial, const char *const cases[][2], size_t count)
{
    for (size_t i = 0; i < count; i++) {
        assert_string_equal(trial_json(trial, cases[i][0]), cases[i][1]);
    }
}
