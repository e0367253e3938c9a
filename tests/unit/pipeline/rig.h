/* The three services on their engines, with the simulator's Redis, one partition a topic and no
 * faults. Each call that sends something returns when the services have nothing left to do. There
 * is one rig at a time, and the text it returns lasts as long. */
#ifndef TESTS_UNIT_PIPELINE_RIG_H
#define TESTS_UNIT_PIPELINE_RIG_H

#include "common/runtime/engine.h"
#include "common/store/live.h"
#include "services/planner/planner.h"
#include "tests/simulator/redis/server.h"
#include "tests/unit/unit.h"

enum {
    RIG_OVERDUE_MS = 900000,
    RIG_CLAIM_MS = 300000,
    RIG_HOLD_MS = 10000,
    RIG_KEEP_CANCELLED_MS = 3600000,
    RIG_REMEMBER_MS = 86400000,
    RIG_HEAVY_CELLS = 20,
};

enum rig_service {
    RIG_INGEST,
    RIG_PLANNER,
    RIG_EXECUTOR,
    RIG_SERVICE_COUNT,
};

#define RIG_TEST(function) cmocka_unit_test_teardown(function, rig_stop)

/* Loads the zone from a sketch (tests/unit/shelf/sketch.h). Cells count from 1. */
void rig_start(const char *zone, const char *sketch);
int rig_stop(void **state);

/* Every service is killed and started, and gets all of its messages again. */
void rig_restart(void);
void rig_wait(int64_t span_ms);

/* While they are held, no step of a heavy zone ends. */
void rig_hold_jobs(bool holds);

/* Whether the executor is told that Kafka may hold old messages for it. */
void rig_set_backlog(bool has_backlog);

/* What is loaded and sent from now on is for this zone. The scanner stays in the first. */
void rig_turn_to(const char *zone);

const struct engine *rig_engine(enum rig_service service);
struct server *rig_redis(void);
struct envelopes *rig_journal(void);
struct planner_settings *rig_planner_settings(void);
int64_t rig_metric(enum rig_service service, enum metric metric);

/* The members of a JSON object, with ' for ". The zone is added. */
void rig_send(Reslot__Topic topic, const char *format, ...) PRINTF_LIKE(2, 3);

/* A line of one box for each letter. */
void rig_receipt(const char *id, const char *brands);

/* One box of brand A. */
void rig_receipt_of_box(const char *id, const char *box_id);

void rig_cancel(const char *id);
void rig_pick_box(const char *id, const char *box_id);
void rig_pick(const char *id, int cell);
void rig_confirm(const Reslot__Move *move, const char *result);
void rig_done_in(const Reslot__Move *move, int actual_cell);

/* Confirms open moves until there are none, and returns how many. */
int rig_finish(void);

/* An operator's view. Free it with live_free. */
struct live rig_live(void);
void rig_load(const char *sketch);
void rig_edit(live_edit *edit, void *context);

/* Frees the shelf. */
void rig_count(struct shelf counted);

/* The zone in Redis, valid until the next call of either. */
const struct zone *rig_zone(void);
const char *rig_shelf(void);

/* As a scanner has them. NULL past the last. */
const Reslot__Move *rig_open(size_t index);
size_t rig_open_count(void);

/* The receipt's latest, which must exist. */
const Reslot__Outcome *rig_outcome(const char *receipt_id);
const char *rig_status(const char *receipt_id);

size_t rig_message_count(Reslot__Topic topic);
Reslot__Envelope *rig_message(Reslot__Topic topic, size_t index);
size_t rig_dead_letters(void);

/* Of the latest dead letter. */
const char *rig_cause(void);
void rig_replay(void);

#endif
