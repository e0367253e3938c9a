#include "common/solver/labour/labour.h"

#include "common/solver/array.h"
#include "common/solver/labour/ruin_recreate.h"
#include "common/solver/labour/tour.h"
#include "common/solver/methods.h"
#include "common/solver/transfers.h"

enum {
    NS_PER_MS = 1000000,
    NS_PER_STOP = 400,        /* that making a tour takes, on a long shelf */
    NS_PER_CELL = 100,        /* that are set aside for it */
    PERCENT_FOR_LAYOUTS = 80, /* of the time limit, counted from the start */
    PERCENT_FOR_TOURS = 97,
    EFFORT_PER_STOP = 5000,
    ALWAYS_ROUTED = 20000, /* stops */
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
    if (!check_memory(contest, route->stops != NULL)) {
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
        struct budget budget = start_budget(contest, left_ns(contest, PERCENT_FOR_TOURS),
                                            effort_per_stop * (tour.length - 1));
        if (!budget.spent) {
            tour_improve(&tour, &budget);
            adopt_if_shorter(contest, &tour, candidate);
        }
        check_memory(contest, !budget.out_of_memory);
    }
    tour_release(&tour);
    free(spares);
}

/* Routes a layout's moves, and keeps them if they are the best so far. Returns their seconds. */
static double enter(struct contest *contest, const struct layout *layout, int64_t effort_per_stop)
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
    if (goes_on(contest) && stops > 1 &&
        (stops <= ALWAYS_ROUTED || (int64_t)stops * NS_PER_STOP < left_ns(contest, 100))) {
        shorten(contest, layout, effort_per_stop, &candidate);
    }
    contest->routing_ns += budget_clock_ns() - listed_ns;
    if (goes_on(contest) && (contest->best.route.stops == NULL ||
                             candidate.route.seconds < contest->best.route.seconds)) {
        release(&contest->best);
        contest->best = candidate;
        contest->watch.progress = (struct reslot_progress){
            candidate.plan.relocations, candidate.plan.lower_bound, candidate.route.seconds};
    } else {
        release(&candidate);
    }
    return candidate.route.seconds;
}

static void search(struct contest *contest, const struct problem *problem, struct layout *layout,
                   const struct layout *other)
{
    struct budget budget = start_budget(contest, left_ns(contest, PERCENT_FOR_LAYOUTS), INT64_MAX);
    struct instance instance = {0};
    struct estimate estimate = {0};
    if (!budget.spent && instance_init(&instance, problem, &budget) &&
        estimate_init(&estimate, &instance, &contest->line->cells, contest->settings, &budget)) {
        ruin_recreate(&estimate, layout, other, &budget);
    }
    check_memory(contest, !budget.out_of_memory);
    free(estimate.known);
    instance_free(&instance);
}

/* `fewest` is the method's layout, whose plan is the best so far. */
static void save_time(struct contest *contest, struct layout *fewest)
{
    struct problem problem;
    struct layout assigned = {0};
    int32_t bound = 0;
    if (check_memory(contest,
                     problem_from_line(contest->line, contest->options->packed, &problem) &&
                         methods_assign_all(contest->line, &problem, &assigned, &bound))) {
        double fewest_s = contest->best.route.seconds;
        bool differ = contest->best.plan.relocations < assigned.relocations;
        contest->assignment_s = differ ? enter(contest, &assigned, 0) : fewest_s;
        struct layout *layout = fewest_s < contest->assignment_s ? fewest : &assigned;
        search(contest, &problem, layout, differ && layout == &assigned ? fewest : &assigned);
        enter(contest, layout, EFFORT_PER_STOP);
    }
    free(assigned.spans);
    problem_release(&problem);
}

/* The method leaves time for what follows it. */
static struct reslot_options method_options(const struct contest *contest)
{
    struct reslot_options options = *contest->options;
    int64_t routing_ms = (int64_t)contest->line->cells.count * NS_PER_CELL / NS_PER_MS;
    options.time_limit_ms -= contest->settings->objective == RESLOT_LEAST_TIME
                                 ? options.time_limit_ms / 2
                                 : lesser((int32_t)routing_ms, options.time_limit_ms / 10);
    return options;
}

enum reslot_status labour_plan(struct line *line, const struct reslot_options *options,
                               const struct reslot_settings *settings, struct reslot_plan *plan,
                               struct reslot_route *route)
{
    struct contest contest = {
        line,
        options,
        settings,
        .started_ns = budget_clock_ns(),
        .assignment_s = -1,
        .watch = {settings->observer, settings->observer_context, {.seconds = -1}}};
    struct reslot_options first = method_options(&contest);
    struct layout layout = {0};
    contest.status = methods_lay_out(line, &first, &contest.watch, &layout, &contest.figures);
    enter(&contest, &layout, 0);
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
