# The target python_types writes _options.py into this build folder. The wheel takes it from there, and so does mypy.
add_executable(write_python_types EXCLUDE_FROM_ALL write_python_types.cpp)
scanfactor_configure_client(write_python_types)
target_compile_options(write_python_types PRIVATE -O0)
target_include_directories(write_python_types PRIVATE ${PROJECT_SOURCE_DIR}/apps)
target_link_libraries(write_python_types PRIVATE scanfactor::matching)
add_custom_command(OUTPUT _options.py COMMAND write_python_types _options.py DEPENDS write_python_types VERBATIM)
add_custom_target(python_types DEPENDS _options.py)
