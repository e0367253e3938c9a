/* A receipt from a file or a sample, as the message that an ERP would send. */
#ifndef COMMON_WIRE_RECEIPT_MESSAGE_H
#define COMMON_WIRE_RECEIPT_MESSAGE_H

#include "common/shelf/incoming.h"
#include "reslot.pb-c.h"

/* It lives in `arena`, and its lines point into `incoming`. */
Reslot__Receipt *receipt_message(struct arena *arena, const char *zone, const char *receipt_id,
                                 const struct incoming *incoming);

#endif
