// The scans on one topic of a recording, which may be split over several files.
#include <mutex>

#include "io/recordings/message.hpp"
#include "io/recordings/topic_messages.hpp"
#include "io/scans/source.hpp"

namespace scanfactor::io {
namespace {

class RecordedTopic : public ScanSource {
 public:
  RecordedTopic(const std::vector<std::filesystem::path>& files, const ReadOptions& options)
      : scans_(files, TopicMessages::Sensor::lidar, options), headers_(scans_.size()) {}

  std::size_t size() const override { return scans_.size(); }
  std::string name(std::size_t index) const override { return scans_.name(index); }

  std::optional<double> stamp(std::size_t index) const override {
    const double stamp = header(index).stamp;
    // Some publishers leave every header's stamp at 0. A simulation's may start there.
    if (stamp != 0 || header(size() - 1).stamp != 0) return stamp;
    return static_cast<double>(scans_.place(index).log_time) / 1e9;
  }

  std::string frame(std::size_t index) const override { return header(index).frame; }

  LoadedCloud load(std::size_t index) const override {
    return naming(scans_.full_name(index), [&] {
      const std::string message = read_message(index, std::unique_lock(reading_));
      return assemble_cloud(parse_message_points(message, scans_.place(index).encoding, scans_.type()));
    });
  }

 private:
  /// Keeps the header, so that writing the poses after a pass does not unpack the recording again.
  std::string read_message(std::size_t index, const std::unique_lock<std::mutex>& /*of_reading*/) const {
    std::string message = scans_.read(index);
    MessageHeader parsed = parse_message_header(message, scans_.place(index).encoding);
    const std::lock_guard lock(headers_mutex_);
    headers_[index] = std::move(parsed);
    return message;
  }

  std::optional<MessageHeader> known_header(std::size_t index) const {
    const std::lock_guard lock(headers_mutex_);
    return headers_[index];
  }

  MessageHeader header(std::size_t index) const {
    if (const std::optional<MessageHeader> known = known_header(index)) return *known;
    const std::unique_lock lock(reading_);  // Whoever held it may have been reading this message.
    if (!known_header(index)) run_naming(scans_.full_name(index), [&] { read_message(index, lock); });
    return known_header(index).value_or(MessageHeader());
  }

  /// Two, so that a header which is known does not wait for the message that is being read.
  mutable std::mutex reading_, headers_mutex_;
  TopicMessages scans_;
  mutable std::vector<std::optional<MessageHeader>> headers_;
};

}  // namespace

std::shared_ptr<const ScanSource> open_topic(const std::vector<std::filesystem::path>& files,
                                             const ReadOptions& options) {
  return std::make_shared<RecordedTopic>(files, options);
}

}  // namespace scanfactor::io

scanfactor::Cloud scanfactor::read_cloud_message(std::string_view message) {
  return io::naming("a PointCloud2", [&] {
    return io::assemble_cloud(io::parse_message_points(message, io::MessageEncoding::cdr)).cloud;
  });
}
