#include "module.hpp"

#include <nanobind/stl/string.h>

#include "arrays.hpp"
#include "scanfactor/device.hpp"
#include "scanfactor/io.hpp"

namespace scanfactor::python {
namespace {

template <class Error>
void bind_error(nb::module_& module, const char* name, PyObject* base, const char* meaning) {
  PyObject* type = PyErr_NewExceptionWithDoc(("scanfactor." + std::string(name)).c_str(), meaning, base, nullptr);
  module.attr(name) = nb::steal(type);
  nb::register_exception_translator(
      [](const std::exception_ptr& thrown, void* raised) {
        try {
          std::rethrow_exception(thrown);
        } catch (const Error& error) {
          PyErr_SetObject(static_cast<PyObject*>(raised), to_text(error.what()).ptr());
        }
      },
      type);
}

void bind_device(nb::module_& module) {
  const auto open = [](Device* device, const std::string& kind, int index, std::size_t memory_limit) {
    if (kind != "opencl" && kind != "cuda") throw std::invalid_argument("kind must be opencl or cuda, not " + kind);
    new (device) Device(kind == "cuda" ? DeviceKind::cuda : DeviceKind::opencl, {index, memory_limit});
  };
  nb::class_<Device>(module, "Device", "A GPU or other accelerator, for the option `device` of VGICP and NDT.")
      .def("__init__", open, nb::arg("kind"), nb::kw_only(), nb::arg("index") = 0, nb::arg("memory_limit") = 0,
           nb::call_guard<nb::gil_scoped_release>(),
           "Opens an 'opencl' or 'cuda' device, or raises DeviceError. A `memory_limit` is in bytes.")
      .def_prop_ro("name", &Device::name, "As its driver gives it.");
}

}  // namespace
}  // namespace scanfactor::python

NB_MODULE(_core, module) {
  using namespace scanfactor;
  using namespace scanfactor::python;
  bind_error<FileError>(module, "FileError", PyExc_OSError, "A file that cannot be read or written.");
  bind_error<DeviceError>(module, "DeviceError", PyExc_RuntimeError, "A device that is absent, full or failing.");
  bind_device(module);
  bind_files(module);
  bind_matching(module);
}
