kasteleyn_require(GTest "libgtest-dev libgmock-dev")

# ThreadSanitizer runs only the tests with Thread in their name, so files with none need no compiling.
function(skip_unthreaded_tests)
  foreach(source IN LISTS ARGN)
    file(STRINGS ${source} tests REGEX "^TEST")
    if(tests AND NOT tests MATCHES "Thread")
      set_source_files_properties(${source} PROPERTIES HEADER_FILE_ONLY ON)
    endif()
  endforeach()
endfunction()

# The program NAME_tests, from every source file below the current folder.
function(kasteleyn_tests name)
  file(GLOB_RECURSE sources CONFIGURE_DEPENDS *.cpp)
  set(filter *)
  if(KASTELEYN_SANITIZE STREQUAL "thread")
    set(filter *Thread*)
    skip_unthreaded_tests(${sources})
  endif()
  add_executable(${name}_tests ${sources})
  kasteleyn_configure(${name}_tests)
  target_include_directories(${name}_tests PRIVATE ${PROJECT_SOURCE_DIR}/tests)
  target_compile_options(${name}_tests PRIVATE $<$<NOT:$<CONFIG:Debug>>:-O1>)
  target_link_libraries(${name}_tests PRIVATE ${ARGN} GTest::gmock GTest::gtest_main)
  add_test(NAME ${name} COMMAND ${name}_tests --gtest_brief=1 --gtest_filter=${filter})
  # The longest start first, so that no core waits for them at the end.
  if(name MATCHES "^(solve|campaign)$")
    set_tests_properties(${name} PROPERTIES COST 100)
  endif()
endfunction()

foreach(layer support base tjoin model transfer solve sums io proof batch score campaign cli)
  add_subdirectory(${layer})
endforeach()

add_subdirectory(fuzz)
