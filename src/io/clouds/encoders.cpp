#include "io/clouds/encoders.hpp"

#include <algorithm>
#include <array>
#include <limits>

namespace scanfactor::io {
namespace {

constexpr std::array channel_names = {"red", "green", "blue"};

std::uint8_t color_byte(float channel) { return static_cast<std::uint8_t>(quantized(channel, 255)); }

double float_error(double value) {
  if (std::abs(value) > std::numeric_limits<float>::max()) return std::abs(value);
  return std::abs(value - static_cast<float>(value));
}

/// Most programs read only floats, so they are used unless they would move a point by more than 0.1 mm (in metres)
/// or, for a cloud in any unit, a millionth of its size.
bool floats_suffice(const Cloud& cloud) {
  const Eigen::AlignedBox3d bounds = bounds_of(cloud);
  const double allowed = bounds.isEmpty() ? 0 : std::min(1e-4, 1e-6 * bounds.sizes().maxCoeff());
  return std::none_of(cloud.points.begin(), cloud.points.end(), [&](const Eigen::Vector3d& point) {
    return float_error(point.x()) > allowed || float_error(point.y()) > allowed || float_error(point.z()) > allowed;
  });
}

OutputFields position_fields(const Cloud& cloud, Scalar type) {
  OutputFields fields;
  for (int axis = 0; axis < 3; ++axis) {
    fields.push_back({std::string(1, "xyz"[axis]), type, [&, axis](std::size_t i) { return cloud.points[i][axis]; }});
  }
  return fields;
}

/// Every field but the colours, on which the formats differ most.
OutputFields common_fields(const Cloud& cloud, const std::string& normal_prefix) {
  OutputFields fields = position_fields(cloud, floats_suffice(cloud) ? Scalar::f32 : Scalar::f64);
  if (!cloud.intensities.empty()) {
    fields.push_back({"intensity", Scalar::f32, [&](std::size_t i) { return cloud.intensities[i]; }});
  }
  if (!cloud.times.empty()) {
    const bool exact =
        std::all_of(cloud.times.begin(), cloud.times.end(), [](double t) { return float_error(t) == 0; });
    fields.push_back({"time", exact ? Scalar::f32 : Scalar::f64, [&](std::size_t i) { return cloud.times[i]; }});
  }
  add_rings_and_normals(cloud, normal_prefix, fields);
  return fields;
}

void add_color_channels(const Cloud& cloud, OutputFields& fields) {
  for (int c = 0; c < 3 && !cloud.colors.empty(); ++c) {
    fields.push_back({channel_names[c], Scalar::u8, [&, c](std::size_t i) { return color_byte(cloud.colors[i][c]); }});
  }
}

/// The float with the bits 0x00RRGGBB, which is what PCL's point types expect.
double packed_color(const Eigen::Vector3f& color) {
  const std::uint32_t bits = color_byte(color[0]) << 16 | color_byte(color[1]) << 8 | color_byte(color[2]);
  float packed = 0;
  std::memcpy(&packed, &bits, sizeof(packed));
  return packed;
}

std::string with_text_rows(std::string text, const OutputFields& fields, std::size_t rows, char separator) {
  for (std::size_t row = 0; row < rows; ++row) {
    for (const OutputField& field : fields) {
      // "{}" prints the fewest digits that read back as the same double.
      text += fmt::format("{}{}", field.value(row), &field == &fields.back() ? '\n' : separator);
    }
  }
  return text;
}

const char* ply_type_name(Scalar type) {
  if (is_integer(type)) return type == Scalar::u8 ? "uchar" : "ushort";
  return type == Scalar::f32 ? "float" : "double";
}

}  // namespace

void add_rings_and_normals(const Cloud& cloud, const std::string& normal_prefix, OutputFields& fields) {
  if (!cloud.rings.empty()) fields.push_back({"ring", Scalar::u16, [&](std::size_t i) { return cloud.rings[i]; }});
  for (int axis = 0; axis < 3 && !cloud.normals.empty(); ++axis) {
    const auto component = [&, axis](std::size_t i) { return cloud.normals[i][axis]; };
    fields.push_back({normal_prefix + "xyz"[axis], Scalar::f32, component});
  }
}

std::string with_binary_rows(std::string bytes, const OutputFields& fields, std::size_t rows) {
  std::size_t stride = 0;
  for (const OutputField& field : fields) stride += size_of(field.type);
  bytes.reserve(bytes.size() + rows * stride);
  for (std::size_t row = 0; row < rows; ++row) {
    for (const OutputField& field : fields) {
      const double value = field.value(row);
      if (field.type == Scalar::f32) append(bytes, static_cast<float>(value));
      if (field.type == Scalar::f64) append(bytes, value);
      if (field.type == Scalar::i32) append(bytes, static_cast<std::int32_t>(value));
      if (field.type == Scalar::u16) append(bytes, static_cast<std::uint16_t>(value));
      if (field.type == Scalar::u8) append(bytes, static_cast<std::uint8_t>(value));
    }
  }
  return bytes;
}

Eigen::AlignedBox3d bounds_of(const Cloud& cloud) {
  Eigen::AlignedBox3d bounds;
  for (const Eigen::Vector3d& point : cloud.points) {
    if (point.allFinite()) bounds.extend(point);
  }
  return bounds;
}

std::string encode_pcd(const Cloud& cloud) {
  OutputFields fields = common_fields(cloud, "normal_");
  if (!cloud.colors.empty()) {
    fields.push_back({"rgb", Scalar::f32, [&](std::size_t i) { return packed_color(cloud.colors[i]); }});
  }
  std::string names, sizes, types, counts;
  for (const OutputField& field : fields) {
    names += ' ' + field.name;
    sizes += fmt::format(" {}", size_of(field.type));
    types += is_integer(field.type) ? " U" : " F";
    counts += " 1";
  }
  const std::string header = fmt::format(
      "VERSION 0.7\nFIELDS{0}\nSIZE{1}\nTYPE{2}\nCOUNT{3}\n"
      "WIDTH {4}\nHEIGHT 1\nVIEWPOINT 0 0 0 1 0 0 0\nPOINTS {4}\nDATA binary\n",
      names, sizes, types, counts, cloud.size());
  return with_binary_rows(header, fields, cloud.size());
}

std::string encode_ply(const Cloud& cloud) {
  OutputFields fields = common_fields(cloud, "n");
  add_color_channels(cloud, fields);
  std::string header = fmt::format("ply\nformat binary_little_endian 1.0\nelement vertex {}\n", cloud.size());
  for (const OutputField& field : fields)
    header += fmt::format("property {} {}\n", ply_type_name(field.type), field.name);
  return with_binary_rows(header + "end_header\n", fields, cloud.size());
}

std::string encode_kitti(const Cloud& cloud) {
  if (!floats_suffice(cloud)) refuse("the floats of a .bin file would round these coordinates: write .pcd or .ply");
  OutputFields fields = position_fields(cloud, Scalar::f32);
  const auto intensity = [&](std::size_t i) { return cloud.intensities.empty() ? 0 : cloud.intensities[i]; };
  fields.push_back({"intensity", Scalar::f32, intensity});
  return with_binary_rows("", fields, cloud.size());
}

std::string encode_csv(const Cloud& cloud) {
  OutputFields fields = common_fields(cloud, "n");
  // Fractions, since a column of text has no type to tell a dark 8-bit colour from a bright fraction.
  for (int c = 0; c < 3 && !cloud.colors.empty(); ++c) {
    fields.push_back({channel_names[c], Scalar::f32, [&, c](std::size_t i) { return cloud.colors[i][c]; }});
  }
  std::string header;
  for (const OutputField& field : fields) header += field.name + (&field == &fields.back() ? '\n' : ',');
  return with_text_rows(header, fields, cloud.size(), ',');
}

std::string encode_xyz(const Cloud& cloud) {
  return with_text_rows("", position_fields(cloud, Scalar::f64), cloud.size(), ' ');
}

}  // namespace scanfactor::io
