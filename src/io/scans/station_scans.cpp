// The stations of E57 or PTX files, each in its own frame and with its pose.
#include <mutex>

#include "io/clouds/cloud_file.hpp"
#include "io/files.hpp"
#include "io/scans/source.hpp"
#include "io/stations/e57.hpp"
#include "io/stations/stations.hpp"

namespace scanfactor::io {
namespace {

class StationScans : public ScanSource {
 public:
  StationScans(std::vector<std::filesystem::path> files, const ReadOptions& options)
      : files_(std::move(files)), limit_(size_limit_of(options)) {
    for (std::size_t file = 0; file < files_.size(); ++file) {
      run_naming(files_[file], [&] {
        const std::vector<Station>& stations = opened(file).stations;
        for (std::size_t i = 0; i < stations.size(); ++i) {
          std::string name = files_[file].filename();
          if (stations.size() > 1)
            name += fmt::format("[{}]{}{}", i, stations[i].name.empty() ? "" : " ", stations[i].name);
          places_.push_back({file, i, {name, stations[i].T_world_sensor}});
        }
      });
    }
  }

  std::size_t size() const override { return places_.size(); }
  std::string name(std::size_t index) const override { return places_[index].station.name; }
  std::optional<double> stamp(std::size_t /*index*/) const override { return std::nullopt; }
  std::optional<Pose> pose(std::size_t index) const override { return places_[index].station.T_world_sensor; }
  bool copy_with_poses(const std::filesystem::path& file, const std::vector<Pose>& poses) const override {
    if (files_.size() != 1 || extension_of(files_[0]) != ".e57") return false;
    copy_e57(file, files_[0], poses, limit_);
    return true;
  }

  LoadedCloud load(std::size_t index) const override {
    const Place& place = places_[index];
    return naming(files_[place.file].parent_path() / place.station.name, [&] {
      const std::lock_guard lock(mutex_);
      return assemble_cloud(opened(place.file).columns(place.index));
    });
  }

 private:
  struct Place {
    std::size_t file, index;
    Station station;
  };

  /// A PTX file is held whole, so only one is open at a time.
  StationFile& opened(std::size_t file) const {
    if (open_ && file == open_index_) return *open_;
    open_.reset();
    open_ = open_stations(files_[file], limit_);
    open_index_ = file;
    const auto is_gone = [&](const Place& place) {
      return place.file == file && place.index >= open_->stations.size();
    };
    if (std::any_of(places_.begin(), places_.end(), is_gone))
      open_.reset(), refuse("it has changed since it was opened");
    return *open_;
  }

  std::vector<std::filesystem::path> files_;
  SizeLimit limit_;
  std::vector<Place> places_;
  mutable std::mutex mutex_;
  mutable std::unique_ptr<StationFile> open_;
  mutable std::size_t open_index_ = 0;
};

}  // namespace

std::shared_ptr<const ScanSource> open_station_files(const std::vector<std::filesystem::path>& files,
                                                     const ReadOptions& options) {
  return std::make_shared<StationScans>(files, options);
}

}  // namespace scanfactor::io
