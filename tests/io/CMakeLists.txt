kasteleyn_require(ZLIB zlib1g-dev)
kasteleyn_tests(io kasteleyn_io kasteleyn_solve kasteleyn_test_support ZLIB::ZLIB)
target_compile_definitions(io_tests PRIVATE KASTELEYN_FILES="${CMAKE_CURRENT_SOURCE_DIR}/files")
