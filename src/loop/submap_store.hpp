// All submaps of a run. They rest at 12 bytes a point, and only those of late use are kept ready for matching, which
// takes ten times that.
#pragma once

#include <deque>
#include <list>
#include <map>

#include "loop/prepared_submap.hpp"

namespace scanfactor {

class SubmapStore {
 public:
  /// So many points are kept ready, which is about 300 MB. Fewer would have the last optimization take more windows.
  static constexpr std::size_t most_points_prepared = 2'500'000;

  void add(Submap submap) { submaps_.push_back(std::move(submap)); }
  std::size_t size() const { return submaps_.size(); }
  const Submap& operator[](std::size_t index) const { return submaps_[index]; }

  std::shared_ptr<const PreparedSubmap> prepared(std::size_t index);
  /// The `candidates`, with those that look most like the submap first.
  std::vector<std::size_t> by_likeness(std::size_t index, std::vector<std::size_t> candidates);

 private:
  const Eigen::VectorXf& signature(std::size_t index);

  std::deque<Submap> submaps_;
  std::list<std::pair<std::size_t, std::shared_ptr<const PreparedSubmap>>> prepared_;  ///< The last used first.
  std::size_t points_prepared_ = 0;
  std::map<std::size_t, Eigen::VectorXf> signatures_;
};

}  // namespace scanfactor
