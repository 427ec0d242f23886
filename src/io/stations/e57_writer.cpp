#include <random>

#include "io/clouds/output_fields.hpp"
#include "io/finite.hpp"
#include "io/stations/e57.hpp"
#include "io/stations/e57_nodes.hpp"
#include "io/text.hpp"

namespace scanfactor::io {
namespace {

std::string new_guid() {
  std::random_device random;
  const auto part = [&] { return random() & 0xffff; };
  return fmt::format("{{{:04x}{:04x}-{:04x}-4{:03x}-8{:03x}-{:04x}{:04x}{:04x}}}", part(), part(), part(), part() >> 4,
                     part() >> 4, part(), part(), part());
}

/// A file's name need not be UTF-8, and XML can hold neither that nor control characters.
std::string xml_text(const std::string& name) {
  std::string text = name;
  bool valid = true;
  for (std::size_t i = 0; i < name.size() && valid;) {
    const auto first = static_cast<unsigned char>(name[i++]);
    valid = first < 0x80 || (first >= 0xc2 && first < 0xf5);
    for (int more = first < 0x80 ? 0 : first < 0xe0 ? 1 : first < 0xf0 ? 2 : 3; more > 0; --more)
      valid = valid && i < name.size() && (name[i++] & 0xc0) == 0x80;
  }
  std::replace_if(
      text.begin(), text.end(), [&](unsigned char c) { return c < ' ' || (!valid && c >= 0x80); }, '_');
  return text;
}

/// Under the standard's names, or those of the extension for normals, or else of one of our own.
OutputFields e57_fields_of(const Cloud& cloud, const OutputFields& others) {
  OutputFields fields = position_fields(cloud, Scalar::f64);
  for (int axis = 0; axis < 3; ++axis) fields[axis].name = std::string("cartesian") + "XYZ"[axis];
  if (!cloud.intensities.empty())
    fields.push_back({"intensity", Scalar::f32, [&](std::size_t i) { return cloud.intensities[i]; }});
  if (!cloud.times.empty()) fields.push_back({"timeStamp", Scalar::f64, [&](std::size_t i) { return cloud.times[i]; }});
  constexpr std::array channels = {"colorRed", "colorGreen", "colorBlue"};
  for (int c = 0; c < 3 && !cloud.colors.empty(); ++c)
    fields.push_back({channels[c], Scalar::u8, [&, c](std::size_t i) { return quantized(cloud.colors[i][c], 255); }});
  for (int axis = 0; axis < 3 && !cloud.normals.empty(); ++axis)
    fields.push_back({std::string("nor:normal") + "XYZ"[axis], Scalar::f32,
                      [&, axis](std::size_t i) { return cloud.normals[i][axis]; }});

  OutputFields own, named = others;
  if (!cloud.rings.empty()) own.push_back({"ring", Scalar::u16, [&](std::size_t i) { return cloud.rings[i]; }});
  for (OutputField& field : named) {  // As XML allows.
    std::replace_if(
        field.name.begin(), field.name.end(), [](unsigned char c) { return c > 'z' || std::isalnum(c) == 0; }, '_');
    if (field.name.empty() || is_digit(field.name[0])) field.name.insert(0, "_");
  }
  add_renamed(named, own);
  for (const OutputField& field : own) fields.push_back({"sf:" + field.name, field.type, field.value});
  return fields;
}

void write_e57_points(const e57::ImageFile& image, e57::StructureNode station, const OutputFields& fields,
                      std::size_t rows) {
  e57::StructureNode prototype(image);
  std::vector<double> values(fields.size() * e57_block);
  std::vector<e57::SourceDestBuffer> buffers;
  for (const OutputField& field : fields) {
    const bool small = field.type == Scalar::u8 || field.type == Scalar::u16;
    prototype.set(field.name,
                  small ? e57::Node(e57::IntegerNode(image, 0, 0, (1 << (8 * size_of(field.type))) - 1))
                        : e57::Node(e57::FloatNode(
                              image, 0, field.type == Scalar::f32 ? e57::PrecisionSingle : e57::PrecisionDouble)));
    buffers.emplace_back(image, field.name, &values[buffers.size() * e57_block], e57_block, true);
  }
  e57::CompressedVectorNode records(image, prototype, e57::VectorNode(image, true));
  station.set("points", records);
  e57::CompressedVectorWriter writer = records.writer(buffers);
  for (std::size_t begin = 0; begin < std::max<std::size_t>(rows, 1); begin += e57_block) {
    const std::size_t count = std::min(e57_block, rows - begin);
    for (std::size_t f = 0; f < fields.size(); ++f) {
      for (std::size_t i = 0; i < count; ++i) values[f * e57_block + i] = fields[f].value(begin + i);
    }
    writer.write(count);
  }
  writer.close();
}

/// Readers take the ranges of colours and intensities from here.
void set_e57_limits(const e57::ImageFile& image, e57::StructureNode station, const Cloud& cloud) {
  if (const Eigen::AlignedBox3d box = bounds_of(cloud); !box.isEmpty()) {
    station.set("cartesianBounds", e57_numbers(image, {{"xMinimum", box.min().x()},
                                                       {"xMaximum", box.max().x()},
                                                       {"yMinimum", box.min().y()},
                                                       {"yMaximum", box.max().y()},
                                                       {"zMinimum", box.min().z()},
                                                       {"zMaximum", box.max().z()}}));
  }
  double low = HUGE_VAL, high = -HUGE_VAL;
  for (const double value : cloud.intensities) {
    if (std::isfinite(value)) low = std::min(low, value), high = std::max(high, value);
  }
  if (low <= high)
    station.set("intensityLimits", e57_numbers(image, {{"intensityMinimum", low}, {"intensityMaximum", high}}));
  if (cloud.colors.empty()) return;
  e57::StructureNode limits(image);
  for (const std::string channel : {"Red", "Green", "Blue"}) {
    limits.set("color" + channel + "Minimum", e57::IntegerNode(image, 0));
    limits.set("color" + channel + "Maximum", e57::IntegerNode(image, 255));
  }
  station.set("colorLimits", limits);
}

}  // namespace

void write_e57(const std::filesystem::path& file, std::size_t stations,
               const std::function<void(std::size_t, const AddStation&)>& give) {
  write_e57_image(file, [&](e57::ImageFile& image) {
    image.extensionsAdd("nor", "http://www.libe57.org/E57_NOR_surface_normals.txt");
    image.extensionsAdd("sf", "urn:scanfactor:fields");
    e57::StructureNode root = image.root();
    root.set("formatName", e57::StringNode(image, "ASTM E57 3D Imaging Data File"));
    root.set("guid", e57::StringNode(image, new_guid()));
    root.set("versionMajor", e57::IntegerNode(image, 1));
    root.set("versionMinor", e57::IntegerNode(image, 0));
    e57::VectorNode list(image, true);
    root.set("data3D", list);
    root.set("images2D", e57::VectorNode(image, true));
    const AddStation add = [&](const Station& station, const Cloud& cloud, const OutputFields& others) {
      if (!are_finite(cloud.points)) refuse("E57 cannot hold a point that is not finite");
      e57::StructureNode node(image);
      list.append(node);
      node.set("guid", e57::StringNode(image, new_guid()));
      node.set("name", e57::StringNode(image, xml_text(station.name)));
      set_e57_pose(image, node, station.T_world_sensor);
      set_e57_limits(image, node, cloud);
      write_e57_points(image, node, e57_fields_of(cloud, others), cloud.size());
    };
    for (std::size_t i = 0; i < stations; ++i) give(i, add);
  });
}

}  // namespace scanfactor::io
