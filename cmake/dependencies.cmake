find_package(Eigen3 3.4 REQUIRED NO_MODULE)
find_package(hwy REQUIRED)
find_package(TBB REQUIRED)
find_package(fmt REQUIRED)

if(SCANFACTOR_GRAPH)
  # The hint is where tools/install-gtsam leaves its build.
  set(cache_home $ENV{XDG_CACHE_HOME})
  if(NOT cache_home)
    set(cache_home $ENV{HOME}/.cache)
  endif()
  find_package(GTSAM 4.2 QUIET PATHS ${cache_home}/scanfactor/gtsam-4.2.0)
  if(NOT GTSAM_FOUND)
    message(FATAL_ERROR "GTSAM 4.2 or later was not found. Run tools/setup, or set GTSAM_DIR, "
                        "or build the core alone with -DSCANFACTOR_GRAPH=OFF.")
  endif()
  find_package(CLI11 REQUIRED)
  find_package(nlohmann_json REQUIRED)
endif()
