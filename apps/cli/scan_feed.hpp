// A sequence's scans in turn. The next is read while this one is matched, and one that is of no use is warned of.
#pragma once

#include <optional>

#include "cli/frame_filter.hpp"
#include "cli/read_ahead.hpp"
#include "cli/scan_warnings.hpp"
#include "scanfactor/io.hpp"

namespace scanfactor::cli {

class ScanFeed {
 public:
  /// `threads` is as ReadAhead takes it.
  ScanFeed(const ScanSequence& scans, ScanWarnings& warnings, int threads);

  /// Empty, with a warning, for a scan that is not to be matched.
  std::optional<Cloud> next();
  std::size_t unreadable() const { return unreadable_; }

 private:
  const ScanSequence& scans_;
  ScanWarnings& warnings_;
  ReadAhead read_;
  FrameFilter frames_;
  std::size_t index_ = 0, unreadable_ = 0;
};

}  // namespace scanfactor::cli
