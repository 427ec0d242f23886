// The factors of one FactorBatch. GTSAM asks factors one at a time, so the first that is asked about new values has all
// the others evaluated with it.
#pragma once

#include <atomic>
#include <list>
#include <map>
#include <mutex>
#include <set>
#include <thread>
#include <tuple>

#include "registration/local/evaluator.hpp"
#include "scanfactor/graph/matching_factor.hpp"

namespace scanfactor {

/// Its mutex guards the state of every member. A factor outside any batch is a batch of one.
class FactorBatch::Members {
 public:
  using Requests = std::tuple<std::vector<Request>, std::vector<SweepRequest>>;

  struct Member {
    /// Adds what it needs evaluated, if `values` has its poses.
    std::function<void(const gtsam::Values& values, Purpose purpose, Requests& requests)> plan;
    std::function<void()> forget;
  };

  explicit Members(int threads) : threads_(threads) {}
  static const std::shared_ptr<Members>& of(const FactorBatch& batch) { return batch.members_; }

  std::mutex mutex;
  std::list<Member> members;

  /// Brings every member up to date. The caller holds the mutex, here and below.
  void evaluate(const gtsam::Values& values, Purpose purpose);

  /// The batch for a member's clone. GTSAM clones a graph factor by factor, and may use it with other values; so clones
  /// share a new batch until that is used, or a member is cloned a second time.
  FactorBatch batch_for_clone_of(const Member& member);

 private:
  struct Clones {
    std::weak_ptr<Members> batch;
    std::set<const Member*> originals;
  };

  int threads_;
  std::atomic<bool> is_used_ = false;
  std::map<std::thread::id, Clones> clones_;
};

}  // namespace scanfactor
