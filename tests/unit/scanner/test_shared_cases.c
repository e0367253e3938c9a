/* The cases that tests/web/test_shared_cases.py runs against the handheld page. */
#include <jansson.h>
#include <stdlib.h>

#include "services/cli/scanner/barcode.h"
#include "services/cli/scanner/next_stop.h"
#include "tests/unit/scanner/rig.h"

static const char *text_at(const json_t *object, const char *key)
{
    const char *text = json_string_value(json_object_get(object, key));
    return text != NULL ? text : "";
}

static bool is_set(const json_t *object, const char *key)
{
    return json_is_true(json_object_get(object, key));
}

static struct names names_in(const json_t *list)
{
    struct names names = {0};
    for (size_t i = 0; i < json_array_size(list); i++) {
        names_add(&names, json_string_value(json_array_get(list, i)));
    }
    return names;
}

static void check_label(struct arena *arena, const json_t *row)
{
    static const char *const faults[] = {"", "", "caps", "korean", "german", ""};
    const char *scan = text_at(row, "scan");
    const char *due = text_at(row, "due");
    struct names others = names_in(json_object_get(row, "others"));
    struct barcode barcode;
    struct error error;
    assert_true(barcode_read(&barcode, arena, scan, strlen(scan), &error));
    bool is_accepted = barcode_names(&barcode, due, &others, is_set(row, "lookalikes"));
    const char *fault = faults[barcode_likeness(&barcode, due)];
    if (is_accepted != is_set(row, "accepted") || strcmp(fault, text_at(row, "fault")) != 0) {
        fail_msg("%s: accepted %d, fault '%s'", json_dumps(row, 0), is_accepted, fault);
    }
    names_free(&others);
}

static void scans(void **state)
{
    json_t *cases = json_load_file("tests/unit/scanner/scans.json", 0, NULL);
    assert_non_null(cases);
    size_t i = 0;
    const json_t *row = NULL;
    json_array_foreach (json_object_get(cases, "labels"), i, row) {
        check_label(&((struct rig *)*state)->arena, row);
    }
    json_array_foreach (json_object_get(cases, "repeats"), i, row) {
        int64_t apart_ms = json_integer_value(json_object_get(row, "apart_ms"));
        assert_int_equal(barcode_is_repeat(text_at(row, "last"), text_at(row, "scan"), apart_ms),
                         is_set(row, "repeat"));
    }
    json_decref(cases);
}

static const Reslot__Move *move_of(struct rig *rig, const json_t *object)
{
    struct error error;
    char *json = json_dumps(object, 0);
    const Reslot__Move *move =
        wire_decode(&rig->arena, &reslot__move__descriptor,
                    (ProtobufCBinaryData){strlen(json), (uint8_t *)json}, &error);
    free(json);
    return move;
}

/* Announces the open ones, and puts those that are aboard on the cart. */
static void add_moves(struct rig *rig, const json_t *row, const char *key, struct trip *trip)
{
    struct names aboard = names_in(json_object_get(row, "aboard"));
    size_t i = 0;
    json_t *move = NULL;
    json_array_foreach (json_object_get(row, key), i, move) {
        const Reslot__Move *decoded = move_of(rig, move);
        if (names_find(&aboard, decoded->move_id) != NAMES_ABSENT) {
            trip->aboard[trip->aboard_count++] = decoded;
        }
        json_object_del(move, "move_id");
        char *fields = json_dumps(move, JSON_EMBED);
        if (strcmp(key, "moves") == 0) {
            rig_announce(rig, decoded->move_id, fields);
        }
        free(fields);
    }
    names_free(&aboard);
}

static void check_stop(struct rig *rig, const json_t *row)
{
    static const char *const acts[] = {"TAKE", "PUT", "RETURN"};
    struct names skipped = names_in(json_object_get(row, "skipped"));
    size_t cart = (size_t)json_integer_value(json_object_get(row, "cart"));
    struct trip trip = {"me", cart > 0 ? cart : 1, .skipped = &skipped};
    if (json_object_get(row, "last") != NULL) {
        const Reslot__Move *last = move_of(rig, json_object_get(row, "last"));
        trip.last = (struct visit){last, last->take != NULL ? VISIT_TAKE : VISIT_PUT};
    }
    add_moves(rig, row, "moves", &trip);
    add_moves(rig, row, "closed", &trip);
    struct visit visit = next_stop(rig->scanner.moves, &trip);
    const char *next = visit.move == NULL ? ""
                                          : arena_format(&rig->arena, "%s %s", acts[visit.act],
                                                         visit.move->move_id);
    bool is_missing = next_stop_is_missing(rig->scanner.moves, &trip);
    if (strcmp(next, text_at(row, "next")) != 0 || is_missing != is_set(row, "missing")) {
        fail_msg("%s: next '%s', missing %d", text_at(row, "name"), next, is_missing);
    }
    names_free(&skipped);
}

static void stops(void **state)
{
    json_t *cases = json_load_file("tests/unit/scanner/stops.json", 0, NULL);
    assert_non_null(cases);
    size_t i = 0;
    const json_t *row = NULL;
    json_array_foreach (cases, i, row) {
        rig_setup(state);
        check_stop(*state, row);
        rig_teardown(state);
    }
    json_decref(cases);
}

int main(void)
{
    const struct CMUnitTest tests[] = {rig_test(scans), cmocka_unit_test(stops)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
