#include "module.hpp"

#include <chrono>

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
          PyErr_SetObject(static_cast<PyObject*>(raised), to_python<std::string>(error.what()).ptr());
        }
      },
      type);
}

void bind_device(const Binder& binder) {
  binder.add("open_device", {"kind", "index", "memory_limit"},
             [](const std::string& kind, int index, std::size_t memory_limit) {
               if (kind != "opencl" && kind != "cuda")
                 throw std::invalid_argument("kind must be opencl or cuda, not " + kind);
               return Device(kind == "cuda" ? DeviceKind::cuda : DeviceKind::opencl, {index, memory_limit});
             });
  binder.add("Device_name", {"self"}, [](const Device& device) { return device.name(); });
}

}  // namespace

void run_long(const Observer& observe, const std::function<void()>& work) {
  using Clock = std::chrono::steady_clock;
  // Taking the GIL can mean waiting 5 ms for another thread, and people notice a tenth of a second.
  constexpr auto interval = std::chrono::milliseconds(100);
  // A callback hears at once that the work has begun.
  Clock::time_point due = Clock::now() + (observe ? decltype(interval)::zero() : interval);
  const auto check = [&](const Progress& progress) {
    if (Clock::now() < due) return;
    if (observe) observe(progress);
    const nb::gil_scoped_acquire gil;
    if (PyErr_CheckSignals() != 0) throw nb::python_error();
    due = Clock::now() + interval;
  };
  with_progress(check, work);
}

void Binder::define(const std::string& name, const Names& names, Call call, bool is_long) const {
  module_.def(name.c_str(), [names, call = std::move(call), is_long](const nb::args& given) {
    if (given.size() < names.size()) throw nb::type_error("too few arguments");
    const auto observe =
        given.size() > names.size() ? from_python<Observer>(given[names.size()], "on_progress") : Observer();
    return call(given, names, [&](const std::function<void()>& work) {
      const nb::gil_scoped_release release;
      is_long ? run_long(observe, work) : work();
    });
  });
}

}  // namespace scanfactor::python

NB_MODULE(_core, module) {
  using namespace scanfactor;
  using namespace scanfactor::python;
  // A handle that a user's global keeps to the end is no leak.
  nb::set_leak_warnings(false);
  bind_error<FileError>(module, "FileError", PyExc_OSError, "A file that cannot be read or written.");
  bind_error<DeviceError>(module, "DeviceError", PyExc_RuntimeError, "A device that is absent, full or failing.");
  const nb::class_<Handle> handle(module, "Handle");
  const Binder binder(module);
  bind_device(binder);
  bind_files(binder);
  bind_geometry(binder);
  bind_matching(binder);
  bind_odometry(binder);
#ifdef SCANFACTOR_GRAPH
  bind_graph(binder);
#endif
}
