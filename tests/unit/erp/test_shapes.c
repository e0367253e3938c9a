/* The shapes in which ERPs send documents, and that no part of one goes unread. */
#include "common/base/limits.h"
#include "tests/unit/erp/trial.h"

#define FIELDS "'id':'no','zone':'site','brand':'make','quantity':'n'"
#define SMALL FIELDS ",'lines':'rows'"
#define DOCUMENT(number, zone) "{'no':" #number ",'site':'" #zone "','rows':[{'make':'B','n':2}]}"
#define TWO DOCUMENT(1, A) "," DOCUMENT(2, A)
#define ROWS(rows) "{'no':1,'site':'A','rows':[" rows "]}"
#define NONE_OF_2 "none of the message's 2 documents is taken: "

static void several_documents_are_all_read(void **state)
{
    trial_use_mapping(*state, "{" SMALL ",'within':['events.*','more'],'skip':[{'kind':'ping'}]}");
    const char *const cases[][2] = {
        {"{'events':[" TWO "]}", "1@A B:2; 2@A B:2"},
        {"{'more':[" TWO "]}", "1@A B:2; 2@A B:2"},
        {"{'events':" DOCUMENT(1, A) ",'more':" DOCUMENT(2, B) "}", "1@A B:2; 2@B B:2"},
        {"[" TWO ",{'more':" DOCUMENT(3, B) "}]", "1@A B:2; 2@A B:2; 3@B B:2"},
        {"{'events':[{'kind':'ping'}," DOCUMENT(1, A) "]}", "1@A B:2"},
        {"{'events':[{'kind':'ping'}]}", ""},
    };
    trial_expect(*state, cases, COUNT_OF(cases));
    assert_int_equal(((struct trial *)*state)->result.skipped, 1);
}

static void a_zone_gets_one_event_whose_parts_differ(void **state)
{
    struct trial *trial = *state;
    trial_use_mapping(trial, "{" SMALL "}");
    trial_json(trial, "[" DOCUMENT(3, B) "," TWO "]");
    assert_int_equal(trial->result.event_count, 2);
    assert_null(trial->result.events[1]->receipt);
    struct event_list parts = event_split(&trial->arena, trial->result.events[1]);
    assert_int_equal(parts.count, 2);
    for (size_t i = 0; i < parts.count; i++) {
        assert_int_equal(parts.items[i]->origin->part, i);
        assert_int_equal(parts.items[i]->origin->value.len, trial->input.value.len);
    }
}

static void a_position_leaves_no_document_unread(void **state)
{
    trial_use_mapping(*state, "{" SMALL ",'within':['events.0']}");
    const char *const cases[][2] = {
        {"{'events':[" DOCUMENT(1, A) "]}", "1@A B:2"},
        {"{'events':[" DOCUMENT(1, A) ",{'trace':7}]}", "1@A B:2"},
        {"{'events':[" TWO "]}",
         NONE_OF_2 "events[2] would go unread; write * for the position in the setting 'within'"},
    };
    trial_expect(*state, cases, COUNT_OF(cases));
    assert_string_equal(trial_rejected(*state), "1@A; 2@A");
    trial_use_mapping(*state, "{" SMALL ",'within':['events.0','events.1']}");
    assert_string_equal(trial_json(*state, "{'events':[" TWO "]}"), "1@A B:2; 2@A B:2");
}

static void an_item_that_no_mapping_reads_refuses_the_message(void **state)
{
    trial_use_mapping(*state, "{" SMALL ",'within':['events']}");
    assert_contains(trial_json(*state, "{'events':[" DOCUMENT(1, A) ",{'number':2}]}"),
                    "events[2] matches no mapping");
    assert_string_equal(trial_rejected(*state), "1@A");
    assert_contains(trial_json(*state, "[null," DOCUMENT(1, A) "]"), "[1] matches no mapping");
}

static void two_mappings_share_a_message(void **state)
{
    struct trial *trial = *state;
    trial_load(trial, "deploy/mappings/delivery.json");
    assert_string_equal(
        trial_json(trial,
                   "[{'doctype':'Purchase Receipt','docstatus':2,'name':'P','set_warehouse':'A'},"
                   "{'type':'delivery','header':{'number':7,'site':'B','state':'void'}}]"),
        "P@A cancelled; 7@B cancelled");
}

static void two_images_of_a_document_count_once(void **state)
{
    trial_use_mapping(*state, "{" SMALL ",'within':['after','before']}");
    assert_string_equal(
        trial_json(*state, "{'before':" DOCUMENT(1, B) ",'after':" DOCUMENT(1, A) "}"), "1@A B:2");
}

static void lists_inside_lists_reach_what_is_around_them(void **state)
{
    trial_use_mapping(*state,
                      "{'within':['all'],'id':'no','zone':'../site','lines':'orders.*.rows',"
                      "'brand':['make','../make','../../make'],'quantity':'n'}");
    const char *const cases[][2] = {
        {"{'site':'A','all':[{'no':1,'make':'D','orders':[{'make':'B','rows':[{'n':1},{'make':'C','"
         "n':2}]},"
         "{'rows':[]},{'rows':[{'n':4}]}]}]}",
         "1@A B:1 C:2 D:4"},
        {"{'site':'A','all':{'no':1,'make':'B','orders':[{'rows':[{'n':1}]},{'lines':[]}]}}",
         "document 1: orders[2].rows is missing"},
        {"{'site':'A','all':[{'no':1,'make':'B','orders':[{'rows':[{'n':1},{'n':-1}]}]}]}",
         "document 1: all[1].orders[1].rows[2].n must be at least 1, not -1"},
    };
    trial_expect(*state, cases, COUNT_OF(cases));
}

static void a_position_leaves_no_line_unread(void **state)
{
    trial_use_mapping(*state, "{" FIELDS ",'lines':'orders.0.rows'}");
    const char *const cases[][2] = {
        {"{'no':1,'site':'A','orders':[" ROWS("{'make':'B','n':1}") ",{}]}", "1@A B:1"},
        {"{'no':1,'site':'A','orders':[" TWO "]}",
         "document 1: orders[2].rows[1] would go unread; write * for the position in the setting "
         "'lines'"},
    };
    trial_expect(*state, cases, COUNT_OF(cases));
}

static void a_flat_row_is_its_own_line(void **state)
{
    const char *rows = "[{'no':1,'row':1,'site':'A','make':'B','n':2},{'no':2,'row':1,'site':'A','"
                       "make':'B','n':1},"
                       "{'no':1,'row':2,'site':'A','make':'C','n':3}]";
    trial_use_mapping(*state, "{" FIELDS ",'within':['after'],'skip_lines':[{'n':0}]}");
    assert_string_equal(trial_json(*state, "{'after':{'no':1,'site':'A','make':'B','n':2}}"),
                        "1@A B:2");
    assert_string_equal(trial_json(*state, rows), "1@A B:2 C:3; 2@A B:1");
    assert_string_equal(trial_json(*state, "{'no':1,'site':'A','make':'B','n':0}"), "");
    assert_int_equal(((struct trial *)*state)->result.skipped, 1);
    trial_use_mapping(*state, "{" FIELDS ",'line_id':'row'}");
    assert_string_equal(trial_json(*state, rows), "1/1@A B:2; 2/1@A B:1; 1/2@A C:3");
}

static void json_is_read_out_of_a_string(void **state)
{
    trial_use_mapping(*state, "{" SMALL ",'within':['after.body'],'box_ids':['ids','extra.id']}");
    const char *const cases[][2] = {
        {"{'after':'{\\'body\\':{\\'no\\':1,\\'site\\':\\'A\\',\\'rows\\':{\\'make\\':\\'B\\',\\'"
         "n\\':2}}}'}",
         "1@A B:2"},
        {"{'no':1,'site':'A','rows':' [{\\'make\\':\\'B\\',\\'n\\':2}]'}", "1@A B:2"},
        {"'{\\'no\\':1,\\'site\\':\\'A\\',\\'rows\\':[{\\'make\\':\\'B\\',\\'n\\':2}]}'",
         "1@A B:2"},
        {ROWS("{'make':'B','ids':'[\\'x\\',\\'y\\']'}"), "1@A B:2[x][y]"},
        {ROWS("{'make':'[1]','ids':'[x]'}"), "1@A [1]:1[[x]]"},
    };
    trial_expect(*state, cases, COUNT_OF(cases));
    assert_contains(trial_json(*state, "{'no':1,'site':'A','rows':'[{'}"),
                    "rows cannot be read: invalid JSON");
    assert_contains(trial_json(*state, ROWS("{'make':'B','n':9,'extra':'{id'}")),
                    "rows[1].extra.id cannot be read");
    assert_contains(trial_json(*state, "{'after':{'body':'{no'}}"), "after.body cannot be read");
}

static void false_is_an_empty_field(void **state)
{
    trial_use_mapping(*state, "{" SMALL ",'line_zone':'bin','box_ids':'carton','replaces':'was',"
                              "'skip_lines':[{'make':null,'n':null},{'stocked':false}]}");
    const char *const cases[][2] = {
        {"{'no':1,'site':'A','was':false,'rows':[{'make':'B','n':2,'bin':false,'carton':false},"
         "{'make':false,'n':false},{'make':'C','n':1,'stocked':false}]}",
         "1@A B:2"},
        {ROWS("{'make':false,'n':1}"), "document 1: rows[1].make is missing"},
    };
    trial_expect(*state, cases, COUNT_OF(cases));
}

static void debezium_decimals_are_numbers(void **state)
{
    struct trial *trial = *state;
    trial_use_mapping(trial, "{" SMALL ",'skip_lines':[{'n':0}]}");
    const char *const cases[][2] = {
        {"{'scale':0,'value':'Ag=='}", "1@A B:2"},
        {"{'scale':0,'value':'AMg='}", "1@A B:200"},
        {"{'scale':9,'value':'dzWUAA=='}", "1@A B:2"},
        {"{'scale':18,'value':'AU0RINexYAAA'}", "1@A B:24"},
        {"{'scale':-2,'value':'Aw=='}", "1@A B:300"},
        {"{'scale':2,'value':'AA=='}", "no line of rows brings a box"},
        {"{'scale':0,'value':'/wA='}", "n must be at least 1, not -256"},
        {"{'scale':1,'value':'Dw=='}", "n must be a whole number, not 1.5"},
        {"{'scale':3,'value':'Dw=='}", "n must be a whole number, not 0.015"},
        {"{'scale':0,'value':'A?=='}", "n must be a whole number, not an object"},
        {"{'scale':99,'value':'Ag=='}", "n must be a whole number, not an object"},
    };
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        assert_contains(trial_json(trial, arena_format(&trial->arena, ROWS("{'make':'B','n':%s}"),
                                                       cases[i][0])),
                        cases[i][1]);
    }
    assert_string_equal(
        trial_json(
            trial,
            "{'schema':{'fields':[{'field':'rows','items':{'fields':[{'field':'n',"
            "'name':'org.apache.kafka.connect.data.Decimal','parameters':{'scale':'9'}}]}}]},"
            "'payload':{'no':{'scale':0,'value':'Bw=='},'site':'A','rows':[{'make':'B','n':'dzWUAA="
            "='}]}}"),
        "7@A B:2");
}

static void a_named_carton_is_one_box(void **state)
{
    trial_use_mapping(*state, "{" SMALL ",'box_ids':'carton','line_zone':'bin'}");
    const char *const cases[][2] = {
        {ROWS("{'make':'B','n':8,'carton':'C1'},{'make':'b','n':8,'carton':'C1'},{'make':'B','n':8,"
              "'carton':'C2'},"
              "{'make':'B','n':8,'carton':' C1'}"),
         "1@A B:2[C1][C2]"},
        {ROWS("{'make':'B','n':24,'carton':'C1'},{'make':'B','n':2}"), "1@A B:1[C1] B:2"},
        {ROWS("{'make':'B','carton':'C1'},{'make':'C','carton':'C1'}"),
         "document 1: rows[2] has box 'C1' as C in zone A, but rows[1] has it as B in zone A"},
        {ROWS("{'make':'B','carton':'C1'},{'make':'B','carton':'C1','bin':'Z'}"),
         "document 1: rows[2] has box 'C1' as B in zone Z, but rows[1] has it as B in zone A"},
    };
    trial_expect(*state, cases, COUNT_OF(cases));
    assert_contains(trial_json(*state, ROWS("{'make':'B','n':3,'carton':['x','y']}")),
                    "has 3 boxes but 2 box_ids");
    assert_contains(trial_json(*state, ROWS("{'make':'B','n':2,'carton':['x','x']}")),
                    "on the receipt twice");

    trial_use_mapping(*state, "{" FIELDS
                              ",'lines':'cartons.*.sizes','box_ids':'../sscc','units_per_box':10}");
    assert_string_equal(trial_json(*state, "{'no':1,'site':'A','cartons':[{'sscc':'C1','sizes':[{'"
                                           "make':'B','n':24},{'make':'B','n':1}]}]}"),
                        "1@A B:1[C1]");
    trial_use_mapping(*state, "{" SMALL ",'box_ids':'cartons.*.id','units_per_box':10}");
    assert_string_equal(
        trial_json(*state, ROWS("{'make':'B','n':48,'cartons':[{'id':'x'},{'id':'y'}]}")),
        "1@A B:2[x][y]");
}

static void rounding_is_per_line_or_per_brand(void **state)
{
    const char *sizes =
        ROWS("{'make':'B','n':1},{'make':'b','n':4},{'make':'C','n':1},{'make':'B','n':1},"
             "{'make':'C','n':3},{'make':'B','n':1,'bin':'Z'}");
    trial_use_mapping(*state, "{" SMALL ",'line_zone':'bin','units_per_box':3}");
    assert_string_equal(trial_json(*state, sizes), "1@A B:4 C:2; 1@Z B:1");
    trial_use_mapping(*state,
                      "{" SMALL ",'line_zone':'bin','units_per_box':3.0,'round_up':'brand'}");
    assert_string_equal(trial_json(*state, sizes), "1@A B:2 C:2; 1@Z B:1");
}

static const char *shipment(struct trial *trial, const char *state, const char *positions)
{
    return trial_json(
        trial, arena_format(
                   &trial->arena,
                   "{'type':'shipment','number':9,'site':'Seoul 1F','state':'%s','positions':[%s]}",
                   state, positions));
}

static void a_pick_is_mapped_by_its_cell_or_box(void **state)
{
    struct trial *trial = *state;
    const char *positions = "{'bin':'A-1'},{'carton':'x','bin':'A-2'},{'carton':'x'},{'carton':['y'"
                            ",'z']},{'bin':'A-9','emptied':false}";
    trial_load(trial, "deploy/mappings/shipment.json");
    assert_string_equal(shipment(trial, "", positions),
                        "a mapping reads the message as picks, but it was sent as receipts");
    trial->input.topic = RESLOT__TOPIC__TOPIC_PICKS;
    assert_string_equal(shipment(trial, "", positions),
                        "9/A-1@A A-1/; 9/x@A A-2/x; 9/y@A /y; 9/z@A /z");
    assert_string_equal(shipment(trial, "void", "{'carton':'x'},{'bin':'A-1'}"),
                        "9/x@A / cancelled; 9/A-1@A / cancelled");
    assert_string_equal(shipment(trial, "", "{'bin':'A-1'},{'brand':'Alder'}"),
                        "Shipment 9: positions[2] names only the brand 'Alder'; a pick needs the "
                        "cell or the id of the box that has left");
    assert_string_equal(trial->result.zone, "A");
    assert_string_equal(trial_rejected(trial), "");
    assert_contains(shipment(trial, "void", ""), "no line of positions takes a box");
    assert_string_equal(trial_json(trial, "{'type':'shipment','pick_id':'P','zone':'A','cell':4}"),
                        "P@A 4/");

    trial_use_mapping(trial, "{" FIELDS ",'topic':'picks','cell':'bin','cancel':{'undo':1}}");
    assert_string_equal(trial_json(trial, "{'no':1,'site':'A','bin':4,'n':1}"), "1@A 4/");
    assert_string_equal(trial_json(trial, "{'no':1,'site':'A','undo':true}"), "1@A / cancelled");
    assert_contains(trial_json(trial, "{'no':1,'site':'A','bin':4,'n':2}"),
                    "more than one box from cell '4'");
}

static char *flat_rows(struct trial *trial, int count)
{
    char *text = arena_alloc(&trial->arena, (size_t)count, 64);
    char *at = text;
    for (int i = 0; i < count; i++) {
        at += sprintf(at, "%c{'no':%d,'site':'A','make':'B','n':1}", i == 0 ? '[' : ',', i);
    }
    *at = ']';
    return text;
}

static void a_message_holds_a_limited_number_of_receipts(void **state)
{
    struct trial *trial = *state;
    trial_use_mapping(trial, "{" FIELDS "}");
    trial_json(trial, flat_rows(trial, LIMIT_MESSAGE_INPUTS));
    assert_int_equal(trial->result.events[0]->n_receipts, LIMIT_MESSAGE_INPUTS);
    assert_contains(trial_json(trial, flat_rows(trial, LIMIT_MESSAGE_INPUTS + 1)),
                    "past the limit of 10000 receipts");
    assert_int_equal(trial->result.rejected.count, LIMIT_MESSAGE_INPUTS + 1);
}

static void lines_that_each_look_at_one_long_list_are_refused(void **state)
{
    struct trial *trial = *state;
    trial_use_mapping(trial, "{" SMALL ",'box_ids':'../ids'}");
    const char *ids = "0";
    const char *rows = "{'make':'B'}";
    for (int i = 1; i < 400; i++) {
        ids = arena_format(&trial->arena, "%s,%d", ids, i);
        rows = arena_format(&trial->arena, "%s,{'make':'B'}", rows);
    }
    assert_contains(
        trial_json(trial, arena_format(&trial->arena, "{'no':1,'site':'A','ids':[%s],'rows':[%s]}",
                                       ids, rows)),
        "past the limit of 150000");
    assert_string_equal(trial_rejected(trial), "1@A");
}

static void a_refusal_names_every_receipt_that_can_be_read(void **state)
{
    struct trial *trial = *state;
    trial_use_mapping(trial, "{" SMALL ",'line_zone':'bin'}");
    const char *const cases[][2] = {
        {"[" DOCUMENT(3, C) "," ROWS("{'n':1},{'bin':'Z'},{'bin':[]}") ",{'no':4}]",
         "3@C; 1@A; 1@Z"},
        {"{'no':1,'site':'A','rows':7}", "1@A"},
        {"{'no':'NaN\\'','site':'A','x':[NaN,-Infinity,true,1E3,10614141234567890800]}", "NaN\"@A"},
        {"{'no':1,'site':'A','rows':[],'rows':[]}", "1@A"},
        {ROWS("{'make':'\xB0\xA1','n':1}"), "1@A"},
        {"{'no':'\xB0\xA1','site':'A'}", ""},
        {"[{'receipt_id':'R1','zone':'A'},{'receiptId':'R2','zone':'B'}]", "R1@A; R2@B"},
        {"\x0A\x02R1\x12\x01Z\x1A\x7F", "R1@Z"},
    };
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        trial_json(trial, cases[i][0]);
        assert_string_equal(trial_rejected(trial), cases[i][1]);
    }
}

static void a_wrong_new_setting_is_explained(void **state)
{
    const char *const cases[][2] = {
        {"{" SMALL ",'topic':'picks'}", "needs cell or box_ids: a brand alone"},
        {"{" SMALL ",'cell':'bin'}", "to read a cell"},
        {"{" SMALL ",'line_id':'row'}", "line_id is for flat rows"},
        {"{" SMALL ",'round_up':'item'}", "round_up must be \"line\" or \"brand\""},
        {"{" SMALL ",'line_zone':'sites.*'}", "line_zone must be a path without *"},
        {"{" SMALL ",'cancel':{'a':{'is':1}}}", "cancel must be a condition"},
    };
    struct error error;
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        assert_null(mapping_parse(trial_quote(*state, cases[i][0]), strlen(cases[i][0]), &error));
        assert_contains(error.message, cases[i][1]);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        trial_test(several_documents_are_all_read),
        trial_test(a_zone_gets_one_event_whose_parts_differ),
        trial_test(a_position_leaves_no_document_unread),
        trial_test(an_item_that_no_mapping_reads_refuses_the_message),
        trial_test(two_mappings_share_a_message),
        trial_test(two_images_of_a_document_count_once),
        trial_test(lists_inside_lists_reach_what_is_around_them),
        trial_test(a_position_leaves_no_line_unread),
        trial_test(a_flat_row_is_its_own_line),
        trial_test(json_is_read_out_of_a_string),
        trial_test(false_is_an_empty_field),
        trial_test(debezium_decimals_are_numbers),
        trial_test(a_named_carton_is_one_box),
        trial_test(rounding_is_per_line_or_per_brand),
        trial_test(a_pick_is_mapped_by_its_cell_or_box),
        trial_test(a_message_holds_a_limited_number_of_receipts),
        trial_test(lines_that_each_look_at_one_long_list_are_refused),
        trial_test(a_refusal_names_every_receipt_that_can_be_read),
        trial_test(a_wrong_new_setting_is_explained),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
