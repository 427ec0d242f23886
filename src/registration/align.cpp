#include "scanfactor/align.hpp"

#include "cloud/deskew.hpp"
#include "common/parallel.hpp"
#include "common/se3.hpp"
#include "registration/far_field.hpp"
#include "registration/local/evaluator.hpp"
#include "registration/local/sweep_alignment.hpp"
#include "registration/pair.hpp"
#include "registration/quality/free_space.hpp"
#include "registration/quality/hypotheses.hpp"

namespace scanfactor {
namespace {

const Cloud& cloud_of(const Cloud& cloud) { return cloud; }
Cloud cloud_of(const Scan& scan) { return ScanData::of(scan)->cloud(); }

/// A pair of clouds or scans, and the way from their frames to their pyramids' origins and back.
template <class Input>
class PairSetting {
 public:
  PairSetting(const Input& target, const Input& source, const AlignOptions& options)
      : source_input_(source), options_(options), schedule_(std::vector{&target, &source}, options) {
    parallel_for(2, [&](std::size_t i) {
      (i == 0 ? target_ : source_) = i == 0 ? Pyramid(target, schedule_.recipe(), "the target")
                                            : Pyramid(source, schedule_.recipe(), "the source");
    });
  }

  Alignment align_from(const Pose& initial) const {
    if (schedule_.family() != MethodFamily::continuous_time) return in_cloud_frames(rigidly(initial, schedule_));
    const Cloud& source = cloud_of(source_input_);
    require_times(source, "the source");
    const PairAlignment rigid = rigidly(initial, schedule_.with_base_method());
    Alignment result = in_cloud_frames(rigid);
    result.T_target_end = result.T_target_source;
    const bool shows_motion = !source_.surface().span().is_instant() && result.status != Status::degenerate &&
                              result.status != Status::no_overlap;
    return shows_motion ? with_motion(source, rigid.T_target_source, rigid.counts) : result;
  }

  /// `found`, unless it is a standstill that the far field contradicts.
  Alignment checked_by_far_field(const Alignment& found, const Pose& initial) const {
    const auto far = schedule_.family() == MethodFamily::geometric && found.trusted()
                         ? far_field_of_standstill(target_.surface(), source_.surface(), found.T_target_source)
                         : std::nullopt;
    if (!far) return found;
    AlignOptions quiet;
    quiet.lock = options_.lock;
    quiet.scan.voxel_size = schedule_.spacing(1);  // Far points are sparse.
    Alignment other = PairSetting<Cloud>(far->first, far->second, quiet).align_from(initial);
    const double apart = gap_between(other.T_target_source, found.T_target_source).translation;
    if (!other.trusted() || apart < schedule_.spacing(0) / 2) return found;
    other.counts = other.counts + found.counts;
    return other;
  }

  /// `found`, unless it fits badly only because the source is a map, most of which the target cannot see.
  Alignment retried_in_reverse(const Alignment& found, const Pose& initial) const {
    if (!is_bad(found) || !is_map_beside(source_, target_) || found.T_target_end ||
        !free_axes_of(source_).is_unlocked())
      return found;
    PairAlignment back =
        align_pair(source_, target_, between_origins(initial, source_).inverse(), schedule_, schedule_.solver());
    if (back.judgement.is_bad()) return found;
    back.counts = back.counts + found.counts;
    return in_cloud_frames(reversed(back));
  }

  Verdict judged_at(const Pose& T_target_source) const {
    return judged(source_, between_origins(T_target_source, source_), true);
  }

 private:
  PairAlignment rigidly(const Pose& initial, const Schedule& schedule) const {
    return align_pair(target_, source_, between_origins(initial, source_), schedule, schedule.solver(),
                      free_axes_of(source_));
  }

  Alignment with_motion(const Cloud& source, const Pose& rigid, Counts counts) const {
    const SweepPoses poses =
        align_sweep(target_, source_, rigid, schedule_, schedule_.solver(), free_axes_of(source_), counts);
    const Pyramid straight(straightened(source, source_, poses), schedule_.with_base_method().recipe(), "the source");
    Verdict verdict = judged(straight, between_origins(between_clouds(poses.begin), straight), poses.settled);
    verdict.covariance *= 4;  // The end of a fitted line has four times the variance of its middle.
    return {verdict,           between_clouds(poses.begin), counts,
            schedule_.scale(), between_clouds(poses.end),   poses.tolerance};
  }

  Verdict judged(const Pyramid& source, const Pose& T, bool settled) const {
    Judgement judgement = judge(target_, source, T, free_axes_of(source), settled);
    test_free_space(target_, source, T, free_axes_of(source), judgement);
    test_rotated_hypotheses(target_, source, T, free_axes_of(source), judgement);
    return in_cloud_frame(judgement.verdict, source.T_cloud_origin());
  }

  Alignment in_cloud_frames(const PairAlignment& found) const {
    return {in_cloud_frame(found.judgement.verdict, source_.T_cloud_origin()),
            between_clouds(found.T_target_source),
            found.counts,
            schedule_.scale(),
            {},
            found.tolerance};
  }
  FreeAxes free_axes_of(const Pyramid& source) const { return free_axes_at_origin(options_.lock, source); }
  Pose between_origins(const Pose& T, const Pyramid& source) const {
    return target_.T_cloud_origin().inverse() * T * source.T_cloud_origin();
  }
  Pose between_clouds(const Pose& T) const { return target_.T_cloud_origin() * T * source_.T_cloud_origin().inverse(); }

  const Input& source_input_;
  const AlignOptions& options_;
  Schedule schedule_;
  Pyramid target_, source_;
};

template <class Input>
Alignment align_inputs(const Input& target, const Input& source, const Pose& initial, const AlignOptions& options) {
  options.validate();
  const Pose start = made_rigid(initial, "initial");
  Alignment result;
  with_threads(options.threads, [&] {
    const PairSetting setting(target, source, options);
    result = setting.checked_by_far_field(setting.retried_in_reverse(setting.align_from(start), start), start);
  });
  return result;
}

}  // namespace

Alignment align(const Cloud& target, const Cloud& source, const Pose& initial, const AlignOptions& options) {
  return align_inputs(target, source, initial, options);
}

Alignment align(const Scan& target, const Scan& source, const Pose& initial, const AlignOptions& options) {
  return align_inputs(target, source, initial, options);
}

Verdict judge(const Scan& target, const Scan& source, const Pose& T_target_source, const AlignOptions& options) {
  options.validate();
  const Pose T = made_rigid(T_target_source, "T_target_source");
  Verdict verdict;
  with_threads(options.threads, [&] { verdict = PairSetting(target, source, options).judged_at(T); });
  return verdict;
}

}  // namespace scanfactor
