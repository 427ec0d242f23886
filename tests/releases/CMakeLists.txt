# What was written against each release, or by it, must still work. See docs/releases.md.

# As a user builds it: without scanfactor_configure(), which would put src/ on the include path.
function(scanfactor_add_user_program name source library)
  add_executable(${name} ${source})
  target_compile_options(${name} PRIVATE -O0)
  target_link_libraries(${name} PRIVATE scanfactor::${library})
  if(library STREQUAL graph)
    target_link_libraries(${name} PRIVATE scanfactor::report)
  endif()
endfunction()

scanfactor_add_user_program(release_files files.cpp core)

set(libraries core)
if(SCANFACTOR_GRAPH)
  list(APPEND libraries graph)
endif()

file(GLOB folders CONFIGURE_DEPENDS [0-9]*)
foreach(folder IN LISTS folders)
  cmake_path(GET folder FILENAME version)
  add_test(NAME Release.${version}.files COMMAND release_files check ${folder}/files ${folder}/files.txt)
  foreach(library IN LISTS libraries)
    file(GLOB sources CONFIGURE_DEPENDS ${folder}/${library}/*.cpp)
    foreach(source IN LISTS sources)
      cmake_path(GET source STEM name)
      # Most programs are the same in several releases, and are built once.
      file(SHA1 ${source} text)
      if(NOT program_${text})
        set(program_${text} release_${version}_${library}_${name})
        scanfactor_add_user_program(${program_${text}} ${source} ${library})
      endif()
      add_test(NAME Release.${version}.${library}.${name} COMMAND ${program_${text}})
      if(name STREQUAL names)
        # A parameter that has become narrower would otherwise still take its argument.
        target_compile_options(${program_${text}} PRIVATE -Werror=conversion -Werror=narrowing)
      endif()
    endforeach()
  endforeach()
endforeach()
