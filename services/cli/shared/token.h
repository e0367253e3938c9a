/* A server's secrets, each from a file or else from a variable of the environment. No message
 * quotes one. */
#ifndef SERVICES_CLI_SHARED_TOKEN_H
#define SERVICES_CLI_SHARED_TOKEN_H

#include "common/http/guard.h"

/* `*secret` is the text without white space around it, or NULL if there is neither a path nor the
 * variable. */
bool token_read_secret(struct arena *arena, const char *path, const char *variable,
                       const char **secret, struct error *error);

/* Gives the guard the token of a role, if there is one. */
bool token_read(struct guard *guard, int role, const char *path, const char *variable,
                struct error *error);

#endif
