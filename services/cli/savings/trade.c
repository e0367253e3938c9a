#include "services/cli/savings/trade.h"

#include <stdlib.h>

#include "common/base/memory.h"

enum {
    DAYS_A_YEAR = 365,
    DAYS_A_DRIFT = 7,
    DAYS_A_NEW_BRAND = 30,
    MOST_DRIFT_PERCENT = 10,
    BRANDS_A_RECEIPT = 8,
    SHARE_UNIT = 1000, /* what a box of the first shelf weighs */
};

struct market {
    struct trial trial;
    int32_t level;    /* boxes after each receipt */
    int64_t *shares;  /* 0 for a brand that has not come yet, or is being sold off */
    int64_t *weights; /* for the draw at hand */
    int32_t brand_count;
};

static int64_t sum_of(const int64_t *values, int32_t count)
{
    int64_t sum = 0;
    for (int32_t i = 0; i < count; i++) {
        sum += values[i];
    }
    return sum;
}

/* An index, in proportion to its weight. `total`, their sum, is above 0. */
static int32_t draw(struct market *market, const int64_t *weights, int64_t total)
{
    int64_t ticket = (int64_t)(random_next(&market->trial.random) % (uint64_t)total);
    int32_t index = 0;
    while (ticket >= weights[index]) {
        ticket -= weights[index++];
    }
    return index;
}

/* Every box on the shelf is as likely to go as any other. */
static void sell(struct market *market, int32_t boxes)
{
    for (int32_t brand = 0; brand < market->brand_count; brand++) {
        market->weights[brand] = trial_stock(&market->trial, brand);
    }
    for (; boxes > 0 && market->trial.boxes > 0; boxes--) {
        int32_t brand = draw(market, market->weights, market->trial.boxes);
        market->weights[brand]--;
        trial_pick(&market->trial, brand);
    }
}

/* Weighs each brand by the boxes that it lacks. They add up to the room below the level or more. */
static int64_t weigh_shortfalls(struct market *market)
{
    double boxes_a_share = market->level / (double)sum_of(market->shares, market->brand_count);
    for (int32_t brand = 0; brand < market->brand_count; brand++) {
        int64_t share = market->shares[brand];
        int64_t due = share == 0 ? 0 : (int64_t)((double)share * boxes_a_share) + 1;
        int64_t shortfall = due - trial_stock(&market->trial, brand);
        market->weights[brand] = shortfall > 0 ? shortfall : 0;
    }
    return sum_of(market->weights, market->brand_count);
}

/* Draws a few brands, and more if those lack too little, and shares the room out among them. */
static void restock(struct market *market)
{
    int64_t room = market->level - market->trial.boxes;
    int64_t undrawn = weigh_shortfalls(market);
    int64_t *drawn = memory_alloc((size_t)market->brand_count, sizeof *drawn);
    int64_t lacking = 0;
    for (int lines = 0; undrawn > 0 && (lines < BRANDS_A_RECEIPT || lacking < room); lines++) {
        int32_t brand = draw(market, market->weights, undrawn);
        drawn[brand] = market->weights[brand];
        market->weights[brand] = 0;
        undrawn -= drawn[brand];
        lacking += drawn[brand];
    }
    for (; room > 0 && lacking > 0; room--, lacking--) {
        int32_t brand = draw(market, drawn, lacking);
        drawn[brand]--;
        trial_receive(&market->trial, brand, 1);
    }
    free(drawn);
}

static void drift(struct market *market)
{
    for (int32_t brand = 0; brand < market->brand_count; brand++) {
        int32_t step = random_below(&market->trial.random, 2 * MOST_DRIFT_PERCENT + 1);
        market->shares[brand] += market->shares[brand] * (step - MOST_DRIFT_PERCENT) / 100;
    }
}

static void replace_a_brand(struct market *market)
{
    for (int32_t brand = 0; brand < market->brand_count; brand++) {
        market->weights[brand] = market->shares[brand] > 0;
    }
    int32_t leaving = draw(market, market->weights, sum_of(market->weights, market->brand_count));
    market->shares[market->brand_count++] = market->shares[leaving];
    market->shares[leaving] = 0;
}

static bool live(struct market *market, const struct trade *trade, struct error *error)
{
    if (market->trial.boxes == 0 || market->level == 0) {
        return error_set(error, "the shelf has no box to trade at %d%% full", trade->percent_full);
    }
    for (int32_t brand = 0; brand < market->brand_count; brand++) {
        market->shares[brand] = (int64_t)trial_stock(&market->trial, brand) * SHARE_UNIT;
    }
    sell(market, market->trial.boxes - market->level);
    restock(market);
    bool done = trial_settle(&market->trial, error);
    for (int64_t day = 1; day <= trade->days && done; day++) {
        market->trial.settings->on_progress((double)day / trade->days);
        if (day % DAYS_A_DRIFT == 0) {
            drift(market);
        }
        if (day % DAYS_A_NEW_BRAND == 0) {
            replace_a_brand(market);
        }
        int64_t due = day * market->level * trade->turns / DAYS_A_YEAR;
        sell(market, (int32_t)(due - market->trial.score.picked));
        if (market->trial.boxes < market->level) {
            restock(market);
            done = trial_store(&market->trial, (int32_t)day, NULL, error);
        }
    }
    return done;
}

bool trade_run(const struct trade *trade, const struct shelf *shelf,
               const struct trial_settings *settings, struct trial_score *score,
               struct error *error)
{
    struct market market = {.brand_count = shelf->brands.keys.count};
    int32_t most_brands = market.brand_count + trade->days / DAYS_A_NEW_BRAND;
    market.shares = memory_alloc((size_t)most_brands, sizeof *market.shares);
    market.weights = memory_alloc((size_t)most_brands, sizeof *market.weights);
    trial_start(&market.trial, shelf, most_brands, settings);
    market.level = (int32_t)((int64_t)market.trial.score.cells * trade->percent_full / 100);
    bool done = live(&market, trade, error);
    *score = trial_finish(&market.trial);
    free(market.weights);
    free(market.shares);
    return done;
}
