#include "cost/device/opencl_library.hpp"

#include <dlfcn.h>
#include <fmt/core.h>

#include "scanfactor/device.hpp"

namespace scanfactor {

const OpenClLibrary& OpenClLibrary::get() {
  static const OpenClLibrary library;
  return library;
}

void* OpenClLibrary::find(const char* name) {
  constexpr const char* file = "libOpenCL.so.1";
  // It is never closed: drivers leave threads running.
  static void* const loader = dlopen(file, RTLD_NOW | RTLD_LOCAL);
  if (loader == nullptr) throw DeviceError(fmt::format("no OpenCL device: {} could not be loaded", file));
  void* function = dlsym(loader, name);
  if (function == nullptr) throw DeviceError(fmt::format("no OpenCL device: {} lacks {}", file, name));
  return function;
}

}  // namespace scanfactor
