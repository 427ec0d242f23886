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

/// Whether floats move no point by more than `distance`, nor by more than `share` of the cloud's size. The share is
/// for clouds whose unit is not the metre.
bool floats_hold(const Cloud& cloud, double distance, double share) {
  const Eigen::AlignedBox3d bounds = bounds_of(cloud);
  const double allowed = bounds.isEmpty() ? 0 : std::min(distance, share * bounds.sizes().maxCoeff());
  return std::none_of(cloud.points.begin(), cloud.points.end(), [&](const Eigen::Vector3d& point) {
    return float_error(point.x()) > allowed || float_error(point.y()) > allowed || float_error(point.z()) > allowed;
  });
}

/// Every field but the colours, on which the formats differ most.
OutputFields common_fields(const Cloud& cloud, const std::string& extension) {
  OutputFields fields = position_fields(cloud, coordinate_type(cloud, extension));
  if (!cloud.intensities.empty()) {
    fields.push_back({"intensity", Scalar::f32, [&](std::size_t i) { return cloud.intensities[i]; }});
  }
  if (!cloud.times.empty()) {
    const bool exact =
        std::all_of(cloud.times.begin(), cloud.times.end(), [](double t) { return float_error(t) == 0; });
    fields.push_back({"time", exact ? Scalar::f32 : Scalar::f64, [&](std::size_t i) { return cloud.times[i]; }});
  }
  add_rings_and_normals(cloud, extension == ".pcd" ? "normal_" : "n", fields);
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

}  // namespace

Scalar coordinate_type(const Cloud& cloud, const std::string& extension) {
  // PCL up to 1.14 and Open3D read a PCD's doubles as zeros, so there floats serve while their step is a millimetre.
  if (extension == ".pcd" ? floats_hold(cloud, 5e-4, 1e-3) : floats_hold(cloud, 1e-4, 1e-6)) return Scalar::f32;
  if (extension == ".bin") refuse("the floats of a .bin file would round these coordinates: write .las or .ply");
  return Scalar::f64;
}

std::string pcd_of(const OutputFields& fields, std::size_t rows, const PcdLayout& layout) {
  std::string names, sizes, types, counts;
  for (auto field = fields.begin(); field != fields.end();) {
    const auto next = std::find_if(field + 1, fields.end(), [](const OutputField& later) { return !later.continues; });
    names += ' ' + field->name;
    sizes += fmt::format(" {}", size_of(field->type));
    types += fmt::format(" {}", "IUIUIUIUFF"[static_cast<int>(field->type)]);  // In Scalar's order.
    counts += fmt::format(" {}", next - field);
    field = next;
  }
  const std::size_t height = layout.height > 0 && rows % layout.height == 0 ? layout.height : 1;
  const std::string header = fmt::format(
      "VERSION 0.7\nFIELDS{}\nSIZE{}\nTYPE{}\nCOUNT{}\nWIDTH {}\nHEIGHT {}\nVIEWPOINT {}\nPOINTS {}\nDATA binary\n",
      names, sizes, types, counts, rows / height, height, layout.viewpoint, rows);
  return with_binary_rows(header, fields, rows);
}

std::string ply_of(const OutputFields& fields, std::size_t rows, const PlyRest& rest) {
  std::string header = fmt::format("ply\nformat binary_little_endian 1.0\n{}element vertex {}\n", rest.comments, rows);
  for (const OutputField& field : fields)
    header += fmt::format("property {} {}\n", ply_type_name(field.type), field.name);
  return with_binary_rows(header + rest.declarations + "end_header\n", fields, rows) + rest.data;
}

std::string encode_pcd(const Cloud& cloud, const OutputFields& others) {
  OutputFields fields = common_fields(cloud, ".pcd");
  if (!cloud.colors.empty()) {
    fields.push_back({"rgb", Scalar::f32, [&](std::size_t i) { return packed_color(cloud.colors[i]); }});
  }
  add_renamed(others, fields);
  return pcd_of(fields, cloud.size());
}

std::string encode_ply(const Cloud& cloud, const OutputFields& others) {
  OutputFields fields = common_fields(cloud, ".ply");
  add_color_channels(cloud, fields);
  add_renamed(others, fields);
  // PLY has no 64-bit integers, and other programs refuse a file that declares them.
  for (OutputField& field : fields) {
    if (is_integer(field.type) && size_of(field.type) == 8) field = {field.name, Scalar::f64, field.value};
  }
  return ply_of(fields, cloud.size());
}

std::string encode_kitti(const Cloud& cloud) {
  OutputFields fields = position_fields(cloud, coordinate_type(cloud, ".bin"));
  const auto intensity = [&](std::size_t i) { return cloud.intensities.empty() ? 0 : cloud.intensities[i]; };
  fields.push_back({"intensity", Scalar::f32, intensity});
  return with_binary_rows("", fields, cloud.size());
}

std::string encode_csv(const Cloud& cloud, const OutputFields& others) {
  OutputFields fields = common_fields(cloud, ".csv");
  // Fractions, since a column of text has no type to tell a dark 8-bit colour from a bright fraction.
  for (int c = 0; c < 3 && !cloud.colors.empty(); ++c) {
    fields.push_back({channel_names[c], Scalar::f32, [&, c](std::size_t i) { return cloud.colors[i][c]; }});
  }
  add_renamed(others, fields);
  std::string header;
  for (const OutputField& field : fields) header += field.name + (&field == &fields.back() ? '\n' : ',');
  return with_text_rows(header, fields, cloud.size(), ',');
}

std::string encode_xyz(const Cloud& cloud) {
  return with_text_rows("", position_fields(cloud, Scalar::f64), cloud.size(), ' ');
}

}  // namespace scanfactor::io
