pkg_check_modules(PAGE_JSON REQUIRED IMPORTED_TARGET GLOBAL jansson)
reslot_module(page reslot_shelf reslot_base PkgConfig::PAGE_JSON)
reslot_embed(reslot_page page_icon icon.svg)

# reslot_embed_drawing(TARGET NAME STYLES SCRIPT...) gives TARGET `NAME_styles` and `NAME_scripts`:
# what draws a shelf, and then the page's own files.
function(reslot_embed_drawing target name styles)
  set(drawing ${CMAKE_CURRENT_FUNCTION_LIST_DIR}/drawing)
  set(scripts elements shelf layout painter racks map strip explorer details)
  list(TRANSFORM scripts REPLACE ".+" "${drawing}/\\0.js")
  reslot_embed(${target} ${name}_styles ${drawing}/base.css ${drawing}/map.css ${styles})
  reslot_embed(${target} ${name}_scripts ${scripts} ${ARGN})
endfunction()
