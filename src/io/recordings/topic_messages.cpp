#include "io/recordings/topic_messages.hpp"

#include <algorithm>

#include "io/clouds/cloud_file.hpp"
#include "io/recordings/unpack.hpp"
#include "io/text.hpp"

namespace scanfactor::io {

std::string TopicMessages::chosen_topic(const ByTopic& topics, MessageType type, const std::string& wanted) {
  if (topics.empty()) refuse("it has no sensor_msgs/{} messages", name_of(type));
  if (wanted.empty() && topics.size() == 1) return topics.begin()->first;
  // ROS takes a name with or without its leading slash.
  for (const std::string& name : {wanted, '/' + wanted, wanted.substr(starts_with(wanted, "/") ? 1 : 0)}) {
    if (!wanted.empty() && topics.count(name) > 0) return name;
  }
  std::vector<std::string> listed;
  for (const auto& [name, messages] : topics) listed.push_back(fmt::format("{} ({})", name, messages.size()));
  if (!wanted.empty()) refuse("it has no {} topic {}, only {}", name_of(type), wanted, joined(listed));
  refuse("it has several {} topics; choose one with {}: {}", name_of(type),
         type == MessageType::imu ? "--imu" : "--topic", joined(listed));
}

TopicMessages::TopicMessages(const std::vector<std::filesystem::path>& files, MessageType type,
                             const ReadOptions& options)
    : files_(files), limit_(size_limit_of(options)) {
  ByTopic topics;
  for (const std::filesystem::path& file : files) {
    run_naming(file, [&] {
      for (const auto& [topic, places] : parts_.emplace_back(open_recording(file, limit_))->find(type)) {
        for (const MessagePlace& place : places) topics[topic].push_back({parts_.size() - 1, place});
      }
    });
  }
  topic_ = chosen_topic(topics, type, options.topic);
  messages_ = std::move(topics[topic_]);
  std::stable_sort(messages_.begin(), messages_.end(),
                   [](const Message& a, const Message& b) { return a.place.log_time < b.place.log_time; });
}

std::string TopicMessages::read(std::size_t index) const {
  std::string message = parts_[messages_[index].part]->read(place(index));
  return place(index).encoding == MessageEncoding::cdr ? unpack_message(std::move(message), limit_) : message;
}

}  // namespace scanfactor::io
