# GTSAM's headers refuse any Eigen but the one that it was built on, and 4.2 bundles 3.3.7, which is too old for us.
get_target_property(gtsam_folders gtsam INTERFACE_INCLUDE_DIRECTORIES)
find_file(gtsam_config gtsam/config.h PATHS ${gtsam_folders} ${GTSAM_INCLUDE_DIR} NO_DEFAULT_PATH NO_CACHE)
if(gtsam_config)
  file(STRINGS ${gtsam_config} gtsam_eigen REGEX "^#define GTSAM_EIGEN_VERSION_(WORLD|MAJOR) ")
  list(TRANSFORM gtsam_eigen REPLACE "^.* ([0-9]+) *$" "\\1")
  list(JOIN gtsam_eigen . gtsam_eigen)
  if(gtsam_eigen AND gtsam_eigen VERSION_LESS 3.4 AND SCANFACTOR_GRAPH STREQUAL AUTO)
    message(WARNING "The GTSAM in ${GTSAM_DIR} was built on Eigen ${gtsam_eigen}, so the tool, refine and Slam are left out.")
    set(SCANFACTOR_GRAPH OFF)
  elseif(gtsam_eigen AND gtsam_eigen VERSION_LESS 3.4)
    message(FATAL_ERROR "The GTSAM in ${GTSAM_DIR} was built on Eigen ${gtsam_eigen}, and scanfactor needs 3.4. "
                        "Build GTSAM with -DGTSAM_USE_SYSTEM_EIGEN=ON, or set GTSAM_DIR to one that was, "
                        "or build the core alone with -DSCANFACTOR_GRAPH=OFF.")
  endif()
endif()
