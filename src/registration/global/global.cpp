#include "scanfactor/global.hpp"

#include <stdexcept>

#include "common/parallel.hpp"
#include "registration/global/search.hpp"

namespace scanfactor {
namespace {

template <class Input>
GlobalAlignment search_inputs(const Input& target, const Input& source, const GlobalOptions& options) {
  const Schedule schedule(std::vector{&target, &source}, for_searching(options));
  Pyramid fixed, moving;
  parallel_for(2, [&](std::size_t i) {
    (i == 0 ? fixed : moving) =
        Pyramid(i == 0 ? target : source, schedule.recipe(), i == 0 ? "the target" : "the source");
  });
  const GlobalPair found =
      search_pair(DescribedScan(fixed), DescribedScan(moving), schedule, {options.upright, FreeAxes(options.lock)});
  const auto between_clouds = [&](const Pose& T) {
    return fixed.T_cloud_origin() * T * moving.T_cloud_origin().inverse();
  };
  const Verdict verdict = in_cloud_frame(found.judgement.verdict, moving.T_cloud_origin());
  GlobalAlignment result = {
      {verdict, between_clouds(found.T_target_source), found.counts, schedule.scale(), {}, found.tolerance},
      {},
      found.support};
  if (found.T_alternative) result.T_alternative = between_clouds(*found.T_alternative);
  return result;
}

template <class Input>
GlobalAlignment checked_and_searched(const Input& target, const Input& source, const GlobalOptions& options) {
  const LockedAxes& lock = options.lock;
  if (lock.x || lock.y || lock.z || lock.yaw || ((lock.roll || lock.pitch) && !options.upright)) {
    throw std::invalid_argument(
        "lock needs an initial pose to keep: a search can lock only roll and pitch, with upright");
  }
  GlobalAlignment result;
  with_threads(options.threads, [&] { result = search_inputs(target, source, options); });
  return result;
}

}  // namespace

GlobalAlignment align_globally(const Cloud& target, const Cloud& source, const GlobalOptions& options) {
  return checked_and_searched(target, source, options);
}

GlobalAlignment align_globally(const Scan& target, const Scan& source, const GlobalOptions& options) {
  return checked_and_searched(target, source, options);
}

}  // namespace scanfactor
