// Connected components by union-find. A graph in several pieces does not fix how they lie to each other.
#pragma once

#include <algorithm>
#include <numeric>
#include <vector>

namespace scanfactor {

/// Which of a number of things are tied together.
class Pieces {
 public:
  explicit Pieces(std::size_t count) : parent_(count) { std::iota(parent_.begin(), parent_.end(), 0); }

  /// The lowest member of i's piece.
  std::size_t first_of(std::size_t i) {
    while (parent_[i] != i) i = parent_[i] = parent_[parent_[i]];
    return i;
  }

  /// False if they were tied already.
  bool tie(std::size_t a, std::size_t b) {
    a = first_of(a);
    b = first_of(b);
    parent_[std::max(a, b)] = std::min(a, b);
    return a != b;
  }

  /// All of i's piece, ascending.
  std::vector<std::size_t> members_with(std::size_t i) {
    std::vector<std::size_t> members;
    for (std::size_t other = 0; other < parent_.size(); ++other) {
      if (first_of(other) == first_of(i)) members.push_back(other);
    }
    return members;
  }

  std::vector<std::vector<std::size_t>> list() {
    std::vector<std::vector<std::size_t>> pieces(parent_.size());
    for (std::size_t i = 0; i < parent_.size(); ++i) pieces[first_of(i)].push_back(i);
    pieces.erase(std::remove_if(pieces.begin(), pieces.end(), [](const auto& piece) { return piece.empty(); }),
                 pieces.end());
    return pieces;
  }

 private:
  std::vector<std::size_t> parent_;
};

}  // namespace scanfactor
