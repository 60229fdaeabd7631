kasteleyn_require(nlohmann_json nlohmann-json3-dev)

kasteleyn_layer(cli_campaign kasteleyn_cli kasteleyn_campaign)
kasteleyn_optimise_for_size(kasteleyn_cli_campaign)
target_link_libraries(kasteleyn_cli_campaign PRIVATE nlohmann_json::nlohmann_json)
# Printing a few rows needs no speed, and the JSON library is slow to optimise.
set_source_files_properties(json.cpp PROPERTIES COMPILE_OPTIONS -O0)
