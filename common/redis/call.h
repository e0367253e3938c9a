/* A call of a Lua script, apart from any Redis client, so that a simulator can answer it too. */
#ifndef COMMON_REDIS_CALL_H
#define COMMON_REDIS_CALL_H

#include <protobuf-c/protobuf-c.h>

#include "common/base/arena.h"

enum redis_result {
    REDIS_CALL_OK,
    REDIS_CALL_RETRY, /* no answer or a fault that passes; the script may have run */
    REDIS_CALL_FATAL, /* a refused login, a missing right, or a fault in the script */
};

struct redis_call {
    const char *script; /* static, so its address names it; it returns an array of strings */
    const ProtobufCBinaryData *arguments; /* the keys come first, all in one hash slot */
    size_t argument_count;
    size_t key_count; /* at least 1 */

    enum redis_result result;
    const char *fault;          /* unless REDIS_CALL_OK */
    ProtobufCBinaryData *reply; /* each is followed by a NUL; a nil is empty */
    size_t reply_count;
};

struct redis_port {
    /* Runs the calls, in any order, and fills in each one's result from `arena`. */
    void (*run)(void *context, struct arena *arena, struct redis_call *const *calls, size_t count);
    void *context;
};

#endif
