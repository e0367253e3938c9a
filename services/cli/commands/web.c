#include <stdio.h>
#include <sys/random.h>

#include "common/runtime/signals.h"
#include "services/cli/shared/access.h"
#include "services/cli/shared/token.h"
#include "services/web/site.h"

static bool serve_until_stopped(struct site *site, const char *address, struct error *error)
{
    if (getentropy(&site->next_epoch, sizeof site->next_epoch) != 0) {
        return error_set(error, "the system gives no random numbers");
    }
    signals_catch();
    struct http_server *server = http_bind(address, error);
    if (server == NULL) {
        return false;
    }
    site->guard.on_loopback = http_is_loopback(server);
    bool serves =
        http_serve(server, (struct http_settings){.handler = site_answer, .context = site}, error);
    if (serves) {
        puts(http_url(server));
        fflush(stdout);
    }
    while (serves && !signals_stop_requested()) {
        signals_wait(1000);
    }
    http_destroy(server);
    live_cache_free(&site->zones);
    return serves;
}

static struct {
    const char *listen;
    const char *token_path;
} given;

static const struct flag flags[] = {
    {"listen", "[HOST]:PORT", "Where to serve; port 0 is a free one", .text = &given.listen,
     .usual_text = "127.0.0.1:8080"},
    {"token-file", "FILE", "Ask every visitor for this file's token", "RESLOT_WEB_TOKEN_FILE",
     .text = &given.token_path},
    {.include = connection_flags},
    {0},
};

static enum exit_code run(const struct command *command, struct operands operands)
{
    (void)operands;
    struct site site = {0};
    struct error error;
    if (!token_read(&site.guard, 0, given.token_path, "RESLOT_WEB_TOKEN", &error) ||
        !guard_allows_address(&site.guard, given.listen,
                              "give --token-file or set RESLOT_WEB_TOKEN", &error)) {
        return command_refuse(command, &error);
    }
    struct access access;
    bool done = access_open(&access, NULL, &error);
    site.zones = (struct live_cache){
        .store = access.live.store, .redis = access.live.redis, .release = site_release};
    done = done && serve_until_stopped(&site, given.listen, &error);
    return access_close(&access, command, done, &error);
}

const struct command command_web = {
    .name = "web",
    .summary = "Serve a live, read-only map of the shelves",
    .details = "The first line of output is its URL. It needs only Redis. An address other than\n"
               "loopback needs a token, from --token-file or RESLOT_WEB_TOKEN.\n\n"
               "Examples:\n"
               "  reslot web\n"
               "  reslot web --listen :8080 --token-file token",
    .group = GROUP_OPERATE,
    .flags = flags,
    .run = run,
};
