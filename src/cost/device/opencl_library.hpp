// OpenCL's loader, opened at run time so that the program starts on a machine that has none.
#pragma once

#define CL_TARGET_OPENCL_VERSION 120
#include <CL/cl.h>

namespace scanfactor {

struct OpenClLibrary {
  /// Throws DeviceError if the loader is not installed.
  static const OpenClLibrary& get();

#define SCANFACTOR_OPENCL_FUNCTION(name) \
  const decltype(&::cl##name) name = reinterpret_cast<decltype(&::cl##name)>(find("cl" #name))  // NOLINT
  SCANFACTOR_OPENCL_FUNCTION(GetPlatformIDs);
  SCANFACTOR_OPENCL_FUNCTION(GetDeviceIDs);
  SCANFACTOR_OPENCL_FUNCTION(GetDeviceInfo);
  SCANFACTOR_OPENCL_FUNCTION(CreateContext);
  SCANFACTOR_OPENCL_FUNCTION(CreateCommandQueue);
  SCANFACTOR_OPENCL_FUNCTION(CreateProgramWithSource);
  SCANFACTOR_OPENCL_FUNCTION(BuildProgram);
  SCANFACTOR_OPENCL_FUNCTION(GetProgramBuildInfo);
  SCANFACTOR_OPENCL_FUNCTION(CreateKernel);
  SCANFACTOR_OPENCL_FUNCTION(SetKernelArg);
  SCANFACTOR_OPENCL_FUNCTION(CreateBuffer);
  SCANFACTOR_OPENCL_FUNCTION(EnqueueCopyBuffer);
  SCANFACTOR_OPENCL_FUNCTION(EnqueueWriteBuffer);
  SCANFACTOR_OPENCL_FUNCTION(EnqueueReadBuffer);
  SCANFACTOR_OPENCL_FUNCTION(EnqueueNDRangeKernel);
  SCANFACTOR_OPENCL_FUNCTION(Finish);
  SCANFACTOR_OPENCL_FUNCTION(ReleaseMemObject);
  SCANFACTOR_OPENCL_FUNCTION(ReleaseKernel);
  SCANFACTOR_OPENCL_FUNCTION(ReleaseProgram);
  SCANFACTOR_OPENCL_FUNCTION(ReleaseCommandQueue);
  SCANFACTOR_OPENCL_FUNCTION(ReleaseContext);
#undef SCANFACTOR_OPENCL_FUNCTION

 private:
  static void* find(const char* name);
};

}  // namespace scanfactor
