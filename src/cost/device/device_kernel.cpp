#include "cost/device/device_kernel.hpp"

#include <algorithm>
#include <cstring>
#include <unordered_map>

#include "common/simd/convert.hpp"
#include "cost/ndt_score.hpp"

namespace scanfactor {
namespace {

constexpr bool agree(int kernels_word, int hosts_word) { return kernels_word == hosts_word; }
constexpr bool agree(int kernels_word, RobustKernel kernel) { return kernels_word == static_cast<int>(kernel); }

using HostSums = Sums<double>;
static_assert(agree(kernels::at_turn_turn, HostSums::turn_turn) &&
              agree(kernels::at_turn_shift, HostSums::turn_shift) &&
              agree(kernels::at_shift_shift, HostSums::shift_shift) && agree(kernels::at_force, HostSums::force) &&
              agree(kernels::at_moment, HostSums::moment) && agree(kernels::at_cost, HostSums::cost) &&
              agree(kernels::at_inliers, HostSums::inliers) && agree(kernels::at_skipped, HostSums::count));
static_assert(agree(kernels::loss_huber, RobustKernel::huber) && agree(kernels::loss_cauchy, RobustKernel::cauchy) &&
              agree(kernels::loss_geman_mcclure, RobustKernel::geman_mcclure) &&
              agree(kernels::loss_welsch, RobustKernel::welsch));
static_assert(sizeof(Row) == DeviceHeap::row_bytes && sizeof(Motion) == sizeof(kernels::Job::pose));

constexpr float never_newton = -1;

double rms_radius(const ScanData& scan) {
  double squares = 0;
  for (std::size_t i = 0; i < scan.size(); ++i) squares += to_vector(scan.tree().points()[i]).squaredNorm();
  return std::sqrt(squares / static_cast<double>(std::max<std::size_t>(1, scan.size())));
}

/// About how far the change of pose moves a point at this radius. It is 0 only for equal poses.
double travel(const Motion& from, const Motion& to, double radius) {
  const Eigen::Matrix<double, 4, 3> change =
      (Eigen::Matrix<float, 4, 3>(&to.x.x) - Eigen::Matrix<float, 4, 3>(&from.x.x)).cast<double>();
  return change.row(3).norm() + std::max(radius, 1e-30) * change.topRows<3>().norm() / std::sqrt(3.0);
}

/// cells_around(), with an owner that lives for good.
const std::shared_ptr<const std::vector<Row>>& shared_cells_around(NdtSearch search) {
  const auto shared = [](NdtSearch each) {
    return std::make_shared<const std::vector<Row>>(cells_around(squared_reach_of(each)));
  };
  static const std::array all = {shared(NdtSearch::direct1), shared(NdtSearch::direct7), shared(NdtSearch::direct27)};
  return all.at(static_cast<std::size_t>(search));
}

void describe_term(const CostOptions& options, const LossLimits& loss, kernels::Job& job) {
  job.loss = static_cast<unsigned>(loss.kernel);
  job.loss_scale = loss.scale;
  job.loss_bound = loss.bound;
  const NdtScore score(options);
  job.is_ndt = options.method == Method::ndt ? 1 : 0;
  job.d1 = static_cast<float>(score.d1);
  job.d2 = static_cast<float>(score.d2);
  job.last_exponent = NdtScore::last_exponent;
  job.newton_exponent =
      options.ndt.hessian == NdtHessian::gauss_newton ? never_newton : last_newton_exponent(options.ndt);
}

void describe_table(const VoxelTable& table, kernels::Job& job) {
  job.slot_bits = table.bits();
  job.hash[0] = VoxelTable::hash_x;
  job.hash[1] = VoxelTable::hash_y;
  job.hash[2] = VoxelTable::hash_z;
  job.cells_per_length = table.cells_per_length();
  job.last_cell = VoxelTable::last_cell;
}

}  // namespace

DeviceKernel::DeviceKernel(const std::shared_ptr<const ScanData>& target, const std::shared_ptr<const ScanData>& source,
                           const CostOptions& options, const Kernel::Traits& traits)
    : device_(*options.device), source_radius_(rms_radius(*source)) {
  const GaussianVoxels& map = *traits.map;
  const bool is_ndt = options.method == Method::ndt;
  const auto& offsets = shared_cells_around(is_ndt ? options.ndt.search : NdtSearch::direct1);
  const std::vector<SymmetricRows>* covariances = is_ndt ? nullptr : &source->covariances();
  kernels::Job& job = blank_job_;
  describe_term(options, traits.loss, job);
  describe_table(map.table, job);
  job.point_count = static_cast<unsigned>(source->size());
  job.offset_count = static_cast<unsigned>(offsets->size());
  job.skip_distance = static_cast<float>(options.skip_threshold * *options.resolution);

  const auto lock = queue().lock();
  job.points = queue().resident(source, source->tree().points());
  if (covariances != nullptr) job.covariances = queue().resident(source, *covariances);
  job.slots = queue().resident(target, map.table.slots());
  job.cells = queue().resident(target, map.table.cells());
  job.means = queue().resident(target, map.means);
  job.matrices = queue().resident(target, map.matrices);
  job.offsets = queue().resident(offsets, *offsets);
  notes_ = queue().allocate(source->size() * sizeof(std::int32_t));
  job.notes = notes_->first_row();
}

DeviceKernel::~DeviceKernel() {
  const auto lock = queue().lock();
  notes_.reset();
}

std::vector<Sums<double>> DeviceKernel::sum_all(const std::vector<Task>& tasks) {
  if (tasks.empty()) return {};
  DeviceQueue& queue = tasks.front().kernel->queue();
  const auto lock = queue.lock();

  std::vector<kernels::Job> jobs;
  std::unordered_map<DeviceKernel*, History> histories;
  for (const auto& [kernel, pass] : tasks) {
    jobs.push_back(kernel->job_for(pass));
    // Jobs run at the same time, so only a kernel's first may touch its notes.
    if (histories.count(kernel) != 0) continue;
    histories.emplace(kernel, kernel->lend_notes(pass.matched_at, jobs.back()));
    kernel->history_.reset();  // A batch that throws may leave them half written.
  }
  const std::vector<DeviceQueue::Totals> totals = queue.run(std::move(jobs));
  for (const auto& [kernel, history] : histories) kernel->history_ = history;

  std::vector<Sums<double>> sums(tasks.size());
  for (std::size_t i = 0; i < sums.size(); ++i) std::copy_n(totals[i].begin(), HostSums::count, sums[i].values.begin());
  return sums;
}

kernels::Job DeviceKernel::job_for(const Pass& pass) const {
  kernels::Job job = blank_job_;
  std::memcpy(job.pose, &pass.pose, sizeof(job.pose));
  std::memcpy(job.matched_at, &pass.matched_at, sizeof(job.matched_at));
  job.notes_use = kernels::notes_unused;
  if (pass.gauss_newton) job.newton_exponent = never_newton;
  return job;
}

DeviceKernel::History DeviceKernel::lend_notes(const Motion& matched_at, kernels::Job& job) const {
  History next = {matched_at, matched_at};
  if (history_ && travel(history_->searched_at, matched_at, source_radius_) == 0) {
    job.notes_use = kernels::notes_reuse;
  } else if (history_ && travel(history_->surveyed_at, matched_at, source_radius_) < job.skip_distance) {
    job.notes_use = kernels::notes_skip;
  } else {
    job.notes_use = kernels::notes_survey;
    return next;
  }
  next.surveyed_at = history_->surveyed_at;
  std::memcpy(job.surveyed_at, &next.surveyed_at, sizeof(job.surveyed_at));
  return next;
}

}  // namespace scanfactor
