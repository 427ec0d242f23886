#include "io/clouds/las.hpp"

#include <cmath>

#include "io/clouds/parsers.hpp"
#include "io/text.hpp"

namespace scanfactor::io {
namespace {

/// Positions within a point; 0 where the format lacks the field.
struct LasPointFormat {
  std::size_t size;
  std::size_t time;
  std::size_t color;
};
constexpr std::array<LasPointFormat, 11> las_point_formats = {{{20, 0, 0},
                                                               {28, 20, 0},
                                                               {26, 0, 20},
                                                               {34, 20, 28},
                                                               {57, 20, 0},
                                                               {63, 20, 28},
                                                               {30, 22, 0},
                                                               {36, 22, 30},
                                                               {38, 22, 30},
                                                               {59, 22, 0},
                                                               {67, 22, 30}}};
constexpr std::size_t las_intensity_position = 12;

std::string_view up_to_zero(std::string_view padded) { return padded.substr(0, padded.find('\0')); }

class LasParser {
 public:
  explicit LasParser(std::string_view bytes) : bytes_(bytes) {}

  PointColumns parse() {
    check_header();
    const LasPointFormat format = point_format();
    find_points(format);
    if (points_.size == 0) return std::move(points_);

    add_positions();
    add_unless_zero({"intensity"}, Scalar::u16, las_intensity_position);
    if (format.time != 0) add_unless_zero({"gps_time"}, Scalar::f64, format.time);
    if (format.color != 0) add_unless_zero({"red", "green", "blue"}, Scalar::u16, format.color);
    add_extra_fields(format.size);
    return std::move(points_);
  }

 private:
  template <class T>
  T header(std::size_t position) const {
    return load<T>(&bytes_[position]);
  }

  void check_header() const {
    if (!starts_with(bytes_, "LASF")) refuse("not a LAS file: it does not start with LASF");
    if (bytes_.size() < las_header::size_1_0) refuse("cut off in its header");
    const int major = header<std::uint8_t>(las_header::version);
    const int minor = header<std::uint8_t>(las_header::version + 1);
    if (major != 1 || minor > 4) refuse("it is LAS {}.{}, and 1.0 to 1.4 are read", major, minor);
    const std::size_t size = header<std::uint16_t>(las_header::own_size);
    const std::size_t start = header<std::uint32_t>(las_header::points_start);
    if (size < (minor == 4 ? las_header::size_1_4 : las_header::size_1_0) || start < size) {
      refuse("damaged: its header takes {} bytes, and its points start at byte {}", size, start);
    }
    if (start > bytes_.size()) refuse("cut off before its points start, at byte {}", start);
  }

  LasPointFormat point_format() const {
    const unsigned code = header<std::uint8_t>(las_header::point_format);
    if ((code & 0xc0) != 0) refuse_laz();
    if (code >= las_point_formats.size()) refuse("its point format is {}, and 0 to 10 are read", code);
    return las_point_formats[code];
  }

  void find_points(const LasPointFormat& format) {
    stride_ = header<std::uint16_t>(las_header::point_size);
    if (stride_ < format.size)
      refuse("damaged: its points take {} bytes, but their format needs {}", stride_, format.size);
    data_ = bytes_.substr(header<std::uint32_t>(las_header::points_start));
    // Where version 1.4's two counts differ, the specification has the old one win.
    points_.size = header<std::uint32_t>(las_header::old_point_count);
    if (points_.size == 0 && header<std::uint8_t>(las_header::version + 1) == 4) {
      points_.size = header<std::uint64_t>(las_header::point_count);
    }
    check_room(points_.size, stride_, data_.size());
  }

  Column& add(std::string_view name, Scalar type, std::size_t position) {
    return points_.columns.emplace_back(Column{std::string(name), type, &data_[position], stride_});
  }

  void add_positions() {
    for (std::size_t axis = 0; axis < 3; ++axis) {
      Column& column = add(std::string(1, "xyz"[axis]), Scalar::i32, 4 * axis);
      column.scale = header<double>(las_header::scale + 8 * axis);
      column.offset = header<double>(las_header::offset + 8 * axis);
      if (!std::isnormal(column.scale) || !std::isfinite(column.offset)) {
        refuse("damaged: {} has scale {} and offset {}", column.name, column.scale, column.offset);
      }
    }
  }

  /// A format's fields are there whether or not they were measured; those that were not are zero.
  void add_unless_zero(std::initializer_list<std::string_view> names, Scalar type, std::size_t position) {
    const std::size_t size = size_of(type);
    bool used = false;
    for (std::size_t i = 0; i < points_.size && !used; ++i) {
      used =
          data_.substr(i * stride_ + position, names.size() * size).find_first_not_of('\0') != std::string_view::npos;
    }
    if (!used) return;
    for (const std::string_view name : names) {
      add(name, type, position);
      position += size;
    }
  }

  std::string_view extra_field_descriptions() const {
    const std::string_view before_points = bytes_.substr(0, bytes_.size() - data_.size());
    ByteReader records(before_points.substr(header<std::uint16_t>(las_header::own_size)), "a variable-length record");
    // Some writers count more records than they write.
    for (auto left = header<std::uint32_t>(las_header::record_count); left > 0 && records.left() >= las_record::size;
         --left) {
      const std::string_view head = records.take(las_record::size);
      const std::string_view body = records.take(load<std::uint16_t>(&head[las_record::length]));
      if (up_to_zero(head.substr(las_record::user, 16)) == las_extra::record_user &&
          load<std::uint16_t>(&head[las_record::id]) == las_extra::record_id) {
        return body;
      }
    }
    return {};
  }

  void add_extra_fields(std::size_t position) {
    if (position == stride_) return;
    ByteReader descriptions(extra_field_descriptions(), "an Extra Bytes record");
    while (descriptions.left() > 0) {
      const std::string_view field = descriptions.take(las_extra::size);
      const std::size_t code = load<std::uint8_t>(&field[las_extra::type]);
      const std::size_t options = load<std::uint8_t>(&field[las_extra::options]);
      if (code > 30) refuse("an extra field has the unknown type {}", code);
      // Code 0 is opaque bytes, counted in the options. Codes from 11 are pairs and from 21 triples.
      const Scalar type = las_extra::types[(code + 9) % 10];
      const std::size_t size = code == 0 ? options : size_of(type) * ((code + 9) / 10);
      if (position + size > stride_) refuse("damaged: its extra fields do not fit in points of {} bytes", stride_);
      if (code >= 1 && code <= 10) {
        Column& column = add(up_to_zero(field.substr(las_extra::name, 32)), type, position);
        if ((options & las_extra::has_scale) != 0) column.scale = load<double>(&field[las_extra::scale]);
        if ((options & las_extra::has_offset) != 0) column.offset = load<double>(&field[las_extra::offset]);
      }
      position += size;
    }
  }

  std::string_view bytes_;
  std::string_view data_;
  std::size_t stride_ = 0;
  PointColumns points_;
};

}  // namespace

void refuse_laz() {
  refuse(
      "it is compressed (LAZ): convert it first, with `laszip -i in.laz -o out.las` or `pdal translate in.laz "
      "out.las`");
}

PointColumns parse_las(std::string_view bytes) { return LasParser(bytes).parse(); }

}  // namespace scanfactor::io
