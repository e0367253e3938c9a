#include "services/cli/savings/history.h"

static bool happen(struct trial *trial, const struct history_line *line, struct error *error)
{
    if (line->is_pick) {
        for (int32_t box = 0; box < line->boxes; box++) {
            trial_pick(trial, line->brand);
        }
        return true;
    }
    trial_receive(trial, line->brand, line->boxes);
    return line->continues || trial_store(trial, error);
}

bool history_run(const struct history *history, const struct shelf *shelf,
                 const struct trial_settings *settings, struct trial_score *score,
                 struct error *error)
{
    struct trial trial;
    trial_start(&trial, shelf, shelf->brands.keys.count, settings);
    bool done = trial_settle(&trial, error);
    for (size_t i = 0; i < history->count && done; i++) {
        done = happen(&trial, &history->lines[i], error);
    }
    *score = trial_score(&trial);
    trial_free(&trial);
    return done;
}
