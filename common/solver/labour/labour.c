#include "common/solver/labour/labour.h"

#include <string.h>

#include "common/solver/array.h"
#include "common/solver/exact/exact.h"
#include "common/solver/labour/ruin_recreate.h"
#include "common/solver/labour/tour.h"
#include "common/solver/methods.h"

enum {
    NS_PER_MS = 1000000,
    NS_PER_STOP = 400,      /* that making a tour takes, on a long shelf */
    PERCENT_FOR_EXACT = 45, /* of the time limit: when each search must end */
    PERCENT_FOR_LAYOUTS = 80,
    PERCENT_FOR_TOURS = 97,
    EFFORT_PER_STOP = 15000,
    FIRST_PASS_SHARE = 10, /* of that effort, in case there is no time for the rest */
    SHORT_ROUTE = 20000,   /* stops: routed whatever the clock says, in a few milliseconds */
};

struct routed_plan {
    struct reslot_plan plan;
    struct reslot_route route;
};

struct contest {
    struct line *line;
    const struct reslot_options *options;
    const struct reslot_settings *settings;
    struct reslot_plan figures; /* those that all candidates share */
    int64_t started_ns;
    int64_t entry_ns; /* what it took to enter the first layout */
    int64_t routing_ns;
    double assignment_s;
    struct watch watch;
    enum reslot_status status;
    struct routed_plan best; /* without stops at first */
};

static bool goes_on(const struct contest *contest)
{
    return contest->status == RESLOT_OK;
}

static bool check_memory(struct contest *contest, bool has_memory)
{
    if (!has_memory && goes_on(contest)) {
        contest->status = RESLOT_NO_MEMORY;
    }
    return goes_on(contest);
}

/* What is left until so many percent of the time limit have passed. */
static int64_t left_ns(const struct contest *contest, int32_t percent)
{
    int64_t limit_ns = (int64_t)contest->options->time_limit_ms * NS_PER_MS;
    return limit_ns == 0 ? INT64_MAX / 2
                         : contest->started_ns + limit_ns / 100 * percent - budget_clock_ns();
}

static struct budget start_budget(struct contest *contest, int64_t time_ns, int64_t effort)
{
    int64_t limit = contest->options->effort_limit;
    struct budget budget = budget_start(time_ns, limit > 0 && limit < effort ? limit : effort);
    budget.watch = &contest->watch;
    budget.spent = time_ns <= 0 || effort <= 0 || contest->watch.has_stopped;
    return budget;
}

static int32_t stops_of(const struct reslot_plan *plan)
{
    return plan->incoming + 2 * plan->relocations;
}

static bool is_long(const struct contest *contest)
{
    return stops_of(&contest->best.plan) > SHORT_ROUTE;
}

static void release(struct routed_plan *candidate)
{
    free(candidate->plan.moves);
    free(candidate->route.stops);
}

static void set_walk(const struct contest *contest, struct routed_plan *candidate, double metres)
{
    const struct reslot_plan *plan = &candidate->plan;
    candidate->route.walk_m = metres;
    candidate->route.seconds =
        settings_seconds(contest->settings, plan->incoming + plan->relocations, metres);
}

/* The route that does the moves one by one, as they are listed. */
static void walk_as_listed(struct contest *contest, struct routed_plan *candidate)
{
    const struct reslot_plan *plan = &candidate->plan;
    struct reslot_route *route = &candidate->route;
    route->stops = array_new(stops_of(plan), sizeof *route->stops);
    if (!check_memory(contest, route->stops != NULL) || route->stops == NULL) {
        return;
    }
    const struct reslot_settings *settings = contest->settings;
    double metres = 0;
    int32_t here = 0;
    for (int32_t move = 0; move < (int32_t)plan->move_count; move++) {
        for (enum reslot_act act = RESLOT_TAKE; act <= RESLOT_PUT; act++) {
            int32_t cell = act == RESLOT_TAKE ? plan->moves[move].from : plan->moves[move].to;
            if (cell != RESLOT_NO_CELL) {
                route->stops[route->stop_count++] = (struct reslot_stop){move, act};
                metres += settings_metres(settings, settings_point(settings, here),
                                          settings_point(settings, cell));
                here = cell;
            }
        }
    }
    set_walk(contest, candidate, metres);
}

/* Lists the free cells in the spans of the brands that the plan puts boxes of, but for those that
 * it uses. Returns how many they are. */
static int32_t list_spares(struct contest *contest, const struct layout *layout,
                           const struct reslot_plan *plan, struct reslot_move **spares)
{
    const struct cells *cells = &contest->line->cells;
    bool *is_used =
        array_zeroed((int64_t)cells->count + contest->line->brand_count, sizeof *is_used);
    *spares = array_new(cells->free_count, sizeof **spares);
    int32_t count = 0;
    if (check_memory(contest, is_used != NULL && *spares != NULL)) {
        bool *is_put = is_used + cells->count;
        for (const struct reslot_move *move = plan->moves; move < plan->moves + plan->move_count;
             move++) {
            if (move->to != RESLOT_NO_CELL) {
                is_used[move->to] = is_put[move->brand] = true;
            }
        }
        for (const struct span *span = layout->spans; span < layout->spans + layout->span_count;
             span++) {
            int32_t end = cells_at(cells, end_of(*span) - 1) + 1;
            for (int32_t cell = cells_at(cells, span->start); is_put[span->brand] && cell < end;
                 cell++) {
                if (!is_used[cell] && cells_kind(cells, cell) == KIND_FREE) {
                    (*spares)[count++] =
                        (struct reslot_move){RESLOT_PUTAWAY, span->brand, RESLOT_NO_CELL, cell};
                }
            }
        }
    }
    free(is_used);
    return count;
}

static void adopt_if_shorter(struct contest *contest, struct tour *tour,
                             struct routed_plan *candidate)
{
    if (tour_metres(tour) < candidate->route.walk_m - TOUR_TOLERANCE_M &&
        check_memory(contest, tour_tidy(tour))) {
        tour_write(tour, &candidate->plan, candidate->route.stops);
        set_walk(contest, candidate, tour_metres(tour));
    }
}

static void polish(struct contest *contest, struct tour *tour, int64_t effort_per_stop,
                   struct routed_plan *candidate)
{
    struct budget budget =
        start_budget(contest, left_ns(contest, PERCENT_FOR_TOURS), effort_per_stop * tour->length);
    if (!budget.spent && goes_on(contest)) {
        tour_improve(tour, &budget);
        adopt_if_shorter(contest, tour, candidate);
    }
    check_memory(contest, !budget.out_of_memory);
}

static void shorten(struct contest *contest, const struct layout *layout, int64_t effort_per_stop,
                    struct routed_plan *candidate)
{
    struct reslot_move *spares = NULL;
    int32_t spare_count =
        effort_per_stop > 0 ? list_spares(contest, layout, &candidate->plan, &spares) : 0;
    struct tour tour;
    if (check_memory(contest,
                     tour_init(&tour, contest->settings, &candidate->plan, spares, spare_count) &&
                         tour_go_nearest(&tour))) {
        adopt_if_shorter(contest, &tour, candidate);
        polish(contest, &tour, effort_per_stop / FIRST_PASS_SHARE, candidate);
        polish(contest, &tour, effort_per_stop, candidate);
    }
    tour_release(&tour);
    free(spares);
}

/* Routes a layout's moves, and keeps them if they are the best so far. */
static void enter(struct contest *contest, const struct layout *layout, int64_t effort_per_stop)
{
    struct routed_plan candidate = {.plan = contest->figures};
    if (goes_on(contest)) {
        contest->status = methods_list_moves(contest->line, layout, &candidate.plan);
    }
    int64_t listed_ns = budget_clock_ns();
    if (goes_on(contest)) {
        walk_as_listed(contest, &candidate);
    }
    int32_t stops = stops_of(&candidate.plan);
    if (goes_on(contest) && stops > 0 &&
        (stops <= SHORT_ROUTE || (int64_t)stops * NS_PER_STOP < left_ns(contest, 100))) {
        shorten(contest, layout, effort_per_stop, &candidate);
    }
    contest->routing_ns += budget_clock_ns() - listed_ns;
    if (goes_on(contest) && (contest->best.route.stops == NULL ||
                             candidate.route.seconds < contest->best.route.seconds)) {
        release(&contest->best);
        contest->best = candidate;
    } else {
        release(&candidate);
    }
    const struct routed_plan *best = &contest->best;
    contest->watch.progress = (struct reslot_progress){best->plan.relocations,
                                                       best->plan.lower_bound, best->route.seconds};
}

/* What is left for a search that must end at so many percent, and be followed by `entries`. */
static int64_t search_ns(const struct contest *contest, int32_t percent, int32_t entries)
{
    int64_t until_percent = left_ns(contest, percent);
    int64_t until_entries = left_ns(contest, 100) - entries * contest->entry_ns;
    return until_percent < until_entries ? until_percent : until_entries;
}

/* Finds the exact method's layout, from the assignment's, and enters it if it is another. */
static void try_fewest(struct contest *contest, const struct problem *problem,
                       struct layout *layout)
{
    struct reslot_options options = *contest->options;
    int64_t time_ms = search_ns(contest, PERCENT_FOR_EXACT, 3) / NS_PER_MS;
    if (options.method != RESLOT_EXACT || contest->watch.has_stopped ||
        (time_ms <= 0 && is_long(contest))) {
        return;
    }
    options.time_limit_ms = options.time_limit_ms == 0 ? 0 : greater(1, (int32_t)time_ms);
    contest->status =
        exact_improve(problem, &options, &contest->watch, layout, &contest->figures.lower_bound);
    contest->best.plan.lower_bound = contest->figures.lower_bound;
    if (layout->relocations < contest->figures.assignment_relocations) {
        enter(contest, layout, 0);
    }
}

static void try_quickest(struct contest *contest, const struct problem *problem,
                         struct layout *layout, const struct layout *other)
{
    struct budget budget =
        start_budget(contest, search_ns(contest, PERCENT_FOR_LAYOUTS, 2), INT64_MAX);
    struct instance instance = {0};
    struct estimate estimate = {0};
    bool searches =
        !budget.spent && instance_init(&instance, problem, &budget) &&
        estimate_init(&estimate, &instance, &contest->line->cells, contest->settings, &budget);
    if (searches) {
        ruin_recreate(&estimate, layout, other, &budget);
    }
    free(estimate.known);
    instance_free(&instance);
    if (check_memory(contest, !budget.out_of_memory) && (searches || !is_long(contest))) {
        enter(contest, layout, EFFORT_PER_STOP);
    }
}

/* The assignment's plan is entered first, and the exact one too, so that neither can be quicker. */
static void save_time(struct contest *contest, struct layout *assigned)
{
    struct problem problem = {0};
    struct layout fewest = {0};
    contest->assignment_s = contest->best.route.seconds;
    if (search_ns(contest, 100, 2) <= 0 && is_long(contest)) {
        return;
    }
    if (problem_from_line(contest->line, contest->options->packed, &problem) &&
        methods_cover_all(contest->line, &problem, assigned)) {
        fewest = *assigned;
        fewest.spans = array_new(problem.brand_count, sizeof *fewest.spans);
    }
    if (check_memory(contest, fewest.spans != NULL)) {
        memcpy(fewest.spans, assigned->spans, (size_t)fewest.span_count * sizeof *fewest.spans);
        try_fewest(contest, &problem, &fewest);
    }
    if (goes_on(contest)) {
        bool fewest_leads = contest->best.route.seconds < contest->assignment_s;
        try_quickest(contest, &problem, fewest_leads ? &fewest : assigned,
                     fewest_leads ? assigned : &fewest);
    }
    free(fewest.spans);
    problem_release(&problem);
}

/* For the first layout. Its search leaves time for the route. */
static struct reslot_options first_options(const struct contest *contest)
{
    struct reslot_options options = *contest->options;
    const struct line *line = contest->line;
    int64_t likely_stops =
        line->incoming + 2 * (line->group_count - line->shelved_brands) + line->cells.count / 2;
    int64_t routing_ms = likely_stops * NS_PER_STOP / NS_PER_MS;
    options.time_limit_ms -= lesser((int32_t)routing_ms, options.time_limit_ms / 8);
    options.method =
        contest->settings->objective == RESLOT_LEAST_TIME ? RESLOT_ASSIGNMENT : options.method;
    return options;
}

enum reslot_status labour_plan(struct line *line, const struct reslot_options *options,
                               const struct reslot_settings *settings, struct reslot_plan *plan,
                               struct reslot_route *route)
{
    struct contest contest = {
        .line = line,
        .options = options,
        .settings = settings,
        .started_ns = budget_clock_ns(),
        .assignment_s = -1,
        .watch = {settings->observer, settings->observer_context, {.seconds = -1}},
    };
    struct reslot_options first = first_options(&contest);
    struct layout layout = {0};
    contest.status = methods_lay_out(line, &first, &contest.watch, &layout, &contest.figures);
    int64_t laid_out_ns = budget_clock_ns();
    enter(&contest, &layout, 0);
    contest.entry_ns = budget_clock_ns() - laid_out_ns;
    if (goes_on(&contest) && settings->objective == RESLOT_LEAST_TIME) {
        save_time(&contest, &layout);
    }
    free(layout.spans);
    if (!goes_on(&contest)) {
        release(&contest.best);
        return contest.status;
    }
    *plan = contest.best.plan;
    *route = contest.best.route;
    route->assignment_seconds = contest.assignment_s;
    route->routing_us = (double)contest.routing_ns / 1000;
    return RESLOT_OK;
}
