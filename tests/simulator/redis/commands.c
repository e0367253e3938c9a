#include "tests/simulator/redis/commands.h"

#include <lauxlib.h>
#include <stdlib.h>
#include <string.h>

enum {
    AT_COMMAND = 1,
    AT_KEY,
    AT_FIRST,
    AT_SECOND,
    AT_THIRD,
};

struct range {
    size_t first, count;
};

static struct bytes argument(lua_State *lua, int at)
{
    struct bytes bytes;
    bytes.data = luaL_checklstring(lua, at, &bytes.size);
    return bytes;
}

/* A nil reply is false in Lua. */
static void push(lua_State *lua, const struct bytes *bytes)
{
    if (bytes == NULL) {
        lua_pushboolean(lua, false);
    } else {
        lua_pushlstring(lua, bytes->data, bytes->size);
    }
}

static void push_field(lua_State *lua, const struct key *key, int at)
{
    const struct item *item = key_find(key, argument(lua, at));
    push(lua, item == NULL ? NULL : &item->value);
}

static void push_names(lua_State *lua, const struct key *key, struct range range)
{
    lua_createtable(lua, (int)range.count, 0);
    for (size_t i = 0; i < range.count; i++) {
        push(lua, &key->items[range.first + i].name);
        lua_rawseti(lua, -2, (int)i + 1);
    }
}

static bool discard(struct key *key, struct bytes name)
{
    const struct item *item = key_find(key, name);
    if (item != NULL) {
        key_remove(key, (size_t)(item - key->items), 1);
    }
    return item != NULL;
}

static struct range by_index(lua_State *lua, const struct key *key, int first_at, int last_at)
{
    lua_Integer count = (lua_Integer)key->count;
    lua_Integer first = luaL_checkinteger(lua, first_at);
    lua_Integer last = luaL_checkinteger(lua, last_at);
    first = first >= 0 ? first : first + count < 0 ? 0 : first + count;
    last = last < 0 ? last + count : last >= count ? count - 1 : last;
    return first > last ? (struct range){0, 0}
                        : (struct range){(size_t)first, (size_t)(last - first + 1)};
}

/* How many items lie below the bound, which counts as below unless it has a parenthesis. */
static size_t count_below(const struct key *key, const char *bound, bool is_upper)
{
    bool is_open = bound[0] == '(';
    double score = strtod(bound + is_open, NULL);
    size_t count = 0;
    while (count < key->count && (key->items[count].score < score ||
                                  (key->items[count].score == score && is_open != is_upper))) {
        count++;
    }
    return count;
}

static struct range by_score(lua_State *lua, const struct key *key)
{
    size_t first = count_below(key, luaL_checkstring(lua, AT_FIRST), false);
    size_t end = count_below(key, luaL_checkstring(lua, AT_SECOND), true);
    return (struct range){first, end > first ? end - first : 0};
}

static void del(lua_State *lua, struct key *key)
{
    luaL_argcheck(lua, lua_gettop(lua) == AT_KEY, AT_FIRST, "the model takes one key");
    lua_pushinteger(lua, key->count > 0);
    key_remove(key, 0, key->count);
}

static void exists(lua_State *lua, struct keyspace *keyspace)
{
    lua_Integer count = 0;
    for (int at = AT_KEY; at <= lua_gettop(lua); at++) {
        count += keyspace_find(keyspace, luaL_checkstring(lua, at)) != NULL;
    }
    lua_pushinteger(lua, count);
}

static void get(lua_State *lua, struct key *key)
{
    push(lua, key->count == 0 ? NULL : &key->items[0].value);
}

static void set(lua_State *lua, struct key *key)
{
    luaL_argcheck(lua, lua_gettop(lua) == AT_FIRST, AT_SECOND, "the model takes no options");
    key_remove(key, 0, key->count);
    key_insert(key, 0, (struct item){.value = argument(lua, AT_FIRST)});
    lua_newtable(lua);
}

static void hget(lua_State *lua, struct key *key)
{
    push_field(lua, key, AT_FIRST);
}

static void hmget(lua_State *lua, struct key *key)
{
    int last = lua_gettop(lua);
    lua_createtable(lua, last - AT_KEY, 0);
    for (int at = AT_FIRST; at <= last; at++) {
        push_field(lua, key, at);
        lua_rawseti(lua, -2, at - AT_KEY);
    }
}

static void hset(lua_State *lua, struct key *key)
{
    int added = 0;
    for (int at = AT_FIRST; at <= lua_gettop(lua); at += 2) {
        added += !discard(key, argument(lua, at));
        key_insert(key, key->count, (struct item){argument(lua, at), argument(lua, at + 1), 0});
    }
    lua_pushinteger(lua, added);
}

static void hdel(lua_State *lua, struct key *key)
{
    int removed = 0;
    for (int at = AT_FIRST; at <= lua_gettop(lua); at++) {
        removed += discard(key, argument(lua, at));
    }
    lua_pushinteger(lua, removed);
}

static void llen(lua_State *lua, struct key *key)
{
    lua_pushinteger(lua, (lua_Integer)key->count);
}

static void rpush(lua_State *lua, struct key *key)
{
    for (int at = AT_FIRST; at <= lua_gettop(lua); at++) {
        key_insert(key, key->count, (struct item){.name = argument(lua, at)});
    }
    llen(lua, key);
}

static void lpop(lua_State *lua, struct key *key)
{
    luaL_argcheck(lua, lua_gettop(lua) == AT_KEY, AT_FIRST, "the model takes no count");
    push(lua, key->count == 0 ? NULL : &key->items[0].name);
    key_remove(key, 0, key->count > 0);
}

static void lindex(lua_State *lua, struct key *key)
{
    struct range range = by_index(lua, key, AT_FIRST, AT_FIRST);
    push(lua, range.count == 0 ? NULL : &key->items[range.first].name);
}

static void lrange(lua_State *lua, struct key *key)
{
    push_names(lua, key, by_index(lua, key, AT_FIRST, AT_SECOND));
}

static void ltrim(lua_State *lua, struct key *key)
{
    struct range kept = by_index(lua, key, AT_FIRST, AT_SECOND);
    key_remove(key, 0, kept.first);
    key_remove(key, kept.count, key->count - kept.count);
    lua_newtable(lua);
}

static void sadd(lua_State *lua, struct key *key)
{
    bool was_there = discard(key, argument(lua, AT_FIRST));
    key_insert(key, key->count, (struct item){.name = argument(lua, AT_FIRST)});
    lua_pushinteger(lua, !was_there);
}

static void smembers(lua_State *lua, struct key *key)
{
    push_names(lua, key, (struct range){0, key->count});
}

static void zadd(lua_State *lua, struct key *key)
{
    struct item item = {.name = argument(lua, AT_SECOND), .score = luaL_checknumber(lua, AT_FIRST)};
    bool was_there = discard(key, item.name);
    key_insert(key, count_below(key, lua_tostring(lua, AT_FIRST), true), item);
    lua_pushinteger(lua, !was_there);
}

static void zrange(lua_State *lua, struct key *key)
{
    luaL_argcheck(lua, strcmp(luaL_checkstring(lua, AT_THIRD), "BYSCORE") == 0, AT_THIRD,
                  "the model only has BYSCORE");
    push_names(lua, key, by_score(lua, key));
}

static void zremrangebyscore(lua_State *lua, struct key *key)
{
    struct range range = by_score(lua, key);
    key_remove(key, range.first, range.count);
    lua_pushinteger(lua, (lua_Integer)range.count);
}

static const struct command {
    const char *name;
    void (*run)(lua_State *lua, struct key *key);
    enum key_type type;
    bool writes;
} commands[] = {
    {"HMGET", hmget, KEY_HASH, false},
    {"HGET", hget, KEY_HASH, false},
    {"HSET", hset, KEY_HASH, true},
    {"HDEL", hdel, KEY_HASH, true},
    {"ZRANGE", zrange, KEY_SORTED_SET, false},
    {"ZADD", zadd, KEY_SORTED_SET, true},
    {"ZREMRANGEBYSCORE", zremrangebyscore, KEY_SORTED_SET, true},
    {"RPUSH", rpush, KEY_LIST, true},
    {"LLEN", llen, KEY_LIST, false},
    {"LRANGE", lrange, KEY_LIST, false},
    {"LINDEX", lindex, KEY_LIST, false},
    {"LPOP", lpop, KEY_LIST, true},
    {"LTRIM", ltrim, KEY_LIST, true},
    {"SMEMBERS", smembers, KEY_SET, false},
    {"SADD", sadd, KEY_SET, true},
    {"GET", get, KEY_STRING, false},
    {"SET", set, KEY_STRING, true},
    {"DEL", del, KEY_STRING, true},
};

static void run(lua_State *lua, struct keyspace *keyspace, const struct command *command)
{
    const char *name = luaL_checkstring(lua, AT_KEY);
    struct key *key = keyspace_find(keyspace, name);
    if (key == NULL && !command->writes) {
        command->run(lua, &(struct key){0});
        return;
    }
    key = key != NULL ? key : keyspace_add(keyspace, name, command->type);
    luaL_argcheck(lua, key->type == command->type || command->run == del, AT_KEY, "WRONGTYPE");
    command->run(lua, key);
    if (key->count == 0) {
        keyspace_delete(keyspace, key);
    }
}

void commands_run(lua_State *lua, struct keyspace *keyspace, bool may_write)
{
    const char *name = luaL_checkstring(lua, AT_COMMAND);
    if (strcmp(name, "EXISTS") == 0) { /* the one with several keys */
        exists(lua, keyspace);
        return;
    }
    for (size_t i = 0; i < COUNT_OF(commands); i++) {
        if (strcmp(commands[i].name, name) == 0) {
            luaL_argcheck(lua, may_write || !commands[i].writes, AT_COMMAND, "no-writes");
            run(lua, keyspace, &commands[i]);
            return;
        }
    }
    luaL_error(lua, "%s is not modelled; add it to " __FILE__, name);
}
