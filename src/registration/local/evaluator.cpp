#include "registration/local/evaluator.hpp"

#include "common/require.hpp"
#include "common/se3.hpp"

namespace scanfactor {
namespace {

bool are_equal(const Pose& a, const Pose& b) { return a.affine() == b.affine(); }
bool are_equal(const SweepEnds& a, const SweepEnds& b) {
  return are_equal(a.begin, b.begin) && are_equal(a.end, b.end);
}

bool share_matches(const Pose& a, const Pose& b, const MatchControl& control) {
  if (are_equal(a, b)) return true;
  const PoseGap gap = gap_between(a, b);
  return gap.rotation <= control.rotation_tolerance.value_or(0) &&
         gap.translation <= control.translation_tolerance.value_or(0);
}

bool share_matches(const SweepEnds& a, const SweepEnds& b, const MatchControl& control) {
  return share_matches(a.begin, b.begin, control) && share_matches(a.end, b.end, control);
}

}  // namespace

void check(const MatchControl& control) {
  require_not_negative("rotation_tolerance", control.rotation_tolerance.value_or(0));
  require_not_negative("translation_tolerance", control.translation_tolerance.value_or(0));
}

template <class AnyRequest>
Evaluator<AnyRequest>::Evaluator(CostType& cost, const MatchControl& control) : cost_(&cost), control_(control) {
  check(control);
}

template <class AnyRequest>
auto Evaluator<AnyRequest>::evaluate(const Poses& T, Purpose purpose) -> const Answer& {
  if (const std::optional<AnyRequest> request = plan(T, purpose)) linearize_all(std::vector{*request});
  return last_;
}

template <class AnyRequest>
bool Evaluator<AnyRequest>::has_answer(const Poses& T, Purpose purpose) const {
  return matched_at_ && evaluated_at_ && are_equal(*evaluated_at_, T) &&
         (purpose == Purpose::query || !must_search(T, purpose));
}

template <class AnyRequest>
std::optional<AnyRequest> Evaluator<AnyRequest>::plan(const Poses& T, Purpose purpose) {
  if (has_answer(T, purpose)) return std::nullopt;
  if (must_search(T, purpose)) {
    matches_.indices.clear();
    matched_at_ = T;
    ++match_updates_;
  }
  evaluated_at_ = T;
  const bool keeps =
      control_.hold_through_trials || control_.rotation_tolerance > 0 || control_.translation_tolerance > 0;
  return AnyRequest{cost_, T, keeps ? &matches_ : nullptr, &last_};
}

template <class AnyRequest>
bool Evaluator<AnyRequest>::must_search(const Poses& T, Purpose purpose) const {
  if (!matched_at_) return true;
  if (purpose == Purpose::trial && control_.hold_through_trials) return false;
  return !share_matches(*matched_at_, T, control_);
}

template class Evaluator<Request>;
template class Evaluator<SweepRequest>;

}  // namespace scanfactor
