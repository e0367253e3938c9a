/* Mapping files and tables of items. A mapping that is accepted is safe to apply to any message. */
#include "common/erp/erp.h"
#include "tests/fuzz/fuzz.h"

static const char *const sample_paths[] = {
    "tests/unit/erp/purchase_receipt.json", "tests/unit/erp/stock_picking.json",
    "tests/unit/erp/epcis_document.json", "tests/fuzz/seeds/batch.json"};

static void apply(struct mapping *mapping, const void *bytes, size_t size)
{
    struct arena arena = {0};
    Reslot__Envelope input = RESLOT__ENVELOPE__INIT;
    input.topic = mapping->kind == MAPPING_OF_PICKS ? RESLOT__TOPIC__TOPIC_PICKS
                                                    : RESLOT__TOPIC__TOPIC_RECEIPTS;
    input.value = (ProtobufCBinaryData){size, (uint8_t *)bytes};
    struct erp_message result;
    struct error error = {""};
    bool is_read = erp_read(&(struct mappings){&mapping, 1}, &arena, &input, &result, &error);
    require(is_read ? result.rejected.count == 0
                    : result.event_count == 0 && error.message[0] != '\0');
    arena_free(&arena);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    static struct source samples[COUNT_OF(sample_paths)];
    struct error error;
    struct mapping *mapping = mapping_parse((const char *)data, size, &error);
    for (size_t i = 0; mapping != NULL && i < COUNT_OF(samples); i++) {
        require(samples[i].bytes != NULL || source_read(&samples[i], sample_paths[i], &error));
        apply(mapping, samples[i].bytes, samples[i].size);
    }
    if (mapping != NULL) {
        apply(mapping, data, size);
    }
    mapping_destroy(mapping);

    struct source source = {"items.csv", memory_copy(data, size), size};
    struct items items = {0};
    items_parse(&items, &source, NULL, &error);
    items_free(&items);
    source_free(&source);
    return 0;
}
