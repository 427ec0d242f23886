# The page is compiled into the tool, as one text with its style sheet and scripts in place.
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

target_sources(scanfactor_tool PRIVATE
  document.cpp
  report.cpp
  samples.cpp
  sequence_report.cpp
  ${CMAKE_CURRENT_BINARY_DIR}/page.cpp
)
