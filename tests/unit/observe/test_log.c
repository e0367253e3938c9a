#include <jansson.h>
#include <stdio.h>
#include <unistd.h>

#include "common/observe/log.h"
#include "tests/unit/unit.h"

static char logged[8192];

static const char *capture(enum log_format format, enum log_level level, const char *name,
                           const char *message)
{
    FILE *file = tmpfile();
    int saved = dup(STDERR_FILENO);
    dup2(fileno(file), STDERR_FILENO);
    log_configure("planner", format, LOG_LEVEL_INFO);
    log_event(level, name, name, "%s", message);
    dup2(saved, STDERR_FILENO);
    close(saved);
    rewind(file);
    logged[fread(logged, 1, sizeof logged - 1, file)] = '\0';
    fclose(file);
    return logged;
}

static json_t *parse_one_line(const char *text)
{
    assert_ptr_equal(strchr(text, '\n'), text + strlen(text) - 1);
    json_t *event = json_loads(text, 0, NULL);
    assert_non_null(event);
    return event;
}

static void text_has_one_line_whatever_the_names_hold(void **state)
{
    (void)state;
    const char *line = capture(LOG_FORMAT_TEXT, LOG_LEVEL_WARNING, "가\"\n", "a \"b\"\x1b[0m\xff");
    assert_string_equal(strchr(line, ' '),
                        " warning planner zone=\"가\\\"\\u000a\" "
                        "receipt_id=\"가\\\"\\u000a\": a \"b\"\\u001b[0m\\ufffd\n");
}

static void held_lines_come_whole_and_in_order(void **state)
{
    (void)state;
    FILE *file = tmpfile();
    int saved = dup(STDERR_FILENO);
    dup2(fileno(file), STDERR_FILENO);
    log_configure("planner", LOG_FORMAT_TEXT, LOG_LEVEL_INFO);
    log_hold(true);
    for (int i = 0; i < 500; i++) {
        log_event(LOG_LEVEL_INFO, NULL, NULL, "line %d", i);
    }
    log_hold(false);
    dup2(saved, STDERR_FILENO);
    close(saved);
    rewind(file);
    int count = 0;
    for (char line[100], wanted[100]; fgets(line, sizeof line, file) != NULL; count++) {
        snprintf(wanted, sizeof wanted, " info planner: line %d\n", count);
        assert_string_equal(strchr(line, ' '), wanted);
    }
    fclose(file);
    assert_int_equal(count, 500);
}

static void json_gives_back_the_text(void **state)
{
    (void)state;
    const char *text = "\"}\n{\\ 가 \xe2\x80\xa8 %s";
    json_t *event = parse_one_line(capture(LOG_FORMAT_JSON, LOG_LEVEL_INFO, text, text));
    assert_string_equal(json_string_value(json_object_get(event, "zone")), text);
    assert_string_equal(json_string_value(json_object_get(event, "receipt_id")), text);
    assert_string_equal(json_string_value(json_object_get(event, "message")), text);
    json_decref(event);
}

static void a_line_that_is_cut_is_still_json(void **state)
{
    (void)state;
    static const char fillers[] = {'\n', '"', 'x', '\xea'};
    for (size_t i = 0; i < sizeof fillers; i++) {
        char text[6000] = "";
        memset(text, fillers[i], sizeof text - 1);
        json_decref(parse_one_line(capture(LOG_FORMAT_JSON, LOG_LEVEL_ERROR, text, text)));
        assert_in_range(strlen(logged), 3000, 4096);
    }
}

static void lower_levels_are_left_out(void **state)
{
    (void)state;
    assert_string_equal(capture(LOG_FORMAT_TEXT, LOG_LEVEL_DEBUG, NULL, "detail"), "");
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(text_has_one_line_whatever_the_names_hold),
        cmocka_unit_test(held_lines_come_whole_and_in_order),
        cmocka_unit_test(json_gives_back_the_text),
        cmocka_unit_test(a_line_that_is_cut_is_still_json),
        cmocka_unit_test(lower_levels_are_left_out),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
