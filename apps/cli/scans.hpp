// Whole scans for the commands that match them.
#pragma once

#include <string>
#include <vector>

#include "cli/output.hpp"
#include "cli/read_ahead.hpp"
#include "scanfactor/graph/refine.hpp"
#include "scanfactor/io.hpp"

namespace scanfactor::cli {

/// Throws, naming the file, if the cloud has nothing to match.
void require_points(const Cloud& cloud, const std::string& name);

/// The sequence's scans, with that error for one that has nothing to match.
ReadScan read_with_points(const ScanSequence& scans);

/// Reads scans as the library asks for them. It shows which, and keeps the time, which results leave out.
class ScanReader {
 public:
  /// The arguments are ReadAhead's.
  ScanReader(ReadScan read, std::size_t count, int threads) : count_(count), read_(std::move(read), count, threads) {}
  /// It refers to this reader. `task` names the work on the progress line.
  ReadScan for_task(std::string task);
  double milliseconds() const { return milliseconds_; }

 private:
  std::size_t count_;
  ReadAhead read_;
  ProgressLine progress_;
  double milliseconds_ = 0;
};

std::vector<Cloud> read_all(const ScanSequence& scans);
std::vector<std::string> names_of(const ScanSequence& scans);

/// Warns, and returns true, if the method compares intensities and these are on different scales.
bool warn_of_intensities(Method method, const Cloud& target, const Cloud& source, const std::string& names);

}  // namespace scanfactor::cli
