target_sources(scanfactor_matching PRIVATE fit_imu.cpp imu_buffer.cpp navigation.cpp sweep_path.cpp)
