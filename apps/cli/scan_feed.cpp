#include "cli/scan_feed.hpp"

#include <fmt/core.h>

#include "cli/output.hpp"
#include "cli/scans.hpp"

namespace scanfactor::cli {
namespace {

/// Each has a cause of its own, but a folder of them would fill the screen.
constexpr std::size_t most_read_errors_shown = 5;

}  // namespace

ScanFeed::ScanFeed(const ScanSequence& scans, ScanWarnings& warnings, bool reads_ahead)
    : scans_(scans), warnings_(warnings), reads_ahead_(reads_ahead) {
  start_reading();
}

std::optional<Cloud> ScanFeed::next() {
  std::optional<Cloud> scan = checked(index_++);
  start_reading();
  return scan;
}

void ScanFeed::start_reading() {
  const auto when = reads_ahead_ && index_ < scans_.size() ? std::launch::async : std::launch::deferred;
  reading_ = std::async(when, [&scans = scans_, index = index_] { return scans.read(index); });
}

std::optional<Cloud> ScanFeed::checked(std::size_t index) {
  try {
    Cloud scan = reading_.get();
    require_points(scan, scans_.name(index));
    const std::optional<std::string> objection = frames_.objection_to(scans_, index);
    if (!objection) return scan;
    warnings_.add(index, scans_.name(index), *objection);
  } catch (const FileError& error) {
    if (++unreadable_ <= most_read_errors_shown) {
      ProgressLine().show("");  // A warning starts on a clean line.
      warn(fmt::format("{}; its pose follows the prediction", error.what()));
    } else {
      warnings_.add(index, scans_.name(index), "more scans could not be read");
    }
  }
  return std::nullopt;
}

}  // namespace scanfactor::cli
