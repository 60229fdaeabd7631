kasteleyn_layer(solve kasteleyn_model $<TARGET_NAME_IF_EXISTS:kasteleyn_tjoin>)

# LEMON 1.3.1 does not compile as C++20, and only its templates are needed.
find_path(LEMON_INCLUDE_DIR lemon/matching.h)
if(NOT LEMON_INCLUDE_DIR)
  message(FATAL_ERROR "LEMON was not found. On Debian or Ubuntu: apt install liblemon-dev")
endif()
target_include_directories(kasteleyn_solve SYSTEM PRIVATE ${LEMON_INCLUDE_DIR})
set_source_files_properties(matching/perfect_matching.cpp PROPERTIES
                            COMPILE_OPTIONS "-std=c++17;$<$<CXX_COMPILER_ID:GNU>:-Wno-maybe-uninitialized>"
                            COMPILE_DEFINITIONS LEMON_ONLY_TEMPLATES
                            SKIP_PRECOMPILE_HEADERS ON SKIP_UNITY_BUILD_INCLUSION ON)
