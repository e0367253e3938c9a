#include "services/cli/savings/trial.h"

#include "common/shelf/census.h"

void trial_start(struct trial *trial, const struct shelf *shelf, int32_t brand_count,
                 const struct trial_settings *settings)
{
    struct census census = census_take(shelf);
    *trial = (struct trial){.random = {settings->seed},
                            .usable_cells = census.boxes + census.free,
                            .boxes = census.boxes};
    for (int method = 0; method < TRIAL_METHODS; method++) {
        struct reslot_options options = settings->options;
        options.method = (enum reslot_method)method;
        replay_start(&trial->replays[method], shelf, brand_count, options);
    }
}

void trial_free(struct trial *trial)
{
    for (int method = 0; method < TRIAL_METHODS; method++) {
        replay_free(&trial->replays[method]);
    }
}

int32_t trial_stock(const struct trial *trial, int32_t brand)
{
    return trial->replays[0].stocks[brand].boxes;
}

void trial_pick(struct trial *trial, int32_t brand)
{
    int32_t number = random_below(&trial->random, trial_stock(trial, brand));
    for (int method = 0; method < TRIAL_METHODS; method++) {
        replay_pick(&trial->replays[method], brand, number);
    }
    trial->boxes--;
    trial->picked++;
}

void trial_receive(struct trial *trial, int32_t brand, int32_t boxes)
{
    for (int method = 0; method < TRIAL_METHODS; method++) {
        trial->replays[method].stocks[brand].on_dock += boxes;
    }
    trial->boxes += boxes;
}

bool trial_store(struct trial *trial, struct error *error)
{
    for (int method = 0; method < TRIAL_METHODS; method++) {
        if (!replay_store(&trial->replays[method], error)) {
            return false;
        }
    }
    trial->fullness += trial->boxes == 0 ? 0 : (double)trial->boxes / trial->usable_cells;
    return true;
}

bool trial_settle(struct trial *trial, struct error *error)
{
    bool done = trial_store(trial, error);
    for (int method = 0; method < TRIAL_METHODS; method++) {
        trial->replays[method].tally = (struct tally){0};
    }
    trial->picked = 0;
    trial->fullness = 0;
    return done;
}

struct trial_score trial_score(const struct trial *trial)
{
    struct trial_score score = {.picked = trial->picked, .fullness = trial->fullness};
    for (int method = 0; method < TRIAL_METHODS; method++) {
        score.tallies[method] = trial->replays[method].tally;
    }
    return score;
}
