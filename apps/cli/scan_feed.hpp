// A sequence's scans in turn. The next is read while this one is matched, and one that is of no use is warned of.
#pragma once

#include <future>
#include <optional>

#include "cli/frame_filter.hpp"
#include "cli/scan_warnings.hpp"
#include "scanfactor/io.hpp"

namespace scanfactor::cli {

class ScanFeed {
 public:
  /// Without `reads_ahead` it starts no thread.
  ScanFeed(const ScanSequence& scans, ScanWarnings& warnings, bool reads_ahead);

  /// Empty, with a warning, for a scan that is not to be matched.
  std::optional<Cloud> next();
  std::size_t unreadable() const { return unreadable_; }

 private:
  void start_reading();
  std::optional<Cloud> checked(std::size_t index);

  const ScanSequence& scans_;
  ScanWarnings& warnings_;
  bool reads_ahead_;
  FrameFilter frames_;
  std::size_t index_ = 0, unreadable_ = 0;
  std::future<Cloud> reading_;
};

}  // namespace scanfactor::cli
