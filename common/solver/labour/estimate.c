#include "common/solver/labour/estimate.h"

enum {
    MOST_SAMPLES = 4, /* of the boxes in a stream */
    LEAST_KNOWN_BITS = 8,
    MOST_KNOWN_BITS = 15,
    EFFORT_PER_SPAN = 4,
    EFFORT_PER_SAMPLE = 12,
};

/* A little under 2, since some ways back carry other boxes, or lead on to the next task. */
static const double LEGS_PER_LOAD = 1.8;
static const double UNUSED_SHARE = 0.75; /* of the cart, on a stream's last trip */

static struct reslot_point point_at(const struct estimate *estimate, int32_t position)
{
    return settings_point(estimate->settings, cells_at(estimate->cells, position));
}

static double metres_from_start(const struct estimate *estimate, int32_t position)
{
    return settings_metres(estimate->settings, settings_point(estimate->settings, 0),
                           point_at(estimate, position));
}

bool estimate_init(struct estimate *estimate, const struct instance *instance,
                   const struct cells *cells, const struct reslot_settings *settings,
                   struct budget *budget)
{
    *estimate = (struct estimate){
        .instance = instance, .cells = cells, .settings = settings, .known_bits = LEAST_KNOWN_BITS};
    for (int32_t i = 0; i < instance->span_count; i++) {
        const struct holding *holding = &instance->holdings[instance->by_size[i]];
        if (holding->box_count > 0 && holding->size > holding->box_count) {
            double metres = metres_from_start(estimate, holding->boxes[holding->box_count / 2]);
            estimate->reach_m = metres > estimate->reach_m ? metres : estimate->reach_m;
        }
    }
    while (estimate->known_bits < MOST_KNOWN_BITS &&
           budget->effort_limit >> estimate->known_bits > 256) {
        estimate->known_bits++;
    }
    estimate->known =
        budget_alloc_zeroed(budget, 1 << estimate->known_bits, sizeof *estimate->known);
    return estimate->known != NULL;
}

/* Seen from one end of a span: `boxes` leads into the span in steps of `step`, from the first of
 * the `count` boxes that do not lie before it, and `edge` is the span's outermost position. Returns
 * the position that has `skipped` others before it which are not the brand's. */
static int32_t vacancy(const int32_t *boxes, int32_t count, int32_t step, int32_t edge,
                       int32_t skipped)
{
    int32_t low = 0;
    int32_t high = count;
    while (low < high) {
        int32_t middle = low + (high - low) / 2;
        if ((boxes[(ptrdiff_t)middle * step] - edge) * step - middle > skipped) {
            high = middle;
        } else {
            low = middle + 1;
        }
    }
    return edge + (skipped + low) * step;
}

/* The stream that enters a span at `edge`, going right if `step` is 1 and left if it is -1. */
static double stream_seconds(struct estimate *estimate, int32_t brand, int32_t edge, int32_t step)
{
    const struct reslot_settings *settings = estimate->settings;
    const struct holding *holding = &estimate->instance->holdings[brand];
    int32_t on_left = instance_boxes_before(estimate->instance, brand, edge + (step < 0));
    int32_t count = step > 0 ? on_left : holding->box_count - on_left;
    const int32_t *boxes = holding->boxes + (step > 0 ? 0 : holding->box_count - 1);
    int32_t others = holding->box_count - count;
    const int32_t *inner = others > 0 ? boxes + (ptrdiff_t)count * step : boxes;
    int32_t samples = lesser(count, MOST_SAMPLES);
    double metres = 0;
    for (int32_t i = 0; i < samples; i++) {
        int32_t box = (2 * i + 1) * count / (2 * samples);
        int32_t to = vacancy(inner, others, step, edge, box);
        metres += settings_metres(settings, point_at(estimate, boxes[(ptrdiff_t)box * step]),
                                  point_at(estimate, to));
    }
    estimate->effort += (int64_t)samples * EFFORT_PER_SAMPLE;
    double loads = (count + (settings->cart - 1) * UNUSED_SHARE) / settings->cart;
    return count * settings->handling_s +
           LEGS_PER_LOAD * loads * metres / samples / settings->walk_m_per_s;
}

static double end_seconds(struct estimate *estimate, int32_t brand, int32_t edge, int32_t step)
{
    uint64_t key = (uint64_t)(brand + 1) << 32 | (uint64_t)edge << 1 | (step > 0);
    struct known_end *known =
        &estimate->known[key * UINT64_C(0x9E3779B97F4A7C15) >> (64 - estimate->known_bits)];
    if (known->key != key) {
        *known = (struct known_end){key, stream_seconds(estimate, brand, edge, step)};
    }
    return known->seconds;
}

double estimate_span(struct estimate *estimate, int32_t brand, int32_t start, int32_t end)
{
    const struct holding *holding = &estimate->instance->holdings[brand];
    estimate->effort += EFFORT_PER_SPAN;
    if (holding->box_count == 0) {
        /* A new brand carries nothing, but may lengthen the walk. */
        double beyond_m = metres_from_start(estimate, start) - estimate->reach_m;
        return beyond_m > 0 ? beyond_m / estimate->settings->walk_m_per_s : 0;
    }
    return (start > holding->boxes[0] ? end_seconds(estimate, brand, start, 1) : 0) +
           (end <= holding->boxes[holding->box_count - 1]
                ? end_seconds(estimate, brand, end - 1, -1)
                : 0);
}
