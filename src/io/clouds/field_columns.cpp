#include "io/clouds/field_columns.hpp"

#include "io/cells.hpp"
#include "io/text.hpp"

namespace scanfactor::io {

std::string field_name(const Column& column) {
  const std::string name = plain_name(column.name);
  return starts_with(name, "scalar") ? name.substr(6) : name;
}

FieldColumns::FieldColumns(const PointColumns& points) {
  using Spellings = std::initializer_list<std::string_view>;
  std::vector<std::string> names(points.columns.size());
  std::transform(points.columns.begin(), points.columns.end(), names.begin(), field_name);
  // Earlier spellings win.
  const auto find = [&](Spellings spellings) -> const Column* {
    for (const std::string_view spelling : spellings) {
      const auto found = std::find(names.begin(), names.end(), spelling);
      if (found != names.end()) return &points.columns[found - names.begin()];
    }
    return nullptr;
  };
  const auto find_three = [&](Spellings first, Spellings second, Spellings third) {
    const ColumnGroup<3> columns = {find(first), find(second), find(third)};
    return std::count(columns.begin(), columns.end(), nullptr) > 0 ? std::nullopt : std::optional(columns);
  };
  position = find_three({"x"}, {"y"}, {"z"});
  color = find_three({"red", "r", "diffusered", "rf"}, {"green", "g", "diffusegreen", "gf"},
                     {"blue", "b", "diffuseblue", "bf"});
  normal = find_three({"normalx", "nx"}, {"normaly", "ny"}, {"normalz", "nz"});
  intensity = find({"rawintensity", "intensity", "intensities", "i", "reflectivity", "reflectance", "remission"});
  if (!color) packed_color = find({"rgb", "rgba"});
  ring = find({"ring", "line", "laserid", "channel"});
  // Beside an s, t is a mesh's second texture coordinate.
  if (find({"s"}) != nullptr) std::replace(names.begin(), names.end(), std::string("t"), std::string());
  time = find({"gpstime", "time", "t", "timestamp", "offsettime", "timeoffset", "timestamps"});
}

}  // namespace scanfactor::io
