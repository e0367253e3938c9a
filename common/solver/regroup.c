#include "common/solver/regroup.h"

#include "common/solver/array.h"
#include "common/solver/assignment.h"
#include "common/solver/keys.h"
#include "common/solver/numbers.h"

enum {
    NO_RUN = INT32_MAX /* it lies after every run */
};

/* From one run of a brand to a later one, or to the same. */
struct stretch {
    int32_t first;
    int32_t last;
};

struct brand_runs {
    int32_t first; /* in by_brand */
    int32_t count;
    int32_t boxes;
    struct stretch main_stretch;
};

struct run_notes {
    int32_t index; /* in by_brand */
    int32_t boxes_before;
    bool is_claimed; /* it lies in some brand's main stretch */
};

struct regrouping {
    const struct problem *problem;
    struct brand_runs *brands; /* by brand */
    struct run_notes *notes;
    /* Each brand's runs and then NO_RUN. Linked lists would wait for memory at every step. */
    int32_t *by_brand;
};

static void take_notes(struct regrouping *state)
{
    const struct problem *problem = state->problem;
    for (int32_t run = 0; run < problem->run_count; run++) {
        struct brand_runs *own = &state->brands[problem->runs[run].brand];
        state->notes[run].index = own->count++;
        state->notes[run + 1].boxes_before =
            state->notes[run].boxes_before + problem->runs[run].length;
        own->boxes += problem->runs[run].length;
    }
    for (int32_t brand = 0, first = 0; brand < problem->brand_count; brand++) {
        state->brands[brand].first = first;
        first += state->brands[brand].count;
        state->by_brand[first++] = NO_RUN;
    }
    for (int32_t run = 0; run < problem->run_count; run++) {
        state->notes[run].index += state->brands[problem->runs[run].brand].first;
        state->by_brand[state->notes[run].index] = run;
    }
}

static bool any_claimed(const struct regrouping *state, int32_t start, int32_t end)
{
    while (start < end && !state->notes[start].is_claimed) {
        start++;
    }
    return start < end;
}

/* The unclaimed stretch where a brand's boxes outnumber the others by most. Returns that lead. */
static int32_t best_stretch(const struct regrouping *state, int32_t brand, struct stretch *best)
{
    const struct run_notes *notes = state->notes;
    struct stretch stretch = {0, -1};
    *best = (struct stretch){NO_RUN, NO_RUN};
    int32_t best_lead = 0;
    int32_t lead = 0;
    for (const int32_t *at = state->by_brand + state->brands[brand].first; *at != NO_RUN; at++) {
        int32_t run = *at;
        if (notes[run].is_claimed) {
            continue;
        }
        lead -= notes[run].boxes_before - notes[stretch.last + 1].boxes_before;
        if (lead <= 0 || any_claimed(state, stretch.last + 1, run)) {
            stretch.first = run;
            lead = 0;
        }
        stretch.last = run;
        lead += notes[run + 1].boxes_before - notes[run].boxes_before;
        if (lead > best_lead) {
            best_lead = lead;
            *best = stretch;
        }
    }
    return best_lead;
}

static void claim(struct regrouping *state, int32_t first, int32_t last)
{
    for (int32_t run = first; run <= last; run++) {
        state->notes[run].is_claimed = true;
    }
}

/* The brands choose in turn, the one with the greatest lead first. */
static bool choose_main_stretches(struct regrouping *state)
{
    int32_t count = state->problem->brand_count;
    uint64_t *turns = array_new(count, sizeof *turns);
    if (turns == NULL) {
        return false;
    }
    for (int32_t brand = 0; brand < count; brand++) {
        int32_t lead = best_stretch(state, brand, &state->brands[brand].main_stretch);
        turns[brand] = key_make(RESLOT_MAX_CELLS - lead, brand);
    }
    bool sorted = keys_sort(turns, count);
    for (int32_t turn = 0; sorted && turn < count; turn++) {
        struct stretch *stretch = &state->brands[key_item(turns[turn])].main_stretch;
        if (best_stretch(state, key_item(turns[turn]), stretch) > 0) {
            claim(state, stretch->first, stretch->last);
        }
    }
    free(turns);
    return sorted;
}

/* The brand's farthest run before the next main stretch, from one end of its own main stretch
 * onwards. */
static int32_t farthest_run(const struct regrouping *state, int32_t end, int32_t step)
{
    const struct problem *problem = state->problem;
    for (int32_t run = end + step;
         run >= 0 && run < problem->run_count && !state->notes[run].is_claimed; run += step) {
        if (problem->runs[run].brand == problem->runs[end].brand) {
            end = run;
        }
    }
    return end;
}

/* Boxes outside every main stretch move anyway, so one can reach past them for nothing. */
static void widen_main_stretches(struct regrouping *state)
{
    for (int32_t brand = 0; brand < state->problem->brand_count; brand++) {
        struct stretch *stretch = &state->brands[brand].main_stretch;
        if (stretch->first != NO_RUN) {
            stretch->first = farthest_run(state, stretch->first, -1);
            stretch->last = farthest_run(state, stretch->last, 1);
            claim(state, stretch->first, stretch->last);
        }
    }
}

/* The window of at most `width` positions that holds most of a brand's boxes within a stretch. */
static struct group best_window(const struct regrouping *state, struct stretch stretch,
                                int32_t width)
{
    const struct span *runs = state->problem->runs;
    struct group best = {.brand = runs[stretch.first].brand};
    const int32_t *last = &state->by_brand[state->notes[stretch.first].index];
    int32_t boxes = runs[*last].length;
    for (const int32_t *first = last; *first <= stretch.last; first++) {
        int32_t end = runs[*first].start + width;
        while (last[1] <= stretch.last && runs[last[1]].start < end) {
            boxes += runs[*++last].length;
        }
        int32_t overhang = greater(runs[*last].start + runs[*last].length - end, 0);
        if (boxes - overhang > best.boxes) {
            best.boxes = boxes - overhang;
            best.first = runs[*first].start;
            best.last = runs[*last].start + runs[*last].length - overhang - 1;
        }
        boxes -= runs[*first].length;
    }
    return best;
}

static int32_t cells_needed(const struct regrouping *state, int32_t brand)
{
    return state->brands[brand].boxes + state->problem->incoming[brand];
}

/* When packed, a main stretch is no wider than its brand, and the flow must not see its holes as
 * room. */
static struct group main_group(const struct regrouping *state, int32_t brand)
{
    const struct problem *problem = state->problem;
    struct stretch stretch = state->brands[brand].main_stretch;
    if (!problem->packed) {
        return best_window(state, stretch, problem->position_count);
    }
    struct group group = best_window(state, stretch, cells_needed(state, brand));
    group.boxes = group.last + 1 - group.first;
    return group;
}

static bool build_line(const struct regrouping *state, struct line *line)
{
    const struct problem *problem = state->problem;
    if (!line_init(line, problem->position_count) ||
        !line_reserve_brand(line, problem->brand_count - 1)) {
        return false;
    }
    for (int32_t run = 0; run < problem->run_count; run++) {
        int32_t brand = problem->runs[run].brand;
        if (state->brands[brand].main_stretch.first == run &&
            !line_append(line, main_group(state, brand))) {
            return false;
        }
    }
    line_finish(line);
    for (int32_t brand = 0; brand < problem->brand_count; brand++) {
        line_receive(line, brand, cells_needed(state, brand) - line->brands[brand].boxes);
    }
    return true;
}

/* Even alone on the shelf, a packed brand keeps only the boxes of its best window. */
static int32_t packing_bound(const struct regrouping *state)
{
    int32_t bound = 0;
    for (int32_t brand = 0; brand < state->problem->brand_count; brand++) {
        const struct brand_runs *own = &state->brands[brand];
        if (own->boxes > 0) {
            struct stretch all = {state->by_brand[own->first], state->problem->run_count - 1};
            bound += own->boxes - best_window(state, all, cells_needed(state, brand)).boxes;
        }
    }
    return bound;
}

bool regroup_layout(const struct problem *problem, struct layout *layout, int32_t *lower_bound)
{
    struct regrouping state = {
        problem, array_zeroed(problem->brand_count, sizeof *state.brands),
        array_zeroed(problem->run_count + 1, sizeof *state.notes),
        array_new(problem->run_count + problem->brand_count, sizeof(int32_t))};
    struct line line = {0};
    *layout = (struct layout){0};
    bool done = state.brands != NULL && state.notes != NULL && state.by_brand != NULL;
    if (done) {
        take_notes(&state);
        done = choose_main_stretches(&state);
    }
    if (done) {
        widen_main_stretches(&state);
        *lower_bound = greater(*lower_bound, problem->packed ? packing_bound(&state) : 0);
        done = build_line(&state, &line) && assignment_layout(&line, COVER_ALL, layout);
    }
    line_release(&line);
    free(state.brands);
    free(state.notes);
    free(state.by_brand);
    return done;
}
