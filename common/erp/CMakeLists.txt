reslot_module(erp reslot_wire reslot_files reslot_observe)
foreach(erp erpnext odoo epcis)
  reslot_embed(reslot_erp ${erp}_mapping ${PROJECT_SOURCE_DIR}/deploy/mappings/${erp}.json)
endforeach()
