/* The scores as one HTML page, to be forwarded. It has no script, so the plots are drawn here. */
#include "common/base/arena.h"
#include "common/page/template.h"
#include "services/cli/savings/scores.h"

extern const char savings_html[], savings_trial_html[], savings_row_html[],
    savings_hours_tick_html[], savings_day_tick_html[], savings_styles[];

enum {
    PLOT_SIZE = 1000, /* of its viewBox, both ways */
    MOST_POINTS = 500,
    MOST_HOURS_TICKS = 6,
    DAY_TICKS = 4,
    PUTTING_AWAY = STRATEGY_COUNT, /* the curve that no plan gets below */
};

struct plot {
    struct arena *arena;
    const struct trial_score *score;
    double handling_s;
    double hours_a_tick;
    int32_t tick_count;
    int32_t first_day;
    int32_t last_day;
};

/* With a comma for each thousand, and one decimal while that says something. */
static const char *number_text(struct arena *arena, double value)
{
    if (value < 0) {
        return arena_format(arena, "−%s", number_text(arena, -value));
    }
    int64_t whole = (int64_t)(value + 0.5);
    if (whole >= 1000) {
        int64_t thousands = whole / 1000;
        return arena_format(arena, "%s,%03d", number_text(arena, (double)thousands),
                            (int)(whole % 1000));
    }
    return arena_format(arena,
                        value >= 100 || value == (double)whole ? "%.0f"
                        : value >= 1                           ? "%.1f"
                                                               : "%.2f",
                        value);
}

static double hours_at(const struct plot *plot, size_t receipt, int curve)
{
    const struct milestone *milestone = &plot->score->milestones[receipt];
    return hours_of(curve == PUTTING_AWAY ? (double)milestone->incoming * plot->handling_s
                                          : milestone->seconds[curve]);
}

/* Ticks are 1, 2 or 5 times a power of ten. */
static struct plot plot_of(struct arena *arena, const struct trial_score *score, double handling_s)
{
    struct plot plot = {arena, score, handling_s, .hours_a_tick = 0.01, .last_day = 1};
    double most = 0;
    for (enum strategy strategy = 0; strategy < STRATEGY_COUNT; strategy++) {
        double hours = hours_of(score->efforts[strategy].seconds);
        most = hours > most ? hours : most;
    }
    for (int step = 0; plot.hours_a_tick * MOST_HOURS_TICKS < most; step++) {
        plot.hours_a_tick *= step % 3 == 1 ? 2.5 : 2;
    }
    plot.tick_count = (int32_t)(most / plot.hours_a_tick) + 1;
    if (score->receipts > 0) {
        plot.first_day = score->milestones[0].day - 1;
        plot.last_day = score->milestones[score->receipts - 1].day;
    }
    return plot;
}

static double share_across(const struct plot *plot, size_t receipt)
{
    return ((double)plot->score->milestones[receipt].day - plot->first_day) /
           ((double)plot->last_day - plot->first_day);
}

static void write_curve(FILE *out, const struct plot *plot, int curve)
{
    size_t count = plot->score->receipts;
    fprintf(out, "0,%d", PLOT_SIZE);
    for (size_t receipt = 0; receipt < count; receipt++) {
        if ((count - 1 - receipt) % (1 + count / MOST_POINTS) == 0) {
            double height = hours_at(plot, receipt, curve) / plot->hours_a_tick / plot->tick_count;
            fprintf(out, " %.1f,%.1f", PLOT_SIZE * share_across(plot, receipt),
                    PLOT_SIZE * (1 - height));
        }
    }
}

static void write_assignment(FILE *out, const void *plot)
{
    write_curve(out, plot, STRATEGY_ASSIGNMENT);
}

static void write_fewest(FILE *out, const void *plot)
{
    write_curve(out, plot, STRATEGY_FEWEST_MOVES);
}

static void write_quickest(FILE *out, const void *plot)
{
    write_curve(out, plot, STRATEGY_LEAST_TIME);
}

static void write_putting_away(FILE *out, const void *plot)
{
    write_curve(out, plot, PUTTING_AWAY);
}

static void write_tick(FILE *out, const struct plot *plot, const char *template, double share,
                       const char *label)
{
    const struct blank blanks[] = {
        {"percent", .text = arena_format(plot->arena, "%.1f", 100 * share)},
        {"label", .text = label},
    };
    template_fill(out, template, blanks, COUNT_OF(blanks), NULL);
}

/* A day's tick stands at a receipt, since only those have a date. */
static void write_ticks(FILE *out, const void *context)
{
    const struct plot *plot = context;
    for (int32_t tick = 0; tick <= plot->tick_count; tick++) {
        write_tick(out, plot, savings_hours_tick_html, 1 - (double)tick / plot->tick_count,
                   number_text(plot->arena, tick * plot->hours_a_tick));
    }
    double next = 1;
    for (size_t receipt = plot->score->receipts; receipt-- > 0;) {
        const struct milestone *milestone = &plot->score->milestones[receipt];
        double share = share_across(plot, receipt);
        if (share <= next) {
            write_tick(out, plot, savings_day_tick_html, share,
                       milestone->date != NULL
                           ? milestone->date
                           : arena_format(plot->arena, "Day %d", milestone->day));
            next = share - 1.0 / DAY_TICKS;
        }
    }
}

static void write_rows(FILE *out, const void *context)
{
    const struct plot *plot = context;
    struct arena *arena = plot->arena;
    for (enum strategy strategy = 0; strategy < STRATEGY_COUNT; strategy++) {
        const struct effort *effort = &plot->score->efforts[strategy];
        const char *saved = arena_format(
            arena, "%s (%s%%)", number_text(arena, score_hours_saved(plot->score, strategy)),
            number_text(arena, score_percent_saved(plot->score, strategy)));
        const struct blank blanks[] = {
            {"curve", .text = arena_format(arena, "%d", strategy)},
            {"name", .text = scores_strategy_names[strategy]},
            {"hours", .text = number_text(arena, hours_of(effort->seconds))},
            {"saved", .text = strategy == STRATEGY_ASSIGNMENT ? NULL : saved},
            {"km", .text = number_text(arena, effort->walk_m / 1000)},
            {"relocations", .text = number_text(arena, (double)effort->relocations)},
        };
        template_fill(out, savings_row_html, blanks, COUNT_OF(blanks), NULL);
    }
}

static const char *headline(struct arena *arena, const struct trial_score *score)
{
    double hours = score_hours_saved(score, STRATEGY_LEAST_TIME);
    const char *all = number_text(arena, hours_of(score->efforts[STRATEGY_ASSIGNMENT].seconds));
    if (hours <= 0) {
        return arena_format(arena, "Planning for time saves none of %s hours", all);
    }
    return arena_format(arena, "Planning for time saves %s of %s hours", number_text(arena, hours),
                        all);
}

static void write_trials(FILE *out, const void *context)
{
    const struct scores *scores = context;
    struct arena arena = {0};
    for (const struct trial_score *score = scores->items; score < scores->items + scores->count;
         score++) {
        struct plot plot = plot_of(&arena, score, scores->work.handling_s);
        const struct blank blanks[] = {
            {"headline", .text = headline(&arena, score)},
            {"cells", .text = number_text(&arena, score->cells)},
            {"full", .text = arena_format(&arena, "%.0f", score_percent_full(score))},
            {"incoming", .text = number_text(&arena, (double)score->incoming)},
            {"receipts", .text = number_text(&arena, (double)score->receipts)},
            {"putting_away_hours",
             .text = number_text(&arena, hours_of((double)score->incoming * plot.handling_s))},
            {"rows", .write = write_rows},
            {"ticks", .write = write_ticks},
            {"assignment", .write = write_assignment},
            {"fewest", .write = write_fewest},
            {"quickest", .write = write_quickest},
            {"putting_away", .write = write_putting_away},
        };
        template_fill(out, savings_trial_html, blanks, COUNT_OF(blanks), &plot);
    }
    arena_free(&arena);
}

void scores_write_html(FILE *out, const struct scores *scores)
{
    struct arena arena = {0};
    const struct blank blanks[] = {
        {"styles", .file = savings_styles},
        {"trials", .write = write_trials},
        {"trade", .text = scores->trade},
        {"floor", .text = scores->floor},
        {"handling", .text = arena_format(&arena, "%g", scores->work.handling_s)},
        {"speed", .text = arena_format(&arena, "%g", scores->work.walk_m_per_s)},
        {"cart", .text = scores->work.cart == 1
                             ? "one shelved box"
                             : arena_format(&arena, "up to %d shelved boxes", scores->work.cart)},
    };
    template_fill(out, savings_html, blanks, COUNT_OF(blanks), scores);
    arena_free(&arena);
}
