// A cloud as LAS 1.4, with point formats 0 to 3 and the old counts filled in, which readers of 1.2 can follow as well.
#include <optional>

#include "io/clouds/output_fields.hpp"
#include "io/finite.hpp"
#include "io/las/gps_time.hpp"
#include "io/las/las_file.hpp"

namespace scanfactor::io {
namespace {

/// The finest power of ten that reaches every point.
LasGrid las_grid_for(const Eigen::AlignedBox3d& bounds) {
  if (bounds.isEmpty()) return {};
  const double extent = std::max(bounds.sizes().maxCoeff(), 1.0);
  const double step = std::pow(10.0, std::ceil(std::log10(extent / 2e9)));
  LasGrid grid = {bounds.center().array().round(), Eigen::Vector3d::Constant(step)};
  if (!std::isfinite(step) || !grid.origin.allFinite()) refuse("the coordinates are too large for LAS");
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

/// What to take off times that count from 1970, so that they are Adjusted Standard GPS Time. Others stay as they are.
std::optional<double> las_clock_offset(const std::vector<double>& times) {
  const auto is_date = [](double time) { return time >= 1e9 && time <= 4e9; };
  if (times.empty() || !std::all_of(times.begin(), times.end(), is_date)) return std::nullopt;
  return adjusted_gps_offset + gps_to_unix_offset(times[0] - gps_epoch);
}

/// Takes a classification that these formats can hold out of the other fields.
OutputField las_class_field(OutputFields& others, std::size_t rows) {
  const auto found =
      std::find_if(others.begin(), others.end(), [](const auto& field) { return field.name == "classification"; });
  bool fits = found != others.end();
  for (std::size_t i = 0; i < rows && fits; ++i) {
    const double value = found->value(i);
    fits = value >= 0 && value < 32 && value == std::floor(value);
  }
  if (!fits) return {"classification", Scalar::u8, [](std::size_t) { return 0; }};
  OutputField field = {found->name, Scalar::u8, found->value};
  others.erase(found);
  return field;
}

OutputFields las_standard_fields(const Cloud& cloud, double clock_offset, const OutputField& classes) {
  OutputFields fields(3, {"position", Scalar::i32, [](std::size_t) { return 0; }});
  fields.push_back(las_intensity_field(cloud.intensities));
  fields.push_back({"return 1 of 1", Scalar::u8, [](std::size_t) { return 0b001'001; }});
  fields.push_back(classes);
  fields.push_back({"scan angle, user data and source", Scalar::i32, [](std::size_t) { return 0; }});
  if (!cloud.times.empty())
    fields.push_back({"time", Scalar::f64, [&, clock_offset](std::size_t i) { return cloud.times[i] - clock_offset; }});
  for (int c = 0; c < 3 && !cloud.colors.empty(); ++c) {
    // In 8 bits, repeated: no dark colour can then be taken for a bright one in a file of 8-bit values.
    fields.push_back(
        {"color", Scalar::u16, [&, c](std::size_t i) { return 257 * quantized(cloud.colors[i][c], 255); }});
  }
  return fields;
}

/// What the standard fields cannot hold.
OutputFields las_extra_fields(const Cloud& cloud, const OutputFields& others) {
  OutputFields fields;
  if (!fit_las_intensity(cloud.intensities)) {
    fields.push_back({"raw_intensity", Scalar::f32, [&](std::size_t i) { return cloud.intensities[i]; }});
  }
  add_rings_and_normals(cloud, "normal_", fields);
  // Readers refuse an extra field that has the name of a standard one.
  add_renamed(others, fields,
              {"x", "y", "z", "intensity", "return_number", "number_of_returns", "scan_direction_flag",
               "edge_of_flight_line", "classification", "synthetic", "key_point", "withheld", "scan_angle_rank",
               "user_data", "point_source_id", "gps_time", "red", "green", "blue"});
  if (fields.size() > UINT16_MAX / las_extra::size) refuse("LAS cannot describe {} extra fields", fields.size());
  return fields;
}

LasRecord las_extra_record(const OutputFields& fields) {
  LasRecord record = {std::string(las_extra::record_user), las_extra::record_id, "", ""};
  for (const OutputField& field : fields) {
    std::string description(las_extra::size, '\0');
    const auto index =
        std::find(las_extra::types.begin(), las_extra::types.end(), field.type) - las_extra::types.begin();
    store(&description[las_extra::type], static_cast<std::uint8_t>(index + 1));
    field.name.copy(&description[las_extra::name], 32);
    record.body += description;
  }
  return record;
}

void describe_las_points(LasFile& file, const Cloud& cloud, const OutputFields& fields) {
  std::size_t stride = 0;
  for (const OutputField& field : fields) stride += size_of(field.type);
  file.set(las_header::point_format,
           static_cast<std::uint8_t>((cloud.times.empty() ? 0 : 1) + (cloud.colors.empty() ? 0 : 2)));
  file.set(las_header::point_size, static_cast<std::uint16_t>(stride));
  file.size = cloud.size();
  const auto old_count = static_cast<std::uint32_t>(file.size <= UINT32_MAX ? file.size : 0);
  file.set(las_header::old_point_count, old_count);
  file.set(las_header::old_first_returns, old_count);
  file.set<std::uint64_t>(las_header::point_count, file.size);
  file.set<std::uint64_t>(las_header::first_returns, file.size);
}

}  // namespace

void set_las_points(LasFile& file, const Cloud& cloud, const LasGrid& grid) {
  const Eigen::AlignedBox3d bounds = bounds_of(cloud);
  const std::size_t stride = file.stride();
  for (int axis = 0; axis < 3; ++axis) {
    file.set(las_header::scale + 8 * axis, grid.step[axis]);
    file.set(las_header::offset + 8 * axis, grid.origin[axis]);
    if (bounds.isEmpty()) continue;
    const auto nearest = [&](double value) { return grid.count(value, axis) * grid.step[axis] + grid.origin[axis]; };
    file.set(las_header::bounds + 16 * axis, nearest(bounds.max()[axis]));
    file.set(las_header::bounds + 16 * axis + 8, nearest(bounds.min()[axis]));
    for (std::size_t i = 0; i < cloud.size(); ++i)
      store_scalar(Scalar::i32, &file.bytes[file.first_point + i * stride + 4 * axis],
                   grid.count(cloud.points[i][axis], axis));
  }
}

LasFile las_of(const Cloud& cloud, const OutputFields& others) {
  if (!are_finite(cloud.points)) {
    refuse("LAS cannot hold a point that is not finite");
  }
  const std::optional<double> clock_offset = las_clock_offset(cloud.times);
  OutputFields left = others;
  OutputFields fields = las_standard_fields(cloud, clock_offset.value_or(0), las_class_field(left, cloud.size()));
  const OutputFields extra = las_extra_fields(cloud, left);
  fields.insert(fields.end(), extra.begin(), extra.end());

  LasFile file;
  file.header = "LASF";
  file.header.resize(las_header::sizes[4]);
  file.header.replace(las_header::version, 2, "\x01\x04").replace(las_header::software, 10, "scanfactor");
  file.set(las_header::own_size, static_cast<std::uint16_t>(file.header.size()));
  if (clock_offset) file.set(las_header::encoding, las_header::standard_time);
  if (!extra.empty()) file.records = {las_extra_record(extra)};
  describe_las_points(file, cloud, fields);
  file.bytes = with_binary_rows("", fields, cloud.size());
  set_las_points(file, cloud, las_grid_for(bounds_of(cloud)));
  return file;
}

}  // namespace scanfactor::io
