/* What a Redis error means, and where a key lives. No I/O. */
#ifndef COMMON_REDIS_REPLY_H
#define COMMON_REDIS_REPLY_H

#include "common/base/address.h"
#include "common/redis/call.h"

enum {
    REDIS_SLOT_COUNT = 16384,
};

int redis_slot_of(ProtobufCBinaryData key);

/* Whether the error's first word is `code`. */
bool redis_error_is(const char *text, const char *code);

/* REDIS_CALL_RETRY or REDIS_CALL_FATAL. */
enum redis_result redis_error_result(const char *text);

/* Reads the end of "MOVED 3999 HOST:PORT" or "ASK ...". An empty host is the one that answered. */
bool redis_error_address(const char *text, struct address *address);

#endif
