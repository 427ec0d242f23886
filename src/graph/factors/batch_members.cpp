#include "graph/factors/batch_members.hpp"

#include "common/parallel.hpp"
#include "common/require.hpp"

namespace scanfactor {

FactorBatch::FactorBatch() : FactorBatch(0) {}

FactorBatch::FactorBatch(int threads) : members_(std::make_shared<Members>(threads)) {
  require_not_negative("threads", threads);
}

void FactorBatch::Members::evaluate(const gtsam::Values& values, Purpose purpose) {
  is_used_ = true;
  try {
    Requests requests;
    for (const Member& member : members) member.plan(values, purpose, requests);
    with_threads(threads_, [&] { std::apply([](const auto&... kind) { (linearize_all(kind), ...); }, requests); });
  } catch (...) {
    for (const Member& member : members) member.forget();
    throw;
  }
}

FactorBatch FactorBatch::Members::batch_for_clone_of(const Member& member) {
  for (auto entry = clones_.begin(); entry != clones_.end();) {
    entry = entry->second.batch.expired() ? clones_.erase(entry) : std::next(entry);
  }
  Clones& clones = clones_[std::this_thread::get_id()];
  FactorBatch batch(threads_);
  const std::shared_ptr<Members> open = clones.batch.lock();
  if (open && !open->is_used_ && clones.originals.insert(&member).second) {
    batch.members_ = open;
  } else {
    clones = {batch.members_, {&member}};
  }
  return batch;
}

}  // namespace scanfactor
