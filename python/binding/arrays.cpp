#include "arrays.hpp"

#include <cstring>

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

/// The array takes the values over, with no copy.
template <class Value>
nb::object flat_array(std::vector<Value> values) {
  using Scalar = typename ScalarOf<Value>::Type;
  auto* kept = new std::vector<Value>(std::move(values));
  const nb::capsule owner(kept, [](void* pointer) noexcept { delete static_cast<std::vector<Value>*>(pointer); });
  return nb::ndarray<nb::numpy, Scalar>(kept->data(), {kept->size() * sizeof(Value) / sizeof(Scalar)}, owner).cast();
}

template <class Value>
void copy_into(std::vector<Value>& values, nb::handle given) {
  using Array = nb::ndarray<const typename ScalarOf<Value>::Type, nb::c_contig, nb::device::cpu>;
  const auto array = nb::cast<Array>(given);
  values.resize(array.nbytes() / sizeof(Value));
  if (!values.empty()) std::memcpy(static_cast<void*>(values.data()), array.data(), values.size() * sizeof(Value));
}

}  // namespace

Pose to_pose(const PoseArray& array) {
  Pose pose;
  pose.matrix() = Eigen::Map<const Eigen::Matrix<double, 4, 4, Eigen::RowMajor>>(array.data());
  return pose;
}

nb::object to_array(const Eigen::MatrixXd& matrix) {
  std::vector<double> entries;
  for (const auto& row : matrix.rowwise()) entries.insert(entries.end(), row.begin(), row.end());
  return flat_array(std::move(entries)).attr("reshape")(matrix.rows(), matrix.cols());
}

Cloud to_cloud(const nb::dict& fields) {
  Cloud cloud;
  for_each_array([&](const char* name, auto field) {
    if (fields.contains(name)) copy_into(cloud.*field, fields[name]);
  });
  return cloud;
}

nb::dict to_fields(Cloud cloud) {
  nb::dict fields;
  for_each_array([&](const char* name, auto field) {
    if (!(cloud.*field).empty()) fields[name] = flat_array(std::move(cloud.*field));
  });
  return fields;
}

nb::object to_text(const std::string& text) { return nb::steal(PyUnicode_DecodeFSDefault(text.c_str())); }

}  // namespace scanfactor::python
