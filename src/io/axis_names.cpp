#include "io/axis_names.hpp"

#include <algorithm>
#include <string_view>

#include "io/cells.hpp"
#include "io/errors.hpp"

namespace scanfactor::io {

std::vector<std::string> with_axes_named(std::vector<std::string> names) {
  std::vector<std::string> plain(names.size());
  std::transform(names.begin(), names.end(), plain.begin(), plain_name);
  const auto place_of = [&](std::string_view name) { return std::find(plain.begin(), plain.end(), name); };
  const auto has = [&](std::string_view name) { return place_of(name) != plain.end(); };
  const auto name_axis = [&](const char* axis, std::initializer_list<std::string_view> spellings) {
    for (const std::string_view spelling : spellings) {
      const auto place = place_of(spelling);
      if (!has(axis) && place != plain.end()) names[place - plain.begin()] = *place = axis;
    }
  };
  name_axis("x", {"east", "easting", "positionx", "points0"});
  name_axis("y", {"north", "northing", "positiony", "points1"});
  // Alone, either letter could stand for anything.
  if (has("e") && has("n") && !has("x") && !has("y")) name_axis("x", {"e"}), name_axis("y", {"n"});
  name_axis("z", {"up", "height", "elevation", "altitude", "alt", "positionz", "points2", "h", "u"});
  if (!(has("x") && has("y")) && (has("lat") || has("latitude"))) {
    refuse("it holds latitudes and longitudes: project them first, to UTM for instance");
  }
  return names;
}

}  // namespace scanfactor::io
