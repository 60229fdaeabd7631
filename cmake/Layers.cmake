# Finds a package, or stops with the name of the Debian package that provides it.
macro(kasteleyn_require package debian_package)
  find_package(${package} QUIET ${ARGN})
  if(NOT ${package}_FOUND)
    message(FATAL_ERROR "${package} was not found. On Debian or Ubuntu: apt install ${debian_package}")
  endif()
endmacro()

# The language level, warnings and sanitizers that every target of the project shares.
function(kasteleyn_configure target)
  target_compile_features(${target} PUBLIC cxx_std_20)
  set_target_properties(${target} PROPERTIES CXX_EXTENSIONS OFF POSITION_INDEPENDENT_CODE ON
                        CXX_VISIBILITY_PRESET hidden VISIBILITY_INLINES_HIDDEN ON)
  target_include_directories(${target} PUBLIC $<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}/include>
                             PRIVATE ${PROJECT_SOURCE_DIR}/src)
  # No fused multiply-add: seeded couplings and estimates are the same on every processor.
  target_compile_options(${target} PRIVATE -Wall -Wextra -Wshadow -ffp-contract=off
                         $<$<BOOL:${KASTELEYN_WERROR}>:-Werror>)
  if(KASTELEYN_SANITIZE)
    kasteleyn_sanitize(${target})
  endif()
endfunction()

# The presets compile each target as one unit, which is several times quicker; so file-local names must differ
# within a target.
#
# The static library kasteleyn_NAME, from every source file below the current folder.
function(kasteleyn_layer name)
  file(GLOB_RECURSE sources CONFIGURE_DEPENDS *.cpp)
  add_library(kasteleyn_${name} STATIC ${sources})
  kasteleyn_configure(kasteleyn_${name})
  target_link_libraries(kasteleyn_${name} PUBLIC ${ARGN})
endfunction()

# For a target in which nothing needs speed. It compiles a quarter quicker.
function(kasteleyn_optimise_for_size target)
  target_compile_options(${target} PRIVATE $<$<CONFIG:Release>:-Os>)
endfunction()

# LEMON 1.3.1 does not compile as C++20, so a source that includes it is C++17. Only its templates are needed.
function(kasteleyn_use_lemon target source)
  find_path(LEMON_INCLUDE_DIR lemon/matching.h)
  if(NOT LEMON_INCLUDE_DIR)
    message(FATAL_ERROR "LEMON was not found. On Debian or Ubuntu: apt install liblemon-dev")
  endif()
  target_include_directories(${target} SYSTEM PRIVATE ${LEMON_INCLUDE_DIR})
  set_source_files_properties(${source} PROPERTIES
                              COMPILE_OPTIONS "-std=c++17;$<$<CXX_COMPILER_ID:GNU>:-Wno-maybe-uninitialized>"
                              COMPILE_DEFINITIONS LEMON_ONLY_TEMPLATES SKIP_UNITY_BUILD_INCLUSION ON
                              SKIP_PRECOMPILE_HEADERS ON)
endfunction()

# libplanarity 3, 4 or 5, whose headers and names differ. Its macros must not reach other sources.
function(kasteleyn_use_planarity target source)
  find_path(PLANARITY_INCLUDE_DIR NAMES planarity/graphLib.h planarity/graph.h)
  find_library(PLANARITY_LIBRARY planarity)
  if(NOT PLANARITY_INCLUDE_DIR OR NOT PLANARITY_LIBRARY)
    message(FATAL_ERROR "libplanarity was not found. On Debian or Ubuntu: apt install libplanarity-dev")
  endif()
  set(version 3) # The last without graphLib.h.
  file(GLOB_RECURSE headers ${PLANARITY_INCLUDE_DIR}/planarity/graphLib.h)
  foreach(header IN LISTS headers)
    file(READ ${header} text)
    if(text MATCHES "#define GP_PROJECTVERSION_MAJOR +([0-9]+)")
      set(version ${CMAKE_MATCH_1})
    endif()
  endforeach()
  target_include_directories(${target} SYSTEM PRIVATE ${PLANARITY_INCLUDE_DIR})
  target_link_libraries(${target} PRIVATE ${PLANARITY_LIBRARY})
  set_source_files_properties(${source} PROPERTIES COMPILE_DEFINITIONS KASTELEYN_PLANARITY_VERSION=${version}
                              SKIP_UNITY_BUILD_INCLUSION ON)
endfunction()

kasteleyn_require(Threads libc6-dev)
kasteleyn_require(fmt libfmt-dev)

if(KASTELEYN_SANITIZE)
  include(${CMAKE_CURRENT_LIST_DIR}/Sanitizers.cmake)
  kasteleyn_precompile(kasteleyn_standard_headers)
endif()
