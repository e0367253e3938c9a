reslot_module(web reslot_observe reslot_store reslot_files reslot_shelf reslot_wire reslot_base)

# page/map.js becomes page_map_js.
file(GLOB files CONFIGURE_DEPENDS RELATIVE ${CMAKE_CURRENT_SOURCE_DIR} page/*)
foreach(file ${files})
  string(MAKE_C_IDENTIFIER ${file} symbol)
  reslot_embed(reslot_web ${symbol} ${file})
endforeach()
