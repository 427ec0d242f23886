// Numbers in binary files.
#pragma once

#include <algorithm>
#include <array>
#include <cstdint>
#include <cstring>
#include <string>
#include <string_view>

#include "io/errors.hpp"

namespace scanfactor::io {

enum class ByteOrder { little, big };
inline constexpr ByteOrder native_order = __BYTE_ORDER__ == __ORDER_BIG_ENDIAN__ ? ByteOrder::big : ByteOrder::little;

/// `from` need not be aligned.
template <class T>
T load(const char* from, ByteOrder order = ByteOrder::little) {
  std::array<char, sizeof(T)> bytes;
  std::memcpy(bytes.data(), from, sizeof(T));
  if (order != native_order) std::reverse(bytes.begin(), bytes.end());
  T value;
  std::memcpy(&value, bytes.data(), sizeof(T));
  return value;
}

template <class T>
void store(char* to, T value, ByteOrder order = ByteOrder::little) {
  std::memcpy(to, &value, sizeof(T));
  if (order != native_order) std::reverse(to, to + sizeof(T));
}

template <class T>
void append(std::string& bytes, T value, ByteOrder order = ByteOrder::little) {
  std::array<char, sizeof(T)> stored;
  store(stored.data(), value, order);
  bytes.append(stored.data(), sizeof(T));
}

/// Takes values off the front of some bytes, and refuses to pass their end.
class ByteReader {
 public:
  /// `what` is a literal that names the bytes in that refusal.
  ByteReader(std::string_view bytes, std::string_view what, ByteOrder order = ByteOrder::little)
      : bytes_(bytes), what_(what), order_(order) {}

  std::string_view take(std::uint64_t count) {
    if (count > left()) refuse("cut off: {} needs {} more bytes, and {} are left", what_, count, left());
    position_ += count;
    return bytes_.substr(position_ - count, count);
  }

  template <class T>
  T read() {
    return load<T>(take(sizeof(T)).data(), order_);
  }

  /// Bytes that follow their own count.
  template <class Count = std::uint32_t>
  std::string_view take_counted() {
    return take(read<Count>());
  }

  ByteOrder order() const { return order_; }
  std::size_t position() const { return position_; }
  std::size_t left() const { return bytes_.size() - position_; }
  std::string_view rest() const { return bytes_.substr(position_); }

 private:
  std::string_view bytes_;
  std::string_view what_;
  ByteOrder order_;
  std::size_t position_ = 0;
};

}  // namespace scanfactor::io
