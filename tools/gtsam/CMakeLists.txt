# Builds the part of GTSAM 4.2 that factor-graph optimization needs, from unmodified sources, in a fraction of the
# time that GTSAM's own build takes. tools/install-gtsam runs it where the system has no GTSAM.
cmake_minimum_required(VERSION 3.22)
project(GTSAM VERSION 4.2.0 LANGUAGES CXX)
include(CMakePackageConfigHelpers)

set(GTSAM_SOURCE_DIR "" CACHE PATH "Unpacked GTSAM 4.2 sources")
option(WHOLE "Also build what scanfactor does not link itself, but its tests and its users may" ON)
set(root ${GTSAM_SOURCE_DIR})
set(generated ${CMAKE_BINARY_DIR}/include)

find_package(Eigen3 REQUIRED NO_MODULE)
find_package(TBB REQUIRED)
find_package(Boost REQUIRED COMPONENTS serialization timer chrono)
find_library(METIS_LIBRARY metis REQUIRED)
find_library(CCOLAMD_LIBRARY ccolamd REQUIRED)
find_file(CCOLAMD_HEADER ccolamd.h PATH_SUFFIXES suitesparse REQUIRED)

# GTSAM's default settings, except that Eigen and METIS are the system's.
foreach(setting POSE3_EXPMAP ROT3_EXPMAP USE_TBB ALLOCATOR_TBB USE_SYSTEM_EIGEN USE_SYSTEM_METIS
                THROW_CHEIRALITY_EXCEPTION SUPPORT_NESTED_DISSECTION TANGENT_PREINTEGRATION)
  set(GTSAM_${setting} ON)
endforeach()
set(TBB_GREATER_EQUAL_2020 ON)
set(GTSAM_VERSION_NUMERIC 40200)
set(GTSAM_VERSION_STRING ${PROJECT_VERSION})
set(GTSAM_EIGEN_VERSION_WORLD ${Eigen3_VERSION_MAJOR})
set(GTSAM_EIGEN_VERSION_MAJOR ${Eigen3_VERSION_MINOR})
set(GTSAM_EIGEN_VERSION_MINOR ${Eigen3_VERSION_PATCH})
configure_file(${root}/gtsam/config.h.in ${generated}/gtsam/config.h)
foreach(library_name GTSAM GTSAM_UNSTABLE)
  string(TOLOWER ${library_name} folder)
  configure_file(${root}/cmake/dllexport.h.in ${generated}/${folder}/dllexport.h)
endforeach()
# Debian's tarball leaves out the bundled CCOLAMD.
file(CONFIGURE OUTPUT ${generated}/gtsam/3rdparty/CCOLAMD/Include/ccolamd.h CONTENT "#include \"${CCOLAMD_HEADER}\"\n")

add_library(gtsam STATIC)
# Most of the time goes into templates that the files share, so the units are few. A file joins the first that names it.
# Files whose private names clash must be in different ones.
function(compile_as_one_unit name)
  list(TRANSFORM ARGN PREPEND ${root}/gtsam/)
  list(TRANSFORM ARGN APPEND .cpp)
  file(GLOB sources ${ARGN})
  list(REMOVE_ITEM sources ${taken} "")
  set(taken ${taken} ${sources} PARENT_SCOPE)
  if(WHOLE OR name MATCHES "^linked")
    target_sources(gtsam PRIVATE ${sources})
    set_source_files_properties(${sources} PROPERTIES UNITY_GROUP ${name})
  endif()
endfunction()
compile_as_one_unit(linked_geometry base/* geometry/Point[23] geometry/Pose[23] geometry/Rot* geometry/SO3 geometry/Unit3
                    inference/Symbol linear/GaussianConditional nonlinear/LevenbergMarquardtOptimizer)
compile_as_one_unit(other_geometry geometry/* nonlinear/DoglegOptimizer)
compile_as_one_unit(other_solvers navigation/ImuBias navigation/ImuFactor navigation/NavState navigation/*Preintegrat*
                    linear/KalmanFilter linear/GaussianISAM symbolic/SymbolicISAM nonlinear/CustomFactor
                    nonlinear/GaussNewtonOptimizer nonlinear/Marginals nonlinear/NonlinearConjugateGradientOptimizer
                    nonlinear/NonlinearISAM ../gtsam_unstable/nonlinear/*FixedLagSmoother)
compile_as_one_unit(linked_solvers inference/* symbolic/* linear/* nonlinear/*)

set_target_properties(gtsam PROPERTIES UNITY_BUILD ON UNITY_BUILD_MODE GROUP POSITION_INDEPENDENT_CODE ON)
target_compile_features(gtsam PUBLIC cxx_std_17)
target_compile_options(gtsam PRIVATE -O2 -w -ffunction-sections -fno-semantic-interposition)
target_compile_definitions(gtsam PRIVATE NDEBUG PUBLIC BOOST_BIND_GLOBAL_PLACEHOLDERS)
target_include_directories(gtsam PUBLIC $<BUILD_INTERFACE:${generated}> $<BUILD_INTERFACE:${root}>
                                        $<INSTALL_INTERFACE:include>)
target_link_libraries(gtsam PUBLIC Eigen3::Eigen TBB::tbb TBB::tbbmalloc Boost::serialization Boost::timer Boost::chrono
                            PRIVATE ${METIS_LIBRARY} ${CCOLAMD_LIBRARY})

install(TARGETS gtsam EXPORT targets ARCHIVE DESTINATION lib)
install(DIRECTORY ${root}/gtsam ${root}/gtsam_unstable ${generated}/ DESTINATION include
        FILES_MATCHING PATTERN *.h PATTERN tests EXCLUDE)
file(GLOB licenses ${root}/LICENSE*)
install(FILES ${licenses} DESTINATION licenses)
install(EXPORT targets FILE GTSAMTargets.cmake DESTINATION lib/cmake/GTSAM)
write_basic_package_version_file(GTSAMConfigVersion.cmake COMPATIBILITY SameMajorVersion)
install(FILES GTSAMConfig.cmake ${CMAKE_BINARY_DIR}/GTSAMConfigVersion.cmake DESTINATION lib/cmake/GTSAM)
