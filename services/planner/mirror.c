#include "services/planner/mirror.h"

#include <stdlib.h>

#include "common/base/invariant.h"

struct mirror {
    struct reslot_solver *solver;
    const struct work *work;
    struct reslot_settings *settings;
    int32_t free_cells;
    struct demand *demands;
    size_t demand_count;

    bool has_plan;
    bool plan_is_packed;
    struct reslot_plan plan;
    struct reslot_route route;
    double solve_us;
};

/* The mirror only asks what can be done, so anything else is a broken invariant. */
static void expect_ok(enum reslot_status status)
{
    if (status == RESLOT_NO_MEMORY) {
        memory_exhausted();
    }
    INVARIANT(status == RESLOT_OK);
}

struct mirror *mirror_create(struct zone *zone, const struct work *work)
{
    struct mirror *mirror = memory_alloc(1, sizeof *mirror);
    int32_t count = shelf_cell_count(&zone->shelf);
    int32_t *contents = memory_alloc((size_t)count, sizeof *contents);
    for (int32_t cell = 0; cell < count; cell++) {
        contents[cell] = zone_projected_content(zone, cell);
        mirror->free_cells += contents[cell] == RESLOT_FREE;
    }
    expect_ok(reslot_solver_create(contents, count, &mirror->solver));
    free(contents);
    mirror->work = work;
    mirror->settings = work_settings(work, &zone->shelf);
    zone_clear_dirty(zone);
    return mirror;
}

static void drop_plan(struct mirror *mirror)
{
    if (mirror->has_plan) {
        reslot_plan_free(&mirror->plan);
        reslot_route_free(&mirror->route);
        mirror->has_plan = false;
    }
}

void mirror_destroy(struct mirror *mirror)
{
    drop_plan(mirror);
    reslot_solver_destroy(mirror->solver);
    reslot_settings_destroy(mirror->settings);
    free(mirror->demands);
    free(mirror);
}

int32_t mirror_free_cells(const struct mirror *mirror, const struct zone *zone)
{
    int32_t free_cells = mirror->free_cells;
    for (size_t i = 0; i < zone->dirty_count; i++) {
        free_cells += zone_projected_content(zone, zone->dirty[i]) == RESLOT_FREE;
        free_cells -= reslot_solver_cell(mirror->solver, zone->dirty[i]) == RESLOT_FREE;
    }
    return free_cells;
}

static void change_cells(struct mirror *mirror, struct zone *zone, struct arena *arena)
{
    struct reslot_change *changes = arena_alloc(arena, zone->dirty_count, sizeof *changes);
    size_t count = 0;
    for (size_t i = 0; i < zone->dirty_count; i++) {
        struct reslot_change change = {zone->dirty[i],
                                       zone_projected_content(zone, zone->dirty[i])};
        if (change.content != reslot_solver_cell(mirror->solver, change.cell)) {
            changes[count++] = change;
        }
    }
    if (count > 0) {
        mirror->free_cells = mirror_free_cells(mirror, zone);
        expect_ok(reslot_solver_change(mirror->solver, changes, count));
        drop_plan(mirror);
    }
    zone_clear_dirty(zone);
}

/* Hands `apply` the boxes by which `more` exceeds `less`, brand by brand. */
static void apply_excess(struct mirror *mirror, const struct demand *more, size_t more_count,
                         const struct demand *less, size_t less_count,
                         enum reslot_status (*apply)(struct reslot_solver *, int32_t, int32_t))
{
    size_t j = 0;
    for (size_t i = 0; i < more_count; i++) {
        while (j < less_count && less[j].brand < more[i].brand) {
            j++;
        }
        bool shared = j < less_count && less[j].brand == more[i].brand;
        int32_t excess = more[i].boxes - (shared ? less[j].boxes : 0);
        if (excess > 0) {
            expect_ok(apply(mirror->solver, more[i].brand, excess));
            drop_plan(mirror);
        }
    }
}

void mirror_update(struct mirror *mirror, struct zone *zone, struct arena *arena,
                   const struct demand *demands, size_t count)
{
    apply_excess(mirror, mirror->demands, mirror->demand_count, demands, count,
                 reslot_solver_withdraw);
    change_cells(mirror, zone, arena);
    apply_excess(mirror, demands, count, mirror->demands, mirror->demand_count, reslot_solver_add);
    free(mirror->demands);
    mirror->demands = memory_copy(demands, count * sizeof *demands);
    mirror->demand_count = count;
}

struct solution mirror_plan(struct mirror *mirror, const struct reslot_options *options,
                            int64_t (*steady_ns)(void))
{
    if (mirror->plan_is_packed != options->packed) {
        drop_plan(mirror);
    }
    if (!mirror->has_plan) {
        int64_t began_ns = steady_ns == NULL ? 0 : steady_ns();
        expect_ok(reslot_solver_route(mirror->solver, options, mirror->settings, &mirror->plan,
                                      &mirror->route));
        mirror->solve_us = steady_ns == NULL ? 0 : (double)(steady_ns() - began_ns) / 1000;
        mirror->has_plan = true;
        mirror->plan_is_packed = options->packed;
    }
    return (struct solution){&mirror->plan, &mirror->route, options->method, mirror->work,
                             mirror->solve_us};
}
