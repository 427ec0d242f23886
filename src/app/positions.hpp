#pragma once

#include <string>
#include <vector>

#include "app/command_line.hpp"
#include "app/output.hpp"
#include "scanfactor/graph/georeference.hpp"
#include "scanfactor/io.hpp"

namespace scanfactor::app {

/// What `refine --positions` adds. Without that flag it does nothing.
class Positions {
 public:
  void declare(Flags& flags);
  bool given() const { return !file_.empty(); }
  /// Call it before the long work, so that a bad file or flag is refused early.
  void read(const ScanSequence& scans);
  /// Moves the poses into the positions' frame. Warns and returns false if the two disagree.
  bool anchor(Refinement& refinement);
  void add_to(Json& object) const;
  void print_summary() const;

 private:
  std::string file_;
  std::string lever_arm_;
  double sigma_ = 1;
  GeoreferenceOptions options_;
  std::vector<MeasuredPosition> positions_;
  double median_miss_ = 0;
};

}  // namespace scanfactor::app
