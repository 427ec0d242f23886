// The messages on one topic of a recording, which may be split over several files. It is for one thread at a time.
#pragma once

#include "io/recordings/recording.hpp"
#include "scanfactor/io.hpp"

namespace scanfactor::io {

class TopicMessages {
 public:
  enum class Sensor { lidar, imu };

  /// `options.topic` may be empty if only one topic has the sensor's preferred type. Messages are in the order in which
  /// they were recorded.
  TopicMessages(const std::vector<std::filesystem::path>& files, Sensor sensor, const ReadOptions& options);

  MessageType type() const { return topic_.type; }
  std::size_t size() const { return messages_.size(); }
  std::string name(std::size_t index) const { return fmt::format("{}[{}]", topic_.name, index); }
  /// With its file's.
  std::string full_name(std::size_t index) const { return files_[messages_[index].part].string() + ", " + name(index); }
  const MessagePlace& place(std::size_t index) const { return messages_[index].place; }
  /// Unpacked.
  std::string read(std::size_t index) const;

 private:
  struct Message {
    std::size_t part;
    MessagePlace place;
  };
  using ByTopic = std::map<Topic, std::vector<Message>>;

  static Topic chosen_topic(const ByTopic& topics, Sensor sensor, const std::string& wanted);

  std::vector<std::filesystem::path> files_;
  SizeLimit limit_;
  std::vector<std::unique_ptr<Recording>> parts_;
  Topic topic_ = {};
  std::vector<Message> messages_;
};

}  // namespace scanfactor::io
