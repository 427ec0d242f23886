#pragma once

#include <nlohmann/json.hpp>
#include <string>
#include <vector>

namespace scanfactor::fixtures {

struct ToolRun {
  int exit = 0;
  std::string out;
  std::string err;

  nlohmann::json json() const { return nlohmann::json::parse(out); }
};

enum class Interrupt { never, at_first_warning };

/// Runs the built `scanfactor` to its end.
ToolRun run_tool(const std::vector<std::string>& arguments, Interrupt interrupt = Interrupt::never);

}  // namespace scanfactor::fixtures
