#include "common/files/options.h"

struct sheet_column options_cell_column(struct file_options *options, enum column_need need)
{
    return (struct sheet_column){{"cell", "cell_id", "cell_label", "셀", "셀 번호"},
                                 need,
                                 .flag = "--cell-column",
                                 .choice = &options->cell};
}

struct sheet_column options_brand_column(struct file_options *options, enum column_need need)
{
    return (struct sheet_column){{"brand", "brand_name", "브랜드", "브랜드명"},
                                 need,
                                 .flag = "--brand-column",
                                 .choice = &options->brand};
}

/* "Quantity" is not among the names: it may count garments. */
struct sheet_column options_boxes_column(struct file_options *options, enum column_need need)
{
    return (struct sheet_column){{"boxes", "box_count", "cartons", "박스 수", "박스 수량"},
                                 need,
                                 .flag = "--boxes-column",
                                 .choice = &options->boxes};
}

struct sheet_column options_box_id_column(struct file_options *options, enum column_need need)
{
    return (struct sheet_column){{"box_id", "박스 ID", "박스 번호"},
                                 need,
                                 .flag = "--box-id-column",
                                 .choice = &options->box_id};
}
