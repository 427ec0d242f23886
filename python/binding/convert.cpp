#include "convert.hpp"

#include <algorithm>
#include <map>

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

/// The entries of a packed array.
template <class Value>
std::pair<const Value*, std::size_t> entries_of(nb::handle given) {
  using Array = nb::ndarray<const typename ScalarOf<Value>::Type, nb::c_contig, nb::device::cpu>;
  const auto array = nb::cast<Array>(given);
  return {reinterpret_cast<const Value*>(array.data()), array.nbytes() / sizeof(Value)};
}

template <class Field>
using ValueOf = typename std::decay_t<decltype(std::declval<Cloud>().*std::declval<Field>())>::value_type;

Cloud copy_of(const nb::dict& fields) {
  Cloud cloud;
  for_each_array([&](const char* name, auto field) {
    if (!fields.contains(name)) return;
    const auto [first, count] = entries_of<ValueOf<decltype(field)>>(fields[name]);
    (cloud.*field).assign(first, first + count);
  });
  return cloud;
}

/// The clouds whose memory NumPy arrays show, by the address of their points. The GIL guards it. It is never destroyed,
/// since an array may outlive it.
auto& owned_clouds() {
  static auto* const clouds = new std::map<const void*, std::shared_ptr<const Cloud>>;
  return *clouds;
}

/// The cloud that has exactly these arrays, or null.
std::shared_ptr<const Cloud> owner_of(const nb::dict& fields) {
  if (!fields.contains("points")) return nullptr;
  const auto found = owned_clouds().find(entries_of<Eigen::Vector3d>(fields["points"]).first);
  if (found == owned_clouds().end()) return nullptr;
  const Cloud& cloud = *found->second;
  bool is_same = true;
  for_each_array([&](const char* name, auto field) {
    const auto& own = cloud.*field;
    is_same = is_same && (fields.contains(name)
                              ? entries_of<ValueOf<decltype(field)>>(fields[name]) == std::pair(own.data(), own.size())
                              : own.empty());
  });
  return is_same ? found->second : nullptr;
}

nb::dict fields_of(nb::handle given, const std::string& name) {
  return nb::cast<nb::dict>(from_package("_cloud.fields_of")(to_python(name), given));
}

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

Cloud Convert<Cloud>::in(nb::handle given, const std::string& name) { return copy_of(fields_of(given, name)); }

SharedCloud Convert<SharedCloud>::in(nb::handle given, const std::string& name) {
  const nb::dict fields = fields_of(given, name);
  std::shared_ptr<const Cloud> owner = owner_of(fields);
  return {owner ? std::move(owner) : std::make_shared<const Cloud>(copy_of(fields))};
}

nb::object Convert<Cloud>::out(Cloud cloud) {
  nb::dict fields;
  if (cloud.empty()) return from_package("_cloud.cloud_of")(fields);
  const auto kept = std::make_shared<Cloud>(std::move(cloud));
  const nb::capsule owner(kept->points.data(), [](void* points) noexcept { owned_clouds().erase(points); });
  owned_clouds().emplace(kept->points.data(), kept);
  for_each_array([&](const char* name, auto field) {
    using Value = ValueOf<decltype(field)>;
    using Scalar = typename ScalarOf<Value>::Type;
    std::vector<Value>& values = (*kept).*field;
    const std::size_t length = values.size() * sizeof(Value) / sizeof(Scalar);
    if (length > 0) fields[name] = nb::ndarray<nb::numpy, Scalar>(values.data(), 1, &length, owner).cast();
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
