# The page is compiled into the library, as one text with its style sheet and scripts in place.
function(scanfactor_read_page_files variable)
  set(text "")
  foreach(file ${ARGN})
    file(READ page/${file} part)
    string(APPEND text "${part}")
    set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS page/${file})
  endforeach()
  set(${variable} "${text}" PARENT_SCOPE)
endfunction()
scanfactor_read_page_files(style style.css)
scanfactor_read_page_files(script camera.js raster.js view.js chart.js tables.js main.js)
scanfactor_read_page_files(page page.html)
string(CONFIGURE "${page}" page @ONLY)
configure_file(page.cpp.in page.cpp @ONLY)

add_library(scanfactor_report STATIC document.cpp report.cpp ${CMAKE_CURRENT_BINARY_DIR}/page.cpp)
add_library(scanfactor::report ALIAS scanfactor_report)
scanfactor_configure(scanfactor_report)
# Both are used as headers alone, so that a program which links this needs neither.
target_include_directories(scanfactor_report SYSTEM PRIVATE
  $<TARGET_PROPERTY:nlohmann_json::nlohmann_json,INTERFACE_INCLUDE_DIRECTORIES>
  $<TARGET_PROPERTY:fmt::fmt,INTERFACE_INCLUDE_DIRECTORIES>)
target_compile_definitions(scanfactor_report PRIVATE FMT_HEADER_ONLY)
target_link_libraries(scanfactor_report PUBLIC scanfactor::core)
