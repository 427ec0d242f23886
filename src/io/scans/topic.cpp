// The scans on one topic of a recording, which may be split over several files.
#include <algorithm>
#include <mutex>

#include "io/clouds/cloud_file.hpp"
#include "io/recordings/message.hpp"
#include "io/recordings/unpack.hpp"
#include "io/scans/source.hpp"
#include "io/text.hpp"

namespace scanfactor::io {
namespace {

struct RecordedScan {
  std::size_t part;
  MessagePlace place;
};
using ScansByTopic = std::map<std::string, std::vector<RecordedScan>>;

std::string chosen_topic(const ScansByTopic& topics, const std::string& wanted) {
  if (topics.empty()) refuse("it has no sensor_msgs/PointCloud2 messages");
  if (wanted.empty() && topics.size() == 1) return topics.begin()->first;
  // ROS takes a name with or without its leading slash.
  for (const std::string& name : {wanted, '/' + wanted, wanted.substr(starts_with(wanted, "/") ? 1 : 0)}) {
    if (!wanted.empty() && topics.count(name) > 0) return name;
  }
  std::vector<std::string> listed;
  for (const auto& [name, scans] : topics) listed.push_back(fmt::format("{} ({})", name, scans.size()));
  if (wanted.empty()) refuse("it has several PointCloud2 topics; choose one with --topic: {}", joined(listed));
  refuse("it has no PointCloud2 topic {}, only {}", wanted, joined(listed));
}

class RecordedTopic : public ScanSource {
 public:
  RecordedTopic(const std::vector<std::filesystem::path>& files, const ReadOptions& options)
      : files_(files), limit_(size_limit_of(options)) {
    ScansByTopic topics;
    for (const auto& file : files) run_naming(file, [&] { add_part(file, topics); });
    topic_ = chosen_topic(topics, options.topic);
    scans_ = std::move(topics[topic_]);
    std::stable_sort(scans_.begin(), scans_.end(),
                     [](const RecordedScan& a, const RecordedScan& b) { return a.place.log_time < b.place.log_time; });
    headers_.resize(scans_.size());
  }

  std::size_t size() const override { return scans_.size(); }
  std::string name(std::size_t index) const override { return fmt::format("{}[{}]", topic_, index); }

  std::optional<double> stamp(std::size_t index) const override {
    const double stamp = header(index).stamp;
    // Some publishers leave every header's stamp at 0. A simulation's may start there.
    if (stamp != 0 || header(size() - 1).stamp != 0) return stamp;
    return static_cast<double>(scans_[index].place.log_time) / 1e9;
  }

  std::string frame(std::size_t index) const override { return header(index).frame; }

  LoadedCloud load(std::size_t index) const override {
    return naming(full_name(index), [&] {
      const std::string message = read_message(index);
      return assemble_cloud(parse_message_points(message, scans_[index].place.encoding));
    });
  }

 private:
  void add_part(const std::filesystem::path& file, ScansByTopic& topics) {
    parts_.push_back(open_recording(file, limit_));
    for (const auto& [topic, places] : parts_.back()->find_clouds()) {
      for (const MessagePlace& place : places) topics[topic].push_back({parts_.size() - 1, place});
    }
  }

  std::string full_name(std::size_t index) const { return files_[scans_[index].part].string() + ", " + name(index); }

  /// Keeps the header, so that writing the poses after a pass does not unpack the recording again.
  std::string read_message(std::size_t index) const {
    const RecordedScan& scan = scans_[index];
    const std::lock_guard lock(mutex_);
    std::string message = parts_[scan.part]->read(scan.place);
    if (scan.place.encoding == MessageEncoding::cdr) message = unpack_message(std::move(message), limit_);
    headers_[index] = parse_message_header(message, scan.place.encoding);
    return message;
  }

  std::optional<MessageHeader> known_header(std::size_t index) const {
    const std::lock_guard lock(mutex_);
    return headers_[index];
  }

  MessageHeader header(std::size_t index) const {
    if (!known_header(index)) run_naming(full_name(index), [&] { read_message(index); });
    return known_header(index).value_or(MessageHeader());
  }

  std::vector<std::filesystem::path> files_;
  SizeLimit limit_;
  std::string topic_;
  std::vector<RecordedScan> scans_;
  mutable std::mutex mutex_;  ///< For the two members below.
  std::vector<std::unique_ptr<Recording>> parts_;
  mutable std::vector<std::optional<MessageHeader>> headers_;
};

}  // namespace

std::shared_ptr<const ScanSource> open_topic(const std::vector<std::filesystem::path>& files,
                                             const ReadOptions& options) {
  return std::make_shared<RecordedTopic>(files, options);
}

}  // namespace scanfactor::io
