/* Events: what one message from an ERP brings one zone. All of it travels as one event, because
 * each event holds the original bytes. What is made here lives in the caller's arena. */
#ifndef COMMON_WIRE_EVENT_H
#define COMMON_WIRE_EVENT_H

#include "common/base/arena.h"
#include "internal.pb-c.h"

/* Zeroed, both are empty. */
struct event_list {
    Reslot__Event **items;
    size_t count;
};

struct receipt_list {
    Reslot__Receipt **items;
    size_t count;
};

/* Appends an event without an origin, for a receipt or else a pick. */
Reslot__Event *event_list_add(struct arena *arena, struct event_list *list,
                              Reslot__Receipt *receipt, Reslot__Pick *pick);

void receipt_list_add(struct arena *arena, struct receipt_list *list, Reslot__Receipt *receipt);

/* A receipt with only these two fields. The texts are not copied. */
Reslot__Receipt *receipt_named(struct arena *arena, char *zone, char *receipt_id);

/* Adds the receipt or the pick of `single` to an event of the same zone and kind. */
void event_join(struct arena *arena, Reslot__Event *event, const Reslot__Event *single);

/* The reverse: an event for each receipt or pick, whose origins differ in `part`. */
struct event_list event_split(struct arena *arena, Reslot__Event *event);

#endif
