#include "cost/device/heap.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <limits>

#include "scanfactor/device.hpp"

namespace scanfactor {

DeviceHeap::Span::Span(DeviceHeap& heap, std::size_t bytes)
    : heap_(heap), rows_(std::max<std::size_t>(1, (bytes + row_bytes - 1) / row_bytes)), first_(heap.claim(rows_)) {}

DeviceHeap::DeviceHeap(Backend& backend, std::size_t byte_limit)
    : backend_(backend),
      row_limit_(
          std::min<std::size_t>(backend.largest_buffer() / row_bytes, std::numeric_limits<std::uint32_t>::max())) {
  if (byte_limit > 0) row_limit_ = std::min(row_limit_, byte_limit / row_bytes);
}

std::size_t DeviceHeap::claim(std::size_t rows) {
  auto gap = std::find_if(gaps_.begin(), gaps_.end(), [&](const auto& entry) { return entry.second >= rows; });
  if (gap == gaps_.end()) {
    grow_for(rows);
    gap = std::prev(gaps_.end());
  }
  const auto [first, available] = *gap;
  gaps_.erase(gap);
  if (available > rows) gaps_.emplace(first + rows, available - rows);
  rows_in_use_ += rows;
  return first;
}

void DeviceHeap::release(std::size_t first, std::size_t rows) {
  rows_in_use_ -= rows;
  add_gap(first, rows);
}

void DeviceHeap::add_gap(std::size_t first, std::size_t rows) {
  auto next = gaps_.lower_bound(first);
  if (next != gaps_.end() && next->first == first + rows) {
    rows += next->second;
    next = gaps_.erase(next);
  }
  if (next != gaps_.begin() && std::prev(next)->first + std::prev(next)->second == first) {
    std::prev(next)->second += rows;
  } else {
    gaps_.emplace(first, rows);
  }
}

void DeviceHeap::grow_for(std::size_t rows) {
  const bool ends_in_gap = !gaps_.empty() && gaps_.rbegin()->first + gaps_.rbegin()->second == rows_;
  const std::size_t kept = ends_in_gap ? gaps_.rbegin()->first : rows_, needed = kept + rows;
  for (const std::size_t wanted : {2 * needed, needed + needed / 8, needed}) {
    const std::size_t size = std::min(wanted, row_limit_);
    if (size < needed || !backend_.grow(size * row_bytes, kept * row_bytes)) continue;
    add_gap(rows_, size - rows_);
    rows_ = size;
    return;
  }
  const auto megabytes = [](std::size_t count) { return static_cast<double>(count * row_bytes) / 1e6; };
  const std::string cause =
      needed > row_limit_ ? fmt::format("the limit is {:.2f} MB", megabytes(row_limit_)) : "its driver refused";
  throw DeviceError(fmt::format("too little memory on {}: {:.2f} MB are taken, {:.3g} MB more are needed, and {}",
                                backend_.name(), megabytes(kept), megabytes(rows), cause));
}

}  // namespace scanfactor
