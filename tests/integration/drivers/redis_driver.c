/* Lets a test steer the Redis client: redis_driver URL
 *
 * Each input line is a batch of keys, each of which is incremented by a call of its own. The answer
 * is a line for each call: "ok VALUE", "retry CAUSE" or "fatal CAUSE". */
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "common/redis/client.h"

extern const char increment_script[];

static void run_batch(struct redis_port port, char *line)
{
    struct arena arena = {0};
    struct redis_call **calls = NULL;
    size_t count = 0;
    for (char *key = strtok(line, " \n"); key != NULL; key = strtok(NULL, " \n")) {
        ProtobufCBinaryData bytes = {strlen(key), (uint8_t *)key};
        struct redis_call call = {increment_script, arena_copy(&arena, &bytes, sizeof bytes),
                                  .argument_count = 1, .key_count = 1};
        calls = arena_extend(&arena, calls, count, sizeof *calls);
        calls[count++] = arena_copy(&arena, &call, sizeof call);
    }
    port.run(port.context, &arena, calls, count);
    for (size_t i = 0; i < count; i++) {
        if (calls[i]->result == REDIS_CALL_OK) {
            printf("ok %s\n", (const char *)calls[i]->reply[0].data);
        } else {
            printf("%s %s\n", calls[i]->result == REDIS_CALL_RETRY ? "retry" : "fatal",
                   calls[i]->fault);
        }
    }
    fflush(stdout);
    arena_free(&arena);
}

int main(int argc, char **argv)
{
    struct error error = {"usage: redis_driver URL"};
    struct redis_client *client =
        argc == 2 ? redis_client_create(&(struct redis_settings){.url = argv[1]}, &error) : NULL;
    if (client == NULL) {
        fprintf(stderr, "%s\n", error.message);
        return EXIT_FAILURE;
    }
    redis_client_warn_of_settings(client);
    char *line = NULL;
    for (size_t capacity = 0; getline(&line, &capacity, stdin) > 0;) {
        run_batch(redis_client_port(client), line);
    }
    free(line);
    redis_client_destroy(client);
    return EXIT_SUCCESS;
}
