reslot_module(ingest reslot_erp)
