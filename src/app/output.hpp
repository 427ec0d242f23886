// What the commands share in printing: results go to stdout, everything else to stderr.
#pragma once

#include <nlohmann/json_fwd.hpp>
#include <string>
#include <string_view>

#include "support/stopwatch.hpp"

namespace scanfactor::app {

using Json = nlohmann::ordered_json;

void print_json(const Json& result);
void warn(std::string_view message);

/// Text from a user, such as a file name, with its control characters spelled out so that it cannot steer a terminal.
std::string printable(std::string_view text);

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

}  // namespace scanfactor::app
