#include "cli/frame_filter.hpp"

#include <fmt/core.h>

namespace scanfactor::cli {
namespace {

/// A sensor that is this many times as fast as the followed one is still told from a change of name.
constexpr std::size_t scans_looked_ahead = 20;

bool comes_again(const std::string& frame, const ScanSequence& scans, std::size_t after) {
  for (std::size_t i = after + 1; i < std::min(scans.size(), after + 1 + scans_looked_ahead); ++i) {
    try {
      if (scans.frame(i) == frame) return true;
    } catch (const FileError&) {
      continue;  // It is reported in its turn.
    }
  }
  return false;
}

}  // namespace

std::optional<std::string> FrameFilter::objection_to(const ScanSequence& scans, std::size_t index) {
  const std::string frame = scans.frame(index);
  if (!followed_ || frame == *followed_ || (others_.count(frame) == 0 && !comes_again(*followed_, scans, index))) {
    followed_ = frame;
    return std::nullopt;
  }
  others_.insert(frame);
  return fmt::format("the topic has a second sensor: frame '{}' is followed, and frame '{}' gets its predicted poses",
                     *followed_, frame);
}

}  // namespace scanfactor::cli
