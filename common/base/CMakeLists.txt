reslot_module(base)

# The services allocate for every message and record, which jemalloc does for much less than glibc.
# Only programs link this: a library leaves the choice to its user, and a sanitizer brings its own.
add_library(reslot_allocator INTERFACE)
find_library(JEMALLOC NAMES jemalloc libjemalloc.so.2)
if(JEMALLOC AND NOT RESLOT_SANITIZE)
  target_link_libraries(reslot_allocator INTERFACE ${JEMALLOC})
endif()
