#include "io/recordings/message.hpp"

#include <array>

namespace scanfactor::io {
namespace {

/// The encodings differ in that CDR has a preamble with the byte order, aligns numbers, and ends strings with a zero.
class MessageReader {
 public:
  MessageReader(std::string_view bytes, MessageEncoding encoding)
      : cdr_(encoding == MessageEncoding::cdr), reader_(cdr_ ? cdr_body(bytes) : ByteReader(bytes, "the message")) {}

  std::uint8_t byte() { return reader_.read<std::uint8_t>(); }
  std::uint32_t number() {
    if (cdr_) reader_.take((4 - reader_.position() % 4) % 4);
    return reader_.read<std::uint32_t>();
  }
  double real() {
    if (cdr_) reader_.take((8 - reader_.position() % 8) % 8);
    return reader_.read<double>();
  }
  std::string_view bytes() { return reader_.take(number()); }
  std::string_view text() {
    const std::string_view text = bytes();
    return text.substr(0, text.find('\0'));
  }

  MessageHeader header() {
    if (!cdr_) number();  // The sequence number.
    const std::uint32_t seconds = number();
    const std::uint32_t nanoseconds = number();
    return {(cdr_ ? static_cast<double>(static_cast<std::int32_t>(seconds)) : seconds) + nanoseconds / 1e9,
            std::string(text())};
  }

 private:
  static ByteReader cdr_body(std::string_view bytes) {
    ByteReader preamble(bytes, "the message", ByteOrder::big);
    const auto representation = preamble.read<std::uint16_t>();
    if (representation > 1) refuse("the message is not plain CDR: its representation is {}", representation);
    preamble.take(2);
    return {preamble.rest(), "the message", representation == 1 ? ByteOrder::little : ByteOrder::big};
  }

  bool cdr_;
  ByteReader reader_;
};

struct PointField {
  std::string_view name;
  std::uint32_t offset;
  Scalar type;
};

/// Fields of a type that is not a number are passed over.
std::vector<PointField> read_point_fields(MessageReader& reader) {
  // By their codes, from 1.
  constexpr std::array types = {Scalar::i8,  Scalar::u8,  Scalar::i16, Scalar::u16, Scalar::i32,
                                Scalar::u32, Scalar::f32, Scalar::f64, Scalar::i64, Scalar::u64};
  std::vector<PointField> fields;
  for (std::uint32_t left = reader.number(); left > 0; --left) {
    const std::string_view name = reader.text();
    const std::uint32_t offset = reader.number();
    const std::size_t code = reader.byte();
    reader.number();  // The count: the first value is kept, and some drivers write 0 for 1.
    if (code >= 1 && code <= types.size()) fields.push_back({name, offset, types[code - 1]});
  }
  return fields;
}

std::vector<char> without_row_padding(std::string_view data, std::size_t rows, std::size_t row_size,
                                      std::size_t row_step) {
  if (data.size() < (rows - 1) * row_step + row_size) refuse("cut off: it lacks some of its {} rows", rows);
  std::vector<char> packed(rows * row_size);
  for (std::size_t row = 0; row < rows; ++row) data.copy(&packed[row * row_size], row_size, row * row_step);
  return packed;
}

}  // namespace

MessageHeader parse_message_header(std::string_view bytes, MessageEncoding encoding) {
  return MessageReader(bytes, encoding).header();
}

ImuSample parse_imu_message(std::string_view bytes, MessageEncoding encoding) {
  // The orientation, the rate and the force, each followed by a 3x3 covariance.
  constexpr std::size_t first_rate = 4 + 9, first_force = first_rate + 3 + 9;
  MessageReader reader(bytes, encoding);
  const double stamp = reader.header().stamp;
  std::array<double, first_force + 3> values = {};
  for (double& value : values) value = reader.real();
  return {stamp, Eigen::Vector3d(&values[first_rate]), Eigen::Vector3d(&values[first_force])};
}

PointColumns parse_message_points(std::string_view bytes, MessageEncoding encoding) {
  MessageReader reader(bytes, encoding);
  reader.header();
  const std::uint64_t height = reader.number();
  const std::uint64_t width = reader.number();
  const std::vector<PointField> fields = read_point_fields(reader);
  const ByteOrder order = reader.byte() != 0 ? ByteOrder::big : ByteOrder::little;
  const std::uint64_t point_step = reader.number();
  const std::uint64_t row_step = reader.number();
  const std::string_view data = reader.bytes();

  PointColumns points;
  points.size = height * width;
  if (points.size == 0) return points;
  if (point_step == 0) refuse("its point_step is 0");
  check_room(points.size, point_step, data.size());
  const bool padded = height > 1 && row_step > width * point_step;
  if (padded) points.unpacked = without_row_padding(data, height, width * point_step, row_step);
  const char* const first = padded ? points.unpacked.data() : data.data();
  for (const PointField& field : fields) {
    if (field.offset + size_of(field.type) > point_step) {
      refuse("its field {} lies outside a point of {} bytes", excerpt(field.name), point_step);
    }
    points.columns.push_back({std::string(field.name), field.type, first + field.offset, point_step, order});
  }
  return points;
}

}  // namespace scanfactor::io
