#include "common/solver/homes.h"

#include "common/solver/array.h"
#include "common/solver/assignment.h"
#include "common/solver/keys.h"
#include "common/solver/numbers.h"

enum {
    NO_RUN = -1
};

/* From one run of a brand to a later one, or to the same. */
struct stretch {
    int32_t first;
    int32_t last;
};

struct tenant {
    int32_t first_run;
    int32_t boxes;
    struct stretch home;
};

struct run_notes {
    int32_t next; /* the brand's next run */
    int32_t boxes_before;
    bool is_claimed; /* it lies in some brand's home */
};

struct homes {
    const struct problem *problem;
    struct tenant *tenants; /* by brand */
    struct run_notes *notes;
};

static void take_notes(struct homes *homes)
{
    const struct problem *problem = homes->problem;
    for (int32_t brand = 0; brand < problem->brand_count; brand++) {
        homes->tenants[brand] = (struct tenant){NO_RUN, 0, {NO_RUN, NO_RUN}};
    }
    for (int32_t run = problem->run_count; run-- > 0;) {
        struct tenant *tenant = &homes->tenants[problem->runs[run].brand];
        homes->notes[run].next = tenant->first_run;
        tenant->first_run = run;
        tenant->boxes += problem->runs[run].length;
    }
    for (int32_t run = 0; run < problem->run_count; run++) {
        homes->notes[run + 1].boxes_before =
            homes->notes[run].boxes_before + problem->runs[run].length;
    }
}

static bool any_claimed(const struct homes *homes, int32_t start, int32_t end)
{
    while (start < end && !homes->notes[start].is_claimed) {
        start++;
    }
    return start < end;
}

/* The unclaimed stretch where a brand's boxes outnumber the others by most. Returns that lead. */
static int32_t best_stretch(const struct homes *homes, int32_t brand, struct stretch *best)
{
    const struct run_notes *notes = homes->notes;
    struct stretch stretch = *best = (struct stretch){NO_RUN, NO_RUN};
    int32_t best_lead = 0;
    int32_t lead = 0;
    for (int32_t run = homes->tenants[brand].first_run; run != NO_RUN; run = notes[run].next) {
        if (notes[run].is_claimed) {
            continue;
        }
        lead -= notes[run].boxes_before - notes[stretch.last + 1].boxes_before;
        if (lead <= 0 || any_claimed(homes, stretch.last + 1, run)) {
            stretch.first = run;
            lead = 0;
        }
        stretch.last = run;
        lead += homes->problem->runs[run].length;
        if (lead > best_lead) {
            best_lead = lead;
            *best = stretch;
        }
    }
    return best_lead;
}

static void claim(struct homes *homes, int32_t first, int32_t last)
{
    for (int32_t run = first; run <= last; run++) {
        homes->notes[run].is_claimed = true;
    }
}

/* The brands choose in turn, the one with the greatest lead first. */
static bool choose_homes(struct homes *homes)
{
    int32_t count = homes->problem->brand_count;
    uint64_t *turns = array_new(count, sizeof *turns);
    if (turns == NULL) {
        return false;
    }
    for (int32_t brand = 0; brand < count; brand++) {
        int32_t lead = best_stretch(homes, brand, &homes->tenants[brand].home);
        turns[brand] = key_make(RESLOT_MAX_CELLS - lead, brand);
    }
    bool sorted = keys_sort(turns, count);
    for (int32_t turn = 0; sorted && turn < count; turn++) {
        struct stretch *home = &homes->tenants[key_item(turns[turn])].home;
        if (best_stretch(homes, key_item(turns[turn]), home) > 0) {
            claim(homes, home->first, home->last);
        }
    }
    free(turns);
    return sorted;
}

/* The brand's farthest run before the next home, from one end of its own home onwards. */
static int32_t farthest_run(const struct homes *homes, int32_t end, int32_t step)
{
    const struct problem *problem = homes->problem;
    for (int32_t run = end + step;
         run >= 0 && run < problem->run_count && !homes->notes[run].is_claimed; run += step) {
        if (problem->runs[run].brand == problem->runs[end].brand) {
            end = run;
        }
    }
    return end;
}

/* Boxes outside every home move anyway, so a home can reach past them for nothing. */
static void widen_homes(struct homes *homes)
{
    for (int32_t brand = 0; brand < homes->problem->brand_count; brand++) {
        struct stretch *home = &homes->tenants[brand].home;
        if (home->first != NO_RUN) {
            home->first = farthest_run(homes, home->first, -1);
            home->last = farthest_run(homes, home->last, 1);
            claim(homes, home->first, home->last);
        }
    }
}

/* The window of at most `width` positions that holds most of a brand's boxes within a stretch. */
static struct group best_window(const struct homes *homes, struct stretch stretch, int32_t width)
{
    const struct span *runs = homes->problem->runs;
    struct group best = {.brand = runs[stretch.first].brand};
    int32_t last = stretch.first;
    int32_t boxes = runs[last].length;
    for (int32_t first = last; first != NO_RUN && first <= stretch.last;
         first = homes->notes[first].next) {
        int32_t end = runs[first].start + width;
        for (int32_t next = homes->notes[last].next;
             next != NO_RUN && next <= stretch.last && runs[next].start < end;
             next = homes->notes[last].next) {
            boxes += runs[next].length;
            last = next;
        }
        int32_t overhang = greater(runs[last].start + runs[last].length - end, 0);
        if (boxes - overhang > best.boxes) {
            best.boxes = boxes - overhang;
            best.first = runs[first].start;
            best.last = runs[last].start + runs[last].length - overhang - 1;
        }
        boxes -= runs[first].length;
    }
    return best;
}

static int32_t cells_needed(const struct homes *homes, int32_t brand)
{
    return homes->tenants[brand].boxes + homes->problem->incoming[brand];
}

/* When packed, a home is no wider than its brand, and the flow must not see its holes as room. */
static struct group home_group(const struct homes *homes, int32_t brand)
{
    const struct problem *problem = homes->problem;
    struct stretch home = homes->tenants[brand].home;
    if (!problem->packed) {
        return best_window(homes, home, problem->position_count);
    }
    struct group group = best_window(homes, home, cells_needed(homes, brand));
    group.boxes = group.last + 1 - group.first;
    return group;
}

static bool build_line(const struct homes *homes, struct line *line)
{
    const struct problem *problem = homes->problem;
    if (!line_init(line, problem->position_count) ||
        !line_reserve_brand(line, problem->brand_count - 1)) {
        return false;
    }
    for (int32_t run = 0; run < problem->run_count; run++) {
        int32_t brand = problem->runs[run].brand;
        if (homes->tenants[brand].home.first == run &&
            !line_append(line, home_group(homes, brand))) {
            return false;
        }
    }
    line_finish(line);
    for (int32_t brand = 0; brand < problem->brand_count; brand++) {
        line_receive(line, brand, cells_needed(homes, brand) - line->brands[brand].boxes);
    }
    return true;
}

/* Even alone on the shelf, a packed brand keeps only the boxes of its best window. */
static int32_t packing_bound(const struct homes *homes)
{
    int32_t bound = 0;
    for (int32_t brand = 0; brand < homes->problem->brand_count; brand++) {
        const struct tenant *tenant = &homes->tenants[brand];
        if (tenant->boxes > 0) {
            struct stretch all = {tenant->first_run, homes->problem->run_count - 1};
            bound += tenant->boxes - best_window(homes, all, cells_needed(homes, brand)).boxes;
        }
    }
    return bound;
}

bool homes_layout(const struct problem *problem, struct layout *layout, int32_t *lower_bound)
{
    struct homes homes = {problem, array_zeroed(problem->brand_count, sizeof *homes.tenants),
                          array_zeroed(problem->run_count + 1, sizeof *homes.notes)};
    struct line line = {0};
    *layout = (struct layout){0};
    bool done = homes.tenants != NULL && homes.notes != NULL;
    if (done) {
        take_notes(&homes);
        done = choose_homes(&homes);
    }
    if (done) {
        widen_homes(&homes);
        *lower_bound = greater(*lower_bound, problem->packed ? packing_bound(&homes) : 0);
        done = build_line(&homes, &line) && assignment_layout(&line, COVER_ALL, layout);
    }
    line_release(&line);
    free(homes.tenants);
    free(homes.notes);
    return done;
}
