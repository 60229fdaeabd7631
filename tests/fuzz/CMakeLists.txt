add_executable(fuzz_readers readers.cpp)
kasteleyn_configure(fuzz_readers)
target_link_libraries(fuzz_readers PRIVATE kasteleyn_io)
target_link_options(fuzz_readers PRIVATE -fsanitize=fuzzer)
