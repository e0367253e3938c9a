/* One Redis server or Sentinel, connected and logged in as needed. A function that fails leaves the
 * cause in the node. */
#ifndef COMMON_REDIS_NODE_H
#define COMMON_REDIS_NODE_H

#include "common/redis/link.h"

enum {
    REDIS_DIGEST_SIZE = 41,
};

struct loaded_script {
    const char *script;
    char digest[REDIS_DIGEST_SIZE];
};

enum redis_role {
    ROLE_PRIMARY, /* or a proxy that does not say */
    ROLE_REPLICA,
    ROLE_CLUSTER_NODE, /* it sends on whatever is not its own, so its role does not matter */
    ROLE_SENTINEL,
};

struct redis_node {
    const struct redis_url *url;
    struct redis_tls *tls; /* or NULL */
    struct address address;
    char *name; /* for messages */
    enum redis_role role;
    struct redis_link *link; /* NULL unless it is connected */
    int64_t quiet_until_ms;  /* no new connection is tried before this */
    int64_t silent_ms;       /* when it last did not answer in time, or 0 */
    bool has_worked;
    bool is_audited;
    bool refuses_transactions; /* it has, on this connection */

    struct loaded_script *scripts;
    size_t script_count;
    size_t script_capacity;

    enum redis_result result; /* of the last failure */
    struct error fault;
};

/* `url` and `tls` outlive the node. */
struct redis_node *redis_node_create(const struct redis_url *url, struct redis_tls *tls,
                                     const struct address *address);
void redis_node_destroy(struct redis_node *node);

/* Connects, logs in and learns its role, unless that is done. */
bool redis_node_connect(struct redis_node *node);
void redis_node_disconnect(struct redis_node *node);

/* Connects, or else asks for its role again. */
bool redis_node_check(struct redis_node *node);

/* Keeps an error reply as the node's fault. */
void redis_node_note_error(struct redis_node *node, const char *text);

/* Loads the script, unless that is done. No reply may be pending. */
bool redis_node_load(struct redis_node *node, const char *script);

/* NULL unless the script was loaded over the present connection. */
const char *redis_node_digest(const struct redis_node *node, const char *script);

/* The next reply, which the caller frees; NULL if the connection is lost. */
redisReply *redis_node_receive(struct redis_node *node);

/* Sends one command, in hiredis's format, and receives its reply. An error reply is noted as the
 * node's fault and gives NULL too, but leaves it connected. */
redisReply *redis_node_ask(struct redis_node *node, const char *format, ...) PRINTF_LIKE(2, 3);

/* In a reply of names and values by turns: the text of that name, or "". */
const char *redis_reply_field(const redisReply *reply, const char *name);

#endif
