kasteleyn_require(SQLite3 libsqlite3-dev)
kasteleyn_require(Eigen3 libeigen3-dev NO_MODULE)
kasteleyn_require(Boost libboost-dev)

kasteleyn_layer(campaign kasteleyn_sums)
target_link_libraries(kasteleyn_campaign PRIVATE SQLite::SQLite3 $<BUILD_INTERFACE:Eigen3::Eigen>)
target_include_directories(kasteleyn_campaign SYSTEM PRIVATE ${Boost_INCLUDE_DIRS})
target_compile_definitions(kasteleyn_campaign PRIVATE KASTELEYN_VERSION="${PROJECT_VERSION}")
# Vector instructions would make the order of additions, and so the last bit, depend on the build.
set_source_files_properties(estimators/least_squares.cpp PROPERTIES COMPILE_OPTIONS $<$<NOT:$<CONFIG:Debug>>:-O1>
                            COMPILE_DEFINITIONS EIGEN_DONT_VECTORIZE)
