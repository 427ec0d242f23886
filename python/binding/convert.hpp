// Between Python's values and the library's. `Convert<T>` has `in(object, name)`, which raises with that name, and
// `out(value)`. Both need the GIL. shapes.hpp lists the structs that cross as the package's dataclasses.
#pragma once

#include <fmt/core.h>
#include <nanobind/nanobind.h>
#include <nanobind/ndarray.h>

#include <any>
#include <array>
#include <filesystem>
#include <functional>
#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "scanfactor/cloud.hpp"

namespace scanfactor::python {

namespace nb = nanobind;

template <class T, class = void>
struct Convert;

template <class T>
T from_python(nb::handle given, const std::string& name) {
  return Convert<T>::in(given, name);
}
template <class T>
nb::object to_python(T value) {  // NOLINT(performance-unnecessary-value-param): some types are moved from
  return Convert<T>::out(std::move(value));
}

/// Such as "Scan", "Report.Run" or "_arrays.packed".
nb::object from_package(const char* path);
[[noreturn]] void refuse_type(const std::string& name, const std::string& kind, nb::handle given);
/// Raises unless `given` is of the package's class.
void require_class(nb::handle given, const char* type, const std::string& name);

// Arrays. A length of -1 in a shape may be any.
using Shape = std::vector<int>;
using Doubles = nb::ndarray<const double, nb::c_contig, nb::device::cpu>;
Doubles doubles_in(nb::handle given, const Shape& shape, const std::string& name);
nb::object array_of(std::vector<double> values, const Shape& shape);

/// How a value lies in an array: its shape, and its numbers row after row.
template <class T, class = void>
struct Layout : std::false_type {};

template <>
struct Layout<double> : std::true_type {
  static Shape shape() { return {}; }
  static double read(const double* numbers) { return *numbers; }
  static void write(double value, std::vector<double>& numbers) { numbers.push_back(value); }
};

template <class Scalar, int rows, int columns, int options>
struct Layout<Eigen::Matrix<Scalar, rows, columns, options, rows, columns>, std::enable_if_t<(rows > 0)>>
    : std::true_type {
  using Matrix = Eigen::Matrix<Scalar, rows, columns, options>;
  static Shape shape() { return columns == 1 ? Shape{rows} : Shape{rows, columns}; }
  static Matrix read(const double* numbers) {
    Matrix matrix;
    for (int i = 0; i < rows * columns; ++i) matrix(i / columns, i % columns) = static_cast<Scalar>(numbers[i]);
    return matrix;
  }
  static void write(const Matrix& matrix, std::vector<double>& numbers) {
    for (int i = 0; i < rows * columns; ++i) numbers.push_back(matrix(i / columns, i % columns));
  }
};

template <>
struct Layout<Pose> : std::true_type {
  static Shape shape() { return {4, 4}; }
  static Pose read(const double* numbers) { return Pose(Layout<Pose::MatrixType>::read(numbers)); }
  static void write(const Pose& pose, std::vector<double>& numbers) {
    Layout<Pose::MatrixType>::write(pose.matrix(), numbers);
  }
};

/// Its least corner, and then its greatest.
template <>
struct Layout<Eigen::AlignedBox3d> : std::true_type {
  static Shape shape() { return {2, 3}; }
  static Eigen::AlignedBox3d read(const double* numbers) {
    return {Eigen::Vector3d(numbers), Eigen::Vector3d(numbers + 3)};
  }
};

template <std::size_t size>
struct Layout<std::array<float, size>> : std::true_type {
  static Shape shape() { return {size}; }
  static std::array<float, size> read(const double* numbers) {
    std::array<float, size> values = {};
    for (float& value : values) value = static_cast<float>(*numbers++);
    return values;
  }
  static void write(const std::array<float, size>& values, std::vector<double>& numbers) {
    numbers.insert(numbers.end(), values.begin(), values.end());
  }
};

template <class T>
void check_read(const T& /*value*/, const std::string& /*name*/) {}
/// A transposed matrix would otherwise pass, since the library ignores the last row.
void check_read(const Pose& pose, const std::string& name);

template <class T>
struct Convert<T, std::enable_if_t<std::is_arithmetic_v<T>>> {
  static T in(nb::handle given, const std::string& name) {
    T value{};
    if (nb::try_cast(given, value)) return value;
    refuse_type(name,
                std::is_same_v<T, bool>       ? "True or False"
                : std::is_floating_point_v<T> ? "a number"
                : std::is_signed_v<T>         ? "a 32-bit integer"
                                              : "an integer from 0",
                given);
  }
  static nb::object out(T value) { return nb::cast(value); }
};

template <class T>
struct Convert<T, std::enable_if_t<Layout<T>::value && !std::is_arithmetic_v<T>>> {
  static T in(nb::handle given, const std::string& name) {
    T value = Layout<T>::read(doubles_in(given, Layout<T>::shape(), name).data());
    check_read(value, name);
    return value;
  }
  static nb::object out(const T& value) {
    std::vector<double> numbers;
    Layout<T>::write(value, numbers);
    return array_of(std::move(numbers), Layout<T>::shape());
  }
};

/// One array if its items have a Layout, and otherwise a list.
template <class T>
struct Convert<std::vector<T>> {
  static Shape shape() {
    Shape stacked = Layout<T>::shape();
    stacked.insert(stacked.begin(), -1);
    return stacked;
  }
  static std::vector<T> in(nb::handle given, const std::string& name) {
    if (nb::isinstance<nb::str>(given) || !nb::hasattr(given, "__len__")) refuse_type(name, "a sequence", given);
    std::vector<T> values;
    if constexpr (Layout<T>::value) {
      if (nb::len(given) == 0) return values;
      const Doubles array = doubles_in(given, shape(), name);
      for (std::size_t i = 0; i < array.size(); i += array.size() / array.shape(0))
        check_read(values.emplace_back(Layout<T>::read(array.data() + i)), name);
    } else {
      for (const nb::handle item : given)
        values.push_back(from_python<T>(item, fmt::format("{}[{}]", name, values.size())));
    }
    return values;
  }
  static nb::object out(std::vector<T> values) {  // NOLINT(performance-unnecessary-value-param): likewise
    if constexpr (Layout<T>::value) {
      std::vector<double> numbers;
      for (const T& value : values) Layout<T>::write(value, numbers);
      return array_of(std::move(numbers), shape());
    } else {
      nb::list items;
      for (T& value : values) items.append(to_python(std::move(value)));
      return std::move(items);
    }
  }
};

template <class T>
struct Convert<std::optional<T>> {
  static std::optional<T> in(nb::handle given, const std::string& name) {
    return given.is_none() ? std::nullopt : std::optional<T>(from_python<T>(given, name));
  }
  static nb::object out(std::optional<T> value) { return value ? to_python(std::move(*value)) : nb::none(); }
};

template <class A, class B>
struct Convert<std::pair<A, B>> {
  static std::pair<A, B> in(nb::handle given, const std::string& name) {
    return {from_python<A>(given[nb::int_(0)], name), from_python<B>(given[nb::int_(1)], name)};
  }
  static nb::object out(std::pair<A, B> pair) {
    return nb::make_tuple(to_python(std::move(pair.first)), to_python(std::move(pair.second)));
  }
};

/// Text may hold a file's name, which need not be UTF-8.
template <>
struct Convert<std::string> {
  static std::string in(nb::handle given, const std::string& name);
  static nb::object out(std::string_view text);
};
template <>
struct Convert<std::string_view> : Convert<std::string> {};

template <>
struct Convert<std::filesystem::path> {
  static std::filesystem::path in(nb::handle given, const std::string& name);
};

template <>
struct Convert<Cloud> {
  static Cloud in(nb::handle given, const std::string& name);
  static nb::object out(Cloud cloud);
};

/// A cloud that a function only reads. If the library made the Python cloud, and it still has those arrays, this is the
/// very cloud whose memory they show. Otherwise it is a copy.
struct SharedCloud {
  std::shared_ptr<const Cloud> cloud;

  operator const Cloud&() const { return *cloud; }
};

template <>
struct Convert<SharedCloud> {
  static SharedCloud in(nb::handle given, const std::string& name);
};

/// What holds the argument for a parameter during a call.
template <class Parameter>
using Argument = std::conditional_t<std::is_same_v<Parameter, const Cloud&>, SharedCloud, std::decay_t<Parameter>>;

/// A reference that any thread may copy and drop, with or without the GIL.
std::shared_ptr<const nb::object> kept_callable(nb::handle given, const std::string& name);

/// A callback, which takes the GIL while it runs. None is an empty one.
template <class Result, class... Arguments>
struct Convert<std::function<Result(Arguments...)>> {
  static std::function<Result(Arguments...)> in(nb::handle given, const std::string& name) {
    if (given.is_none()) return {};
    return [callable = kept_callable(given, name), name](Arguments... arguments) -> Result {
      const nb::gil_scoped_acquire gil;
      const nb::object result = (*callable)(to_python(arguments)...);
      if constexpr (!std::is_void_v<Result>) return from_python<Result>(result, "what " + name + " gives");
    };
  }
};

/// An object of the library's, which a class of the package keeps as `_compiled`.
struct Handle {
  std::any value;
};
template <class T>
inline constexpr const char* handle_class = nullptr;

template <class T>
struct Convert<T, std::enable_if_t<handle_class<T> != nullptr>> {
  static T in(nb::handle given, const std::string& name) {
    require_class(given, handle_class<T>, name);
    return std::any_cast<T>(nb::cast<const Handle&>(given.attr("_compiled")).value);
  }
  static nb::object out(T value) { return nb::cast(Handle{std::move(value)}); }
};

}  // namespace scanfactor::python
