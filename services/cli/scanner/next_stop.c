#include "services/cli/scanner/next_stop.h"

#include <stdlib.h>
#include <string.h>

#define SEPARATORS "-_./: "

enum {
    BAY_CM = 100,   /* two workers who are closer than this are in each other's way */
    DETOUR_CM = 10, /* for each stop of a route; the best on recorded trade */
};

/* The rules of next_stop.h in their order; less is better. */
enum {
    RULE_RETURN,
    RULE_CLAIMED,
    RULE_CROWDED,
    RULE_ROUTE,
    RULE_WALK,
    RULE_COUNT
};

struct marked_visit {
    struct visit visit;
    int64_t marks[RULE_COUNT];
};

struct stop_choice {
    const struct trip *trip;
    const Reslot__Move **others; /* the moves that other devices hold */
    size_t other_count;
    struct marked_visit *visits; /* those that can be made now */
    size_t count;
};

static const Reslot__Move__Stop *stop_of(struct visit visit)
{
    if (visit.move == NULL) {
        return NULL;
    }
    return visit.act == VISIT_PUT ? visit.move->put : visit.move->take;
}

static uint32_t rank_of(struct visit visit)
{
    return stop_of(visit) != NULL && visit.act != VISIT_RETURN ? stop_of(visit)->rank : 0;
}

/* A walk to another aisle goes round the nearer end. -1 if either place is not known. */
static int64_t walk_cm(struct visit from, struct visit to)
{
    const Reslot__Move__Stop *one = stop_of(from);
    const Reslot__Move__Stop *other = stop_of(to);
    if (one == NULL || other == NULL) {
        return -1;
    }
    if (one->x_cm == other->x_cm) {
        return llabs((int64_t)one->y_cm - other->y_cm);
    }
    int64_t both = (int64_t)one->y_cm + other->y_cm;
    int64_t by_least = both - 2 * (int64_t)to.move->least_y_cm;
    int64_t by_most = 2 * (int64_t)to.move->most_y_cm - both;
    return llabs((int64_t)one->x_cm - other->x_cm) + (by_least < by_most ? by_least : by_most);
}

/* The length of "A-03-" in A-03-2; 0 for a label of fewer than three parts. */
static size_t bay_length(const char *label)
{
    size_t length = 0;
    int parts = 1;
    for (size_t i = 0; label[i] != '\0'; i++) {
        if (strchr(SEPARATORS, label[i]) != NULL) {
            length = i + 1;
            parts++;
        }
    }
    return parts >= 3 ? length : 0;
}

static bool share_bay(struct visit one, struct visit other)
{
    const char *label = one.act == VISIT_PUT ? one.move->to : one.move->from;
    const char *other_label = other.act == VISIT_PUT ? other.move->to : other.move->from;
    size_t length = bay_length(label);
    int64_t apart_cm = walk_cm(one, other);
    return (apart_cm >= 0 && apart_cm < BAY_CM) ||
           (length > 0 && length == bay_length(other_label) &&
            strncmp(label, other_label, length) == 0);
}

static bool is_crowded(const struct stop_choice *choice, struct visit visit)
{
    for (size_t i = 0; i < choice->other_count; i++) {
        if (share_bay(visit, (struct visit){choice->others[i], VISIT_TAKE}) ||
            share_bay(visit, (struct visit){choice->others[i], VISIT_PUT})) {
            return true;
        }
    }
    return false;
}

static bool share_route(struct visit one, struct visit other)
{
    return rank_of(one) > 0 && rank_of(other) > 0 &&
           strcmp(one.move->plan_id, other.move->plan_id) == 0;
}

static bool follows_route(const struct trip *trip)
{
    return rank_of(trip->last) > 0 && trip->last.move->cart == trip->cart;
}

/* Negative if `one` is the better by the rules before `end`. */
static int compare(const struct marked_visit *one, const struct marked_visit *other, int end)
{
    for (int rule = 0; rule < end; rule++) {
        if (one->marks[rule] != other->marks[rule]) {
            return one->marks[rule] < other->marks[rule] ? -1 : 1;
        }
    }
    return 0;
}

/* To join a route in its middle is to walk much of it twice, so its start is worth a detour. It can
 * also be walked from its end, unless it loads a cart. */
static struct visit join_route(const struct stop_choice *choice, const struct marked_visit *nearest)
{
    const struct marked_visit *first = nearest;
    const struct marked_visit *last = nearest;
    bool is_reversible = true;
    for (const struct marked_visit *each = choice->visits; each < choice->visits + choice->count;
         each++) {
        if (share_route(each->visit, nearest->visit) && compare(each, nearest, RULE_WALK) == 0) {
            first = rank_of(each->visit) < rank_of(first->visit) ? each : first;
            last = rank_of(each->visit) > rank_of(last->visit) ? each : last;
            is_reversible &= choice->trip->cart == 1 || each->visit.move->from[0] == '\0';
        }
    }
    const struct marked_visit *other = is_reversible ? last : nearest;
    int64_t detour_cm = (int64_t)DETOUR_CM * (rank_of(last->visit) - rank_of(first->visit));
    return first->marks[RULE_WALK] <= other->marks[RULE_WALK] + detour_cm ? first->visit
                                                                          : other->visit;
}

static struct visit best_visit(const struct stop_choice *choice)
{
    if (choice->count == 0) {
        return (struct visit){0};
    }
    const struct marked_visit *best = choice->visits;
    for (size_t i = 1; i < choice->count; i++) {
        best = compare(&choice->visits[i], best, RULE_COUNT) < 0 ? &choice->visits[i] : best;
    }
    return best->visit.move->cart == choice->trip->cart ? join_route(choice, best) : best->visit;
}

static void consider(struct stop_choice *choice, struct visit visit, bool is_claimed)
{
    const struct trip *trip = choice->trip;
    if (names_find(trip->skipped, visit.move->move_id) != NAMES_ABSENT) {
        return;
    }
    bool is_ahead = follows_route(trip) && share_route(visit, trip->last) &&
                    rank_of(visit) > rank_of(trip->last);
    choice->visits[choice->count++] = (struct marked_visit){
        visit,
        {
            [RULE_RETURN] = visit.act != VISIT_RETURN,
            [RULE_CLAIMED] = !is_claimed,
            [RULE_CROWDED] = is_crowded(choice, visit) ||
                             is_crowded(choice, (struct visit){visit.move, VISIT_PUT}),
            [RULE_ROUTE] = is_ahead ? rank_of(visit) : INT64_MAX,
            [RULE_WALK] = walk_cm(trip->last, visit),
        }};
}

static bool is_aboard(const struct trip *trip, const Reslot__Move *move)
{
    for (size_t i = 0; i < trip->aboard_count; i++) {
        if (strcmp(trip->aboard[i]->move_id, move->move_id) == 0) {
            return true;
        }
    }
    return false;
}

static bool is_anothers(const struct trip *trip, const Reslot__Move *move)
{
    return move->assignee[0] != '\0' &&
           (trip->device == NULL || strcmp(move->assignee, trip->device) != 0);
}

struct visit next_stop(const struct open_moves *moves, const struct trip *trip)
{
    size_t most = open_moves_count(moves) + trip->aboard_count;
    struct stop_choice choice = {trip, .others = memory_alloc(most, sizeof *choice.others),
                                 .visits = memory_alloc(most, sizeof *choice.visits)};
    const Reslot__Move *move = NULL;
    while ((move = open_moves_next(moves, move)) != NULL) {
        if (is_anothers(trip, move) && !is_aboard(trip, move)) {
            choice.others[choice.other_count++] = move;
        }
    }
    for (size_t i = 0; i < trip->aboard_count; i++) {
        bool is_open = open_moves_find(moves, trip->aboard[i]->move_id) != NULL;
        consider(&choice, (struct visit){trip->aboard[i], is_open ? VISIT_PUT : VISIT_RETURN},
                 false);
    }
    bool is_full = trip->aboard_count >= trip->cart;
    while ((move = open_moves_next(moves, move)) != NULL) {
        if (!is_anothers(trip, move) && !is_aboard(trip, move) &&
            !(is_full && move->action == RESLOT__MOVE__ACTION__RELOCATE)) {
            consider(&choice, (struct visit){move, move->from[0] != '\0' ? VISIT_TAKE : VISIT_PUT},
                     move->assignee[0] != '\0');
        }
    }
    struct visit best = best_visit(&choice);
    free(choice.others);
    free(choice.visits);
    return best;
}

bool next_stop_is_missing(const struct open_moves *moves, const struct trip *trip)
{
    const Reslot__Move *move = NULL;
    while (follows_route(trip) && (move = open_moves_next(moves, move)) != NULL) {
        for (enum visit_act act = VISIT_TAKE; act <= VISIT_PUT; act++) {
            struct visit visit = {move, act};
            if (share_route(visit, trip->last) && rank_of(visit) == rank_of(trip->last) + 1) {
                return false;
            }
        }
    }
    return follows_route(trip);
}
