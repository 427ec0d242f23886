#include "io/clouds/output_fields.hpp"

#include <set>

#include "io/text.hpp"

namespace scanfactor::io {
namespace {

std::string text_of(const OutputField& field, std::size_t row) {
  // "{}" prints the fewest digits that read back as the same double.
  if (!field.copy || (field.type != Scalar::i64 && field.type != Scalar::u64))
    return fmt::format("{}", field.value(row));
  std::array<char, 8> bytes = {};
  field.copy(row, bytes.data());
  return field.type == Scalar::i64 ? std::to_string(load<std::int64_t>(bytes.data()))
                                   : std::to_string(load<std::uint64_t>(bytes.data()));
}

}  // namespace

OutputFields position_fields(const Cloud& cloud, Scalar type) {
  OutputFields fields;
  for (int axis = 0; axis < 3; ++axis) {
    fields.push_back({std::string(1, "xyz"[axis]), type, [&, axis](std::size_t i) { return cloud.points[i][axis]; }});
  }
  return fields;
}

void add_rings_and_normals(const Cloud& cloud, const std::string& normal_prefix, OutputFields& fields) {
  if (!cloud.rings.empty()) fields.push_back({"ring", Scalar::u16, [&](std::size_t i) { return cloud.rings[i]; }});
  for (int axis = 0; axis < 3 && !cloud.normals.empty(); ++axis) {
    const auto component = [&, axis](std::size_t i) { return cloud.normals[i][axis]; };
    fields.push_back({normal_prefix + "xyz"[axis], Scalar::f32, component});
  }
}

void add_column(const Column& column, const std::function<std::size_t(std::size_t)>& row_of, OutputFields& fields) {
  const Scalar type = column.scale == 1 && column.offset == 0 ? column.type : Scalar::f64;
  const std::size_t size = size_of(column.parsed ? Scalar::f64 : column.type);
  for (std::size_t index = 0; index < column.repeats; ++index) {
    Column part = column;
    part.first += index * size;
    OutputField field = {column.name, type, [=](std::size_t i) { return part.at(row_of(i)); }, {}, index > 0};
    if (part.is_plain()) {
      field.copy = [=](std::size_t i, char* to) {
        std::memcpy(to, part.first + row_of(i) * part.stride, size);
        if (part.order == ByteOrder::big) std::reverse(to, to + size);
      };
    }
    fields.push_back(std::move(field));
  }
}

void add_renamed(const OutputFields& others, OutputFields& fields, std::vector<std::string> reserved) {
  constexpr std::size_t longest = 26;  // LAS holds 32 characters, and a number may follow.
  for (const OutputField& field : fields) reserved.push_back(lower_case(field.name));
  std::set<std::string> taken(reserved.begin(), reserved.end());
  int number = 1;
  for (OutputField field : others) {
    std::string stem = field.name.empty() ? "field" : field.name.substr(0, longest);
    const auto is_odd = [](char c) { return c <= ' ' || c > '~' || std::strchr(",;|\"#/:", c) != nullptr; };
    std::replace_if(stem.begin(), stem.end(), is_odd, '_');
    if (!field.continues) number = 1;
    for (field.name = stem; !taken.insert(lower_case(field.name)).second;)
      field.name = fmt::format("{}_{}", stem, ++number);
    fields.push_back(std::move(field));
  }
}

std::string with_binary_rows(std::string bytes, const OutputFields& fields, std::size_t rows) {
  std::size_t stride = 0, position = bytes.size();
  for (const OutputField& field : fields) stride += size_of(field.type);
  bytes.resize(bytes.size() + rows * stride);
  for (std::size_t row = 0; row < rows; ++row) {
    for (const OutputField& field : fields) {
      field.copy ? field.copy(row, &bytes[position]) : store_scalar(field.type, &bytes[position], field.value(row));
      position += size_of(field.type);
    }
  }
  return bytes;
}

std::string with_text_rows(std::string text, const OutputFields& fields, std::size_t rows, char separator) {
  for (std::size_t row = 0; row < rows; ++row) {
    for (const OutputField& field : fields)
      text.append(text_of(field, row)) += &field == &fields.back() ? '\n' : separator;
  }
  return text;
}

Eigen::AlignedBox3d bounds_of(const Cloud& cloud) {
  Eigen::AlignedBox3d bounds;
  for (const Eigen::Vector3d& point : cloud.points) {
    if (point.allFinite()) bounds.extend(point);
  }
  return bounds;
}

}  // namespace scanfactor::io
