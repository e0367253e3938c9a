#include "common/base/limits.h"
#include "tests/unit/erp/trial.h"

#define RECEIPT "{'receipt_id':'R1','zone':'A','lines':[{'brand':'B','boxes':2}]}"

static const char *with_lines(struct trial *trial, const char *lines)
{
    return trial_json(
        trial, arena_format(&trial->arena, "{'receipt_id':'R1','zone':'A','lines':[%s]}", lines));
}

static const char *with_boxes(struct trial *trial, const char *boxes)
{
    return with_lines(
        trial,
        arena_format(&trial->arena, "{'brand':'A','boxes':1},{'brand':'B','boxes':%s}", boxes));
}

static char *repeated(struct trial *trial, const char *piece, size_t count, const char *end)
{
    char *text = arena_alloc(&trial->arena, count * strlen(piece) + strlen(end) + 1, 1);
    char *at = text;
    for (size_t i = 0; i < count; i++) {
        at = stpcpy(at, piece);
    }
    stpcpy(at, end);
    return text;
}

static void counts_may_be_written_in_several_ways(void **state)
{
    const char *const twos[] = {"2", "2.0", "'2'", "'2.000'", "' 2 '", "2e0"};
    for (size_t i = 0; i < COUNT_OF(twos); i++) {
        assert_string_equal(with_boxes(*state, twos[i]), "R1@A A:1 B:2");
    }
}

static void a_bad_count_names_its_line(void **state)
{
    struct trial *trial = *state;
    const char *const cases[][2] = {
        {"-2", "lines[2].boxes must be at least 1, not -2"},
        {"0", "lines[2].boxes is missing or 0, and must be at least 1"},
        {"null", "lines[2].boxes is missing or 0, and must be at least 1"},
        {"1.5", "lines[2].boxes must be a whole number, not 1.5"},
        {"'two'", "lines[2].boxes must be a whole number, not \"two\""},
        {"true", "lines[2].boxes must be a whole number, not true"},
        {"4294967298", "lines[2].boxes is out of range: 4294967298"},
        {"100000", "lines[2] takes the receipt past the limit of 100000 boxes"},
    };
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        assert_string_equal(with_boxes(trial, cases[i][0]), cases[i][1]);
        assert_string_equal(trial->result.zone, "A");
        assert_string_equal(trial_rejected(trial), "R1@A");
    }
}

static void the_same_brand_on_two_lines_is_the_sum(void **state)
{
    assert_string_equal(with_lines(*state, "{'brand':'Nike','boxes':2},{'brand':'C','boxes':1},"
                                           "{'brand':' NIKE ','boxes':3}"),
                        "R1@A Nike:5 C:1");
    assert_string_equal(with_lines(*state, "{'brand':'B','box_ids':['x']},{'brand':'b','boxes':2},"
                                           "{'brand':'b','boxes':2,'boxIds':['y',7]}"),
                        "R1@A B:3[x][y][7] B:2");
}

static void box_ids_are_one_for_each_box(void **state)
{
    assert_contains(with_boxes(*state, "2,'box_ids':['x']"), "lines[2] has 2 boxes but 1 box_ids");
    assert_string_equal(with_boxes(*state, "2,'box_ids':['x',' x']"),
                        "lines[2].box_ids[2] is 'x', which is on the receipt twice");
}

static void an_event_holds_its_origin(void **state)
{
    struct trial *trial = *state;
    trial->input.partition = 3;
    trial->input.offset = 41;
    assert_string_equal(trial_json(trial, RECEIPT), "R1@A B:2");
    const Reslot__Envelope *origin = trial->result.events[0]->origin;
    assert_int_equal(origin->partition, 3);
    assert_int_equal(origin->offset, 41);
    assert_int_equal(origin->value.len, strlen(RECEIPT));
    assert_memory_equal(origin->value.data, trial_quote(trial, RECEIPT), strlen(RECEIPT));
}

static void connect_envelopes_are_opened_and_tombstones_skipped(void **state)
{
    assert_string_equal(trial_json(*state, "{'schema':{'type':'struct'},'payload':" RECEIPT "}"),
                        "R1@A B:2");
    assert_string_equal(trial_json(*state, "{'schema':null,'payload':null}"), "");
    assert_string_equal(trial_json(*state, ""), "");
}

static void a_cancellation_needs_no_lines(void **state)
{
    assert_string_equal(trial_json(*state, "{'receiptId':'R1','zone':'A','cancelled':true}"),
                        "R1@A cancelled");
    assert_string_equal(with_lines(*state, ""), "the receipt has no lines");
}

static void a_correction_names_another_receipt(void **state)
{
    const char *const cases[][2] = {
        {"'replaces':' R1 '", "R2@A replaces R1 B:2"},
        {"'replaces':'R1','cancelled':true", "R2@A cancelled replaces R1"},
        {"'replaces':' R2'", "the receipt replaces itself"},
        {"'replaces':'a\\nb'", "replaces "},
        {"'created':[]", "created must be text"},
    };
    struct trial *trial = *state;
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        const char *json = arena_format(
            &trial->arena, "{'receipt_id':'R2','zone':'A','lines':[{'brand':'B','boxes':2}],%s}",
            cases[i][0]);
        assert_contains(trial_json(trial, json), cases[i][1]);
    }
}

static void an_undone_pick_needs_only_its_id(void **state)
{
    struct trial *trial = *state;
    trial->input.topic = RESLOT__TOPIC__TOPIC_PICKS;
    assert_string_equal(trial_json(trial, "{'pick_id':'P1','zone':'A','cancelled':true}"),
                        "P1@A / cancelled");
    assert_string_equal(trial_json(trial, "{'pick_id':'P1','zone':'A','cell':4,'cancelled':true}"),
                        "P1@A / cancelled");
}

static void a_pick_names_a_cell_or_a_box(void **state)
{
    struct trial *trial = *state;
    trial->input.topic = RESLOT__TOPIC__TOPIC_PICKS;
    assert_string_equal(trial_json(trial, "{'pick_id':'P1','zone':'A','cell':4}"), "P1@A 4/");
    assert_string_equal(trial_json(trial, "{'pickId':'P1','zone':'A','boxId':'007'}"), "P1@A /007");
    assert_string_equal(trial_json(trial, "{'pick_id':'P1','zone':'A'}"),
                        "the pick names neither a cell nor a box_id");
    assert_string_equal(trial_json(trial, RECEIPT), "pick_id is missing");
    assert_string_equal(trial->result.zone, "A");
    assert_string_equal(trial_rejected(trial), "");
}

static void rubbish_is_refused_with_a_cause(void **state)
{
    struct trial *trial = *state;
    assert_contains(trial_json(trial, "hello"), "neither a JSON object nor a Receipt in protobuf");
    assert_contains(trial_json(trial, "{'receipt_id':"), "invalid JSON at line 1");
    assert_contains(trial_json(trial, "[" RECEIPT "]"), "must be an object, not a list");
    assert_contains(trial_json(trial, "{'order':1}"), "no mapping matches");
    assert_string_equal(trial_json(trial, "{'receipt_id':'R1'}"), "zone is missing");
    assert_null(trial->result.zone);
    assert_contains(with_lines(trial, "{'brand':'a\\u001b[2J','boxes':1}"), "lines[1].brand");
}

static void input_at_a_limit_passes_and_past_it_is_refused(void **state)
{
    struct trial *trial = *state;
    const char *last = "{'brand':'B','boxes':1}";
    const char *line = "{'brand':'B','boxes':1},";
    assert_string_equal(with_lines(trial, repeated(trial, line, LIMIT_RECEIPT_LINES - 1, last)),
                        "R1@A B:10000");
    assert_contains(with_lines(trial, repeated(trial, line, LIMIT_RECEIPT_LINES, last)),
                    "10001 lines; the limit is 10000");
    assert_string_equal(with_boxes(trial, "99999"), "R1@A A:1 B:99999");

    size_t room = LIMIT_MESSAGE_BYTES - strlen(RECEIPT);
    assert_string_equal(trial_json(trial, repeated(trial, " ", room, RECEIPT)), "R1@A B:2");
    assert_contains(trial_json(trial, repeated(trial, " ", room + 1, RECEIPT)),
                    "the limit is 400000");
    assert_contains(trial_json(trial, repeated(trial, "[", LIMIT_NESTING + 1, "")),
                    "nested too deeply");

    const char *name = repeated(trial, "n", LIMIT_NAME_BYTES, "");
    assert_contains(
        with_lines(trial, arena_format(&trial->arena, "{'brand':'%s','boxes':1}", name)), "nnn:1");
    assert_contains(
        with_lines(trial, arena_format(&trial->arena, "{'brand':'n%s','boxes':1}", name)), "256");
}

static void an_event_that_kafka_would_refuse_is_a_dead_letter(void **state)
{
    struct trial *trial = *state;
    trial->input.key = (ProtobufCBinaryData){995000, arena_alloc(&trial->arena, 995000, 1)};
    assert_contains(trial_json(trial, RECEIPT), "the limit is 990000");
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        trial_test(counts_may_be_written_in_several_ways),
        trial_test(a_bad_count_names_its_line),
        trial_test(the_same_brand_on_two_lines_is_the_sum),
        trial_test(box_ids_are_one_for_each_box),
        trial_test(an_event_holds_its_origin),
        trial_test(connect_envelopes_are_opened_and_tombstones_skipped),
        trial_test(a_cancellation_needs_no_lines),
        trial_test(a_correction_names_another_receipt),
        trial_test(an_undone_pick_needs_only_its_id),
        trial_test(a_pick_names_a_cell_or_a_box),
        trial_test(rubbish_is_refused_with_a_cause),
        trial_test(input_at_a_limit_passes_and_past_it_is_refused),
        trial_test(an_event_that_kafka_would_refuse_is_a_dead_letter),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
