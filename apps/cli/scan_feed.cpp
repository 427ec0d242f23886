#include "cli/scan_feed.hpp"

#include <fmt/core.h>

#include "cli/output.hpp"
#include "cli/scans.hpp"

namespace scanfactor::cli {
namespace {

/// Each has a cause of its own, but a folder of them would fill the screen.
constexpr std::size_t most_read_errors_shown = 5;

}  // namespace

ScanFeed::ScanFeed(const ScanSequence& scans, ScanWarnings& warnings, int threads)
    : scans_(scans), warnings_(warnings), read_(read_with_points(scans), scans.size(), threads) {}

std::optional<Cloud> ScanFeed::next() {
  const std::size_t index = index_++;
  try {
    Cloud scan = read_(index);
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
