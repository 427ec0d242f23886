# Builds libE57Format from unmodified sources as a static library. tools/install-formats runs it where the system has
# none.
cmake_minimum_required(VERSION 3.22)
project(E57Format LANGUAGES CXX)
find_package(XercesC REQUIRED)

file(GLOB sources ${SOURCE}/src/*.cpp)
# The "simple" interface is not used.
list(FILTER sources EXCLUDE REGEX "/(E57Simple[A-Za-z]*|ReaderImpl|WriterImpl)[.]cpp$")
file(CONFIGURE OUTPUT ${CMAKE_BINARY_DIR}/E57Export.h CONTENT "#pragma once\n#define E57_DLL\n")
add_library(E57Format STATIC ${sources})
set_target_properties(E57Format PROPERTIES POSITION_INDEPENDENT_CODE ON CXX_VISIBILITY_PRESET hidden CXX_STANDARD 17
                                           UNITY_BUILD ON UNITY_BUILD_BATCH_SIZE 20)
target_compile_options(E57Format PRIVATE -O2 -w)
# Level 1 is the library's own default: it checks the packets that it reads.
target_compile_definitions(E57Format PRIVATE NDEBUG CRCPP_USE_CPP11 CRCPP_BRANCHLESS E57_VALIDATION_LEVEL=1
                                             REVISION_ID="libE57Format")
target_include_directories(E57Format PRIVATE ${CMAKE_BINARY_DIR} ${SOURCE}/include ${SOURCE}/src ${SOURCE}/extern/CRCpp/inc)
target_link_libraries(E57Format PRIVATE XercesC::XercesC)

install(TARGETS E57Format ARCHIVE DESTINATION lib)
install(FILES ${SOURCE}/include/E57Format.h ${SOURCE}/include/E57Exception.h ${CMAKE_BINARY_DIR}/E57Export.h
        DESTINATION include/E57Format)
install(FILES ${SOURCE}/LICENSE.md ${SOURCE}/LICENSE-MIT.md DESTINATION licenses)
install(FILES ${SOURCE}/extern/CRCpp/LICENSE DESTINATION licenses RENAME CRCpp)
