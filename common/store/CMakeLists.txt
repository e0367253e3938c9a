reslot_module(store reslot_zone reslot_wire reslot_base reslot_proto)
foreach(script read commit acknowledge stop register list)
  reslot_embed(reslot_store store_${script}_script ${script}.lua)
endforeach()
