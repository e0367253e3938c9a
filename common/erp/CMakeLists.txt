reslot_module(erp reslot_wire reslot_files)
reslot_embed(reslot_erp erpnext_mapping ${PROJECT_SOURCE_DIR}/deploy/mappings/erpnext.json)
