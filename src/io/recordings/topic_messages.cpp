#include "io/recordings/topic_messages.hpp"

#include <algorithm>

#include "io/clouds/cloud_file.hpp"
#include "io/recordings/unpack.hpp"
#include "io/text.hpp"

namespace scanfactor::io {

Topic TopicMessages::chosen_topic(const ByTopic& topics, Sensor sensor, const std::string& wanted) {
  const char* const kind = sensor == Sensor::imu ? "Imu" : "PointCloud2";
  if (topics.empty())
    refuse("it has no sensor_msgs/{} messages{}", kind,
           sensor == Sensor::imu ? "" : ", nor LaserScan or Livox's CustomMsg");
  const Topic& first = topics.begin()->first;
  if (wanted.empty() && (topics.size() == 1 || std::next(topics.begin())->first.type != first.type)) return first;
  // ROS takes a name with or without its leading slash.
  for (const std::string& name : {wanted, '/' + wanted, wanted.substr(starts_with(wanted, "/") ? 1 : 0)}) {
    for (const auto& [topic, messages] : topics) {
      if (!wanted.empty() && topic.name == name) return topic;
    }
  }
  std::vector<std::string> listed;
  for (const auto& [topic, messages] : topics) listed.push_back(fmt::format("{} ({})", topic.name, messages.size()));
  const char* const named = sensor == Sensor::imu || first.type == MessageType::cloud ? kind : "scan";
  if (!wanted.empty()) refuse("it has no {} topic {}, only {}", named, wanted, joined(listed));
  refuse("it has several {} topics; choose one with {}: {}", named, sensor == Sensor::imu ? "--imu" : "--topic",
         joined(listed));
}

TopicMessages::TopicMessages(const std::vector<std::filesystem::path>& files, Sensor sensor, const ReadOptions& options)
    : files_(files), limit_(size_limit_of(options)) {
  ByTopic topics;
  std::vector<std::string> cut_off;
  for (const std::filesystem::path& file : files) {
    run_naming(file, [&] {
      // A power cut can leave the last part with nothing in it.
      const bool is_blank =
          parts_.size() + 1 == files.size() && !topics.empty() && std::filesystem::file_size(file) == 0;
      const RecordingIndex index =
          is_blank ? RecordingIndex{{}, false} : parts_.emplace_back(open_recording(file, limit_))->index();
      if (!index.is_whole) cut_off.push_back(file);
      for (const auto& [topic, places] : index.topics) {
        if ((topic.type == MessageType::imu) != (sensor == Sensor::imu)) continue;
        for (const MessagePlace& place : places) topics[topic].push_back({parts_.size() - 1, place});
      }
    });
  }
  if (topics.empty() && !cut_off.empty())
    refuse("cut off, or never closed, before the first whole message that is needed");
  topic_ = chosen_topic(topics, sensor, options.topic);
  for (const std::string& file : cut_off) {
    warn(options, fmt::format("{}: cut off, or never closed; what is whole is read, and {} has {} messages in all",
                              file, topic_.name, topics[topic_].size()));
  }
  messages_ = std::move(topics[topic_]);
  std::stable_sort(messages_.begin(), messages_.end(),
                   [](const Message& a, const Message& b) { return a.place.log_time < b.place.log_time; });
}

std::string TopicMessages::read(std::size_t index) const {
  std::string message = parts_[messages_[index].part]->read(place(index));
  return place(index).encoding == MessageEncoding::cdr ? unpack_message(std::move(message), limit_) : message;
}

}  // namespace scanfactor::io
