// What the commands share in printing: results go to stdout, everything else to stderr.
#pragma once

#include <nlohmann/json_fwd.hpp>
#include <string>
#include <string_view>
#include <vector>

#include "cli/stopwatch.hpp"
#include "scanfactor/text.hpp"

namespace scanfactor::cli {

/// The library works in radians, and people read degrees.
inline constexpr double degree = EIGEN_PI / 180;

using Json = nlohmann::ordered_json;

void print_json(const Json& result);
void warn(std::string_view message);
std::string with_commas(const std::vector<std::string>& names);

/// One line on stderr that is rewritten as work goes on and wiped at the end. It shows only on a terminal.
class ProgressLine {
 public:
  ProgressLine();
  ProgressLine(const ProgressLine&) = delete;
  ProgressLine& operator=(const ProgressLine&) = delete;
  ~ProgressLine();
  void show(std::string_view text) const;

 private:
  bool on_terminal_;
};

}  // namespace scanfactor::cli
