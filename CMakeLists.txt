cmake_minimum_required(VERSION 3.19)
project(reslot VERSION 0.2.0 LANGUAGES C
        DESCRIPTION "Fewest-move re-slotting for warehouses that keep brands together")

option(RESLOT_SANITIZE "Build with AddressSanitizer, UBSan and assertions" OFF)
option(RESLOT_WERROR "Treat compiler warnings as errors" OFF)

if(NOT CMAKE_BUILD_TYPE AND NOT CMAKE_CONFIGURATION_TYPES)
  set(CMAKE_BUILD_TYPE Release CACHE STRING "Build type" FORCE)
endif()
set(CMAKE_C_STANDARD 11)
set(CMAKE_C_STANDARD_REQUIRED ON)
set(CMAKE_EXPORT_COMPILE_COMMANDS ON)

add_compile_definitions(_GNU_SOURCE RESLOT_VERSION="${PROJECT_VERSION}")
add_compile_options(-Wall -Wextra -Wpedantic -Wconversion -Wshadow -Wformat=2 -Wstrict-prototypes
                    -Wmissing-prototypes -Wvla)
# A broken invariant names its file as the repository does, wherever it was built.
add_compile_options(-fmacro-prefix-map=${PROJECT_SOURCE_DIR}/=)
if(RESLOT_WERROR)
  add_compile_options(-Werror)
endif()
if(RESLOT_SANITIZE)
  add_compile_options(-fsanitize=address,undefined -fno-sanitize-recover=all
                      -fno-omit-frame-pointer -O1 -g -UNDEBUG)
  add_link_options(-fsanitize=address,undefined)
endif()

find_package(PkgConfig REQUIRED)
find_package(Threads REQUIRED)
include(deploy/cmake/modules.cmake)

add_subdirectory(proto)
add_subdirectory(common)
add_subdirectory(services)
add_subdirectory(deploy)

include(CTest)
if(BUILD_TESTING)
  add_subdirectory(tests)
endif()
