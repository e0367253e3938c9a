#include "common/files/columns.h"

const char *const columns_about_cells[] = {
    "warehouse", "site",     "zone",  "area",     "floor",
    "aisle",     "side",     "rack",  "bay",      "section",
    "row",       "column",   "shelf", "level",    "tier",
    "position",  "sequence", "z",     "width",    "height",
    "depth",     "capacity", "type",  "location", "location_type",
    "bin_type",  "창고",     "존",    "구역",     "통로",
    "랙",        "열",       "단",    NULL};

/* Beside a bin, a location is the building, so the bin comes first. */
struct sheet_column columns_cell(struct file_options *options, enum column_need need)
{
    static const char *const synonyms[] = {"bin",           "bin_code",      "bin_id",
                                           "bin_location",  "storage_bin",   "location",
                                           "location_code", "location_id",   "storage_location",
                                           "로케이션",      "로케이션 코드", "위치",
                                           "货位",          "库位",          NULL};
    return (struct sheet_column){{"cell", "cell_id", "cell_label", "셀", "셀 번호"},
                                 need,
                                 .synonyms = synonyms,
                                 .flag = "--cell-column",
                                 .choice = &options->cell};
}

struct sheet_column columns_brand(struct file_options *options, enum column_need need)
{
    static const char *const synonyms[] = {"品牌", "vendor", "vendor_name", "벤더", NULL};
    return (struct sheet_column){{"brand", "brand_name", "브랜드", "브랜드명"},
                                 need,
                                 VALUE_BRAND,
                                 .synonyms = synonyms,
                                 .flag = "--brand-column",
                                 .choice = &options->brand};
}

/* "Quantity" is not among the names: it may count garments. */
struct sheet_column columns_boxes(struct file_options *options, enum column_need need)
{
    static const char *const synonyms[] = {"箱数", NULL};
    return (struct sheet_column){{"boxes", "box_count", "cartons", "박스 수", "박스 수량"},
                                 need,
                                 VALUE_COUNT,
                                 .synonyms = synonyms,
                                 .flag = "--boxes-column",
                                 .choice = &options->boxes};
}

struct sheet_column columns_box_id(struct file_options *options, enum column_need need)
{
    static const char *const synonyms[] = {"carton_id", NULL};
    return (struct sheet_column){{"box_id", "박스 ID", "박스 번호"},
                                 need,
                                 .synonyms = synonyms,
                                 .flag = "--box-id-column",
                                 .choice = &options->box_id};
}
