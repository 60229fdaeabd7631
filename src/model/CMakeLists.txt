find_path(RANDOM123_INCLUDE_DIR Random123/philox.h)
if(NOT RANDOM123_INCLUDE_DIR)
  message(FATAL_ERROR "Random123 was not found. On Debian or Ubuntu: apt install librandom123-dev")
endif()

find_path(PLANARITY_INCLUDE_DIR planarity/graph.h)
find_library(PLANARITY_LIBRARY planarity)
if(NOT PLANARITY_INCLUDE_DIR OR NOT PLANARITY_LIBRARY)
  message(FATAL_ERROR "libplanarity was not found. On Debian or Ubuntu: apt install libplanarity-dev")
endif()

kasteleyn_layer(model kasteleyn_base)
target_include_directories(kasteleyn_model SYSTEM PRIVATE ${RANDOM123_INCLUDE_DIR} ${PLANARITY_INCLUDE_DIR})
target_link_libraries(kasteleyn_model PRIVATE ${PLANARITY_LIBRARY})
# libplanarity's macros must not reach other sources.
set_source_files_properties(embedding/planarity.cpp PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON)
