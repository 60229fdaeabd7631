# Each file in probes/ is a program that measures something and prints CSV for the parts to read.
file(GLOB sources CONFIGURE_DEPENDS probes/*.cpp)
foreach(source IN LISTS sources)
  cmake_path(GET source STEM name)
  add_executable(probe_${name} ${source})
  kasteleyn_configure(probe_${name})
  target_link_libraries(probe_${name} PRIVATE kasteleyn::kasteleyn)
endforeach()

target_sources(probe_solves PRIVATE probes/peers/lemon.cpp)
kasteleyn_use_lemon(probe_solves probes/peers/lemon.cpp)
