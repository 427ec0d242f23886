target_sources(scanfactor_matching PRIVATE fit_imu.cpp imu_buffer.cpp inertial_filter.cpp sweep_path.cpp)
