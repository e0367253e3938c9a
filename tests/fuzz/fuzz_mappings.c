/* Mapping files and tables of items. A mapping that is accepted is safe to apply to any document.
 */
#include "common/erp/translate.h"
#include "tests/fuzz/fuzz.h"

static void apply(const struct mapping *mapping, const json_t *document)
{
    struct arena arena = {0};
    struct translation translation = {0};
    struct error error;
    translate_find(mapping, document);
    require(!translate(mapping, &arena, document, &translation, &error) ||
            translation.receipt_count > 0);
    arena_free(&arena);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    static json_t *document;
    if (document == NULL) {
        document = json_load_file("tests/unit/erp/purchase_receipt.json", 0, NULL);
        require(document != NULL);
    }
    struct error error;
    struct mapping *mapping = mapping_parse((const char *)data, size, &error);
    if (mapping != NULL) {
        apply(mapping, document);
        apply(mapping, mapping->settings);
    }
    mapping_destroy(mapping);

    struct source source = {"items.csv", memory_copy(data, size), size};
    struct items items = {0};
    items_parse(&items, &source, NULL, &error);
    items_free(&items);
    source_free(&source);
    return 0;
}
