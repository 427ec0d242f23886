// LAS 1.4 with point formats 0 to 3 and the old counts filled in, which readers of 1.2 can follow as well.
#include "io/clouds/encoders.hpp"
#include "io/clouds/las.hpp"

namespace scanfactor::io {
namespace {

/// Coordinates are stored as 32-bit counts of `step` from `origin`.
struct LasGrid {
  Eigen::Vector3d origin = Eigen::Vector3d::Zero();
  double step = 1;

  double count(double coordinate, int axis) const { return std::round((coordinate - origin[axis]) / step); }
  double nearest(double coordinate, int axis) const { return count(coordinate, axis) * step + origin[axis]; }
};

/// The finest power of ten that reaches every point.
LasGrid las_grid_for(const Eigen::AlignedBox3d& bounds) {
  if (bounds.isEmpty()) return {};
  const double extent = std::max(bounds.sizes().maxCoeff(), 1.0);
  LasGrid grid = {bounds.center().array().round(), std::pow(10.0, std::ceil(std::log10(extent / 2e9)))};
  if (!std::isfinite(grid.step) || !grid.origin.allFinite()) refuse("the coordinates are too large for LAS");
  return grid;
}

bool fit_las_intensity(const std::vector<float>& intensities) {
  return std::all_of(intensities.begin(), intensities.end(),
                     [](float value) { return value >= 0 && value <= UINT16_MAX && value == std::floor(value); });
}

OutputField las_intensity_field(const std::vector<float>& values) {
  if (fit_las_intensity(values)) {
    return {"intensity", Scalar::u16, [&](std::size_t i) { return values.empty() ? 0 : values[i]; }};
  }
  const auto range = std::minmax_element(values.begin(), values.end());
  const double low = *range.first, span = *range.second - low;
  return {"intensity", Scalar::u16,
          [&, low, span](std::size_t i) { return quantized((values[i] - low) / span, UINT16_MAX); }};
}

OutputFields las_standard_fields(const Cloud& cloud, const LasGrid& grid) {
  OutputFields fields;
  for (int axis = 0; axis < 3; ++axis) {
    fields.push_back(
        {"position", Scalar::i32, [&, axis](std::size_t i) { return grid.count(cloud.points[i][axis], axis); }});
  }
  fields.push_back(las_intensity_field(cloud.intensities));
  fields.push_back({"return 1 of 1", Scalar::u8, [](std::size_t) { return 0b001'001; }});
  fields.push_back({"class", Scalar::u8, [](std::size_t) { return 0; }});
  fields.push_back({"scan angle, user data and source", Scalar::i32, [](std::size_t) { return 0; }});
  if (!cloud.times.empty()) fields.push_back({"time", Scalar::f64, [&](std::size_t i) { return cloud.times[i]; }});
  for (int c = 0; c < 3 && !cloud.colors.empty(); ++c) {
    // In 8 bits, repeated: no dark colour can then be taken for a bright one in a file of 8-bit values.
    fields.push_back(
        {"color", Scalar::u16, [&, c](std::size_t i) { return 257 * quantized(cloud.colors[i][c], 255); }});
  }
  return fields;
}

/// What the standard fields cannot hold.
OutputFields las_extra_fields(const Cloud& cloud) {
  OutputFields fields;
  if (!fit_las_intensity(cloud.intensities)) {
    fields.push_back({"raw_intensity", Scalar::f32, [&](std::size_t i) { return cloud.intensities[i]; }});
  }
  add_rings_and_normals(cloud, "normal_", fields);
  return fields;
}

void put_text(std::string& bytes, std::size_t position, std::string_view text) {
  text.copy(&bytes[position], text.size());
}

std::string las_extra_record(const OutputFields& fields) {
  if (fields.empty()) return "";
  std::string record(las_record::size, '\0');
  put_text(record, las_record::user, las_extra::record_user);
  store(&record[las_record::id], las_extra::record_id);
  store(&record[las_record::length], static_cast<std::uint16_t>(fields.size() * las_extra::size));
  for (const OutputField& field : fields) {
    std::string description(las_extra::size, '\0');
    const auto index =
        std::find(las_extra::types.begin(), las_extra::types.end(), field.type) - las_extra::types.begin();
    store(&description[las_extra::type], static_cast<std::uint8_t>(index + 1));
    put_text(description, las_extra::name, field.name);
    record += description;
  }
  return record;
}

void put_las_geometry(std::string& header, const LasGrid& grid, const Eigen::AlignedBox3d& bounds) {
  for (int axis = 0; axis < 3; ++axis) {
    store(&header[las_header::scale + 8 * axis], grid.step);
    store(&header[las_header::offset + 8 * axis], grid.origin[axis]);
    if (bounds.isEmpty()) continue;
    store(&header[las_header::bounds + 16 * axis], grid.nearest(bounds.max()[axis], axis));
    store(&header[las_header::bounds + 16 * axis + 8], grid.nearest(bounds.min()[axis], axis));
  }
}

void put_las_counts(std::string& header, std::uint64_t points) {
  const auto old_count = static_cast<std::uint32_t>(points <= UINT32_MAX ? points : 0);
  store(&header[las_header::old_point_count], old_count);
  store(&header[las_header::old_first_returns], old_count);
  store(&header[las_header::point_count], points);
  store(&header[las_header::first_returns], points);
}

}  // namespace

std::string encode_las(const Cloud& cloud) {
  if (!std::all_of(cloud.points.begin(), cloud.points.end(), [](const auto& point) { return point.allFinite(); })) {
    refuse("LAS cannot hold a point that is not finite");
  }
  const Eigen::AlignedBox3d bounds = bounds_of(cloud);
  const LasGrid grid = las_grid_for(bounds);
  const OutputFields extra = las_extra_fields(cloud);
  const std::string record = las_extra_record(extra);
  OutputFields fields = las_standard_fields(cloud, grid);
  fields.insert(fields.end(), extra.begin(), extra.end());
  std::size_t point_size = 0;
  for (const OutputField& field : fields) point_size += size_of(field.type);

  std::string header(las_header::size_1_4, '\0');
  put_text(header, 0, "LASF");
  put_text(header, las_header::version, "\x01\x04");
  put_text(header, las_header::software, "scanfactor");
  store(&header[las_header::own_size], static_cast<std::uint16_t>(header.size()));
  store(&header[las_header::points_start], static_cast<std::uint32_t>(header.size() + record.size()));
  store(&header[las_header::record_count], static_cast<std::uint32_t>(!record.empty()));
  const int format = (cloud.times.empty() ? 0 : 1) + (cloud.colors.empty() ? 0 : 2);
  store(&header[las_header::point_format], static_cast<std::uint8_t>(format));
  store(&header[las_header::point_size], static_cast<std::uint16_t>(point_size));
  put_las_counts(header, cloud.size());
  put_las_geometry(header, grid, bounds);
  return with_binary_rows(header + record, fields, cloud.size());
}

}  // namespace scanfactor::io
