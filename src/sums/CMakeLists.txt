kasteleyn_require(Eigen3 libeigen3-dev NO_MODULE)

# GMP and MPFR are under the LGPL, so even the wheel takes their shared forms, which a user can replace.
set(CMAKE_FIND_LIBRARY_SUFFIXES .so .a)
foreach(library metis mpfr gmp)
  find_path(${library}_INCLUDE_DIR ${library}.h)
  find_library(${library}_LIBRARY ${library})
  if(NOT ${library}_INCLUDE_DIR OR NOT ${library}_LIBRARY)
    message(FATAL_ERROR "lib${library} was not found. On Debian or Ubuntu: apt install lib${library}-dev")
  endif()
  list(APPEND folders ${${library}_INCLUDE_DIR})
  list(APPEND libraries ${${library}_LIBRARY})
endforeach()

kasteleyn_layer(sums kasteleyn_solve)
target_include_directories(kasteleyn_sums SYSTEM PRIVATE ${folders})
target_link_libraries(kasteleyn_sums PRIVATE ${libraries})
# The hot path stays apart, so that its inlining does not depend on other files.
set_source_files_properties(pfaffian/in_doubles.cpp PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON)

# A copy of the kernels for each set of instructions. Even a debug build optimises them, so that they share no inline
# function with the rest.
function(kasteleyn_kernels name)
  set(copy ${CMAKE_CURRENT_BINARY_DIR}/${name}_kernels.cpp)
  file(CONFIGURE OUTPUT ${copy} CONTENT "#include \"sums/arithmetic/dense_kernels.cpp\"\n")
  target_sources(kasteleyn_sums PRIVATE ${copy})
  set_source_files_properties(${copy} PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON SKIP_PRECOMPILE_HEADERS ON
                              COMPILE_DEFINITIONS "KASTELEYN_KERNELS=${name}_kernels;Eigen=Eigen_${name};EIGEN_NO_DEBUG"
                              COMPILE_OPTIONS "-O3;-Wno-psabi;-fno-sanitize=undefined,thread;${ARGN}")
endfunction()

target_link_libraries(kasteleyn_sums PRIVATE $<BUILD_INTERFACE:Eigen3::Eigen>)
set_source_files_properties(arithmetic/dense_kernels.cpp PROPERTIES HEADER_FILE_ONLY ON)
kasteleyn_kernels(portable)
if(CMAKE_SYSTEM_PROCESSOR MATCHES "x86_64|AMD64")
  kasteleyn_kernels(avx2 -mavx2 -mfma)
endif()
