#include <stdlib.h>

#include "common/base/limits.h"
#include "tests/unit/erp/trial.h"

#define ID "MAT-PRE-2026-00042"
#define BOTH_ZONES ID "@Stores - EX Alder:5; " ID "@Annex - EX 가람:4"
#define SMALL "'id':'no','zone':'site','lines':'rows','brand':'make','quantity':'n'"

/* The sample document with `changes`, put into `wrapper` under `key` if there is one. */
static const char *erpnext(struct trial *trial, const char *changes, const char *wrapper,
                           const char *key)
{
    json_t *document = json_load_file("tests/unit/erp/purchase_receipt.json", 0, NULL);
    assert_int_equal(
        json_object_update_new(document, json_loads(trial_quote(trial, changes), 0, NULL)), 0);
    if (wrapper != NULL) {
        json_t *outer = json_loads(trial_quote(trial, wrapper), 0, NULL);
        json_object_set_new(outer, key, document);
        document = outer;
    }
    char *text = json_dumps(document, 0);
    const char *told = trial_bytes(trial, text, strlen(text));
    free(text);
    json_decref(document);
    return told;
}

static void erpnext_gives_each_warehouse_its_accepted_boxes(void **state)
{
    assert_string_equal(erpnext(*state, "{}", NULL, NULL), BOTH_ZONES);
    assert_string_equal(erpnext(*state, "{}", "{}", "data"), BOTH_ZONES);
    assert_string_equal(erpnext(*state, "{}", "{'schema':null}", "payload"), BOTH_ZONES);
    assert_string_equal(erpnext(*state, "{'docstatus':'1'}", NULL, NULL), BOTH_ZONES);
    assert_string_equal(erpnext(*state, "{'items':[{'brand':'B','qty':1.0}]}", NULL, NULL),
                        ID "@Stores - EX B:1");
}

static void erpnext_returns_and_drafts_are_refused_by_name(void **state)
{
    struct trial *trial = *state;
    assert_contains(erpnext(trial, "{'is_return':1}", NULL, NULL),
                    "ERPNext Purchase Receipt " ID ": it is a return");
    assert_string_equal(trial->result.zone, "Stores - EX");
    assert_string_equal(trial_rejected(trial), ID "@Stores - EX; " ID "@Annex - EX");
    assert_contains(erpnext(trial, "{'is_return':true,'docstatus':2}", NULL, NULL), "a return");
    assert_contains(erpnext(trial, "{'docstatus':0}", NULL, NULL), "it is a draft");
    assert_contains(erpnext(trial, "{'docstatus':null}", NULL, NULL), "docstatus must be 1");
    assert_contains(erpnext(trial, "{'doctype':'Delivery Note'}", NULL, NULL), "no mapping");
}

static void erpnext_cancels_in_every_zone(void **state)
{
    assert_string_equal(erpnext(*state, "{'docstatus':2}", NULL, NULL),
                        ID "@Stores - EX cancelled; " ID "@Annex - EX cancelled");
}

static void errors_use_the_names_of_the_erp(void **state)
{
    const char *const cases[][2] = {
        {"{'items':[{'qty':0},{'brand':'B','qty':1.5}]}", "items[2].qty must be a whole number"},
        {"{'items':[{'brand':'B','qty':-2.0}]}", "items[1].qty must be at least 1, not -2"},
        {"{'items':[{'brand':null,'item_code':'X','qty':1}]}", "gives one for item 'X'"},
        {"{'items':[{'qty':0.0}]}", "no line of items brings a box"},
        {"{'items':[7]}", "items[1] must be an object, not 7"},
        {"{'items':null}", "items is missing"},
        {"{'set_warehouse':'','items':[{'brand':'B','qty':1}]}", "items[1].warehouse is missing"},
        {"{'name':null}", "ERPNext Purchase Receipt: name is missing"},
    };
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        assert_contains(erpnext(*state, cases[i][0], NULL, NULL), cases[i][1]);
    }
}

static void a_mapping_can_extend_erpnext(void **state)
{
    trial_use_mapping(*state, "{'extends':'erpnext','quantity':'stock_qty','units_per_box':25,"
                              "'line_zone':null,'zones':{'Stores - EX':'A'}}");
    assert_string_equal(erpnext(*state, "{}", NULL, NULL), ID "@A Alder:5 가람:2");
    assert_contains(erpnext(*state, "{'is_return':1}", NULL, NULL), "a return");
}

static void the_sample_mapping_looks_items_up(void **state)
{
    struct trial *trial = *state;
    trial_load(trial, "deploy/mappings/delivery.json");
    assert_string_equal(
        trial_json(trial, "{'type':'delivery','header':{'number':7,'site':'Seoul 1F'},'positions':["
                          "{'sku':'TEE-001','pieces':41},{'sku':'COAT-014','pieces':'12'},"
                          "{'sku':'00417','pieces':1}]}"),
        "7@A Alder:3 Birch:2 가람:1");
    assert_contains(trial_json(trial, "{'type':'delivery','header':{'number':7,'site':'B'},"
                                      "'positions':[{'sku':417,'pieces':1}]}"),
                    "Delivery 7: positions[1] has no brand");
    assert_string_equal(
        trial_json(trial, "{'type':'delivery','header':{'number':7,'site':'B','state':'void'}}"),
        "7@B cancelled");
    assert_string_equal(erpnext(trial, "{}", NULL, NULL), BOTH_ZONES);
}

static void paths_reach_into_lists_and_dotted_keys(void **state)
{
    trial_use_mapping(*state, "{'id':'a.b','zone':'sites.1.code','default_zone':'D','lines':'rows',"
                              "'brand':'make','box_ids':'labels'}");
    assert_string_equal(trial_json(*state,
                                   "{'a.b':'R','sites':[{},{'code':'Z'}],'rows':["
                                   "{'make':'B','labels':['x','y']},{'make':'C','labels':'z'}]}"),
                        "R@Z B:2[x][y] C:1[z]");
    assert_string_equal(trial_json(*state, "{'a':{'b':'R'},'rows':[{'make':'B','labels':'x'}]}"),
                        "R@D B:1[x]");
    assert_contains(trial_json(*state, "{'a.b':'R','rows':[{'make':'B'}]}"),
                    "rows[1].labels is missing");
}

static void a_mapping_leaves_reslots_own_messages_alone(void **state)
{
    trial_use_mapping(*state, "{'id':'receipt_id','zone':'zone','lines':'lines','brand':'brand',"
                              "'quantity':'pieces','units_per_box':10}");
    assert_string_equal(
        trial_json(*state, "{'receipt_id':'R','zone':'A','lines':[{'brand':'B','pieces':20}]}"),
        "R@A B:2");
    assert_string_equal(
        trial_json(*state, "{'receipt_id':'R','zone':'A','lines':[{'brand':'B','boxes':20}]}"),
        "R@A B:20");
}

static void a_document_names_a_limited_number_of_zones(void **state)
{
    struct trial *trial = *state;
    trial_use_mapping(trial, "{" SMALL ",'line_zone':'site'}");
    const char *rows = "{'site':0,'make':'B','n':1}";
    for (int zones = 2; zones <= LIMIT_RECEIPT_ZONES + 1; zones++) {
        rows = arena_format(&trial->arena, "%s,{'site':%d,'make':'B','n':1}", rows, zones);
        const char *told =
            trial_json(trial, arena_format(&trial->arena, "{'no':1,'rows':[%s]}", rows));
        if (zones > LIMIT_RECEIPT_ZONES) {
            assert_contains(told, "past the limit of 64 zones");
        } else {
            assert_int_equal(trial->result.event_count, zones);
        }
    }
}

static void a_wrong_mapping_is_explained(void **state)
{
    const char *const cases[][2] = {
        {"{" SMALL ",'qty':'n'}", "'qty' is not a setting; there are extends, name, within"},
        {"{" SMALL ",'units_per_box':0}", "units_per_box must be a whole number from 1"},
        {"{" SMALL ",'match':{}}", "match must be a condition"},
        {"{" SMALL ",'refuse':[{'when':{'a':1}}]}", "refuse must be a list like"},
        {"{" SMALL ",'item_table':'t.csv'}", "needs item"},
        {"{'extends':'erpnext','id':null}", "the mapping needs id"},
        {"{'extends':'sap'}", "extends must be \"erpnext\", \"odoo\" or \"epcis\", not \"sap\""},
        {"{\n'id' 1}", "invalid JSON at line 2"},
        {"[]", "one JSON object"},
    };
    struct error error;
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        assert_null(mapping_parse(trial_quote(*state, cases[i][0]), strlen(cases[i][0]), &error));
        assert_contains(error.message, cases[i][1]);
    }
    struct mappings mappings;
    const char *paths[] = {"deploy/mappings/erpnext.json", "deploy/mappings/absent.json"};
    assert_false(mappings_load(&mappings, paths, COUNT_OF(paths), &error));
    assert_contains(error.message, "absent.json");
}

static void a_wrong_table_names_the_line(void **state)
{
    (void)state;
    const char *const cases[][2] = {
        {"SKU;Brand\nx;A\nx;A\nx;B\n", "t.csv, line 4: item 'x' is on line 2 too"},
        {"item,units_per_box\nx,1.5\n", "line 2: units_per_box must be a whole number"},
        {"item,units_per_box\nx,\"1,200\"\n", "line 2: units_per_box '1,200' is ambiguous"},
        {"item,brand\nx,Alder\nx,ALDER\nx,Birch\n", "line 4: item 'x' is on line 2 too"},
        {"item,brand\n,A\n", "line 2: the item is missing"},
    };
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        struct source source = {"t.csv", memory_copy_text(cases[i][0]), strlen(cases[i][0])};
        struct items items = {0};
        struct error error;
        assert_false(items_parse(&items, &source, NULL, &error));
        assert_contains(error.message, cases[i][1]);
        items_free(&items);
        source_free(&source);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        trial_test(erpnext_gives_each_warehouse_its_accepted_boxes),
        trial_test(erpnext_returns_and_drafts_are_refused_by_name),
        trial_test(erpnext_cancels_in_every_zone),
        trial_test(errors_use_the_names_of_the_erp),
        trial_test(a_mapping_can_extend_erpnext),
        trial_test(the_sample_mapping_looks_items_up),
        trial_test(paths_reach_into_lists_and_dotted_keys),
        trial_test(a_mapping_leaves_reslots_own_messages_alone),
        trial_test(a_document_names_a_limited_number_of_zones),
        trial_test(a_wrong_mapping_is_explained),
        cmocka_unit_test(a_wrong_table_names_the_line),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
