# Builds LASzip from unmodified sources as a static library. tools/install-formats runs it where the system has none.
cmake_minimum_required(VERSION 3.22)
project(LASzip LANGUAGES CXX)

file(GLOB sources ${SOURCE}/src/*.cpp)
list(FILTER sources EXCLUDE REGEX "zipper[.]cpp$")
add_library(laszip STATIC ${sources})
set_target_properties(laszip PROPERTIES POSITION_INDEPENDENT_CODE ON CXX_VISIBILITY_PRESET hidden CXX_STANDARD 17)
target_compile_options(laszip PRIVATE -O2 -w -fno-strict-aliasing)
target_compile_definitions(laszip PRIVATE NDEBUG LASZIPDLL_EXPORTS UNORDERED HAVE_UNORDERED_MAP=1)
target_include_directories(laszip PRIVATE ${SOURCE}/include)

install(TARGETS laszip ARCHIVE DESTINATION lib)
install(DIRECTORY ${SOURCE}/include/laszip DESTINATION include)
install(FILES ${SOURCE}/COPYING DESTINATION licenses)
