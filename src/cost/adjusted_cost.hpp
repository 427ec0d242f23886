// A way to add a term to a cost without hiding it from a device's batch.
#pragma once

#include <memory>

#include "scanfactor/cost.hpp"

namespace scanfactor {

/// Another cost, with a cheap change to its answer. linearize_all() sees through it, so the other can join a batch.
class AdjustedCost : public Cost {
 public:
  explicit AdjustedCost(std::shared_ptr<const Cost> inner) : inner_(std::move(inner)) {}

  std::size_t size() const final { return inner_->size(); }
  std::string name() const final { return inner_->name(); }

  const Cost& inner() const { return *inner_; }
  virtual void adjust(const Pose& T_target_source, Linearization& answer) const = 0;

 private:
  Linearization evaluate(const Pose& T, Matches* matches) const final {
    Linearization answer = matches != nullptr ? inner_->linearize(T, *matches) : inner_->linearize(T);
    adjust(T, answer);
    return answer;
  }

  std::shared_ptr<const Cost> inner_;
};

}  // namespace scanfactor
