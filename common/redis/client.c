/* Calls go out in rounds: prepare every node, send to all, then read from all. A call that is
 * redirected, or whose script the server has forgotten, goes again in the next round. */
#include "common/redis/client.h"

#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "common/base/clock.h"
#include "common/base/invariant.h"
#include "common/observe/log.h"
#include "common/redis/primary.h"

enum {
    MOST_ROUNDS = 5,
    LEADING_WORDS = 3, /* EVALSHA DIGEST KEY_COUNT */
    REDIS_READ_BYTES = 16384,
};

struct redis_client {
    struct arena arena;
    struct redis_url url;
    struct redis_tls *tls;
    struct redis_cluster cluster;
    struct redis_primary primary;
    int64_t cut_off_since_ms; /* or 0 */
    bool audits;
};

struct attempt {
    struct redis_call *call;
    struct redis_node *node;
    bool is_asking; /* follows an ASK */
    bool is_over;
};

struct redis_client *redis_client_create(const struct redis_settings *settings, struct error *error)
{
    struct redis_client *client = memory_alloc(1, sizeof *client);
    bool is_ready = redis_url_read(&client->arena, settings, &client->url, error);
    if (is_ready && client->url.has_tls) {
        client->tls = redis_tls_create(&client->url.tls, error);
        is_ready = client->tls != NULL;
    }
    if (!is_ready) {
        redis_client_destroy(client);
        return NULL;
    }
    redis_cluster_init(&client->cluster, &client->url, client->tls);
    return client;
}

void redis_client_destroy(struct redis_client *client)
{
    if (client != NULL) {
        redis_primary_free(&client->primary);
        redis_cluster_free(&client->cluster);
        redis_tls_destroy(client->tls);
        arena_free(&client->arena);
        free(client);
    }
}

static void fail(struct arena *arena, struct attempt *attempt)
{
    attempt->call->result = attempt->node->result;
    attempt->call->fault = arena_copy_text(arena, attempt->node->fault.message);
    attempt->is_over = true;
}

/* Whatever else Redis loses is rebuilt once, but a Redis that evicts would lose it again and again.
 * INFO shows no secret, unlike CONFIG GET, so more users may run it. */
static void audit(struct redis_node *node)
{
    redisReply *info = redis_node_ask(node, "INFO memory");
    node->is_audited = node->link != NULL;
    if (info != NULL && info->str != NULL &&
        strstr(info->str, "\nmaxmemory_policy:allkeys") != NULL) {
        log_event(LOG_LEVEL_WARNING, NULL, NULL,
                  "Redis at %s may evict keys, and zones would be rebuilt over and over: set "
                  "maxmemory-policy noeviction",
                  node->name);
    }
    freeReplyObject(info);
}

static bool prepare(const struct redis_client *client, const struct attempt *attempt)
{
    if (!redis_node_connect(attempt->node)) {
        return false;
    }
    if (client->audits && !attempt->node->is_audited) {
        audit(attempt->node);
    }
    return redis_node_load(attempt->node, attempt->call->script);
}

static void append_word(struct redis_node *node, const char *word)
{
    redis_link_append(node->link, 1, &word, NULL);
}

static void append(const struct attempt *attempt)
{
    const struct redis_call *call = attempt->call;
    size_t count = LEADING_WORDS + call->argument_count;
    const char **words = memory_alloc(count, sizeof *words);
    size_t *sizes = memory_alloc(count, sizeof *sizes);
    char key_count[24];
    snprintf(key_count, sizeof key_count, "%zu", call->key_count);
    words[0] = "EVALSHA";
    words[1] = redis_node_digest(attempt->node, call->script);
    words[2] = key_count;
    for (size_t i = 0; i < LEADING_WORDS; i++) {
        sizes[i] = strlen(words[i]);
    }
    for (size_t i = 0; i < call->argument_count; i++) {
        const ProtobufCBinaryData *argument = &call->arguments[i];
        words[LEADING_WORDS + i] = argument->len > 0 ? (const char *)argument->data : "";
        sizes[LEADING_WORDS + i] = argument->len;
    }
    if (attempt->is_asking) {
        append_word(attempt->node, "ASKING");
    }
    redis_link_append(attempt->node->link, count, words, sizes);
    free(words);
    free(sizes);
}

static bool copy_reply(struct arena *arena, const redisReply *reply, struct redis_call *call)
{
    call->reply = arena_alloc(arena, reply->elements, sizeof *call->reply);
    call->reply_count = reply->elements;
    for (size_t i = 0; i < reply->elements; i++) {
        const redisReply *item = reply->element[i];
        if (item->type == REDIS_REPLY_ARRAY || item->type == REDIS_REPLY_ERROR) {
            return false;
        }
        bool is_number = item->type == REDIS_REPLY_INTEGER;
        char *text = is_number ? arena_format(arena, "%lld", item->integer)
                               : arena_copy(arena, item->str ? item->str : "", item->len);
        call->reply[i] =
            (ProtobufCBinaryData){is_number ? strlen(text) : item->len, (uint8_t *)text};
    }
    return reply->type == REDIS_REPLY_ARRAY;
}

static void take_error(struct redis_client *client, struct arena *arena, struct attempt *attempt,
                       const char *text)
{
    struct redis_node *node = attempt->node;
    redis_node_note_error(node, text);
    fail(arena, attempt);
    struct redis_node *target =
        redis_cluster_follow(&client->cluster, node, attempt->call->arguments[0], text);
    if (target != NULL) {
        *attempt =
            (struct attempt){attempt->call, target, .is_asking = redis_error_is(text, "ASK")};
    } else if (redis_error_is(text, "NOSCRIPT")) {
        node->script_count = 0;
        attempt->is_over = false;
    } else if (redis_error_is(text, "READONLY")) {
        redis_node_disconnect(node); /* which starts the search for the primary */
    }
}

static void take_reply(struct redis_client *client, struct arena *arena, struct attempt *attempt,
                       const redisReply *reply)
{
    if (reply == NULL) {
        fail(arena, attempt);
    } else if (reply->type == REDIS_REPLY_ERROR) {
        take_error(client, arena, attempt, reply->str);
    } else if (copy_reply(arena, reply, attempt->call)) {
        attempt->call->result = REDIS_CALL_OK;
        attempt->call->fault = NULL;
        attempt->is_over = true;
    } else {
        redis_node_note_error(attempt->node, "a script returned no array of strings");
        fail(arena, attempt);
    }
}

static void receive(struct redis_client *client, struct arena *arena, struct attempt *attempt)
{
    if (attempt->is_asking) {
        freeReplyObject(redis_node_receive(attempt->node));
    }
    redisReply *reply = redis_node_receive(attempt->node);
    take_reply(client, arena, attempt, reply);
    freeReplyObject(reply);
}

/* Redis syncs its file after each piece that it reads of a pipeline, but only once for a whole
 * transaction. That is all that one is used for. A cluster takes none across slots. */
static bool is_worth_a_transaction(const struct attempt *attempts, size_t count)
{
    const struct redis_node *node = attempts[0].node;
    size_t bytes = 0;
    for (size_t i = 0; i < count; i++) {
        for (size_t j = 0; j < attempts[i].call->argument_count; j++) {
            bytes += attempts[i].call->arguments[j].len;
        }
    }
    return count > 1 && bytes > REDIS_READ_BYTES && node->link != NULL &&
           node->role == ROLE_PRIMARY && !node->refuses_transactions;
}

/* False if MULTI was refused, and the calls have simply run one by one. */
static bool receive_multi(struct redis_node *node)
{
    redisReply *reply = redis_node_receive(node);
    node->refuses_transactions = reply != NULL && reply->type == REDIS_REPLY_ERROR;
    freeReplyObject(reply);
    return !node->refuses_transactions;
}

/* Redis discards a transaction for any call that it would not queue, and a full one queues not even
 * a read. The calls then go again one by one, and each gets its own answer. */
static void receive_transaction(struct redis_client *client, struct arena *arena,
                                struct attempt *attempts, size_t count)
{
    struct redis_node *node = attempts[0].node;
    for (size_t i = 0; i < count; i++) {
        freeReplyObject(attempts[i].is_over ? NULL : redis_node_receive(node));
    }
    redisReply *replies = redis_node_receive(node);
    if (replies != NULL && replies->type == REDIS_REPLY_ERROR) {
        if (!redis_error_is(replies->str, "EXECABORT")) {
            redis_node_disconnect(node); /* which discards it too */
        }
        node->refuses_transactions = true;
    }
    for (size_t i = 0, next = 0; i < count; i++) {
        if (!attempts[i].is_over && (replies == NULL || next < replies->elements)) {
            take_reply(client, arena, &attempts[i],
                       replies == NULL ? NULL : replies->element[next++]);
        }
    }
    freeReplyObject(replies);
}

/* Leaves the attempts that go again at the front, and returns their number. */
static size_t run_round(struct redis_client *client, struct arena *arena, struct attempt *attempts,
                        size_t count, bool is_first)
{
    for (size_t i = 0; i < count; i++) {
        if (!prepare(client, &attempts[i])) {
            fail(arena, &attempts[i]);
        }
    }
    bool transacts = is_first && is_worth_a_transaction(attempts, count);
    if (transacts) {
        append_word(attempts[0].node, "MULTI");
    }
    for (size_t i = 0; i < count; i++) {
        /* A node that lost its connection since this call was prepared has no scripts loaded. */
        if (!attempts[i].is_over &&
            !redis_node_digest(attempts[i].node, attempts[i].call->script)) {
            fail(arena, &attempts[i]);
        } else if (!attempts[i].is_over) {
            append(&attempts[i]);
        }
    }
    if (transacts) {
        append_word(attempts[0].node, "EXEC");
    }
    for (size_t i = 0; i < client->cluster.node_count; i++) {
        if (client->cluster.nodes[i]->link != NULL) {
            redis_link_flush(client->cluster.nodes[i]->link);
        }
    }
    bool is_received = transacts && receive_multi(attempts[0].node);
    if (is_received) {
        receive_transaction(client, arena, attempts, count);
    }
    size_t left = 0;
    for (size_t i = 0; i < count; i++) {
        if (!attempts[i].is_over && !is_received) {
            receive(client, arena, &attempts[i]);
        }
        client->cluster.is_stale |= attempts[i].node->link == NULL;
        if (!attempts[i].is_over) {
            attempts[left++] = attempts[i];
        }
    }
    if (transacts && !is_received) {
        freeReplyObject(redis_node_receive(attempts[0].node)); /* the EXEC's error */
    }
    return left;
}

/* A write to a closed connection raises SIGPIPE. */
static void hold_sigpipe(sigset_t *blocked, sigset_t *before)
{
    sigemptyset(blocked);
    sigaddset(blocked, SIGPIPE);
    pthread_sigmask(SIG_BLOCK, blocked, before);
}

static void discard_sigpipe(const sigset_t *blocked, const sigset_t *before)
{
    sigtimedwait(blocked, NULL, &(struct timespec){0});
    pthread_sigmask(SIG_SETMASK, before, NULL);
}

static void run_rounds(struct redis_client *client, struct arena *arena,
                       struct redis_call *const *calls, size_t count)
{
    redis_cluster_refresh(&client->cluster);
    struct attempt *attempts = arena_alloc(arena, count, sizeof *attempts);
    for (size_t i = 0; i < count; i++) {
        INVARIANT(calls[i]->key_count > 0); /* the first key chooses the node */
        attempts[i].call = calls[i];
        attempts[i].node = redis_cluster_owner(&client->cluster, calls[i]->arguments[0]);
    }
    for (int round = 0; round < MOST_ROUNDS && count > 0; round++) {
        count = run_round(client, arena, attempts, count, round == 0);
    }
}

static bool has_a_link(const struct redis_cluster *cluster)
{
    for (size_t i = 0; i < cluster->node_count; i++) {
        if (cluster->nodes[i]->link != NULL) {
            return true;
        }
    }
    return false;
}

static void run(void *context, struct arena *arena, struct redis_call *const *calls, size_t count)
{
    struct redis_client *client = context;
    int64_t began_ms = clock_steady_ms();
    sigset_t blocked;
    sigset_t before;
    hold_sigpipe(&blocked, &before);
    bool is_found = redis_primary_find(&client->primary, &client->cluster);
    for (size_t i = 0; i < count; i++) {
        calls[i]->reply_count = 0;
        if (!is_found) {
            calls[i]->result = client->primary.result;
            calls[i]->fault = arena_copy_text(arena, client->primary.fault.message);
        }
    }
    if (is_found) {
        run_rounds(client, arena, calls, count);
    }
    discard_sigpipe(&blocked, &before);
    if (has_a_link(&client->cluster)) {
        client->cut_off_since_ms = 0;
    } else if (client->cut_off_since_ms == 0) {
        client->cut_off_since_ms = began_ms;
    }
}

struct redis_port redis_client_port(struct redis_client *client)
{
    return (struct redis_port){.run = run, .context = client};
}

void redis_client_require_primary(struct redis_client *client)
{
    client->primary.is_required = true;
}

int64_t redis_client_cut_off_ms(const struct redis_client *client)
{
    return client->cut_off_since_ms != 0 ? clock_steady_ms() - client->cut_off_since_ms : 0;
}

void redis_client_warn_of_settings(struct redis_client *client)
{
    client->audits = true;
}
