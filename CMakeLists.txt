cmake_minimum_required(VERSION 3.25)
project(kasteleyn VERSION 0.1.0 LANGUAGES CXX
        DESCRIPTION "Exact Ising ground states on planar graphs and tori")

option(KASTELEYN_TESTS "Build the tests" OFF)
option(KASTELEYN_BENCH "Build the benchmarks' programs" OFF)
option(KASTELEYN_WERROR "Treat warnings as errors" OFF)
set(KASTELEYN_SANITIZE "" CACHE STRING "Sanitizers, as for -fsanitize=")

if(PROJECT_IS_TOP_LEVEL AND NOT CMAKE_BUILD_TYPE AND NOT CMAKE_CONFIGURATION_TYPES)
  set(CMAKE_BUILD_TYPE Release CACHE STRING "Build type" FORCE)
endif()

include(cmake/Layers.cmake)

foreach(layer base tjoin model solve io campaign cli)
  add_subdirectory(src/${layer})
endforeach()

add_library(kasteleyn INTERFACE)
add_library(kasteleyn::kasteleyn ALIAS kasteleyn)
target_link_libraries(kasteleyn INTERFACE kasteleyn_campaign kasteleyn_io kasteleyn_solve)

if(KASTELEYN_BENCH)
  add_subdirectory(bench)
endif()

if(KASTELEYN_TESTS)
  enable_testing()
  add_subdirectory(tests)
endif()
