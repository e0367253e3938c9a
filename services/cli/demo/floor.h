/* The warehouse itself: a shelf that changes only as the published moves say. No I/O. */
#ifndef SERVICES_CLI_DEMO_FLOOR_H
#define SERVICES_CLI_DEMO_FLOOR_H

#include "common/base/error.h"
#include "common/shelf/shelf.h"
#include "reslot.pb-c.h"

/* Refuses a move that a worker could not carry out. */
bool floor_carry_out(struct shelf *floor, const Reslot__Move *move, struct error *error);

/* Whether every cell holds the same; if not, the error names the first that differs. */
bool floor_matches(const struct shelf *floor, const struct shelf *stored, struct error *error);

/* Fills an empty shelf with the same cells, brands and blocks, but no box ids. */
void floor_sketch(struct shelf *sketch, const struct shelf *floor);

#endif
