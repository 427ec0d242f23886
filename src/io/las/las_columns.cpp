// The fields of a LAS file's points.
#include "io/las/gps_time.hpp"
#include "io/las/las_file.hpp"

namespace scanfactor::io {
namespace {

struct LasField {
  const char* name;
  Scalar type;
  std::size_t position;
  std::uint8_t mask = 0;
};
constexpr std::size_t las_intensity_position = 12, las_flags_position = 15;
constexpr std::array<LasField, 10> narrow_fields = {{{"return_number", Scalar::u8, 14, 0x07},
                                                     {"number_of_returns", Scalar::u8, 14, 0x38},
                                                     {"scan_direction_flag", Scalar::u8, 14, 0x40},
                                                     {"edge_of_flight_line", Scalar::u8, 14, 0x80},
                                                     {"classification", Scalar::u8, 15, 0x1f},
                                                     {"synthetic", Scalar::u8, 15, 0x20},
                                                     {"key_point", Scalar::u8, 15, 0x40},
                                                     {"scan_angle_rank", Scalar::i8, 16},
                                                     {"user_data", Scalar::u8, 17},
                                                     {"point_source_id", Scalar::u16, 18}}};
constexpr std::array<LasField, 12> wide_fields = {{{"return_number", Scalar::u8, 14, 0x0f},
                                                   {"number_of_returns", Scalar::u8, 14, 0xf0},
                                                   {"synthetic", Scalar::u8, 15, 0x01},
                                                   {"key_point", Scalar::u8, 15, 0x02},
                                                   {"overlap", Scalar::u8, 15, 0x08},
                                                   {"scanner_channel", Scalar::u8, 15, 0x30},
                                                   {"scan_direction_flag", Scalar::u8, 15, 0x40},
                                                   {"edge_of_flight_line", Scalar::u8, 15, 0x80},
                                                   {"classification", Scalar::u8, 16},
                                                   {"user_data", Scalar::u8, 17},
                                                   {"scan_angle", Scalar::i16, 18},
                                                   {"point_source_id", Scalar::u16, 20}}};

class LasColumns {
 public:
  LasColumns(const LasFile& file, bool every_field)
      : file_(file), data_(file.points()), stride_(file.stride()), every_field_(every_field) {}

  PointColumns parse() {
    points_.size = file_.size;
    if (points_.size == 0) return std::move(points_);
    const LasPointFormat& format = las_point_formats[file_.format()];
    add_positions();
    mark_withheld();
    add_unless_zero({"intensity"}, Scalar::u16, las_intensity_position);
    if (format.time != 0 && add_unless_zero({"gps_time"}, Scalar::f64, format.time)) set_clock(points_.columns.back());
    if (format.color != 0) add_unless_zero({"red", "green", "blue"}, Scalar::u16, format.color);
    if (every_field_) is_wide() ? add_all(wide_fields) : add_all(narrow_fields);
    if (every_field_ && format.infrared != 0) add_unless_zero({"nir"}, Scalar::u16, format.infrared);
    add_extra_fields(format.size);
    return std::move(points_);
  }

 private:
  bool is_wide() const { return file_.format() >= first_wide_format; }

  Column& add(std::string_view name, Scalar type, std::size_t position) {
    return points_.columns.emplace_back(Column{std::string(name), type, &data_[position], stride_});
  }

  void add_positions() {
    for (std::size_t axis = 0; axis < 3; ++axis) {
      Column& column = add(std::string(1, "xyz"[axis]), Scalar::i32, 4 * axis);
      column.scale = file_.get<double>(las_header::scale + 8 * axis);
      column.offset = file_.get<double>(las_header::offset + 8 * axis);
      if (!std::isnormal(column.scale) || !std::isfinite(column.offset)) {
        refuse("damaged: {} has scale {} and offset {}", column.name, column.scale, column.offset);
      }
    }
  }

  /// In LAS 1.0 that bit is part of the class.
  void mark_withheld() {
    const int bit = is_wide() ? 0x04 : file_.minor_version() > 0 ? 0x80 : 0;
    for (std::size_t i = 0; i < points_.size; ++i) {
      if ((data_[i * stride_ + las_flags_position] & bit) == 0) continue;
      points_.invalid.resize(points_.size);
      points_.invalid[i] = true;
    }
  }

  /// Seconds of the week stay as they are, since the file does not say which week.
  void set_clock(Column& times) const {
    if ((file_.encoding() & las_header::standard_time) == 0) return;
    const bool has_offset = file_.minor_version() >= 5 && (file_.encoding() & las_header::has_time_offset) != 0;
    const double left_off = has_offset ? 1e6 * file_.get<std::uint16_t>(las_header::time_offset) : adjusted_gps_offset;
    times.offset = left_off + gps_to_unix_offset(times.at(0) + left_off);
  }

  /// A format's fields are there whether or not they were measured; those that were not are zero.
  bool add_unless_zero(std::initializer_list<std::string_view> names, Scalar type, std::size_t position,
                       std::uint8_t mask = 0) {
    const std::size_t size = size_of(type);
    const auto is_set = [&](char byte) { return (byte & (mask != 0 ? mask : 0xff)) != 0; };
    bool used = false;
    for (std::size_t i = 0; i < points_.size && !used; ++i) {
      const std::string_view bytes = data_.substr(i * stride_ + position, names.size() * size);
      used = std::any_of(bytes.begin(), bytes.end(), is_set);
    }
    if (!used) return false;
    for (const std::string_view name : names) {
      add(name, type, position).mask = mask;
      position += size;
    }
    return true;
  }

  template <class Fields>
  void add_all(const Fields& fields) {
    for (const LasField& field : fields) add_unless_zero({field.name}, field.type, field.position, field.mask);
  }

  std::string_view extra_field_descriptions() const {
    for (const LasRecord& record : file_.records) {
      if (record.user == las_extra::record_user && record.id == las_extra::record_id) return record.body;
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
      const Scalar type = code == 0 ? Scalar::u8 : las_extra::types[(code - 1) % 10];
      const std::size_t repeats = code == 0 ? options : (code + 9) / 10;
      if (position + repeats * size_of(type) > stride_)
        refuse("damaged: its extra fields do not fit in points of {} bytes", stride_);
      if (repeats > 0 && (every_field_ || (code >= 1 && code <= 10))) {
        const std::string_view name = field.substr(las_extra::name, 32);
        Column& column = add(name.substr(0, name.find('\0')), type, position);
        column.repeats = repeats;
        if (code != 0 && (options & las_extra::has_scale) != 0) column.scale = load<double>(&field[las_extra::scale]);
        if (code != 0 && (options & las_extra::has_offset) != 0)
          column.offset = load<double>(&field[las_extra::offset]);
      }
      position += repeats * size_of(type);
    }
    if (every_field_ && position < stride_) add("extra_bytes", Scalar::u8, position).repeats = stride_ - position;
  }

  const LasFile& file_;
  std::string_view data_;
  std::size_t stride_;
  bool every_field_;
  PointColumns points_;
};

}  // namespace

PointColumns las_columns(const LasFile& file, bool every_field) { return LasColumns(file, every_field).parse(); }

}  // namespace scanfactor::io
