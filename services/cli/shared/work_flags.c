#include "services/cli/shared/work_flags.h"

#include "common/files/metres.h"

enum {
    LARGEST_CART = 64, /* as on a scanner */
};

static struct {
    int objective;
    int64_t cart;
    const char *handling_s;
    const char *walk_m_per_s;
    const char *cell_width_m;
} given;

static bool is_between(const char *text, double least, double most, struct error *error)
{
    double number = 0;
    return (metres_parse("it", text, &number, error) && number >= least && number <= most) ||
           error_set(error, "takes a number from %g to %g, not '%s'", least, most, text);
}

static bool check_handling(const char *text, struct error *error)
{
    return is_between(text, 0, 3600, error);
}

static bool check_speed(const char *text, struct error *error)
{
    return is_between(text, 0.01, 100, error);
}

/* The longest zone then still fits a move's whole centimetres. */
static bool check_width(const char *text, struct error *error)
{
    return is_between(text, 0.01, 10, error);
}

// clang-format off
#define WORK_ROWS(ENVIRONMENT)                                                                     \
    {"objective", NULL, "The fewest relocations, or the least handling and walking",               \
     ENVIRONMENT("RESLOT_OBJECTIVE"), .choice = &given.objective,                                  \
     .choices = work_objective_names, .kinds = WORK_OBJECTIVE},                                    \
    {"cart", "N", "How many shelved boxes a worker can carry at once (default 1)",                 \
     ENVIRONMENT("RESLOT_CART"), .number = &given.cart, .least = 1, .most = LARGEST_CART,          \
     .kinds = WORK_PACE},                                                                          \
    {"handling", "SECONDS", "The time to take one box and put it down (default 20)",               \
     ENVIRONMENT("RESLOT_HANDLING"), .text = &given.handling_s, .check = check_handling,           \
     .kinds = WORK_PACE},                                                                          \
    {"walk-speed", "M/S", "A worker's speed, in metres a second (default 1)",                      \
     ENVIRONMENT("RESLOT_WALK_SPEED"), .text = &given.walk_m_per_s, .check = check_speed,          \
     .kinds = WORK_PACE},                                                                          \
    {"cell-width", "METRES", "From cell to cell, on a shelf without x and y (default 0.6)",        \
     ENVIRONMENT("RESLOT_CELL_WIDTH"), .text = &given.cell_width_m, .check = check_width,          \
     .kinds = WORK_PACE}
// clang-format on
#define READ(variable) variable
#define IGNORE(variable) NULL

const struct flag work_flags[] = {WORK_ROWS(IGNORE), {0}};
const struct flag work_service_flags[] = {WORK_ROWS(READ), {0}};

static double number_or(const char *text, double usual)
{
    struct error error;
    double number = usual;
    return text != NULL && metres_parse("it", text, &number, &error) ? number : usual;
}

struct work work_given(void)
{
    return (struct work){
        .objective = (enum reslot_objective)given.objective,
        .cart = given.cart > 0 ? (int32_t)given.cart : work_usual.cart,
        .handling_s = number_or(given.handling_s, work_usual.handling_s),
        .walk_m_per_s = number_or(given.walk_m_per_s, work_usual.walk_m_per_s),
        .cell_width_m = number_or(given.cell_width_m, work_usual.cell_width_m),
    };
}

bool work_is_given(void)
{
    return given.objective != RESLOT_FEWEST_MOVES || given.cart > 0 || given.handling_s != NULL ||
           given.walk_m_per_s != NULL || given.cell_width_m != NULL;
}
