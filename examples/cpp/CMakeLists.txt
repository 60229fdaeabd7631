cmake_minimum_required(VERSION 3.25)
project(ground_state LANGUAGES CXX)

set(KASTELEYN_SOURCE "" CACHE PATH "A checkout to build with, instead of an installed kasteleyn")
if(KASTELEYN_SOURCE)
  add_subdirectory(${KASTELEYN_SOURCE} kasteleyn EXCLUDE_FROM_ALL)
else()
  find_package(kasteleyn REQUIRED)
endif()

add_executable(ground_state ground_state.cpp)
target_link_libraries(ground_state PRIVATE kasteleyn::kasteleyn)
