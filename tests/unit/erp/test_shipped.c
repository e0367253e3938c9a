/* The mappings for Odoo and EPCIS, and the life of an ERPNext document. */
#include "common/base/limits.h"
#include "common/erp/gs1.h"
#include "tests/unit/erp/trial.h"

#define SITE "urn:epc:id:sgln:9520009.00001.0"
#define TEE "urn:epc:id:sgtin:9520001.000001."
#define CASE "urn:epc:idpat:sgtin:9520001.100001.*"

static const char *sample(struct trial *trial, const char *path, const char *before,
                          const char *after)
{
    struct source source;
    struct error error;
    assert_true(source_read(&source, path, &error));
    const char *text =
        arena_format(&trial->arena, "%s%.*s%s", before, (int)source.size, source.bytes, after);
    source_free(&source);
    return trial_json(trial, text);
}

static const char *picking(struct trial *trial, const char *type, const char *state,
                           const char *lines)
{
    return trial_json(
        trial, arena_format(
                   &trial->arena,
                   "{'name':'IN/1','picking_type_code':'%s','state':'%s','location_dest_id':[8,'WH/"
                   "Stock'],'move_line_ids':[%s]}",
                   type, state, lines));
}

static void odoo_packages_are_boxes(void **state)
{
    const char *path = "tests/unit/erp/stock_picking.json";
    const char *receipt = "WH/IN/00007@WH/Stock Alder:1[PACK0000004] Birch:2";
    trial_load(*state, "deploy/mappings/odoo.json");
    assert_string_equal(sample(*state, path, "", ""), receipt);
    assert_string_equal(sample(*state, path, "[", "]"), receipt);
    assert_string_equal(sample(*state, path, "{'jsonrpc':'2.0','id':1,'result':[", "]}"), receipt);
    assert_string_equal(sample(*state, path, "{'result':{'length':1,'records':[", "]}}"), receipt);
}

static void odoo_reads_only_validated_receipts(void **state)
{
    trial_use_mapping(*state, "{'extends':'odoo','units_per_box':6}");
    assert_string_equal(picking(*state, "incoming", "done",
                                "{'qty_done':7.0,'result_package_id':false,'product_id':{'id':1,'"
                                "product_brand_id':[2,'Alder']}},"
                                "{'qty_done':9.0,'result_package_id':[4,'P4'],'product_id':{'id':1,"
                                "'product_brand_id':[2,'Alder']}},"
                                "{'qty_done':0.0}"),
                        "IN/1@WH/Stock Alder:2 Alder:1[P4]");
    assert_string_equal(picking(*state, "incoming", "cancel", ""), "IN/1@WH/Stock cancelled");
    assert_contains(picking(*state, "incoming", "assigned", ""), "it is not validated yet");
    assert_contains(picking(*state, "outgoing", "done", ""), "it is not a receipt");
    assert_contains(picking(*state, "incoming", "done", "101"),
                    "move_line_ids[1] must be an object, not 101");
    assert_contains(
        picking(*state, "incoming", "done", "{'quantity':1,'product_id':[5,'[T] Tee']}"),
        "gives one for item '[T] Tee'");
    assert_string_equal(trial_rejected(*state), "IN/1@WH/Stock");
}

static const char *receiving(struct trial *trial, const char *id, const char *type,
                             const char *rest)
{
    return arena_format(&trial->arena,
                        "{'eventID':'%s','type':'%sEvent','action':'OBSERVE','bizStep':'receiving',"
                        "'bizLocation':{'id':'A'},%s}",
                        id, type, rest);
}

static void epcis_receiving_events_are_receipts(void **state)
{
    struct trial *trial = *state;
    trial_load(trial, "deploy/mappings/epcis.json");
    assert_string_equal(sample(trial, "tests/unit/erp/epcis_document.json", "", ""),
                        "urn:example:2@" SITE " Alder:1[095200010000000010]; "
                        "urn:example:3@" SITE " Alder:1[01195200010000172177] Birch:3");
    assert_int_equal(trial->result.skipped, 1);
    const char *const cases[][3] = {
        {"Object", "'epcList':['" TEE "1','" TEE "2','" TEE "3']", "e@A Alder:1"},
        {"Aggregation", "'parentID':'P','childEPCs':['" TEE "1','" TEE "2']", "e@A Alder:1[P]"},
        {"Aggregation",
         "'parentID':'P','childQuantityList':[{'epcClass':'" CASE "','quantity':10}]",
         "e@A Alder:10"},
        {"Object", "'quantityList':[{'epcClass':'" CASE "','quantity':9,'uom':'KGM'}]",
         "quantityList[1] is refused: its quantity is a measure"},
        {"Object", "'quantityList':[{'epcClass':'" CASE "'}]",
         "quantityList[1].quantity is missing"},
        {"Object", "'epcList':['urn:epc:id:sgtin:0614141.712345.1']",
         "gives one for item '70614141123451'"},
        {"Object", "'epcList':['urn:epc:id:sscc:0614141.1234567890']", "epcList[1] has no brand"},
        {"Transaction", "'epcList':['" TEE "1']", "only an ObjectEvent or an AggregationEvent"},
    };
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        assert_contains(trial_json(trial, receiving(trial, "e", cases[i][0], cases[i][1])),
                        cases[i][2]);
    }
}

static void an_epcis_error_declaration_cancels_and_its_correction_replaces(void **state)
{
    struct trial *trial = *state;
    trial_load(trial, "deploy/mappings/epcis.json");
    const char *declaration =
        receiving(trial, "e1", "Object",
                  "'epcList':['" TEE "1'],'errorDeclaration':{'correctiveEventIDs':['e2']}");
    const char *correction = receiving(trial, "e2", "Object", "'epcList':['" TEE "2']");
    assert_string_equal(
        trial_json(
            trial,
            arena_format(&trial->arena,
                         "{'epcisBody':{'queryResults':{'resultsBody':{'eventList':[%s,%s]}}}}",
                         declaration, correction)),
        "e1@A cancelled; e2@A replaces e1 Alder:1");
}

static void gs1_identifiers_become_digits(void **state)
{
    const char *const cases[][3] = {
        {"urn:epc:id:sgtin:0614141.712345.a%2Fb.c", "70614141123451", "017061414112345121a/b.c"},
        {"https://x.example/01/70614141123451/10/L/21/a%2Fb.c?17=1", "70614141123451",
         "017061414112345121a/b.c"},
        {"urn:epc:class:lgtin:4012345.012345.998877", "04012345123456", "-"},
        {"urn:epc:idpat:sgtin:4012345.098765.*", "04012345987652", "-"},
        {"urn:epc:id:sscc:0614141.1234567890", "-", "106141412345678908"},
        {"https://id.gs1.org/00/106141412345678908", "-", "106141412345678908"},
        {"urn:epc:id:sgtin:0614141.7123.1", "-", "-"},
        {"urn:epc:id:sgtin:0614141712345", "-", "-"},
    };
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        struct gs1_key key = gs1_parse(&((struct trial *)*state)->arena, cases[i][0]);
        assert_string_equal(key.gtin == NULL ? "-" : key.gtin, cases[i][1]);
        assert_string_equal(key.barcode == NULL ? "-" : key.barcode, cases[i][2]);
    }
}

static const char *purchase(struct trial *trial, const char *fields)
{
    return trial_json(
        trial, arena_format(&trial->arena,
                            "{'doctype':'Purchase "
                            "Receipt','name':'P-1','items':[{'warehouse':'A','brand':'B','qty':1},"
                            "{'warehouse':'C','brand':'B','qty':1}],%s}",
                            fields));
}

static void erpnext_creation_has_one_form(void **state)
{
    struct trial *trial = *state;
    const char *const cases[][2] = {
        {"'2026-03-02 09:14:07.482110'", "2026-03-02 09:14:07.482110"},
        {"'2026-03-02T09:14:07.48211Z'", "2026-03-02 09:14:07.482110"},
        {"'2026-03-02T18:14:07.48211+09:00'", "2026-03-02 09:14:07.482110"},
        {"1772442847482110", "2026-03-02 09:14:07.482110"},
        {"1772442847482110000", "2026-03-02 09:14:07.482110"},
        {"'2026-03-02 09:14:07'", "2026-03-02 09:14:07.000000"},
        {"1772442847000", "2026-03-02 09:14:07.000000"},
        {"'second run'", "second run"},
        {"null", ""},
    };
    for (size_t i = 0; i < 2 * COUNT_OF(cases); i++) {
        purchase(trial, arena_format(&trial->arena, "'docstatus':%zu,'creation':%s", 1 + i % 2,
                                     cases[i / 2][0]));
        assert_string_equal(trial->result.events[0]->receipt->created, cases[i / 2][1]);
    }
}

static const char *told_elsewhere(struct trial *trial)
{
    struct names zones = {0};
    for (const char *zone = "A\0B\0C\0D\0"; *zone != '\0'; zone += 2) {
        names_add(&zones, zone);
    }
    struct event_list events = erp_tell_elsewhere(&trial->arena, &trial->result, &zones);
    names_free(&zones);
    const char *text = "";
    for (size_t i = 0; i < events.count; i++) {
        const Reslot__Event *event = events.items[i];
        assert_true(event->elsewhere && event->origin == NULL && event->receipt->n_lines == 0);
        text = arena_format(&trial->arena, "%s%s@%s<%s ", text, event->receipt->receipt_id,
                            event->zone, event->receipt->replaces);
    }
    return text;
}

static void an_amendment_reaches_the_zones_that_it_does_not_name(void **state)
{
    assert_string_equal(purchase(*state, "'docstatus':1,'amended_from':'P'"),
                        "P-1@A replaces P B:1; P-1@C replaces P B:1");
    assert_string_equal(told_elsewhere(*state), "P-1@B<P P-1@D<P ");
    purchase(*state, "'docstatus':2,'amended_from':'P'");
    assert_string_equal(told_elsewhere(*state), "");
    /* Where ids are only unique within a zone, another zone's P is another document. */
    trial_use_mapping(*state, "{'extends':'erpnext','global_ids':false}");
    assert_contains(purchase(*state, "'docstatus':1,'amended_from':'P'"), "replaces P");
    assert_string_equal(told_elsewhere(*state), "");
}

static void a_large_document_is_read_and_a_larger_one_rejected(void **state)
{
    struct trial *trial = *state;
    purchase(trial, "'docstatus':1");
    int room = LIMIT_DOCUMENT_BYTES - (int)trial->input.value.len;
    assert_string_equal(purchase(trial, arena_format(&trial->arena, "'docstatus':1%*s", room, "")),
                        "P-1@A B:1; P-1@C B:1");
    assert_string_equal(
        purchase(trial, arena_format(&trial->arena, "'docstatus':1%*s", room + 1, "")),
        "the message has 980001 bytes; the limit is 980000");
    assert_string_equal(trial_rejected(trial), "P-1@A; P-1@C");
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        trial_test(odoo_packages_are_boxes),
        trial_test(odoo_reads_only_validated_receipts),
        trial_test(epcis_receiving_events_are_receipts),
        trial_test(an_epcis_error_declaration_cancels_and_its_correction_replaces),
        trial_test(gs1_identifiers_become_digits),
        trial_test(erpnext_creation_has_one_form),
        trial_test(an_amendment_reaches_the_zones_that_it_does_not_name),
        trial_test(a_large_document_is_read_and_a_larger_one_rejected),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
