# What a build with KASTELEYN_SANITIZE adds to each target.

function(kasteleyn_sanitize target)
  # Programs too get -fPIC, so that they can share a precompiled header with libraries.
  target_compile_options(${target} PRIVATE -fsanitize=${KASTELEYN_SANITIZE} -fno-sanitize-recover=all -fPIC)
  target_link_options(${target} PUBLIC -fsanitize=${KASTELEYN_SANITIZE})
  if(KASTELEYN_SANITIZE MATCHES "undefined" AND CMAKE_CXX_COMPILER_ID STREQUAL "Clang")
    target_compile_options(${target} PRIVATE -fsanitize-ignorelist=${PROJECT_SOURCE_DIR}/cmake/ubsan-ignorelist.txt)
  endif()
  if(NOT target MATCHES "_headers$")
    set_target_properties(${target} PROPERTIES PRECOMPILE_HEADERS_REUSE_FROM kasteleyn_standard_headers)
  endif()
endfunction()

# A target that only precompiles the usual headers and any others given. Without optimisation, reading those takes
# much of a unit's time. The release build does without, and so notices a missing include.
function(kasteleyn_precompile name)
  set(source ${PROJECT_BINARY_DIR}/${name}.cpp)
  file(CONFIGURE OUTPUT ${source} CONTENT "")
  add_library(${name} OBJECT ${source})
  kasteleyn_configure(${name})
  target_link_libraries(${name} PRIVATE fmt::fmt Threads::Threads)
  target_precompile_headers(${name} PRIVATE <algorithm> <atomic> <chrono> <cmath> <filesystem> <functional> <map>
                            <memory> <mutex> <numeric> <optional> <set> <span> <string> <thread> <variant> <vector>
                            <fmt/format.h> ${ARGN})
endfunction()
