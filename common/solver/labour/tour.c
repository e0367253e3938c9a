#include "common/solver/labour/tour.h"

#include "common/solver/array.h"
#include "common/solver/keys.h"

static const double CENTIMETRES = 100;
static const double MOST_CENTIMETRES = 1e9;

static void chain(struct tour *tour, int32_t before, int32_t after)
{
    tour->stops[before].after = after;
    tour->stops[after].before = before;
}

static int32_t add_stop(struct tour *tour, const struct reslot_move *move, int32_t cell,
                        int32_t load)
{
    tour->stops[tour->stop_count] = (struct stop){
        .site = {settings_point(tour->settings, cell), cell, 0},
        .brand = move->brand,
        .action = move->action,
        .load = load,
        .before = NO_STOP,
        .after = NO_STOP,
        .rank = NOT_VISITED,
    };
    return tour->stop_count++;
}

static void add_moves(struct tour *tour, const struct reslot_move *moves, size_t count)
{
    int32_t last_drop = NO_STOP;
    for (const struct reslot_move *move = moves; move < moves + count; move++) {
        if (move->action == RESLOT_RELOCATE) {
            int32_t take = add_stop(tour, move, move->from, 1);
            chain(tour, take, add_stop(tour, move, move->to, -1));
            continue;
        }
        int32_t stop = add_stop(tour, move, move->action == RESLOT_LIFT ? move->from : move->to, 0);
        if (move->action == RESLOT_LIFT && last_drop != NO_STOP) {
            chain(tour, last_drop, stop);
        }
        last_drop = move->action == RESLOT_DROP ? stop : last_drop;
    }
}

/* A cell has two stops if one move empties it and a later one fills it. */
static bool link_moves(struct tour *tour, uint64_t *keys)
{
    int32_t count = 0;
    for (int32_t stop = TOUR_START + 1; stop < tour->length; stop++) {
        keys[count++] = key_make(tour->stops[stop].site.cell, stop);
    }
    if (!keys_sort(keys, count)) {
        return false;
    }
    for (int32_t i = 1; i < count; i++) {
        if (key_order(keys[i - 1]) == key_order(keys[i])) {
            int32_t take = key_item(keys[i - 1]);
            int32_t put = key_item(keys[i]);
            chain(tour, take + tour->stops[take].load, put + tour->stops[put].load);
        }
    }
    return true;
}

/* Only the choice of a tour rests on this order, so it need not tell every two numbers apart. */
static int32_t sortable(double metres)
{
    double shifted = metres * CENTIMETRES + MOST_CENTIMETRES;
    return (int32_t)(shifted < 0 ? 0 : shifted > 2 * MOST_CENTIMETRES ? INT32_MAX : shifted);
}

static bool sort_sites(struct tour *tour, uint64_t *keys)
{
    int32_t count = tour->stop_count;
    for (int32_t stop = 0; stop < count; stop++) {
        keys[stop] = key_make(sortable(tour->stops[stop].site.point.y), stop);
    }
    if (!keys_sort(keys, count)) {
        return false;
    }
    int32_t *by_y = tour->order;
    for (int32_t i = 0; i < count; i++) {
        by_y[i] = key_item(keys[i]);
        keys[i] = key_make(sortable(tour->stops[by_y[i]].site.point.x), i);
    }
    if (!keys_sort(keys, count)) {
        return false;
    }
    for (int32_t i = 0, end = 0; i < count; i++) {
        bool is_first = i == end;
        while (end < count && key_order(keys[end]) == key_order(keys[i])) {
            end++;
        }
        tour->aisles[i] = is_first ? (struct aisle){i, end} : tour->aisles[i - 1];
        tour->by_site[i] = by_y[key_item(keys[i])];
        tour->stops[tour->by_site[i]].site.index = i;
    }
    return true;
}

bool tour_init(struct tour *tour, const struct reslot_settings *settings,
               const struct reslot_plan *plan, const struct reslot_move *spares,
               int32_t spare_count)
{
    int64_t count = 1 + plan->incoming + 2 * (int64_t)plan->relocations + spare_count;
    *tour = (struct tour){
        .settings = settings,
        .stops = array_new(count, sizeof *tour->stops),
        .order = array_new(count, sizeof *tour->order),
        .by_site = array_new(count, sizeof *tour->by_site),
        .aisles = array_new(count, sizeof *tour->aisles),
    };
    uint64_t *keys = array_new(count, sizeof *keys);
    bool done = keys != NULL && tour->stops != NULL && tour->order != NULL &&
                tour->by_site != NULL && tour->aisles != NULL;
    if (done) {
        add_stop(tour, &(struct reslot_move){.brand = RESLOT_FREE}, 0, 0);
        add_moves(tour, plan->moves, plan->move_count);
        tour->length = tour->stop_count;
        for (int32_t i = 0; i < spare_count; i++) {
            add_stop(tour, &spares[i], spares[i].to, 0);
        }
        done = link_moves(tour, keys) && sort_sites(tour, keys);
    }
    for (int32_t stop = 0; done && stop < tour->length; stop++) {
        tour->order[stop] = tour->stops[stop].rank = stop;
    }
    free(keys);
    return done;
}

void tour_release(struct tour *tour)
{
    free(tour->stops);
    free(tour->order);
    free(tour->by_site);
    free(tour->aisles);
}

double tour_metres(const struct tour *tour)
{
    double metres = 0;
    for (int32_t rank = 1; rank < tour->length; rank++) {
        metres += tour_leg(tour, tour->order[rank - 1], tour->order[rank]);
    }
    return metres;
}

/* The walk from the stop before rank `first`, through `count` keyed stops, to the one after. */
static double metres_through(const struct tour *tour, int32_t first, const uint64_t *keys,
                             int32_t count, bool backwards)
{
    double metres = 0;
    int32_t here = tour->order[first - 1];
    for (int32_t i = 0; i < count; i++) {
        int32_t next = key_item(keys[backwards ? count - 1 - i : i]);
        metres += tour_leg(tour, here, next);
        here = next;
    }
    return metres +
           (first + count < tour->length ? tour_leg(tour, here, tour->order[first + count]) : 0);
}

/* No PUTAWAY waits for another, so consecutive ones can be done in any order. */
static bool sort_putaways(struct tour *tour, int32_t first, int32_t count, uint64_t *keys)
{
    for (int32_t i = 0; i < count; i++) {
        keys[i] = key_make(tour->stops[tour->order[first + i]].site.cell, tour->order[first + i]);
    }
    double present = metres_through(tour, first, keys, count, false) + TOUR_TOLERANCE_M;
    if (!keys_sort(keys, count)) {
        return false;
    }
    double forwards = metres_through(tour, first, keys, count, false);
    double backwards = metres_through(tour, first, keys, count, true);
    bool goes_back = backwards < forwards - TOUR_TOLERANCE_M;
    for (int32_t i = 0; i < count && (goes_back ? backwards : forwards) <= present; i++) {
        tour->order[first + i] = key_item(keys[goes_back ? count - 1 - i : i]);
        tour->stops[tour->order[first + i]].rank = first + i;
    }
    return true;
}

/* The reach of a stretch to tidy. */
enum reach {
    REACH_BAY,
    REACH_AISLE,
    REACH_SHELF,
};

static bool are_alike(const struct stop *one, const struct stop *other, enum reach reach)
{
    return one->action == RESLOT_PUTAWAY && other->action == RESLOT_PUTAWAY &&
           one->brand == other->brand &&
           (reach > REACH_AISLE || one->site.point.x == other->site.point.x) &&
           (reach > REACH_BAY || one->site.point.y == other->site.point.y);
}

bool tour_tidy(struct tour *tour)
{
    uint64_t *keys = array_new(tour->length, sizeof *keys);
    bool done = keys != NULL;
    for (enum reach reach = REACH_BAY; reach <= REACH_SHELF; reach++) {
        for (int32_t first = 1, end = 2; first < tour->length && done; first = end++) {
            while (end < tour->length && are_alike(&tour->stops[tour->order[first]],
                                                   &tour->stops[tour->order[end]], reach)) {
                end++;
            }
            done = end - first == 1 || sort_putaways(tour, first, end - first, keys);
        }
    }
    free(keys);
    return done;
}

void tour_write(const struct tour *tour, struct reslot_plan *plan, struct reslot_stop *stops)
{
    int32_t count = 0;
    for (int32_t rank = 1; rank < tour->length; rank++) {
        const struct stop *stop = &tour->stops[tour->order[rank]];
        if (stop->load > 0) {
            continue;
        }
        struct reslot_move move = {stop->action, stop->brand, RESLOT_NO_CELL, RESLOT_NO_CELL};
        bool takes = stop->action == RESLOT_LIFT;
        *(takes ? &move.from : &move.to) = stop->site.cell;
        stops[rank - 1] = (struct reslot_stop){count, takes ? RESLOT_TAKE : RESLOT_PUT};
        if (stop->load < 0) {
            const struct stop *take = &tour->stops[stop->before];
            move.from = take->site.cell;
            stops[take->rank - 1] = (struct reslot_stop){count, RESLOT_TAKE};
        }
        plan->moves[count++] = move;
    }
}
