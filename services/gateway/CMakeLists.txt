pkg_check_modules(CRYPTO REQUIRED IMPORTED_TARGET GLOBAL libcrypto)
reslot_module(gateway reslot_runtime reslot_erp reslot_http reslot_page PkgConfig::CRYPTO)

set(drawing ${PROJECT_SOURCE_DIR}/common/page/drawing)
set(scripts words barcode next_stop device link work rack screen handheld)
list(TRANSFORM scripts REPLACE ".+" "page/\\0.js")
reslot_embed(reslot_gateway handheld_scripts ${drawing}/elements.js ${drawing}/layout.js ${scripts})
reslot_embed(reslot_gateway handheld_styles page/handheld.css)
reslot_embed(reslot_gateway handheld_html page/handheld.html)

# These are served as they are, from the table of assets.h.
file(GLOB files CONFIGURE_DEPENDS page/sw.js ${drawing}/../icon.svg openapi.json)
foreach(file ${files})
  get_filename_component(name ${file} NAME)
  string(MAKE_C_IDENTIFIER gateway_${name} symbol)
  reslot_embed(reslot_gateway ${symbol} ${file})
  string(APPEND asset_declarations "extern const char ${symbol}[];\n")
  string(APPEND asset_entries "{\"/${name}\", ${symbol}}, ")
endforeach()
set(table ${PROJECT_BINARY_DIR}/generated/asset_table.c)
file(CONFIGURE OUTPUT ${table} CONTENT "#include \"services/gateway/assets.h\"
${asset_declarations}const struct asset assets[] = {${asset_entries}{0}};\n")
target_sources(reslot_gateway PRIVATE ${table})
