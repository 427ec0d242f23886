#include "io/clouds/columns.hpp"

#include <cmath>
#include <limits>

namespace scanfactor::io {
namespace {

/// Calls `visit` with a zero of the C++ type.
template <class Visit>
auto with_type(Scalar type, const Visit& visit) {
  // clang-format off
  switch (type) {
    case Scalar::i8: return visit(std::int8_t{});
    case Scalar::u8: return visit(std::uint8_t{});
    case Scalar::i16: return visit(std::int16_t{});
    case Scalar::u16: return visit(std::uint16_t{});
    case Scalar::i32: return visit(std::int32_t{});
    case Scalar::u32: return visit(std::uint32_t{});
    case Scalar::i64: return visit(std::int64_t{});
    case Scalar::u64: return visit(std::uint64_t{});
    case Scalar::f32: return visit(float{});
    case Scalar::f64: break;
  }
  // clang-format on
  return visit(double{});
}

}  // namespace

std::size_t size_of(Scalar type) {
  return with_type(type, [](auto zero) { return sizeof(zero); });
}

double load_scalar(Scalar type, const char* from, ByteOrder order) {
  return with_type(type, [&](auto zero) { return static_cast<double>(load<decltype(zero)>(from, order)); });
}

void store_scalar(Scalar type, char* to, double value) {
  with_type(type, [&](auto zero) {
    using Number = decltype(zero);
    using Limits = std::numeric_limits<Number>;
    if (!Limits::is_integer && !std::isfinite(value)) return store(to, static_cast<Number>(value));
    if (std::isnan(value)) return store(to, zero);
    if (value >= static_cast<double>(Limits::max())) return store(to, Limits::max());
    if (value <= static_cast<double>(Limits::lowest())) return store(to, Limits::lowest());
    store(to, static_cast<Number>(Limits::is_integer ? std::round(value) : value));
  });
}

double Column::at(std::size_t row) const {
  double value = 0;
  read(row, 1, &value);
  return value;
}

void Column::read(std::size_t begin, std::size_t count, double* values) const {
  const char* const from = first + begin * stride;
  with_type(parsed ? Scalar::f64 : type, [&](auto zero) {
    // Two loops, so that the usual one has no test inside.
    const auto read_in = [from, count, values, step = stride](ByteOrder known_order) {
#pragma GCC unroll 4
      for (std::size_t i = 0; i < count; ++i) {
        values[i] = static_cast<double>(load<decltype(zero)>(from + i * step, known_order));
      }
    };
    order == ByteOrder::little ? read_in(ByteOrder::little) : read_in(ByteOrder::big);
  });
  for (std::size_t i = 0; i < count && mask != 0; ++i)
    values[i] = (static_cast<unsigned>(values[i]) & mask) >> __builtin_ctz(mask);
  if (scale == 1 && offset == 0) return;
  for (std::size_t i = 0; i < count; ++i) values[i] = values[i] * scale + offset;
}

void PointColumns::add_parsed(std::string name, Scalar type, std::size_t index, std::size_t width) {
  const char* const first = numbers.empty() ? nullptr : reinterpret_cast<const char*>(&numbers[index]);
  columns.push_back({std::move(name), type, first, width * sizeof(double), native_order, true});
}

void PointColumns::add_all_parsed(const std::vector<std::string>& names) {
  size = numbers.size() / names.size();
  for (std::size_t i = 0; i < names.size(); ++i) add_parsed(names[i], Scalar::f64, i, names.size());
}

void check_room(std::uint64_t points, std::uint64_t bytes_each, std::uint64_t available) {
  if (bytes_each == 0 || points <= available / bytes_each) return;
  refuse("cut off, or its header is wrong: it claims {} points, but has room for {}", points, available / bytes_each);
}

}  // namespace scanfactor::io
