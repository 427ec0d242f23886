// What every parser of points gives: named columns, still in the file's own number types.
#pragma once

#include <cstddef>
#include <cstdint>
#include <memory>
#include <string>
#include <vector>

#include "io/bytes.hpp"

namespace scanfactor::io {

enum class Scalar { i8, u8, i16, u16, i32, u32, i64, u64, f32, f64 };

std::size_t size_of(Scalar type);
inline bool is_integer(Scalar type) { return type != Scalar::f32 && type != Scalar::f64; }

struct Column {
  std::string name;
  Scalar type = Scalar::f64;  ///< As the header declares it.
  const char* first = nullptr;
  std::size_t stride = 0;
  ByteOrder order = ByteOrder::little;
  bool parsed = false;  ///< The values are doubles, whatever the type: text keeps all its digits.
  double scale = 1;
  double offset = 0;
  std::size_t repeats = 1;  ///< Values side by side in each row, of which `read` gives the first.
  std::uint8_t mask = 0;    ///< If not 0, the bits of a byte that hold the value.

  void read(std::size_t begin, std::size_t count, double* values) const;
  double at(std::size_t row) const;
  /// Whether the file's bytes are the values themselves.
  bool is_plain() const { return !parsed && scale == 1 && offset == 0 && mask == 0; }
};

/// The columns point into the bytes that were parsed, which must outlive them, or into the storage here.
struct PointColumns {
  std::size_t size = 0;
  std::vector<Column> columns;
  std::vector<char> unpacked;
  std::vector<double> numbers;
  std::shared_ptr<const void> owner;  ///< Of any other storage.
  std::vector<bool> invalid;          ///< Empty, or for each row whether the file says that it is not to be used.

  PointColumns() = default;
  PointColumns(PointColumns&&) = default;
  PointColumns& operator=(PointColumns&&) = default;

  /// Adds column `index` of `numbers`, which is complete and has `width` values a row.
  void add_parsed(std::string name, Scalar type, std::size_t index, std::size_t width);
  /// Adds all the columns of `numbers`, and sets the size.
  void add_all_parsed(const std::vector<std::string>& names);
};

double load_scalar(Scalar type, const char* from, ByteOrder order);
/// Little-endian. A value that the type cannot hold becomes the nearest that it can.
void store_scalar(Scalar type, char* to, double value);

/// Refuses a header that claims more points than `available` bytes can hold.
void check_room(std::uint64_t points, std::uint64_t bytes_each, std::uint64_t available);

}  // namespace scanfactor::io
