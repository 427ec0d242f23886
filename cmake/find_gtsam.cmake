# Looks in the usual places, and then where tools/install-gtsam leaves its build.
set(scanfactor_cache_home $ENV{XDG_CACHE_HOME})
if(NOT scanfactor_cache_home)
  set(scanfactor_cache_home $ENV{HOME}/.cache)
endif()
find_package(GTSAM 4.2 QUIET PATHS ${scanfactor_cache_home}/scanfactor/gtsam-4.2.0)
unset(scanfactor_cache_home)
