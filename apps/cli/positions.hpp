// The flags that anchor a map to measured positions, and the warnings about those that do not fit.
#pragma once

#include <string>
#include <vector>

#include "cli/command_line.hpp"
#include "cli/output.hpp"
#include "scanfactor/graph/georeference.hpp"
#include "scanfactor/io.hpp"

namespace scanfactor::cli {

/// What `--positions` adds to `refine` and `slam`. Without that flag it does nothing.
class Positions {
 public:
  void declare(Flags& flags);
  bool given() const { return !file_.empty(); }
  /// Call it before the long work, so that a bad file or flag is refused early.
  void read(const ScanSequence& scans, const LockedAxes& lock);
  /// Moves the poses into the positions' frame. Warns and returns false if the result is not to be trusted.
  bool anchor(Refinement& refinement, const ScanSequence& scans);
  void add_to(Json& object) const;
  void print_summary() const;

 private:
  std::string file_;
  std::string lever_arm_;
  double sigma_ = 1;
  GeoreferenceOptions options_;
  std::vector<MeasuredPosition> positions_;
  std::vector<std::string> outliers_;  ///< The scans that lie far from their positions.
  double median_miss_ = 0;
};

}  // namespace scanfactor::cli
