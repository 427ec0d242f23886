#pragma once

#include <string>
#include <vector>

#include "scanfactor/cloud.hpp"

namespace scanfactor::app {

/// At most `limit` of the numbers below `count`, evenly spread from the first to the last.
std::vector<std::size_t> spread_over(std::size_t count, std::size_t limit);

struct ScanSample {
  std::size_t index = 0;  ///< Among all scans.
  std::string name;
  Cloud cloud;
};

/// The points that a report shows. Their number is bounded, however many and large the scans are.
class Samples {
 public:
  explicit Samples(std::size_t scan_count = 0);

  bool wants(std::size_t index) const;
  /// Does nothing for a scan that is not wanted.
  void add_scan(std::size_t index, const std::string& name, const Cloud& cloud);
  void set_map(const Cloud& map);

  const std::vector<ScanSample>& scans() const { return scans_; }
  const Cloud& map() const { return map_; }

 private:
  std::vector<std::size_t> wanted_;
  std::vector<ScanSample> scans_;
  Cloud map_;
};

}  // namespace scanfactor::app
