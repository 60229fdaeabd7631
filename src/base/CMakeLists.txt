kasteleyn_require(Boost libboost-dev)
kasteleyn_layer(base Threads::Threads fmt::fmt)
target_include_directories(kasteleyn_base SYSTEM PRIVATE ${Boost_INCLUDE_DIRS})
