# The tests that pytest runs. tools/test-python installs what they need.
set(test_python ${PROJECT_SOURCE_DIR}/tools/test-python)
add_test(NAME Python.Environment COMMAND ${test_python} -m pip check)
set_tests_properties(Python.Environment PROPERTIES FIXTURES_SETUP python)

function(scanfactor_add_pytest name path)
  add_test(NAME ${name} COMMAND ${test_python} -m pytest -q -p no:cacheprovider tests/${path})
  set_tests_properties(${name} PROPERTIES FIXTURES_REQUIRED python ENVIRONMENT SCANFACTOR_BUILD=${PROJECT_BINARY_DIR})
endfunction()

scanfactor_add_pytest(Layout.Includes test_layout.py)
if(scanfactor_has_LAZ AND scanfactor_has_E57)
  scanfactor_add_pytest(Formats.OtherPrograms formats)
endif()
scanfactor_add_pytest(Report.InChromium report)
scanfactor_add_pytest(Release.Commands releases/test_commands.py)

# These build the project again as its users do, which has nothing to do with a sanitized build.
if(NOT CMAKE_CXX_FLAGS_RELEASE MATCHES -fsanitize)
  scanfactor_add_pytest(Packaging.CMake packaging/test_cmake.py)
  scanfactor_add_pytest(Packaging.Configure packaging/test_configure.py)

  # With the main build's flags, and a folder beside it, ccache has the core's objects already.
  set(wheel ${PROJECT_BINARY_DIR}/wheel)
  add_test(NAME Python.BuildWheel COMMAND ${test_python} -m pip wheel . --wheel-dir ${wheel} --no-deps
    --no-build-isolation --check-build-dependencies --config-settings=build-dir=build-python
    --config-settings=cmake.define.CMAKE_CXX_COMPILER=${CMAKE_CXX_COMPILER}
    --config-settings=cmake.define.SCANFACTOR_CUDA=OFF
    --config-settings=cmake.define.SCANFACTOR_WERROR=${SCANFACTOR_WERROR})
  set_tests_properties(Python.BuildWheel PROPERTIES FIXTURES_REQUIRED python FIXTURES_SETUP wheel)
  add_test(NAME Python.InstallWheel COMMAND ${test_python} -m pip install scanfactor --find-links ${wheel} --no-index
    --no-deps --upgrade --target ${wheel}/site)
  set_tests_properties(Python.InstallWheel PROPERTIES FIXTURES_REQUIRED wheel FIXTURES_SETUP package)

  scanfactor_add_pytest(Packaging.Pip packaging/test_pip.py)
  scanfactor_add_pytest(Python.Package python)
  scanfactor_add_pytest(Release.Python releases/test_python.py)
  scanfactor_add_pytest(Ros.Node ros)
  set_property(TEST Packaging.Pip Python.Package Release.Python Ros.Node APPEND PROPERTY FIXTURES_REQUIRED package)
  set_property(TEST Python.Package Release.Python Ros.Node APPEND PROPERTY ENVIRONMENT PYTHONPATH=${wheel}/site)
endif()
