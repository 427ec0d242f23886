// All that MatchingFactor and SweepFactor have in common: options, kept matches, counts and a place in a batch.
#pragma once

#include <gtsam/nonlinear/Values.h>

#include <algorithm>

#include "common/require.hpp"
#include "cost/continuous_time/sweep_cost.hpp"
#include "cost/lidar/make_cost.hpp"
#include "cost/lidar/point_terms.hpp"
#include "graph/factors/batch_members.hpp"
#include "scanfactor/graph/pose3.hpp"

namespace scanfactor {

/// `AnyRequest` is Request or SweepRequest. The keys are the target's, unless that is fixed, and then the source's.
template <class AnyRequest>
class FactorState {
 public:
  using Poses = typename Evaluator<AnyRequest>::Poses;
  using Answer = typename Evaluator<AnyRequest>::Answer;
  using SharedCost = std::shared_ptr<typename Evaluator<AnyRequest>::CostType>;

  FactorState(gtsam::KeyVector keys, SharedCost cost, const MatchingFactorOptions& options,
              const std::optional<Pose>& T_world_target)
      : cost_(cost ? std::move(cost) : throw std::invalid_argument("the factor's cost is null")),
        options_(options),
        T_world_target_(T_world_target),
        keys_(std::move(keys)),
        evaluator_(*cost_, options.matches) {
    require_positive("weight", options.weight);
    require_not_negative("damping", options.damping);
    if (std::set(keys_.begin(), keys_.end()).size() < keys_.size()) {
      throw std::invalid_argument("the factor has the same key twice");
    }
    join();
  }

  FactorState(const FactorState& other) : FactorState(other, std::unique_lock(other.batch_->mutex)) {}
  FactorState& operator=(const FactorState&) = delete;

  ~FactorState() {
    const std::lock_guard lock(batch_->mutex);
    batch_->members.erase(place_);
  }

  const SharedCost& cost() const { return cost_; }
  const MatchingFactorOptions& options() const { return options_; }
  bool has_fixed_target() const { return T_world_target_.has_value(); }

  /// In the target's frame.
  Poses poses_in(const gtsam::KeyVector& keys, const gtsam::Values& values) const {
    const auto at = [&](gtsam::Key key) { return from_gtsam(values.at<gtsam::Pose3>(key)); };
    const Pose T_target_world = (T_world_target_ ? *T_world_target_ : at(keys.front())).inverse();
    if constexpr (std::is_same_v<Poses, Pose>) {
      return T_target_world * at(keys.back());
    } else {
      return {T_target_world * at(keys[keys.size() - 2]), T_target_world * at(keys.back())};
    }
  }

  /// The cost's own, with no weight or damping.
  Answer answer(const gtsam::KeyVector& keys, const gtsam::Values& values, Purpose purpose) {
    const std::lock_guard lock(batch_->mutex);
    update(keys, values, purpose);
    return evaluator_.last();
  }

  double inlier_fraction(const gtsam::KeyVector& keys, const gtsam::Values& values) {
    return static_cast<double>(answer(keys, values, Purpose::query).inliers) /
           static_cast<double>(std::max<std::size_t>(1, cost_->size()));
  }

  std::vector<Correspondence> correspondences(const gtsam::KeyVector& keys, const gtsam::Values& values) {
    std::unique_lock lock(batch_->mutex);
    update(keys, values, Purpose::query);
    const Poses matched_at = evaluator_.matched_at().value();
    lock.unlock();
    return correspondences_at(*cost_, poses_in(keys, values), matched_at);
  }

  Counts counts() const {
    const std::lock_guard lock(batch_->mutex);
    return {counts_.linearizations, counts_.trials, evaluator_.match_updates()};
  }

  std::size_t memory_bytes() const {
    const std::lock_guard lock(batch_->mutex);
    return sizeof(*this) + evaluator_.kept_bytes();
  }

  bool equals(const FactorState& other, double tolerance) const {
    const auto close = [&](double a, double b) { return std::abs(a - b) <= tolerance; };
    const MatchControl &ours = options_.matches, &theirs = other.options_.matches;
    return cost_ == other.cost_ && close(options_.weight, other.options_.weight) &&
           close(options_.damping, other.options_.damping) &&
           close(ours.rotation_tolerance.value_or(0), theirs.rotation_tolerance.value_or(0)) &&
           close(ours.translation_tolerance.value_or(0), theirs.translation_tolerance.value_or(0)) &&
           ours.hold_through_trials == theirs.hold_through_trials &&
           to_gtsam(T_world_target_.value_or(Pose::Identity()))
               .equals(to_gtsam(other.T_world_target_.value_or(Pose::Identity())), tolerance);
  }

 private:
  using Members = FactorBatch::Members;

  FactorState(const FactorState& other, std::unique_lock<std::mutex> lock)
      : cost_(other.cost_),
        options_(other.options_),
        T_world_target_(other.T_world_target_),
        keys_(other.keys_),
        evaluator_(other.evaluator_),
        counts_(other.counts_) {
    if (options_.batch) options_.batch = other.batch_->batch_for_clone_of(*other.place_);
    lock.unlock();
    join();
  }

  void join() {
    batch_ = Members::of(options_.batch.value_or(FactorBatch()));
    const auto plan = [this](const gtsam::Values& values, Purpose purpose, Members::Requests& requests) {
      if (!std::all_of(keys_.begin(), keys_.end(), [&](gtsam::Key key) { return values.exists(key); })) return;
      if (const auto request = evaluator_.plan(poses_in(keys_, values), purpose)) {
        std::get<std::vector<AnyRequest>>(requests).push_back(*request);
      }
    };
    const std::lock_guard lock(batch_->mutex);
    place_ = batch_->members.insert(batch_->members.end(), {plan, [this] { evaluator_.forget(); }});
  }

  void update(const gtsam::KeyVector& keys, const gtsam::Values& values, Purpose purpose) {
    // GTSAM gives a clone new keys behind our back.
    if (keys != keys_) {
      keys_ = keys;
      evaluator_.forget();
    }
    counts_.linearizations += purpose == Purpose::linearization ? 1 : 0;
    counts_.trials += purpose == Purpose::trial ? 1 : 0;
    if (!evaluator_.has_answer(poses_in(keys, values), purpose)) batch_->evaluate(values, purpose);
  }

  SharedCost cost_;
  MatchingFactorOptions options_;
  std::optional<Pose> T_world_target_;
  gtsam::KeyVector keys_;
  Evaluator<AnyRequest> evaluator_;
  Counts counts_;
  std::shared_ptr<Members> batch_;
  std::list<Members::Member>::iterator place_;
};

}  // namespace scanfactor
