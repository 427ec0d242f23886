# The tests that pytest runs. tools/test-python installs what they need.
set(test_python ${PROJECT_SOURCE_DIR}/tools/test-python)
add_test(NAME Python.Environment COMMAND ${test_python} -m pip check)
set_tests_properties(Python.Environment PROPERTIES FIXTURES_SETUP python)

function(scanfactor_add_pytest name path)
  add_test(NAME ${name} COMMAND ${test_python} -m pytest -q -p no:cacheprovider tests/${path})
  set_tests_properties(${name} PROPERTIES FIXTURES_REQUIRED python ENVIRONMENT SCANFACTOR_BUILD=${PROJECT_BINARY_DIR})
endfunction()

scanfactor_add_pytest(Report.InChromium report)

# These build the project again as its users do, which has nothing to do with a sanitized build.
if(NOT CMAKE_CXX_FLAGS_RELEASE MATCHES -fsanitize)
  scanfactor_add_pytest(Packaging.CMake packaging/test_cmake.py)
endif()
