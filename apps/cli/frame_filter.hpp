// Two sensors that publish on one topic take turns in a recording. Matched as one, they give a zigzag.
#pragma once

#include <optional>
#include <set>
#include <string>

#include "scanfactor/io.hpp"

namespace scanfactor::cli {

/// Follows the frame of the first scan. One that takes over for good is the same sensor, renamed.
class FrameFilter {
 public:
  /// Why the scan is to be passed over, if it is. Scans must come in order.
  std::optional<std::string> objection_to(const ScanSequence& scans, std::size_t index);

 private:
  std::optional<std::string> followed_;
  std::set<std::string> others_;
};

}  // namespace scanfactor::cli
