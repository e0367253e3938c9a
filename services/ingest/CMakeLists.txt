reslot_module(ingest reslot_wire reslot_files)
reslot_embed(reslot_ingest erpnext_mapping ${PROJECT_SOURCE_DIR}/deploy/mappings/erpnext.json)
