#include "common/store/summary.h"
#include "services/cli/operator/status_tables.h"
#include "services/cli/shared/access.h"

enum {
    FORMAT_TABLE,
    FORMAT_JSON,
};

static const char *const format_names[] = {[FORMAT_TABLE] = "table", [FORMAT_JSON] = "json", NULL};

static struct {
    const char *zone;
    int format;
} given;

/* `detail` is the one zone's own copy, or NULL. */
static void print(const struct live_summary *zones, size_t count, const struct zone *detail)
{
    if (given.format == FORMAT_JSON) {
        json_t *document = summary_of_zones(zones, count, detail);
        json_dumpf(document, stdout, JSON_INDENT(2));
        json_decref(document);
        putchar('\n');
    } else if (count == 0) {
        puts("No zones yet. reslot shelf load makes one.");
    } else {
        status_print_zones(stdout, zones, count);
        if (detail != NULL) {
            status_print_work(stdout, detail);
        }
    }
}

static bool report(struct access *access, struct error *error)
{
    struct live *live = &access->live;
    if (live->name != NULL) {
        static const Stored__Head nothing = STORED__HEAD__INIT;
        bool is_read = live_read(live, error);
        if (!is_read && live->view.stopped == NULL) {
            return false;
        }
        struct live_summary zone = {live->name, is_read ? live->view.head : &nothing,
                                    live->view.stopped};
        print(&zone, 1, live->zone);
        return true;
    }
    struct live_summary *zones = NULL;
    size_t count = 0;
    if (!live_list(live, &access->arena, &zones, &count, error)) {
        return false;
    }
    print(zones, count, NULL);
    return true;
}

static const struct flag flags[] = {
    {"zone", "ZONE", "Only this zone, with its receipts and moves", .text = &given.zone},
    {"format", NULL, "For people or for programs", .choice = &given.format,
     .choices = format_names},
    {.include = connection_flags},
    {0},
};

static enum exit_code run(const struct command *command, struct operands operands)
{
    (void)operands;
    struct access access;
    struct error error;
    bool done = access_open(&access, given.zone, &error) && report(&access, &error);
    return access_close(&access, command, done, &error);
}

const struct command command_status = {
    .name = "status",
    .summary = "List the zones, their free cells, waiting receipts and open moves",
    .details = "Open moves are on the scanners now; queued ones wait behind them. A stopped zone\n"
               "is listed with the cause. It needs only Redis.\n\n"
               "Example:\n"
               "  reslot status --zone A",
    .group = GROUP_OPERATE,
    .flags = flags,
    .run = run,
};
