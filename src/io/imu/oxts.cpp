// The inertial unit of KITTI's raw recordings: a file of dates, and a file of 30 numbers for each sample.
#include <algorithm>
#include <array>
#include <ctime>

#include "io/errors.hpp"
#include "io/imu/parsers.hpp"
#include "io/text.hpp"

namespace scanfactor::io {

std::vector<double> parse_dates(std::string_view text) {
  std::vector<double> stamps;
  Lines lines(text);
  while (const auto line = lines.next()) {
    if (trimmed(*line).empty()) continue;
    std::string spaced(*line);
    std::replace_if(
        spaced.begin(), spaced.end(), [](char c) { return c == '-' || c == ':'; }, ' ');
    const std::vector<std::string_view> words = words_of(spaced);
    std::array<double, 6> parts = {};
    for (std::size_t i = 0; i < parts.size(); ++i) {
      parts[i] = words.size() == parts.size() ? parse_number(words[i]).value_or(-1) : -1;
      if (!(parts[i] >= 0 && parts[i] < 1e4))
        refuse("line {}: {} is not a time such as 2011-09-26 13:02:25.964", lines.number(), excerpt(*line));
    }
    std::tm date = {};
    date.tm_year = static_cast<int>(parts[0]) - 1900;
    date.tm_mon = static_cast<int>(parts[1]) - 1;
    date.tm_mday = static_cast<int>(parts[2]);
    stamps.push_back(static_cast<double>(timegm(&date)) + 3600 * parts[3] + 60 * parts[4] + parts[5]);
  }
  return stamps;
}

ImuSample parse_oxts(std::string_view text, double stamp) {
  constexpr std::size_t values = 30, first_force = 11, first_rate = 17;
  Lines lines(text);
  const std::vector<std::string_view> words = words_of(lines.next().value_or(""));
  if (words.size() != values) refuse("it has {} values, but an OXTS packet has {}", words.size(), values);
  const auto vector_at = [&](std::size_t first) {
    Eigen::Vector3d vector;
    for (int axis = 0; axis < 3; ++axis) {
      const auto value = parse_number(words[first + axis]);
      if (!value) refuse("{} is not a number", excerpt(words[first + axis]));
      vector[axis] = *value;
    }
    return vector;
  };
  return {stamp, vector_at(first_rate), vector_at(first_force)};
}

}  // namespace scanfactor::io
