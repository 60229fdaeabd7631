add_subdirectory(common)
add_subdirectory(campaign)
add_subdirectory(mpi)

file(GLOB sources CONFIGURE_DEPENDS *.cpp judge/*.cpp solve/*.cpp sums/*.cpp)
add_executable(kasteleyn_program ${sources})
kasteleyn_configure(kasteleyn_program)
# The linker keeps the first copy of each template that it meets. So the library comes before the front ends, parts of
# which are not optimised.
target_link_libraries(kasteleyn_program PRIVATE kasteleyn_batch kasteleyn_proof kasteleyn_score kasteleyn_io
                      kasteleyn_sums kasteleyn_solve kasteleyn_model kasteleyn_cli_campaign kasteleyn_cli)
set_target_properties(kasteleyn_program PROPERTIES OUTPUT_NAME kasteleyn
                      RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR})
