#include "io/recordings/message.hpp"

#include <array>
#include <cmath>

namespace scanfactor::io {
namespace {

/// The encodings differ in that CDR has a preamble with the byte order, aligns numbers, and ends strings with a zero.
class MessageReader {
 public:
  MessageReader(std::string_view bytes, MessageEncoding encoding)
      : cdr_(encoding == MessageEncoding::cdr), reader_(cdr_ ? cdr_body(bytes) : ByteReader(bytes, "the message")) {}

  std::uint8_t byte() { return reader_.read<std::uint8_t>(); }
  template <class T>
  T value() {
    if (cdr_) reader_.take((sizeof(T) - reader_.position() % sizeof(T)) % sizeof(T));
    return reader_.read<T>();
  }
  std::uint32_t number() { return value<std::uint32_t>(); }
  /// A counted array of floats.
  std::vector<double> floats() {
    const std::uint32_t count = number();
    check_room(count, sizeof(float), reader_.left());
    std::vector<double> values(count);
    for (double& each : values) each = value<float>();
    return values;
  }
  /// A counted array of structs that start with a number of four bytes, as the first column of one.
  Column structs(std::size_t size, std::size_t& count) {
    const std::size_t stride = cdr_ ? (size + 3) / 4 * 4 : size;
    count = number();
    check_room(count, stride, reader_.left() + stride - size);
    return {"", Scalar::u32, reader_.rest().data(), stride, reader_.order()};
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

PointColumns read_point_cloud(MessageReader& reader) {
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

PointColumns read_livox(MessageReader& reader) {
  constexpr std::array<PointField, 7> fields = {{{"offset_time", 0, Scalar::u32},
                                                 {"x", 4, Scalar::f32},
                                                 {"y", 8, Scalar::f32},
                                                 {"z", 12, Scalar::f32},
                                                 {"reflectivity", 16, Scalar::u8},
                                                 {"tag", 17, Scalar::u8},
                                                 {"line", 18, Scalar::u8}}};
  reader.value<std::uint64_t>();  // The time of the first point, which the header has too.
  reader.number();                // The count, which the array has too.
  reader.number();                // The sensor's id, and three spare bytes.
  PointColumns points;
  const Column rows = reader.structs(19, points.size);
  if (points.size == 0) return points;
  for (const auto& [name, offset, type] : fields)
    points.columns.push_back({std::string(name), type, rows.first + offset, rows.stride, rows.order});
  return points;
}

/// A range outside the limits is no return (REP 117). Many drivers write the upper limit itself, or 0, for one.
PointColumns read_laser_scan(MessageReader& reader) {
  std::array<double, 7> head = {};
  for (double& value : head) value = reader.value<float>();
  const auto [first_angle, last_angle, angle_step, time_step, period, nearest, farthest] = head;
  const std::vector<double> ranges = reader.floats(), intensities = reader.floats();
  std::vector<std::string> names = {"x", "y", "z"};
  const bool timed = time_step != 0, bright = intensities.size() == ranges.size();
  if (timed) names.emplace_back("time");
  if (bright) names.emplace_back("intensity");
  PointColumns points;
  for (std::size_t i = 0; i < ranges.size(); ++i) {
    const double range = ranges[i], angle = first_angle + static_cast<double>(i) * angle_step;
    points.invalid.push_back(range <= 0 || range < nearest || (farthest > 0 && range >= farthest));
    points.numbers.insert(points.numbers.end(), {range * std::cos(angle), range * std::sin(angle), 0});
    if (timed) points.numbers.push_back(static_cast<double>(i) * time_step);
    if (bright) points.numbers.push_back(intensities[i]);
  }
  points.add_all_parsed(names);
  return points;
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
  for (double& value : values) value = reader.value<double>();
  return {stamp, Eigen::Vector3d(&values[first_rate]), Eigen::Vector3d(&values[first_force])};
}

PointColumns parse_message_points(std::string_view bytes, MessageEncoding encoding, MessageType type) {
  MessageReader reader(bytes, encoding);
  reader.header();
  if (type == MessageType::livox) return read_livox(reader);
  return type == MessageType::laser_scan ? read_laser_scan(reader) : read_point_cloud(reader);
}

}  // namespace scanfactor::io
