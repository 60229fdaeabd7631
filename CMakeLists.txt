cmake_minimum_required(VERSION 3.25)
project(kasteleyn VERSION 0.2.0 LANGUAGES CXX
        DESCRIPTION "Exact Ising ground states on planar graphs and tori")

option(KASTELEYN_PROGRAMS "Build the programs as well as the library" ${PROJECT_IS_TOP_LEVEL})
option(KASTELEYN_TESTS "Build the tests" OFF)
option(KASTELEYN_BENCH "Build the benchmarks' programs" OFF)
option(KASTELEYN_WERROR "Treat warnings as errors" OFF)
set(KASTELEYN_SANITIZE "" CACHE STRING "Sanitizers, as for -fsanitize=")

if(PROJECT_IS_TOP_LEVEL AND NOT CMAKE_BUILD_TYPE AND NOT CMAKE_CONFIGURATION_TYPES)
  set(CMAKE_BUILD_TYPE Release CACHE STRING "Build type" FORCE)
endif()

# With ccache, the wheel reuses the objects of the release build.
if(PROJECT_IS_TOP_LEVEL AND NOT KASTELEYN_SANITIZE)
  find_program(KASTELEYN_CCACHE ccache)
  if(KASTELEYN_CCACHE AND NOT CMAKE_CXX_COMPILER_LAUNCHER)
    set(CMAKE_CXX_COMPILER_LAUNCHER ${KASTELEYN_CCACHE})
  endif()
endif()

# The wheel takes a library's archive where there is one.
if(SKBUILD AND PROJECT_IS_TOP_LEVEL)
  set(CMAKE_FIND_LIBRARY_SUFFIXES .a .so)
  set(KASTELEYN_MPI OFF)
endif()

include(cmake/Layers.cmake)

# Ninja starts on them in this order, so those that take longest to compile come first.
foreach(layer campaign sums tjoin io model solve transfer proof score base batch)
  add_subdirectory(src/${layer})
endforeach()

add_library(kasteleyn INTERFACE)
add_library(kasteleyn::kasteleyn ALIAS kasteleyn)
target_link_libraries(kasteleyn INTERFACE kasteleyn_batch kasteleyn_campaign kasteleyn_io kasteleyn_proof
                      kasteleyn_score kasteleyn_sums)

if(KASTELEYN_PROGRAMS)
  add_subdirectory(src/cli)
  if(SKBUILD AND PROJECT_IS_TOP_LEVEL)
    add_subdirectory(python)
  else()
    include(cmake/Install.cmake)
  endif()
endif()

if(KASTELEYN_BENCH)
  add_subdirectory(bench)
endif()

if(KASTELEYN_TESTS)
  enable_testing()
  add_subdirectory(tests)
endif()
