#include "tests/simulator/redis/server.h"

#include <lauxlib.h>
#include <lualib.h>
#include <stdlib.h>
#include <string.h>

#include "tests/simulator/redis/commands.h"

/* A cluster lets a script touch only the keys that its call names, and while their slot is moving,
 * not one that it has emptied. A call that names the key that is always absent waits for the move.
 */
static int call_command(lua_State *lua)
{
    struct server *server = lua_touserdata(lua, lua_upvalueindex(1));
    const struct redis_call *call = server->running;
    size_t size = 0;
    const char *key = luaL_checklstring(lua, 2, &size);
    size_t at = 0;
    while (at < call->key_count &&
           (call->arguments[at].len != size || memcmp(call->arguments[at].data, key, size) != 0)) {
        at++;
    }
    luaL_argcheck(lua, at < call->key_count, 2, "the key is not among KEYS");
    luaL_argcheck(lua, (server->emptied_keys >> at & 1) == 0, 2, "the script has emptied the key");
    bool existed = keyspace_find(&server->keyspace, key) != NULL;
    commands_run(lua, &server->keyspace, server->may_write);
    bool waits =
        strstr((const char *)call->arguments[call->key_count - 1].data, "}:absent") != NULL;
    if (existed && !waits && server->may_write && keyspace_find(&server->keyspace, key) == NULL) {
        server->emptied_keys |= 1U << at;
    }
    return 1;
}

struct server *server_create(void)
{
    struct server *server = memory_alloc(1, sizeof *server);
    lua_State *lua = server->lua = luaL_newstate();
    if (lua == NULL) {
        memory_exhausted();
    }
    luaL_openlibs(lua);
    lua_gc(lua, LUA_GCSETPAUSE, 400);
    lua_newtable(lua);
    lua_pushlightuserdata(lua, server);
    lua_pushcclosure(lua, call_command, 1);
    lua_setfield(lua, -2, "call");
    lua_setglobal(lua, "redis");
    return server;
}

void server_destroy(struct server *server)
{
    lua_close(server->lua);
    keyspace_free(&server->keyspace);
    free(server);
}

static bool has_flag(const char *script, const char *flag)
{
    return memmem(script, strcspn(script, "\n"), flag, strlen(flag)) != NULL;
}

/* Pushes the compiled script, which is kept in the registry under its address; or the error. */
static bool push_script(struct server *server, struct arena *arena, const char *script)
{
    lua_State *lua = server->lua;
    lua_pushlightuserdata(lua, (void *)script);
    lua_rawget(lua, LUA_REGISTRYINDEX);
    if (!lua_isnil(lua, -1)) {
        return true;
    }
    const char *body = script + (script[0] == '#' ? strcspn(script, "\n") : 0);
    const char *found = server->replaced == NULL ? NULL : strstr(body, server->replaced);
    if (found != NULL) {
        body = arena_format(arena, "%.*s%s%s", (int)(found - body), body, server->replacement,
                            found + strlen(server->replaced));
        server->has_replaced = true;
    }
    if (luaL_loadbuffer(lua, body, strlen(body), "=script") != 0) {
        return false;
    }
    lua_pushlightuserdata(lua, (void *)script);
    lua_pushvalue(lua, -2);
    lua_rawset(lua, LUA_REGISTRYINDEX);
    return true;
}

static void set_array(lua_State *lua, const char *name, const ProtobufCBinaryData *values,
                      size_t count)
{
    lua_createtable(lua, (int)count, 0);
    for (size_t i = 0; i < count; i++) {
        lua_pushlstring(lua, (const char *)values[i].data, values[i].len);
        lua_rawseti(lua, -2, (int)i + 1);
    }
    lua_setglobal(lua, name);
}

static void take_reply(lua_State *lua, struct arena *arena, struct redis_call *call)
{
    call->result = REDIS_CALL_OK;
    call->reply_count = lua_objlen(lua, -1);
    call->reply = arena_alloc(arena, call->reply_count, sizeof *call->reply);
    for (size_t i = 0; i < call->reply_count; i++) {
        lua_rawgeti(lua, -1, (int)i + 1);
        size_t size = 0;
        const char *text = lua_tolstring(lua, -1, &size);
        call->reply[i] = (ProtobufCBinaryData){size, arena_copy(arena, text, size)};
        lua_pop(lua, 1);
    }
}

void server_run(struct server *server, struct arena *arena, struct redis_call *call)
{
    lua_State *lua = server->lua;
    server->running = call;
    server->emptied_keys = 0;
    server->may_write = !has_flag(call->script, "no-writes");
    if (server->is_full && server->may_write && !has_flag(call->script, "allow-oom")) {
        call->result = REDIS_CALL_RETRY;
        call->fault = "OOM Redis is out of memory";
        return;
    }
    set_array(lua, "KEYS", call->arguments, call->key_count);
    set_array(lua, "ARGV", call->arguments + call->key_count,
              call->argument_count - call->key_count);
    if (push_script(server, arena, call->script) && lua_pcall(lua, 0, 1, 0) == 0 &&
        lua_istable(lua, -1)) {
        take_reply(lua, arena, call);
    } else {
        call->result = REDIS_CALL_FATAL;
        call->fault = arena_copy_text(arena, lua_isstring(lua, -1) ? lua_tostring(lua, -1)
                                                                   : "the reply is no array");
    }
    lua_settop(lua, 0);
}

static void run_calls(void *server, struct arena *arena, struct redis_call *const *calls,
                      size_t count)
{
    for (size_t i = 0; i < count; i++) {
        server_run(server, arena, calls[i]);
    }
}

struct redis_port server_port(struct server *server)
{
    return (struct redis_port){run_calls, server};
}
