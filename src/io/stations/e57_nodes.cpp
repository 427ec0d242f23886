#include "io/stations/e57_nodes.hpp"

#include <mutex>

#include "io/clouds/columns.hpp"
#include "io/files.hpp"
#include "io/poses.hpp"
#include "io/text.hpp"

namespace scanfactor::io {
namespace {

constexpr std::uint64_t e57_page = 1024, e57_page_data = 1020;  // Each page ends with its checksum.

std::string e57_xml(const InputFile& file, SizeLimit limit) {
  constexpr std::size_t header_size = 48;
  if (file.size() < header_size || file.read(0, 8) != "ASTM-E57")
    refuse("not an E57 file: it does not start with ASTM-E57");
  const std::string header = file.read(0, header_size);
  const auto size = load<std::uint64_t>(&header[16]), length = load<std::uint64_t>(&header[32]);
  if (size != file.size()) refuse("cut off, or its header is wrong: it claims {} bytes, but has {}", size, file.size());
  auto position = load<std::uint64_t>(&header[24]);
  if (position > size || length > size - position || position % e57_page >= e57_page_data)
    refuse("damaged: its XML does not lie within it");
  limit.check(length, "its XML");
  std::string xml;
  while (xml.size() < length) {
    xml += file.read(position, std::min(e57_page_data - position % e57_page, length - xml.size()));
    position += e57_page - position % e57_page;
  }
  return xml;
}

/// The XML parser would fetch what a document refers to, even over a network, and its nodes are freed by recursion.
void check_e57_xml(const std::string& bytes) {
  const std::string xml = lower_case(bytes);
  const std::size_t named = xml.substr(0, xml.find('>')).find("encoding");
  if (xml.find('<') > 3 || xml.substr(0, 64).find('\0') != std::string::npos ||
      (named != std::string::npos && xml.substr(named, 20).find("utf-8") == std::string::npos))
    refuse("damaged: its XML is not UTF-8");
  for (const char* reference : {"<!doctype", "schemalocation"}) {
    if (xml.find(reference) != std::string::npos)
      refuse("its XML refers to another document, which E57 does not allow");
  }
  constexpr int deepest = 200;  // The standard's own nodes are at most 7 deep.
  int depth = 0;
  for (std::size_t at = 0; (at = xml.find_first_of("</", at)) < xml.size() - 1; ++at) {
    const std::string_view pair(&xml[at], 2);
    if (pair == "</" || pair == "/>") {
      depth = std::max(depth - 1, 0);
    } else if (pair[0] == '<' && pair != "<!" && pair != "<?" && ++depth > deepest) {
      refuse("damaged: its XML is over {} levels deep", deepest);
    }
  }
}

std::uint64_t e57_bits(const e57::Node& field) {
  const auto bits_for = [](const auto& node) {
    const std::uint64_t range = static_cast<std::uint64_t>(node.maximum()) - static_cast<std::uint64_t>(node.minimum());
    return range == 0 ? 0 : 64 - __builtin_clzll(range);
  };
  if (field.type() == e57::TypeInteger) return bits_for(e57::IntegerNode(field));
  if (field.type() == e57::TypeScaledInteger) return bits_for(e57::ScaledIntegerNode(field));
  if (field.type() != e57::TypeFloat) return 8;
  return e57::FloatNode(field).precision() == e57::PrecisionSingle ? 32 : 64;
}

}  // namespace

void run_e57(std::string_view cause, FunctionRef<void()> work) {
  try {
    work();
  } catch (const e57::E57Exception& error) {
    refuse("{}: libE57Format says \"{}\"", cause, e57::Utilities::errorCodeToString(error.errorCode()));
  }
}

e57::ImageFile open_e57_image(const std::filesystem::path& file, SizeLimit limit) {
  check_e57_xml(e57_xml(InputFile(file), limit));
  // Each opening starts and stops Xerces, which only one thread at a time may do.
  static std::mutex mutex;
  const std::lock_guard lock(mutex);
  return {file.string(), "r"};
}

void check_e57_room(const e57::CompressedVectorNode& records, std::uint64_t file_size) {
  std::uint64_t bits = 0;
  for (const auto& [path, field] : e57_fields(records.prototype())) bits += e57_bits(field);
  check_room(records.childCount(), std::max<std::uint64_t>(bits, 1), 8 * file_size);
}

std::vector<std::pair<std::string, e57::Node>> e57_fields(const e57::Node& prototype) {
  std::vector<std::pair<std::string, e57::Node>> fields, open = {{"", prototype}};
  for (std::size_t next = 0; next < open.size(); ++next) {
    const auto [path, node] = open[next];
    const auto add_children = [&open, prefix = path.empty() ? path : path + '/'](const auto& parent) {
      for (std::int64_t i = 0; i < parent.childCount(); ++i)
        open.emplace_back(prefix + parent.get(i).elementName(), parent.get(i));
    };
    if (node.type() == e57::TypeStructure) {
      add_children(e57::StructureNode(node));
    } else if (node.type() == e57::TypeVector) {
      add_children(e57::VectorNode(node));
    } else {
      fields.emplace_back(path, node);
    }
  }
  return fields;
}

double e57_number(const e57::Node& node) {
  if (node.type() == e57::TypeInteger) return static_cast<double>(e57::IntegerNode(node).value());
  return node.type() == e57::TypeScaledInteger ? e57::ScaledIntegerNode(node).scaledValue()
                                               : e57::FloatNode(node).value();
}

std::string e57_text(const e57::StructureNode& parent, const std::string& name) {
  return parent.isDefined(name) && parent.get(name).type() == e57::TypeString
             ? e57::StringNode(parent.get(name)).value()
             : "";
}

Pose e57_pose(const e57::StructureNode& parent) {
  const auto number = [&](const std::string& path) {
    return parent.isDefined(path) ? e57_number(parent.get(path)) : 0.0;
  };
  const Eigen::Quaterniond turn(number("pose/rotation/w"), number("pose/rotation/x"), number("pose/rotation/y"),
                                number("pose/rotation/z"));
  Pose T = Pose::Identity();
  // Some writers leave the quaternion at zero for no turn.
  if (turn.norm() != 0) T.linear() = turn.normalized().toRotationMatrix();
  T.translation() << number("pose/translation/x"), number("pose/translation/y"), number("pose/translation/z");
  return rigid_or_refused(T, "a station's pose");
}

e57::StructureNode e57_numbers(const e57::ImageFile& image,
                               std::initializer_list<std::pair<const char*, double>> numbers) {
  e57::StructureNode node(image);
  for (const auto& [name, value] : numbers) node.set(name, e57::FloatNode(image, value));
  return node;
}

void set_e57_pose(const e57::ImageFile& image, e57::StructureNode parent, const Pose& T) {
  const Eigen::Quaterniond q(Eigen::Matrix3d(T.linear()));
  e57::StructureNode pose(image);
  pose.set("rotation", e57_numbers(image, {{"w", q.w()}, {"x", q.x()}, {"y", q.y()}, {"z", q.z()}}));
  pose.set("translation", e57_numbers(image, {{"x", T(0, 3)}, {"y", T(1, 3)}, {"z", T(2, 3)}}));
  parent.set("pose", pose);
}

void write_e57_image(const std::filesystem::path& file, const std::function<void(e57::ImageFile&)>& fill) {
  write_file_by(file, [&](const std::filesystem::path& draft) {
    run_e57("cannot write", [&] {
      e57::ImageFile image(draft.string(), "w");
      fill(image);
      image.close();
    });
  });
}

}  // namespace scanfactor::io
