/* A scanner in zone A whose screen and confirmations are kept as text. */
#ifndef TESTS_UNIT_SCANNER_RIG_H
#define TESTS_UNIT_SCANNER_RIG_H

#include "services/cli/scanner/scanner.h"
#include "tests/unit/unit.h"

struct rig {
    struct scanner scanner;
    bool kafka_is_down;
    const char *sent;
    char *screen;
    size_t screen_size;
    size_t screen_seen;
    struct arena arena;
};

int rig_setup(void **state);
int rig_teardown(void **state);
#define rig_test(test) cmocka_unit_test_setup_teardown(test, rig_setup, rig_teardown)

/* `fields` is the rest of the move as JSON, with ' for ". */
void rig_announce(struct rig *rig, const char *move_id, const char *fields);

/* What is new since the last call. Confirmations read "ID:RESULT[@CELL] ". */
const char *rig_screen(struct rig *rig);
const char *rig_sent(struct rig *rig);

#endif
