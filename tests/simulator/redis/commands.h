/* The Redis commands that reslot's scripts use, as `redis.call` gives them to Lua. */
#ifndef TESTS_SIMULATOR_REDIS_COMMANDS_H
#define TESTS_SIMULATOR_REDIS_COMMANDS_H

#include <lua.h>

#include "tests/simulator/redis/keyspace.h"

/* The command and its arguments are on Lua's stack, and the reply is pushed. An unknown command,
 * or a write without `may_write`, raises a Lua error. */
void commands_run(lua_State *lua, struct keyspace *keyspace, bool may_write);

#endif
