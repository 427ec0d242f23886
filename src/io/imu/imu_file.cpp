#include <algorithm>

#include "common/sorting.hpp"
#include "io/clouds/cloud_file.hpp"
#include "io/files.hpp"
#include "io/imu/parsers.hpp"
#include "io/recordings/message.hpp"
#include "io/recordings/topic_messages.hpp"
#include "io/scans/names.hpp"
#include "io/text.hpp"

namespace scanfactor {
namespace io {
namespace {

namespace fs = std::filesystem;

std::vector<ImuSample> read_oxts(const fs::path& folder) {
  const std::vector<fs::path> files = files_in(folder / "data");
  const fs::path dates = folder / "timestamps.txt";
  const std::vector<double> stamps = naming(dates, [&] { return parse_dates(decode_text(read_file(dates))); });
  if (stamps.size() != files.size())
    refuse("timestamps.txt has {} times, but data has {} files", stamps.size(), files.size());
  std::vector<ImuSample> samples(files.size());
  for (std::size_t i = 0; i < files.size(); ++i)
    samples[i] = naming(files[i], [&] { return parse_oxts(decode_text(read_file(files[i])), stamps[i]); });
  return samples;
}

std::vector<ImuSample> read_recorded(const std::vector<fs::path>& files, const ReadOptions& options) {
  const TopicMessages topic(files, TopicMessages::Sensor::imu, options);
  std::vector<ImuSample> samples(topic.size());
  for (std::size_t i = 0; i < samples.size(); ++i) {
    samples[i] = naming(topic.full_name(i), [&] { return parse_imu_message(topic.read(i), topic.place(i).encoding); });
  }
  // Some publishers leave every header's stamp at 0.
  for (std::size_t i = 0; i < samples.size() && samples.back().stamp == 0; ++i)
    samples[i].stamp = static_cast<double>(topic.place(i).log_time) / 1e9;
  return samples;
}

std::vector<ImuSample> read_any(const fs::path& path, const ReadOptions& options) {
  if (!fs::is_directory(path)) {
    if (is_recording(path)) return read_recorded({path}, options);
    return parse_imu_table(decode_text(read_file(path, size_limit_of(options))));
  }
  if (fs::exists(path / "timestamps.txt")) return read_oxts(path);
  const std::vector<fs::path> parts = recording_parts(files_in(path));
  if (parts.empty()) refuse("the folder holds neither a recording nor the timestamps.txt of a KITTI oxts folder");
  return read_recorded(parts, options);
}

}  // namespace
}  // namespace io

std::vector<ImuSample> read_imu(const std::filesystem::path& path, const ReadOptions& options) {
  io::check_options(options);
  return io::naming(path, [&] {
    std::vector<ImuSample> samples = io::read_any(path, options);
    const auto is_lost = [](const ImuSample& sample) {
      return !std::isfinite(sample.stamp + sample.rate.sum() + sample.force.sum());
    };
    samples.erase(std::remove_if(samples.begin(), samples.end(), is_lost), samples.end());
    sort_by(samples, [](const ImuSample& sample) { return sample.stamp; });
    samples.erase(std::unique(samples.begin(), samples.end(),
                              [](const ImuSample& a, const ImuSample& b) { return a.stamp == b.stamp; }),
                  samples.end());
    if (samples.size() < 2) io::refuse("it has fewer than two samples with different stamps");
    return samples;
  });
}

void write_imu(const std::filesystem::path& file, const std::vector<ImuSample>& samples) {
  std::string text = "t,wx,wy,wz,ax,ay,az\n";
  for (const auto& [stamp, rate, force] : samples)
    text += fmt::format("{},{},{},{},{},{},{}\n", stamp, rate.x(), rate.y(), rate.z(), force.x(), force.y(), force.z());
  io::run_naming(file, [&] { io::write_file(file, text); });
}

}  // namespace scanfactor
