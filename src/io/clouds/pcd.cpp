// The Point Cloud Library's PCD, up to version 0.7.
#include <fmt/core.h>
#include <lzf.h>

#include <algorithm>
#include <array>
#include <map>

#include "io/clouds/parsers.hpp"
#include "io/text.hpp"

namespace scanfactor::io {
namespace {

/// The words after each keyword.
using PcdEntries = std::map<std::string, std::vector<std::string_view>>;

struct PcdField {
  std::string name;
  Scalar type;
  std::size_t count;

  std::size_t bytes() const { return count * size_of(type); }
};

struct PcdHeader {
  std::vector<PcdField> fields;
  std::uint64_t points = 0;
  std::size_t bytes_per_point = 0;
  std::size_t values_per_point = 0;
  std::string encoding;
};

PcdEntries read_pcd_entries(Lines& lines) {
  PcdEntries entries;
  while (auto line = lines.next()) {
    const std::string keyword = lower_case(take_word(*line));
    if (keyword.empty() || keyword[0] == '#') continue;
    entries[keyword == "columns" ? "fields" : keyword] = words_of(*line);
    if (keyword == "data") return entries;
  }
  refuse("cut off, or not a PCD file: there is no DATA line");
}

Scalar pcd_type(std::string_view letter, std::string_view size) {
  constexpr std::array names = {"i1", "u1", "i2", "u2", "i4", "u4", "i8", "u8", "f4", "f8"};  // In Scalar's order.
  const auto* const found = std::find(names.begin(), names.end(), lower_case(letter).append(size));
  if (found == names.end()) refuse("TYPE {} with SIZE {} is not a PCD type", excerpt(letter), excerpt(size));
  return static_cast<Scalar>(found - names.begin());
}

std::uint64_t pcd_count(std::string_view keyword, std::string_view word) {
  const auto count = parse_count(word);
  if (!count || *count > UINT32_MAX) refuse("{} is {}, not a count below 2^32", keyword, excerpt(word));
  return *count;
}

std::vector<PcdField> pcd_fields(PcdEntries& entries) {
  const auto& names = entries["fields"];
  if (names.empty()) refuse("the header has no FIELDS");
  const auto list = [&](std::string_view keyword, std::string_view usual) {
    auto words = entries[lower_case(keyword)];
    if (words.empty()) words.assign(names.size(), usual);
    if (words.size() != names.size()) refuse("{} has {} entries for {} FIELDS", keyword, words.size(), names.size());
    return words;
  };
  const auto types = list("TYPE", "F");
  const auto sizes = list("SIZE", "4");
  const auto counts = list("COUNT", "1");
  std::vector<PcdField> fields;
  for (std::size_t i = 0; i < names.size(); ++i) {
    const std::uint64_t count = pcd_count("COUNT", counts[i]);
    if (count > 0) fields.push_back({std::string(names[i]), pcd_type(types[i], sizes[i]), count});
  }
  if (fields.empty()) refuse("every COUNT is 0");
  return fields;
}

std::uint64_t pcd_points(PcdEntries& entries) {
  const auto count = [&](std::string_view keyword) -> std::optional<std::uint64_t> {
    const auto& words = entries[lower_case(keyword)];
    if (words.empty()) return std::nullopt;
    return pcd_count(keyword, words[0]);
  };
  const auto points = count("POINTS");
  const auto width = count("WIDTH");
  if (!points && !width) refuse("the header has neither POINTS nor WIDTH");
  const std::uint64_t grid = width.value_or(0) * count("HEIGHT").value_or(1);
  if (points && grid != 0 && *points != grid) refuse("POINTS is {}, but WIDTH times HEIGHT is {}", *points, grid);
  return points.value_or(grid);
}

PcdHeader read_pcd_header(Lines& lines) {
  PcdEntries entries = read_pcd_entries(lines);
  PcdHeader header;
  header.fields = pcd_fields(entries);
  header.points = pcd_points(entries);
  if (!entries["data"].empty()) header.encoding = lower_case(entries["data"][0]);
  for (const PcdField& field : header.fields) {
    header.bytes_per_point += field.bytes();
    header.values_per_point += field.count;
  }
  return header;
}

void read_pcd_row(const PcdHeader& header, std::string_view line, std::size_t number, std::vector<double>& values) {
  for (const PcdField& field : header.fields) {
    for (std::size_t i = 0; i < field.count; ++i) {
      const std::string_view word = take_word(line);
      if (word.empty()) refuse("line {} has fewer than {} values", number, header.values_per_point);
      const auto value = parse_local_number(word);
      if (!value) refuse("line {}: {} is not a number", number, excerpt(word));
      values.push_back(*value);
    }
  }
  if (!take_word(line).empty()) refuse("line {} has more than {} values", number, header.values_per_point);
}

PointColumns read_pcd_ascii(const PcdHeader& header, Lines& lines) {
  check_room(header.points, 2 * header.values_per_point, lines.rest().size() + 1);
  const std::size_t width = header.values_per_point;
  PointColumns points;
  points.numbers.reserve(header.points * width);
  while (const auto line = lines.next()) {
    std::string_view rest = *line;
    const std::string_view first = take_word(rest);
    if (first.empty() || first[0] == '#') continue;
    if (points.size == header.points)
      refuse("line {} is past the {} points that it claims", lines.number(), points.size);
    read_pcd_row(header, *line, lines.number(), points.numbers);
    ++points.size;
  }
  if (points.size < header.points) refuse("cut off: it claims {} points, but holds {}", header.points, points.size);
  std::size_t index = 0;
  for (const PcdField& field : header.fields) {
    points.add_parsed(field.name, field.type, index, width);
    index += points.columns.back().repeats = field.count;
  }
  return points;
}

PointColumns read_pcd_binary(const PcdHeader& header, std::string_view data) {
  check_room(header.points, header.bytes_per_point, data.size());
  PointColumns points;
  points.size = header.points;
  const char* first = data.data();
  for (const PcdField& field : header.fields) {
    points.columns.push_back({field.name, field.type, first, header.bytes_per_point});
    points.columns.back().repeats = field.count;
    if (points.size > 0) first += field.bytes();
  }
  return points;
}

/// One LZF block, which holds the fields one after another.
PointColumns read_pcd_compressed(const PcdHeader& header, std::string_view data, SizeLimit limit) {
  if (header.points == 0) return read_pcd_binary(header, data);
  ByteReader reader(data, "the compressed block");
  const auto packed_size = reader.read<std::uint32_t>();
  const auto size = reader.read<std::uint32_t>();
  const std::string_view packed = reader.take(packed_size);
  constexpr std::uint64_t best_ratio = 88;  // LZF's longest match takes 3 bytes and gives 264.
  if (size > best_ratio * packed_size) refuse("damaged: {} compressed bytes cannot hold {}", packed_size, size);
  limit.check(size, "the unpacked cloud");

  // PCL leaves padding out of the block; other writers keep it.
  std::vector<PcdField> fields;
  const bool padded = size / header.points == header.bytes_per_point;
  std::uint64_t bytes_per_point = 0;
  for (const PcdField& field : header.fields) {
    if (field.name == "_" && !padded) continue;
    fields.push_back(field);
    bytes_per_point += field.bytes();
  }
  if (size == 0 || size % header.points != 0 || size / header.points != bytes_per_point) {
    refuse("it claims {} points of {} bytes, but its block unpacks to {} bytes", header.points, bytes_per_point, size);
  }

  PointColumns points;
  points.size = header.points;
  points.unpacked.resize(size);
  if (lzf_decompress(packed.data(), packed_size, points.unpacked.data(), size) != size) {
    refuse("damaged: its compressed block does not unpack");
  }
  const char* first = points.unpacked.data();
  for (const PcdField& field : fields) {
    points.columns.push_back({field.name, field.type, first, field.bytes()});
    points.columns.back().repeats = field.count;
    first += field.bytes() * points.size;
  }
  return points;
}

}  // namespace

PcdLayout parse_pcd_layout(std::string_view bytes) {
  Lines lines(bytes);
  PcdEntries entries = read_pcd_entries(lines);
  PcdLayout layout;
  if (!entries["height"].empty()) layout.height = pcd_count("HEIGHT", entries["height"][0]);
  if (const auto& numbers = entries["viewpoint"]; numbers.size() == 7) {
    layout.viewpoint = numbers[0];
    for (std::size_t i = 1; i < numbers.size(); ++i) (layout.viewpoint += ' ') += numbers[i];
  }
  return layout;
}

PointColumns parse_pcd(std::string_view bytes, SizeLimit limit) {
  Lines lines(bytes);
  const PcdHeader header = read_pcd_header(lines);
  if (header.encoding == "ascii") return read_pcd_ascii(header, lines);
  if (header.encoding == "binary") return read_pcd_binary(header, lines.rest_as_binary());
  if (header.encoding == "binary_compressed") return read_pcd_compressed(header, lines.rest_as_binary(), limit);
  refuse("DATA is {}, not ascii, binary or binary_compressed", excerpt(header.encoding));
}

}  // namespace scanfactor::io
