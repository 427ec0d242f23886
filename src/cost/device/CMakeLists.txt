# Neither back end adds a library that must be present at run time: OpenCL's loader is opened when a device is, and
# CUDA's runtime is linked statically.
find_path(OPENCL_INCLUDE_DIR CL/cl.h)
find_program(NVCC nvcc HINTS ENV CUDA_PATH PATH_SUFFIXES bin)
set(SCANFACTOR_OPENCL AUTO CACHE STRING "Build the OpenCL back end: ON, OFF, or AUTO for wherever its headers are found")
set(SCANFACTOR_CUDA AUTO CACHE STRING "Build the CUDA back end: ON, OFF, or AUTO for wherever nvcc works")
set(SCANFACTOR_CUDA_ARCHITECTURE "" CACHE STRING "Such as sm_75; by default the oldest that nvcc knows, from sm_53 on")

if(SCANFACTOR_CUDA AND NVCC)
  include(${PROJECT_SOURCE_DIR}/cmake/check_nvcc.cmake)
  scanfactor_check_nvcc(${NVCC} cuda_architecture nvcc_problem)
  if(nvcc_problem AND SCANFACTOR_CUDA STREQUAL AUTO)
    message(STATUS "CUDA is left out: ${nvcc_problem}")
    set(SCANFACTOR_CUDA OFF)
  elseif(nvcc_problem)
    message(FATAL_ERROR "SCANFACTOR_CUDA is on, but ${nvcc_problem}")
  endif()
endif()

# Turns AUTO into ON or OFF, by whether the variable `needed` was found.
function(scanfactor_settle_option option needed)
  if(${option} AND ${needed})
    set(${option} ON PARENT_SCOPE)
  elseif(${option} STREQUAL AUTO)
    set(${option} OFF PARENT_SCOPE)
  elseif(${option})
    message(FATAL_ERROR "${option} is on, but ${needed} was not found. Set it, or turn the option off.")
  endif()
endfunction()
scanfactor_settle_option(SCANFACTOR_OPENCL OPENCL_INCLUDE_DIR)
scanfactor_settle_option(SCANFACTOR_CUDA NVCC)
message(STATUS "Devices: OpenCL ${SCANFACTOR_OPENCL}, CUDA ${SCANFACTOR_CUDA}")

target_sources(scanfactor_matching PRIVATE device.cpp device_kernel.cpp heap.cpp queue.cpp)

# Adds to a property of one file, so that finding a back end recompiles nothing else.
function(scanfactor_device_property file)
  set_property(SOURCE ${file} TARGET_DIRECTORY scanfactor_matching APPEND PROPERTY ${ARGN})
endfunction()

set(kernel_files job.hpp algebra.cl matching.cl terms.cl sums.cl)
list(TRANSFORM kernel_files PREPEND ${CMAKE_CURRENT_SOURCE_DIR}/kernels/)

if(SCANFACTOR_OPENCL)
  set(opencl_source "")
  foreach(file ${CMAKE_CURRENT_SOURCE_DIR}/kernels/opencl_dialect.cl ${kernel_files})
    file(READ ${file} text)
    string(APPEND opencl_source "${text}")
    set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS ${file})
  endforeach()
  configure_file(opencl_source.hpp.in opencl_source.hpp @ONLY)
  target_sources(scanfactor_matching PRIVATE opencl_backend.cpp opencl_library.cpp)
  target_link_libraries(scanfactor_matching PRIVATE ${CMAKE_DL_LIBS})
  target_include_directories(scanfactor_matching SYSTEM PRIVATE ${OPENCL_INCLUDE_DIR})
  scanfactor_device_property(opencl_backend.cpp INCLUDE_DIRECTORIES ${CMAKE_CURRENT_BINARY_DIR})
  scanfactor_device_property(device.cpp COMPILE_DEFINITIONS SCANFACTOR_WITH_OPENCL)
endif()

if(SCANFACTOR_CUDA)
  # One command, where enabling CMake's CUDA language would make every project that links the library enable it too.
  file(REAL_PATH ${NVCC} nvcc_file)
  cmake_path(GET nvcc_file PARENT_PATH nvcc_folder)
  find_library(CUDART_STATIC cudart_static HINTS ${nvcc_folder}/../lib64 ${nvcc_folder}/../lib REQUIRED)
  set(object ${CMAKE_CURRENT_BINARY_DIR}/cuda_backend.o)
  add_custom_command(OUTPUT ${object}
    COMMAND ${NVCC} -std=c++17 -O2 -arch=${cuda_architecture} -Wno-deprecated-gpu-targets -Xcompiler=-fPIC
            $<$<BOOL:${SCANFACTOR_WERROR}>:-Werror=all-warnings> -I${PROJECT_SOURCE_DIR}/include
            -I${PROJECT_SOURCE_DIR}/src -c ${CMAKE_CURRENT_SOURCE_DIR}/cuda_backend.cu -o ${object}
    DEPENDS cuda_backend.cu backend.hpp ${kernel_files} ${PROJECT_SOURCE_DIR}/include/scanfactor/device.hpp
    COMMENT "Building CUDA object cuda_backend.o"
    COMMAND_EXPAND_LISTS VERBATIM)
  add_custom_target(scanfactor_cuda_object DEPENDS ${object})
  add_dependencies(scanfactor_matching scanfactor_cuda_object)
  target_sources(scanfactor_matching PRIVATE ${object})
  target_link_libraries(scanfactor_matching PRIVATE ${CUDART_STATIC} ${CMAKE_DL_LIBS} rt pthread)
  scanfactor_device_property(device.cpp COMPILE_DEFINITIONS SCANFACTOR_WITH_CUDA)
endif()
