kasteleyn_require(nlohmann_json nlohmann-json3-dev)
kasteleyn_require(SQLite3 libsqlite3-dev)

kasteleyn_tests(campaign kasteleyn_campaign kasteleyn_test_support nlohmann_json::nlohmann_json SQLite::SQLite3)
if(KASTELEYN_SANITIZE STREQUAL "thread")
  return() # No test with threads runs a program.
endif()

add_dependencies(campaign_tests kasteleyn_program)
target_compile_definitions(campaign_tests PRIVATE KASTELEYN_PROGRAM="$<TARGET_FILE:kasteleyn_program>"
                           KASTELEYN_FIXTURES="${CMAKE_CURRENT_SOURCE_DIR}/fixtures")

# Open MPI leaks and races by the sanitizers' standards.
if(TARGET kasteleyn_mpi AND MPIEXEC_EXECUTABLE AND NOT KASTELEYN_SANITIZE)
  add_dependencies(campaign_tests kasteleyn_mpi)
  target_compile_definitions(campaign_tests PRIVATE KASTELEYN_MPI_PROGRAM="$<TARGET_FILE:kasteleyn_mpi>"
                             KASTELEYN_MPIEXEC="${MPIEXEC_EXECUTABLE}")
endif()

add_subdirectory(${PROJECT_SOURCE_DIR}/tools/patterns patterns)
add_dependencies(campaign_tests kasteleyn_patterns)
target_compile_definitions(campaign_tests PRIVATE KASTELEYN_PATTERNS="$<TARGET_FILE:kasteleyn_patterns>")
