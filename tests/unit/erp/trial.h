/* Reads a message and tells the result as one line of text. JSON is written with ' for ". */
#ifndef TESTS_UNIT_ERP_TRIAL_H
#define TESTS_UNIT_ERP_TRIAL_H

#include "common/erp/erp.h"
#include "tests/unit/unit.h"

struct trial {
    struct mappings mappings;
    struct arena arena;
    Reslot__Envelope input; /* its value is replaced by each run */
    struct erp_message result;
};

/* cmocka fixtures: a trial with the built-in mapping alone. */
int trial_setup(void **state);
int trial_teardown(void **state);
#define trial_test(test) cmocka_unit_test_setup_teardown(test, trial_setup, trial_teardown)

char *trial_quote(struct trial *trial, const char *json);

/* Replaces the trial's mappings with this one. */
void trial_use_mapping(struct trial *trial, const char *json);

/* The same with a mapping file, and ERPNext's after it. */
void trial_load(struct trial *trial, const char *path);

/* "R1@A B:2 C:1[x]" for a receipt, "P1@A cell/box" for a pick, joined by "; "; or the cause. */
const char *trial_bytes(struct trial *trial, const void *bytes, size_t size);
const char *trial_json(struct trial *trial, const char *json);

/* Each case is JSON and what trial_json must tell of it. */
void trial_expect(struct trial *trial, const char *const cases[][2], size_t count);

/* "R1@A; R1@B": the receipts that the last run rejected. */
const char *trial_rejected(struct trial *trial);

#endif
