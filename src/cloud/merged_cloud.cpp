#include "cloud/merged_cloud.hpp"

#include "cloud/fields.hpp"
#include "cloud/thinning.hpp"

namespace scanfactor {
namespace {

constexpr KeptFields fields_of_a_map = {true, false, false};

}  // namespace

void MergedCloud::add(const Cloud& cloud, double voxel_size) {
  voxel_size_ = voxel_size;
  if (voxel_size == 0) return append(cloud);
  append(thinned(cloud, voxel_size, fields_of_a_map));
  // Thinning at each doubling keeps the whole work linear.
  if (all_.size() < 2 * size_when_thinned_) return;
  all_ = thinned(all_, voxel_size, fields_of_a_map);
  size_when_thinned_ = all_.size();
}

Cloud MergedCloud::cloud() const& { return voxel_size_ == 0 ? all_ : thinned(all_, voxel_size_, fields_of_a_map); }
Cloud MergedCloud::cloud() && { return voxel_size_ == 0 ? std::move(all_) : cloud(); }

void MergedCloud::append(const Cloud& cloud) {
  if (cloud.empty()) return;
  const std::size_t size = all_.size() + cloud.size();
  for_each_field([&](const char*, auto field) {
    auto& values = all_.*field;
    values.insert(values.end(), (cloud.*field).begin(), (cloud.*field).end());
    if (values.size() != size) values.clear();
  });
}

}  // namespace scanfactor
