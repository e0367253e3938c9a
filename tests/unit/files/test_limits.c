#include "tests/unit/files/reading.h"

#include <stdlib.h>

#include "common/base/limits.h"
#include "common/base/memory.h"
#include "common/files/rows.h"

/* Each row is `before`, its number and `after`. The caller frees the text. */
static char *numbered_rows(const char *header, int count, const char *before, const char *after)
{
    char *file = NULL;
    size_t size = 0;
    FILE *out = open_memstream(&file, &size);
    fputs(header, out);
    for (int row = 0; row < count; row++) {
        fprintf(out, "%s%d%s\n", before, row, after);
    }
    fclose(out);
    return file;
}

static void boxes_of_a_receipt(void **state)
{
    (void)state;
    assert_string_equal(read_receipt("brand,boxes\nA,100000\n"), "A=100000");
    assert_contains(read_receipt("brand,boxes\nA,100000\nB,1\n"),
                    "line 3: more boxes than the limit of 100000");
    assert_contains(read_receipt("brand,boxes\nA,18446744073709551618\n"), "more than the limit");
}

static void lines_of_a_receipt(void **state)
{
    (void)state;
    char *file = numbered_rows("brand,boxes\n", LIMIT_RECEIPT_LINES + 5, "B", ",1");
    assert_contains(read_receipt(file), "line 10002: more lines than the limit of 10000");
    free(file);
}

static void cells_of_a_shelf(void **state)
{
    (void)state;
    char *file = numbered_rows("cell,brand\n", LIMIT_ZONE_CELLS + 5, "", ",");
    assert_contains(read_shelf(file), "line 2000002: more cells than the limit of 2000000");
    free(file);
}

static void bytes_of_a_name_and_of_a_row(void **state)
{
    (void)state;
    char *file = memory_format("cell,brand\n1,%0*d\n", LIMIT_NAME_BYTES + 1, 0);
    assert_contains(read_shelf(file), "is longer than the limit of 256 bytes");
    free(file);
    file = memory_format("cell,brand,note\n1,A,%0*d\n", LIMIT_ROW_BYTES, 0);
    assert_contains(read_shelf(file), "line 2: the row is longer than the limit");
    free(file);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(boxes_of_a_receipt),
        cmocka_unit_test(lines_of_a_receipt),
        cmocka_unit_test(cells_of_a_shelf),
        cmocka_unit_test(bytes_of_a_name_and_of_a_row),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
