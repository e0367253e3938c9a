#include <string.h>

#include "common/base/secret.h"
#include "services/cli/shared/serve.h"
#include "services/cli/shared/token.h"
#include "services/gateway/gateway.h"

enum {
    MOST_PEM_BYTES = 1 << 20,
};

static struct {
    const char *listen;
    const char *device_token_path;
    const char *erp_token_path;
    const char *secret_path;
    const char *certificate_path;
    const char *key_path;
    struct flag_list mapping_paths;
    int64_t rate;
} given;

static const struct flag flags[] = {
    {"listen", "[HOST]:PORT", "Where to serve; port 0 is a free one", "RESLOT_LISTEN",
     .text = &given.listen, .usual_text = "127.0.0.1:8081"},
    {"device-token-file", "FILE", "The token of handhelds: moves, confirmations and picks",
     "RESLOT_DEVICE_TOKEN_FILE", .text = &given.device_token_path},
    {"erp-token-file", "FILE", "The token of the ERP: receipts, their outcomes and picks",
     "RESLOT_ERP_TOKEN_FILE", .text = &given.erp_token_path},
    {"webhook-secret-file", "FILE", "Take the receipts and picks that Frappe signs with this",
     "RESLOT_WEBHOOK_SECRET_FILE", .text = &given.secret_path},
    {"tls-cert", "FILE", "Serve TLS with this certificate and its chain, as PEM", "RESLOT_TLS_CERT",
     .text = &given.certificate_path},
    {"tls-key", "FILE", "The certificate's private key, as PEM", "RESLOT_TLS_KEY",
     .text = &given.key_path},
    {"mapping", "FILE", "A mapping that ingest has too; may be repeated",
     .list = &given.mapping_paths},
    {"rate", "N", "The most requests a second from one address; 0 for no limit", "RESLOT_RATE",
     .number = &given.rate, .most = 1000000, .usual = 1000},
    {.include = log_flags},
    {0},
};

static bool read_access(struct arena *arena, struct api_settings *api, struct error *error)
{
    struct guard *guard = &api->guard;
    if (!token_read(guard, ROLE_DEVICE, given.device_token_path, "RESLOT_DEVICE_TOKEN", error) ||
        !token_read(guard, ROLE_ERP, given.erp_token_path, "RESLOT_ERP_TOKEN", error) ||
        !token_read_secret(arena, given.secret_path, "RESLOT_WEBHOOK_SECRET", &api->webhook_secret,
                           error)) {
        return false;
    }
    const char *device_token = guard->tokens[ROLE_DEVICE];
    if (device_token[0] != '\0' &&
        (strcmp(device_token, guard->tokens[ROLE_ERP]) == 0 ||
         (api->webhook_secret != NULL && strcmp(device_token, api->webhook_secret) == 0))) {
        return error_set(error, "the devices' token must differ from the ERP's token and the "
                                "webhook's secret, or a device could send receipts");
    }
    if (api->webhook_secret != NULL && strlen(api->webhook_secret) < GUARD_SHORTEST_TOKEN) {
        return error_set(
            error,
            "the webhook's secret needs at least %d characters; openssl rand -hex 16 makes one",
            GUARD_SHORTEST_TOKEN);
    }
    guard->asks |= api->webhook_secret != NULL;
    return guard_allows_address(guard, given.listen,
                                "give --device-token-file, --erp-token-file or both", error);
}

static bool read_pem(struct arena *arena, const char *path, const char **text, struct error *error)
{
    *text = path == NULL ? NULL : secret_read(arena, path, MOST_PEM_BYTES, error);
    return path == NULL || *text != NULL || error_prefix(error, "%s", path);
}

static enum exit_code run(const struct command *command, struct operands operands)
{
    (void)operands;
    if ((given.certificate_path == NULL) != (given.key_path == NULL)) {
        return command_misuse(command, "--tls-cert and --tls-key go together");
    }
    const struct connection *connection = connection_given();
    struct mappings mappings = {0};
    struct gateway_settings settings = {.listen = given.listen,
                                        .kafka = connection->kafka,
                                        .redis = connection->redis,
                                        .api = {.mappings = &mappings,
                                                .wire = connection->wire,
                                                .requests_per_second = given.rate}};
    struct arena arena = {0};
    struct error error;
    if (!read_access(&arena, &settings.api, &error) ||
        !read_pem(&arena, given.certificate_path, &settings.certificate, &error) ||
        !read_pem(&arena, given.key_path, &settings.key, &error) ||
        !mappings_load(&mappings, given.mapping_paths.items, given.mapping_paths.count, &error)) {
        arena_free(&arena);
        return command_refuse(command, &error);
    }
    serve_configure_log("gateway");
    bool done = gateway_run(&settings);
    mappings_free(&mappings);
    arena_free(&arena);
    return done ? EXIT_DONE : EXIT_REFUSED;
}

const struct command command_gateway = {
    .name = "gateway",
    .summary = "The service that speaks HTTP to handhelds and ERPs",
    .details = "The first line of output is its URL: open it on a handheld. /openapi.json\n"
               "describes the API, and /metrics, /healthz and /readyz are on the same port. It\n"
               "stores nothing, so any number may run. An address other than loopback needs a\n"
               "token. In place of the files, RESLOT_DEVICE_TOKEN, RESLOT_ERP_TOKEN and\n"
               "RESLOT_WEBHOOK_SECRET may hold the secrets themselves.\n\n"
               "Examples:\n"
               "  reslot gateway\n"
               "  reslot gateway --listen :8081 --device-token-file device --erp-token-file erp",
    .group = GROUP_SERVICES,
    .flags = flags,
    .run = run,
};
