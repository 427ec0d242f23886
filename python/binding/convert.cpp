#include "convert.hpp"

#include <algorithm>

namespace scanfactor::python {
namespace {

template <class Value, class = void>
struct ScalarOf {
  using Type = Value;
};
template <class Value>
struct ScalarOf<Value, std::void_t<typename Value::Scalar>> {
  using Type = typename Value::Scalar;
};

/// Calls `visit(name, member)` for each field, under its name in Python.
template <class Visit>
void for_each_array(const Visit& visit) {
  visit("points", &Cloud::points), visit("intensities", &Cloud::intensities), visit("colors", &Cloud::colors);
  visit("times", &Cloud::times), visit("rings", &Cloud::rings);
  visit("normals", &Cloud::normals), visit("covariances", &Cloud::covariances);
}

/// The array takes the values over, with no copy. An empty shape makes it flat.
template <class Value>
nb::object owning_array(std::vector<Value> values, const Shape& shape = {}) {
  using Scalar = typename ScalarOf<Value>::Type;
  auto* kept = new std::vector<Value>(std::move(values));
  const nb::capsule owner(kept, [](void* pointer) noexcept { delete static_cast<std::vector<Value>*>(pointer); });
  std::vector<std::size_t> lengths(std::max<std::size_t>(shape.size(), 1),
                                   kept->size() * sizeof(Value) / sizeof(Scalar));
  for (std::size_t axis = 1; axis < shape.size(); ++axis) lengths[0] /= lengths[axis] = shape[axis];
  return nb::ndarray<nb::numpy, Scalar>(kept->data(), lengths.size(), lengths.data(), owner).cast();
}

template <class Value>
void copy_into(std::vector<Value>& values, nb::handle given) {
  using Array = nb::ndarray<const typename ScalarOf<Value>::Type, nb::c_contig, nb::device::cpu>;
  const auto array = nb::cast<Array>(given);
  const auto* const first = reinterpret_cast<const Value*>(array.data());
  const std::size_t count = array.nbytes() / sizeof(Value);
  values.assign(first, first + count);
}

/// Only for a pair of scans: a map's memory is not held on to.
constexpr std::size_t most_spare_clouds = 2, most_spare_points = 500'000;
thread_local std::vector<Cloud> spare_clouds;

bool has_shape(const Doubles& array, const Shape& shape) {
  bool agrees = array.ndim() == shape.size() && reinterpret_cast<std::uintptr_t>(array.data()) % alignof(double) == 0;
  for (std::size_t axis = 0; axis < shape.size() && agrees; ++axis)
    agrees = shape[axis] < 0 || array.shape(axis) == static_cast<std::size_t>(shape[axis]);
  return agrees;
}

std::string encoded_name(nb::handle text) {
  PyObject* const encoded = PyUnicode_EncodeFSDefault(text.ptr());
  if (encoded == nullptr) throw nb::python_error();
  const auto bytes = nb::steal<nb::bytes>(encoded);
  return {bytes.c_str(), bytes.size()};
}

}  // namespace

nb::object from_package(const char* path) {
  nb::object found = nb::module_::import_("scanfactor");
  for (std::string_view rest = path; !rest.empty();) {
    const std::string part(rest.substr(0, rest.find('.')));
    found = found.attr(part.c_str());
    rest.remove_prefix(std::min(rest.size(), part.size() + 1));
  }
  return found;
}

void refuse_type(const std::string& name, const std::string& kind, nb::handle given) {
  const nb::str shown(nb::module_::import_("reprlib").attr("repr")(given));
  throw nb::type_error(fmt::format("{} must be {}, not {}", name, kind, shown.c_str()).c_str());
}

void require_class(nb::handle given, const char* type, const std::string& name) {
  if (PyObject_IsInstance(given.ptr(), from_package(type).ptr()) == 1) return;
  const nb::str found(given.type().attr("__name__"));
  throw nb::type_error(fmt::format("{} must be a scanfactor.{}, not {}", name, type, found.c_str()).c_str());
}

Doubles doubles_in(nb::handle given, const Shape& shape, const std::string& name) {
  if (Doubles array; !given.is_none() && nb::try_cast(given, array, false) && has_shape(array, shape)) return array;
  nb::list lengths;
  for (const int length : shape) lengths.append(length < 0 ? nb::none() : nb::cast(length));
  return nb::cast<Doubles>(from_package("_arrays.packed")(to_python(name), given, nb::tuple(lengths)));
}

nb::object array_of(std::vector<double> values, const Shape& shape) { return owning_array(std::move(values), shape); }

void check_read(const Pose& pose, const std::string& name) {
  const Eigen::RowVector4d last = pose.matrix().row(3);
  if ((last - Eigen::RowVector4d::UnitW()).norm() < 1e-5) return;
  throw std::invalid_argument(
      fmt::format("{} is not a rigid pose: its last row is [{:g} {:g} {:g} {:g}]. Is it transposed?", name, last[0],
                  last[1], last[2], last[3]));
}

std::string Convert<std::string>::in(nb::handle given, const std::string& name) {
  if (!nb::isinstance<nb::str>(given)) refuse_type(name, "a string", given);
  return encoded_name(given);
}

nb::object Convert<std::string>::out(std::string_view text) {
  return nb::steal(PyUnicode_DecodeFSDefaultAndSize(text.data(), static_cast<Py_ssize_t>(text.size())));
}

std::filesystem::path Convert<std::filesystem::path>::in(nb::handle given, const std::string& name) {
  std::string path = encoded_name(nb::module_::import_("os").attr("fsdecode")(given));
  if (path.find('\0') != std::string::npos) refuse_type(name, "a path with no zero byte", given);
  return path;
}

Cloud Convert<Cloud>::in(nb::handle given, const std::string& name) {
  const auto fields = nb::cast<nb::dict>(from_package("_cloud.fields_of")(to_python(name), given));
  Cloud cloud;
  if (!spare_clouds.empty()) {
    cloud = std::move(spare_clouds.back());
    spare_clouds.pop_back();
  }
  for_each_array([&](const char* field_name, auto field) {
    (cloud.*field).clear();
    if (fields.contains(field_name)) copy_into(cloud.*field, fields[field_name]);
  });
  return cloud;
}

void recycle(Cloud& cloud) {
  if (spare_clouds.size() < most_spare_clouds && cloud.points.capacity() <= most_spare_points)
    spare_clouds.push_back(std::move(cloud));
}

nb::object Convert<Cloud>::out(Cloud cloud) {
  nb::dict fields;
  for_each_array([&](const char* name, auto field) {
    if (!(cloud.*field).empty()) fields[name] = owning_array(std::move(cloud.*field));
  });
  return from_package("_cloud.cloud_of")(fields);
}

std::shared_ptr<const nb::object> kept_callable(nb::handle given, const std::string& name) {
  if (PyCallable_Check(given.ptr()) == 0) refuse_type(name, "callable", given);
  return {new nb::object(nb::borrow(given)), [](const nb::object* callable) {
            const nb::gil_scoped_acquire gil;
            delete callable;
          }};
}

}  // namespace scanfactor::python
