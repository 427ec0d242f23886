// The Stanford polygon format. The element "vertex" holds the points.
#include <algorithm>
#include <array>
#include <cmath>

#include "io/clouds/parsers.hpp"
#include "io/text.hpp"

namespace scanfactor::io {
namespace {

struct PlyProperty {
  std::string name;
  Scalar type;
  std::optional<Scalar> list_length;
};

struct PlyElement {
  std::string name;
  std::uint64_t count;
  std::vector<PlyProperty> properties;

  bool has_lists() const {
    return std::any_of(properties.begin(), properties.end(), [](const auto& p) { return p.list_length.has_value(); });
  }
  /// Of a binary row whose lists are empty.
  std::size_t fewest_bytes() const {
    std::size_t bytes = 0;
    for (const PlyProperty& property : properties) bytes += size_of(property.list_length.value_or(property.type));
    return bytes;
  }
};

struct PlyHeader {
  std::string format;
  std::vector<PlyElement> elements;
  std::string comments;

  ByteOrder order() const { return format == "binary_big_endian" ? ByteOrder::big : ByteOrder::little; }
};

// Both in Scalar's order.
constexpr std::array old_names = {"char", "uchar", "short", "ushort", "int",
                                  "uint", "long",  "ulong", "float",  "double"};
constexpr std::array new_names = {"int8",   "uint8", "int16",  "uint16",  "int32",
                                  "uint32", "int64", "uint64", "float32", "float64"};

Scalar ply_type(std::string_view word) {
  const std::string name = lower_case(word);
  for (std::size_t i = 0; i < old_names.size(); ++i) {
    if (name == old_names[i] || name == new_names[i]) return static_cast<Scalar>(i);
  }
  refuse("{} is not a PLY type", excerpt(word));
}

/// Returns whether the line was understood.
bool add_ply_declaration(const std::string& keyword, const std::vector<std::string_view>& words, PlyHeader& header) {
  if (keyword == "format" && !words.empty()) {
    header.format = lower_case(words[0]);
  } else if (keyword == "element" && words.size() == 2 && parse_count(words[1])) {
    header.elements.push_back({lower_case(words[0]), parse_count(words[1]).value_or(0), {}});
  } else if (keyword == "property" && words.size() >= 2 && !header.elements.empty()) {
    const bool list = words.size() >= 4 && lower_case(words[0]) == "list";
    header.elements.back().properties.push_back(
        list ? PlyProperty{std::string(words[3]), ply_type(words[2]), ply_type(words[1])}
             : PlyProperty{std::string(words[1]), ply_type(words[0]), std::nullopt});
  } else {
    return keyword.empty() || keyword == "comment" || keyword == "obj_info" || keyword[0] == '#';
  }
  return true;
}

PlyHeader read_ply_header(Lines& lines) {
  auto line = lines.next();
  while (line && trimmed(*line).empty()) line = lines.next();
  if (!line || lower_case(trimmed(*line)) != "ply") refuse("not a PLY file: its first line is not 'ply'");
  PlyHeader header;
  while ((line = lines.next())) {
    std::string_view rest = *line;
    const std::string keyword = lower_case(take_word(rest));
    if (keyword == "end_header") return header;
    if (keyword == "comment" || keyword == "obj_info") header.comments.append(trimmed(*line)) += '\n';
    if (!add_ply_declaration(keyword, words_of(rest), header)) {
      refuse("line {}: {} does not belong in a PLY header", lines.number(), excerpt(*line));
    }
  }
  refuse("cut off: there is no end_header line");
}

/// Values in text: each row is on its own line.
class PlyText {
 public:
  explicit PlyText(const Lines& lines) : lines_(lines) {}

  std::size_t left() const { return lines_.rest().size() + 1; }
  static std::size_t fewest_bytes(const PlyElement& element) { return 2 * element.properties.size(); }

  void begin_row() {
    for (line_ = {}; trimmed(line_).empty();) {
      const auto line = lines_.next();
      if (!line) refuse("cut off: it ends at line {}, before all that its header claims", lines_.number());
      line_ = *line;
    }
  }
  double next(Scalar /*type*/) {
    const std::string_view word = take_word(line_);
    if (word.empty()) refuse("line {} has fewer values than the header declares", lines_.number());
    const auto value = parse_local_number(word);
    if (!value) refuse("line {}: {} is not a number", lines_.number(), excerpt(word));
    return *value;
  }
  void end_row() {
    if (!take_word(line_).empty()) refuse("line {} has more values than the header declares", lines_.number());
  }

 private:
  Lines lines_;
  std::string_view line_;
};

class PlyBinary {
 public:
  PlyBinary(ByteReader& reader, ByteOrder order) : reader_(reader), order_(order) {}

  std::size_t left() const { return reader_.left(); }
  static std::size_t fewest_bytes(const PlyElement& element) { return element.fewest_bytes(); }

  void begin_row() {}
  double next(Scalar type) { return load_scalar(type, reader_.take(size_of(type)).data(), order_); }
  void end_row() {}

 private:
  ByteReader& reader_;
  ByteOrder order_;
};

template <class Values>
void skip_ply_list(Values& values, Scalar length_type, Scalar item_type) {
  const double length = values.next(length_type);
  if (!(length >= 0 && length <= UINT32_MAX) || length != std::floor(length)) refuse("a list has length {}", length);
  for (auto left = static_cast<std::uint32_t>(length); left > 0; --left) values.next(item_type);
}

/// Goes through an element value by value. Lists are passed over, and so is everything unless it is `wanted`.
template <class Values>
PointColumns walk_ply_element(const PlyElement& element, Values& values, bool wanted) {
  PointColumns points;
  if (element.properties.empty()) return points;
  if (wanted) check_room(element.count, Values::fewest_bytes(element), values.left());
  std::vector<PlyProperty> kept;
  std::copy_if(element.properties.begin(), element.properties.end(), std::back_inserter(kept),
               [&](const PlyProperty& property) { return wanted && !property.list_length; });
  points.numbers.reserve(element.count * kept.size());
  for (; points.size < element.count; ++points.size) {
    values.begin_row();
    for (const PlyProperty& property : element.properties) {
      if (property.list_length) {
        skip_ply_list(values, *property.list_length, property.type);
      } else if (const double value = values.next(property.type); wanted) {
        points.numbers.push_back(value);
      }
    }
    values.end_row();
  }
  for (std::size_t i = 0; i < kept.size(); ++i) points.add_parsed(kept[i].name, kept[i].type, i, kept.size());
  return points;
}

/// Rows of one length are left where they are.
PointColumns read_ply_binary(const PlyElement& element, ByteReader& reader, ByteOrder order, bool wanted) {
  PlyBinary values(reader, order);
  if (element.has_lists()) return walk_ply_element(element, values, wanted);
  const std::size_t stride = element.fewest_bytes();
  check_room(element.count, stride, reader.left());
  PointColumns points;
  points.size = element.count;
  const char* first = reader.take(element.count * stride).data();
  for (const PlyProperty& property : element.properties) {
    points.columns.push_back({property.name, property.type, first, stride, order});
    if (points.size > 0) first += size_of(property.type);
  }
  return points;
}

/// Passes the values on, and keeps them as binary.
template <class Values>
struct PlyRecorder {
  Values& values;
  std::string& data;

  std::size_t left() const { return values.left(); }
  static std::size_t fewest_bytes(const PlyElement& element) { return Values::fewest_bytes(element); }
  void begin_row() { values.begin_row(); }
  void end_row() { values.end_row(); }
  double next(Scalar type) {
    const double value = values.next(type);
    data.resize(data.size() + size_of(type));
    store_scalar(type, &data[data.size() - size_of(type)], value);
    return value;
  }
};

template <class Values>
PlyRest walk_ply_rest(const PlyHeader& header, Values values) {
  PlyRest rest;
  rest.comments = header.comments;
  for (const PlyElement& element : header.elements) {
    if (element.name == "vertex") {
      walk_ply_element(element, values, false);
      for (const PlyProperty& property : element.properties) {
        if (property.list_length) rest.vertex_lists.push_back(property.name);
      }
      continue;
    }
    PlyRecorder<Values> recorder = {values, rest.data};
    walk_ply_element(element, recorder, false);
    if (element.count > 0) rest.elements.push_back(element.name);
    rest.declarations += fmt::format("element {} {}\n", element.name, element.count);
    for (const auto& [name, type, length] : element.properties) {
      const std::string list = length ? fmt::format("list {} ", ply_type_name(*length)) : "";
      rest.declarations += fmt::format("property {}{} {}\n", list, ply_type_name(type), name);
    }
  }
  return rest;
}

}  // namespace

const char* ply_type_name(Scalar type) { return old_names.at(static_cast<std::size_t>(type)); }

PlyRest parse_ply_rest(std::string_view bytes) {
  Lines lines(bytes);
  const PlyHeader header = read_ply_header(lines);
  if (header.format == "ascii") return walk_ply_rest(header, PlyText(lines));
  ByteReader binary(lines.rest_as_binary(), "an element");
  return walk_ply_rest(header, PlyBinary(binary, header.order()));
}

PointColumns parse_ply(std::string_view bytes) {
  Lines lines(bytes);
  const PlyHeader header = read_ply_header(lines);
  if (header.format != "ascii" && header.format != "binary_little_endian" && header.format != "binary_big_endian") {
    refuse("its format is {}, not ascii, binary_little_endian or binary_big_endian", excerpt(header.format));
  }
  PlyText text(lines);
  ByteReader binary(lines.rest_as_binary(), "an element");
  // The elements after the vertices are gone through too, since only they can show that the file is cut off.
  std::optional<PointColumns> vertices;
  for (const PlyElement& element : header.elements) {
    const bool wanted = element.name == "vertex" && !vertices;
    PointColumns points = header.format == "ascii" ? walk_ply_element(element, text, wanted)
                                                   : read_ply_binary(element, binary, header.order(), wanted);
    if (wanted) vertices = std::move(points);
  }
  if (!vertices) refuse("it has no element 'vertex'");
  return std::move(*vertices);
}

}  // namespace scanfactor::io
