#include "services/cli/savings/scores.h"

#include <inttypes.h>

#include "common/report/table.h"

const char *const scores_strategy_names[STRATEGY_COUNT] = {[STRATEGY_ASSIGNMENT] = "Assignment",
                                                           [STRATEGY_FEWEST_MOVES] = "Fewest moves",
                                                           [STRATEGY_LEAST_TIME] = "Least time"};

static double ratio(double part, double whole)
{
    return whole == 0 ? 0 : part / whole;
}

static double per_box(const struct trial_score *score, enum strategy strategy)
{
    return ratio((double)score->efforts[strategy].relocations, (double)score->incoming);
}

double score_percent_full(const struct trial_score *score)
{
    return 100 * ratio(score->fullness, (double)score->receipts);
}

double score_hours_saved(const struct trial_score *score, enum strategy strategy)
{
    return hours_of(score->efforts[STRATEGY_ASSIGNMENT].seconds - score->efforts[strategy].seconds);
}

double score_percent_saved(const struct trial_score *score, enum strategy strategy)
{
    return 100 * ratio(score_hours_saved(score, strategy),
                       hours_of(score->efforts[STRATEGY_ASSIGNMENT].seconds));
}

static void print_relocations(FILE *out, const struct scores *scores)
{
    struct table table = {0};
    table_add_columns(&table, TABLE_RIGHT, "Full", "Receipts", "Boxes in", "Assignment", "Exact",
                      "Saved", "Proved", NULL);
    for (const struct trial_score *score = scores->items; score < scores->items + scores->count;
         score++) {
        int64_t assigned = score->efforts[STRATEGY_ASSIGNMENT].relocations;
        int64_t saved = assigned - score->efforts[STRATEGY_FEWEST_MOVES].relocations;
        table_add(&table, "%.0f%%", score_percent_full(score));
        table_add(&table, "%zu", score->receipts);
        table_add(&table, "%" PRId64, score->incoming);
        table_add(&table, "%.3f", per_box(score, STRATEGY_ASSIGNMENT));
        table_add(&table, "%.3f", per_box(score, STRATEGY_FEWEST_MOVES));
        table_add(&table, "%" PRId64 " (%.0f%%)", saved,
                  100 * ratio((double)saved, (double)assigned));
        table_add(&table, "%" PRId64, score->efforts[STRATEGY_FEWEST_MOVES].proved);
    }
    table_print(&table, out);
    table_free(&table);
}

static void print_hours(FILE *out, const struct scores *scores)
{
    struct table table = {0};
    table_add_columns(&table, TABLE_RIGHT, "Full", NULL);
    table_add_columns(&table, TABLE_LEFT, "Plans", NULL);
    table_add_columns(&table, TABLE_RIGHT, "Relocations", "km", "Hours", "Hours saved", NULL);
    for (size_t row = 0; row < scores->count * STRATEGY_COUNT; row++) {
        const struct trial_score *score = &scores->items[row / STRATEGY_COUNT];
        enum strategy strategy = row % STRATEGY_COUNT;
        /* In tenths, the plans of a short history would all look alike. */
        int decimals = hours_of(score->efforts[STRATEGY_ASSIGNMENT].seconds) < 1 ? 2 : 1;
        table_add(&table, "%.0f%%", score_percent_full(score));
        table_add(&table, "%s", scores_strategy_names[strategy]);
        table_add(&table, "%" PRId64, score->efforts[strategy].relocations);
        table_add(&table, "%.*f", decimals, score->efforts[strategy].walk_m / 1000);
        table_add(&table, "%.*f", decimals, hours_of(score->efforts[strategy].seconds));
        if (strategy == STRATEGY_ASSIGNMENT) {
            table_add(&table, "%s", "");
        } else {
            table_add(&table, "%.*f (%.0f%%)", decimals, score_hours_saved(score, strategy),
                      score_percent_saved(score, strategy));
        }
    }
    table_print(&table, out);
    table_free(&table);
}

void scores_write_table(FILE *out, const struct scores *scores)
{
    print_relocations(out, scores);
    fputs("\nAssignment and Exact are relocations per incoming box. Saved is their difference\n"
          "over the whole run, in relocations. Proved counts exact plans shown to be optimal.\n\n",
          out);
    print_hours(out, scores);
    fprintf(out,
            "\nHours include putting the incoming boxes away. They assume %g s to handle a box,\n"
            "a walk of %g m/s and a cart of %d.\n%s\n%s\n",
            scores->work.handling_s, scores->work.walk_m_per_s, scores->work.cart, scores->trade,
            scores->floor);
}

static void write_score(FILE *out, const struct trial_score *score)
{
    static const char *const keys[] = {[STRATEGY_ASSIGNMENT] = "assignment",
                                       [STRATEGY_FEWEST_MOVES] = "exact",
                                       [STRATEGY_LEAST_TIME] = "time"};
    fprintf(out,
            "{\"percent_full\": %.1f, \"receipts\": %zu, \"incoming\": %" PRId64
            ", \"picked\": %" PRId64,
            score_percent_full(score), score->receipts, score->incoming, score->picked);
    for (enum strategy strategy = 0; strategy < STRATEGY_COUNT; strategy++) {
        const struct effort *effort = &score->efforts[strategy];
        fprintf(out, ",\n  \"%s\": {\"relocations\": %" PRId64 ", \"per_box\": %.6f, ",
                keys[strategy], effort->relocations, per_box(score, strategy));
        if (strategy == STRATEGY_FEWEST_MOVES) {
            fprintf(out, "\"proved\": %" PRId64 ", ", effort->proved);
        }
        fprintf(out, "\"km\": %.4f, \"hours\": %.4f}", effort->walk_m / 1000,
                hours_of(effort->seconds));
    }
    putc('}', out);
}

void scores_write_json(FILE *out, const struct scores *scores)
{
    for (size_t i = 0; i < scores->count; i++) {
        fputs(i == 0 ? "[" : ",\n ", out);
        write_score(out, &scores->items[i]);
    }
    fputs("]\n", out);
}
