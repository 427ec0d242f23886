#include "cost/device/queue.hpp"

#include <algorithm>

namespace scanfactor {
namespace {

/// Gives each job its first block, and returns how many there are. A job with no points still has one.
std::size_t number_blocks(std::vector<kernels::Job>& jobs) {
  std::size_t blocks = 0;
  for (kernels::Job& job : jobs) {
    job.first_block = static_cast<unsigned>(blocks);
    blocks += std::max(1U, (job.point_count + kernels::block_points - 1) / kernels::block_points);
  }
  return blocks;
}

}  // namespace

DeviceQueue::DeviceQueue(std::unique_ptr<Backend> backend, std::size_t memory_limit)
    : backend_(std::move(backend)), name_(backend_->name()), heap_(*backend_, memory_limit) {}

std::uint32_t DeviceQueue::resident(const std::shared_ptr<const void>& owner, const void* key, const void* data,
                                    std::size_t bytes) {
  // An expired entry is that of an earlier array at the same address.
  const auto found = residents_.find(key);
  if (found != residents_.end() && !found->second.owner.expired()) return found->second.span->first_row();
  std::unique_ptr<DeviceHeap::Span> span = allocate(bytes);
  if (bytes > 0) upload(*span, data, bytes);
  return (residents_[key] = {owner, std::move(span)}).span->first_row();
}

std::unique_ptr<DeviceHeap::Span> DeviceQueue::allocate(std::size_t bytes) {
  // Looking for orphans at every call would take time quadratic in the number of scans.
  if (heap_.bytes_in_use() > bytes_after_last_drop_ + bytes_after_last_drop_ / 4) drop_orphans();
  try {
    return std::make_unique<DeviceHeap::Span>(heap_, bytes);
  } catch (const DeviceError&) {
    drop_orphans();
    return std::make_unique<DeviceHeap::Span>(heap_, bytes);
  }
}

void DeviceQueue::drop_orphans() {
  for (auto entry = residents_.begin(); entry != residents_.end();)
    entry = entry->second.owner.expired() ? residents_.erase(entry) : std::next(entry);
  bytes_after_last_drop_ = heap_.bytes_in_use();
}

std::vector<DeviceQueue::Totals> DeviceQueue::run(std::vector<kernels::Job> jobs) {
  const std::size_t blocks = number_blocks(jobs);
  std::vector<std::array<float, 2>> halves(jobs.size() * kernels::sum_count);
  const std::size_t job_bytes = jobs.size() * sizeof(jobs[0]), total_bytes = halves.size() * sizeof(halves[0]);
  const auto job_rows = allocate(job_bytes), total_rows = allocate(total_bytes);
  const auto block_rows = allocate(blocks * kernels::sum_count * sizeof(float));
  const BatchLayout layout = {job_rows->first_row(), static_cast<std::uint32_t>(jobs.size()), block_rows->first_row(),
                              total_rows->first_row()};

  upload(*job_rows, jobs.data(), job_bytes);
  launch(Stage::sum_blocks, blocks, layout);
  launch(Stage::sum_jobs, jobs.size(), layout);
  download(*total_rows, halves.data(), total_bytes);

  std::vector<Totals> totals(jobs.size());
  for (std::size_t job = 0; job < jobs.size(); ++job) {
    for (std::size_t place = 0; place < kernels::sum_count; ++place) {
      const auto [sum, lost] = halves[job * kernels::sum_count + place];
      totals[job][place] = double{sum} + lost;
    }
    ++traffic_.jobs;
    traffic_.points += jobs[job].point_count;
    traffic_.skipped_points += static_cast<std::size_t>(totals[job][kernels::at_skipped]);
  }
  return totals;
}

void DeviceQueue::upload(const DeviceHeap::Span& span, const void* data, std::size_t bytes) {
  ++traffic_.uploads;
  backend_->upload(span.offset(), data, bytes);
}

void DeviceQueue::launch(Stage stage, std::size_t groups, const BatchLayout& layout) {
  ++traffic_.launches;
  backend_->launch(stage, groups, layout);
}

void DeviceQueue::download(const DeviceHeap::Span& span, void* data, std::size_t bytes) {
  ++traffic_.downloads;
  backend_->download(span.offset(), data, bytes);
}

}  // namespace scanfactor
