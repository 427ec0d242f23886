// The k nearest neighbours of a single query, for callers that have no vector of queries to search with.
#include <algorithm>
#include <array>

#include "common/simd/convert.hpp"
#include "index/kd_tree.hpp"

namespace scanfactor {
namespace {

class NeighborSearch {
 public:
  NeighborSearch(const KdTree& tree, const Row& query, std::size_t count, double max_distance)
      : tree_(tree), query_(to_vector(query)), count_(count), reach_(max_distance * max_distance) {}

  void visit(const KdTree::Node& node) {
    std::array<std::pair<double, std::int32_t>, KdTree::Node::width> near;
    std::size_t count = 0;
    for (std::size_t child = 0; child < KdTree::Node::width && std::isfinite(node.low[0][child]); ++child) {
      const KdTree::Box box = node.box(child);
      const double squared = (query_.cwiseMax(to_vector(box.low)).cwiseMin(to_vector(box.high)) - query_).squaredNorm();
      if (squared <= reach_) near[count++] = {squared, node.children[child]};
    }
    std::sort(near.begin(), near.begin() + count);
    for (std::size_t k = 0; k < count && near[k].first <= reach_; ++k) {
      const std::int32_t child = near[k].second;
      child < 0 ? visit(tree_.nodes()[-child]) : offer_leaf(child);
    }
  }

  std::vector<std::size_t> sorted() {
    std::sort_heap(heap_.begin(), heap_.end());
    std::vector<std::size_t> points(heap_.size());
    std::transform(heap_.begin(), heap_.end(), points.begin(), [](const auto& found) { return found.second; });
    return points;
  }

 private:
  void offer_leaf(std::size_t first) {
    for (std::size_t i = first; i < std::min(first + KdTree::leaf_size, tree_.size()); ++i) offer(i);
  }

  void offer(std::size_t point) {
    const double squared = (to_vector(tree_.points()[point]) - query_).squaredNorm();
    if (!(squared <= reach_)) return;
    heap_.emplace_back(squared, point);
    std::push_heap(heap_.begin(), heap_.end());
    if (heap_.size() > count_) {
      std::pop_heap(heap_.begin(), heap_.end());
      heap_.pop_back();
    }
    if (heap_.size() == count_) reach_ = heap_.front().first;
  }

  const KdTree& tree_;
  Eigen::Vector3d query_;
  std::size_t count_;
  double reach_;  ///< Squared.
  std::vector<std::pair<double, std::size_t>> heap_;
};

}  // namespace

std::vector<std::size_t> find_neighbors(const KdTree& tree, const Row& query, std::size_t count, float max_distance) {
  if (count == 0 || tree.size() == 0) return {};
  NeighborSearch search(tree, query, count, max_distance);
  search.visit(tree.nodes()[0]);
  return search.sorted();
}

}  // namespace scanfactor
