#include <map>

#include "io/stations/e57.hpp"
#include "io/stations/e57_nodes.hpp"

namespace scanfactor::io {
namespace {

/// Our name for a field, or else its own without the prefix of its extension.
std::string name_of_e57_field(const std::string& path) {
  static const std::map<std::string, std::string> names = {
      {"cartesianX", "x"},     {"cartesianY", "y"},     {"cartesianZ", "z"},
      {"colorRed", "red"},     {"colorGreen", "green"}, {"colorBlue", "blue"},
      {"normalX", "normal_x"}, {"normalY", "normal_y"}, {"normalZ", "normal_z"}};
  const std::string name = path.substr(path.find(':') + 1);
  return names.count(name) > 0 ? names.at(name) : name;
}

/// Narrow types keep a station of a hundred million points in memory. The library converts, and scales.
Scalar held_type_of(const e57::Node& field) {
  if (field.type() == e57::TypeFloat && e57::FloatNode(field).precision() == e57::PrecisionSingle) return Scalar::f32;
  if (field.type() != e57::TypeInteger) return Scalar::f64;
  const e57::IntegerNode range(field);
  if (range.minimum() >= 0 && range.maximum() <= UINT8_MAX) return Scalar::u8;
  return range.minimum() >= INT32_MIN && range.maximum() <= INT32_MAX ? Scalar::i32 : Scalar::i64;
}

/// The points of one station.
class E57Points {
 public:
  E57Points(const e57::ImageFile& image, const e57::StructureNode& station, SizeLimit limit)
      : image_(image), station_(station), records_(station.get("points")) {
    points_.size = records_.childCount();
    points_.owner = arrays_;
    fields_ = e57_fields(records_.prototype());
    const auto is_text = [](const auto& field) { return field.second.type() == e57::TypeString; };
    fields_.erase(std::remove_if(fields_.begin(), fields_.end(), is_text), fields_.end());
    std::uint64_t stride = 0;
    for (const auto& [path, field] : fields_) stride += size_of(held_type_of(field));
    limit.check(points_.size * stride, "a station");
  }

  PointColumns read() {
    if (points_.size == 0) return std::move(points_);
    read_records();
    const bool cartesian = find("x") != nullptr;
    if (!cartesian) convert_spherical();
    if (const Column* state = find(cartesian ? "cartesianInvalidState" : "sphericalInvalidState")) {
      points_.invalid.resize(points_.size);
      for (std::size_t i = 0; i < points_.size; ++i) points_.invalid[i] = state->at(i) != 0;
    }
    // These say nothing more, or would not hold once the points are placed.
    const auto is_spent = [](const Column& column) {
      return column.name.rfind("spherical", 0) == 0 || column.name == "cartesianInvalidState";
    };
    points_.columns.erase(std::remove_if(points_.columns.begin(), points_.columns.end(), is_spent),
                          points_.columns.end());
    scale_color("red", "Red"), scale_color("green", "Green"), scale_color("blue", "Blue");
    return std::move(points_);
  }

 private:
  Column* find(const std::string& name) {
    const auto found = std::find_if(points_.columns.begin(), points_.columns.end(),
                                    [&](const Column& column) { return column.name == name; });
    return found == points_.columns.end() ? nullptr : &*found;
  }

  template <class Number>
  Number* add(const std::string& name, Scalar type) {
    const auto values = std::make_shared<std::vector<Number>>(points_.size);
    arrays_->push_back(values);
    points_.columns.push_back(
        {name, type, reinterpret_cast<const char*>(values->data()), sizeof(Number), native_order});
    return values->data();
  }

  void read_records() {
    std::vector<e57::SourceDestBuffer> buffers;
    for (const auto& field : fields_) {
      const Scalar type = held_type_of(field.second);
      const auto add_buffer = [&](auto zero) {
        buffers.emplace_back(image_, field.first, add<decltype(zero)>(name_of_e57_field(field.first), type),
                             points_.size, true, true);
      };
      if (type == Scalar::u8) add_buffer(std::uint8_t{});
      if (type == Scalar::i32) add_buffer(std::int32_t{});
      if (type == Scalar::i64) add_buffer(std::int64_t{});
      if (type == Scalar::f32) add_buffer(float{});
      if (type == Scalar::f64) add_buffer(double{});
    }
    e57::CompressedVectorReader reader = records_.reader(buffers);
    const std::size_t count = reader.read();
    reader.close();
    if (count != points_.size) refuse("cut off: a station claims {} points, but holds {}", points_.size, count);
  }

  void convert_spherical() {
    const std::array<const Column*, 3> given = {find("sphericalRange"), find("sphericalAzimuth"),
                                                find("sphericalElevation")};
    if (std::count(given.begin(), given.end(), nullptr) > 0) return;
    const Column ranges = *given[0], azimuths = *given[1], elevations = *given[2];
    const std::array axes = {add<double>("x", Scalar::f64), add<double>("y", Scalar::f64),
                             add<double>("z", Scalar::f64)};
    for (std::size_t i = 0; i < points_.size; ++i) {
      const double range = ranges.at(i), azimuth = azimuths.at(i), elevation = elevations.at(i);
      axes[0][i] = range * std::cos(elevation) * std::cos(azimuth);
      axes[1][i] = range * std::cos(elevation) * std::sin(azimuth);
      axes[2][i] = range * std::sin(elevation);
    }
  }

  /// The station says what full brightness is. Integers are taken to 0..255, and others to 0..1.
  void scale_color(const std::string& name, const std::string& channel) {
    Column* const column = find(name);
    const std::string limit = "colorLimits/color" + channel + "Maximum";
    if (column == nullptr || !station_.isDefined(limit)) return;
    const double brightest = e57_number(station_.get(limit));
    // 65535 is also declared over 8-bit values, so there the values decide.
    if (brightest > 0 && brightest != UINT16_MAX) column->scale = (is_integer(column->type) ? 255 : 1) / brightest;
  }

  e57::ImageFile image_;
  e57::StructureNode station_;
  e57::CompressedVectorNode records_;
  std::vector<std::pair<std::string, e57::Node>> fields_;
  std::shared_ptr<std::vector<std::shared_ptr<void>>> arrays_ = std::make_shared<std::vector<std::shared_ptr<void>>>();
  PointColumns points_;
};

class E57File : public StationFile {
 public:
  E57File(const std::filesystem::path& file, SizeLimit limit) : image_(open_e57_image(file, limit)), limit_(limit) {
    has_pictures = image_.root().isDefined("images2D/0");
    if (!image_.root().isDefined("data3D")) return;
    const e57::VectorNode list(image_.root().get("data3D"));
    for (std::int64_t i = 0; i < list.childCount(); ++i) {
      const e57::StructureNode& station = nodes_.emplace_back(list.get(i));
      check_e57_room(e57::CompressedVectorNode(station.get("points")), std::filesystem::file_size(file));
      stations.push_back({e57_text(station, "name"), e57_pose(station)});
    }
  }

  PointColumns columns(std::size_t index) override {
    PointColumns points;
    run_e57("damaged", [&] { points = E57Points(image_, nodes_[index], limit_).read(); });
    return points;
  }

 private:
  e57::ImageFile image_;
  SizeLimit limit_;
  std::vector<e57::StructureNode> nodes_;
};

}  // namespace

void require_e57() {}

std::unique_ptr<StationFile> open_e57(const std::filesystem::path& file, SizeLimit limit) {
  std::unique_ptr<StationFile> opened;
  run_e57("damaged", [&] { opened = std::make_unique<E57File>(file, limit); });
  return opened;
}

}  // namespace scanfactor::io
