#include "services/cli/savings/scores.h"

#include <inttypes.h>

#include "common/report/table.h"

static double ratio(double part, int64_t whole)
{
    return whole == 0 ? 0 : part / (double)whole;
}

static double per_box(const struct tally *tally)
{
    return ratio((double)tally->relocations, tally->incoming);
}

static double percent_full(const struct trial_score *score)
{
    return 100 * ratio(score->fullness, score->tallies[RESLOT_EXACT].plans);
}

static void add_row(struct table *table, const struct trial_score *score)
{
    const struct tally *exact = &score->tallies[RESLOT_EXACT];
    const struct tally *assignment = &score->tallies[RESLOT_ASSIGNMENT];
    int64_t saved = assignment->relocations - exact->relocations;
    table_add(table, "%.0f%%", percent_full(score));
    table_add(table, "%" PRId64, exact->plans);
    table_add(table, "%" PRId64, exact->incoming);
    table_add(table, "%.3f", per_box(assignment));
    table_add(table, "%.3f", per_box(exact));
    table_add(table, "%" PRId64 " (%.0f%%)", saved,
              100 * ratio((double)saved, assignment->relocations));
    table_add(table, "%" PRId64, exact->proved);
}

void scores_write_table(FILE *out, const struct trial_score *scores, size_t count)
{
    static const char *const titles[] = {"Full",  "Receipts", "Boxes in", "Assignment",
                                         "Exact", "Saved",    "Proved"};
    struct table table = {0};
    for (size_t i = 0; i < COUNT_OF(titles); i++) {
        table_add_column(&table, titles[i], TABLE_RIGHT);
    }
    for (size_t i = 0; i < count; i++) {
        add_row(&table, &scores[i]);
    }
    table_print(&table, out);
    table_free(&table);
    fputs("\nAssignment and Exact are relocations per incoming box. Saved is their difference\n"
          "over the whole run, in relocations. Proved counts exact plans shown to be optimal.\n",
          out);
}

static void write_score(FILE *out, const struct trial_score *score)
{
    const struct tally *exact = &score->tallies[RESLOT_EXACT];
    const struct tally *assignment = &score->tallies[RESLOT_ASSIGNMENT];
    fprintf(out, "{\"percent_full\": %.1f, \"receipts\": %" PRId64 ", ", percent_full(score),
            exact->plans);
    fprintf(out, "\"incoming\": %" PRId64 ", \"picked\": %" PRId64 ",\n", exact->incoming,
            score->picked);
    fprintf(out, "  \"assignment\": {\"relocations\": %" PRId64 ", \"per_box\": %.6f},\n",
            assignment->relocations, per_box(assignment));
    fprintf(out, "  \"exact\": {\"relocations\": %" PRId64 ", \"per_box\": %.6f, ",
            exact->relocations, per_box(exact));
    fprintf(out, "\"proved\": %" PRId64 "}}", exact->proved);
}

void scores_write_json(FILE *out, const struct trial_score *scores, size_t count)
{
    for (size_t i = 0; i < count; i++) {
        fputs(i == 0 ? "[" : ",\n ", out);
        write_score(out, &scores[i]);
    }
    fputs("]\n", out);
}
