kasteleyn_require(CLI11 libcli11-dev)

kasteleyn_layer(cli kasteleyn_model)
kasteleyn_optimise_for_size(kasteleyn_cli)
target_link_libraries(kasteleyn_cli PRIVATE CLI11::CLI11)
# Parsing a command line needs no speed, and optimising CLI11 triples the time to compile it.
set_source_files_properties(program.cpp PROPERTIES COMPILE_OPTIONS -O0
                            COMPILE_DEFINITIONS KASTELEYN_VERSION="${PROJECT_VERSION}")
