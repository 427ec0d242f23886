// ROS 1's bag format 2.0: a header record, chunks that are each followed by their index, and a list of connections.
#include <optional>

#include "io/bytes.hpp"
#include "io/files.hpp"
#include "io/recordings/recording.hpp"
#include "io/recordings/unpack.hpp"

namespace scanfactor::io {
namespace {

constexpr std::string_view bag_mark = "#ROSBAG V2.0\n";

enum class BagOp : std::uint8_t { message = 2, header = 3, index = 4, chunk = 5, connection = 7 };

/// Looks a name up in a run of counted "name=value" fields.
std::string_view bag_field(std::string_view fields, std::string_view name) {
  for (ByteReader reader(fields, "a record's header"); reader.left() > 0;) {
    const std::string_view field = reader.take_counted();
    if (field.find('=') == name.size() && field.substr(0, name.size()) == name) return field.substr(name.size() + 1);
  }
  refuse("damaged: a record has no field '{}'", name);
}

template <class T>
T bag_number(std::string_view fields, std::string_view name) {
  const std::string_view value = bag_field(fields, name);
  if (value.size() != sizeof(T)) refuse("damaged: a record's field '{}' has {} bytes", name, value.size());
  return load<T>(value.data());
}

struct BagRecord {
  std::string fields;
  std::uint64_t data_start;
  std::uint64_t data_size;

  BagOp op() const { return bag_number<BagOp>(fields, "op"); }
  std::uint64_t end() const { return data_start + data_size; }
};

class Bag : public Recording {
 public:
  Bag(const std::filesystem::path& file, SizeLimit limit) : file_(file), limit_(limit) {}

  Topics find(MessageType type) override {
    if (file_.size() < bag_mark.size() || file_.read(0, bag_mark.size()) != bag_mark) {
      refuse("not a ROS 1 bag of version 2.0: it does not start with #ROSBAG V2.0");
    }
    const BagRecord header = record_at(bag_mark.size());
    if (header.op() != BagOp::header) refuse("damaged: its first record is not the header");
    const auto index_start = bag_number<std::uint64_t>(header.fields, "index_pos");
    if (index_start == 0 || index_start > file_.size()) {
      refuse("cut off, or never closed: it has no index (`rosbag reindex` recovers what is there)");
    }
    return read_indexes(header.end(), index_start, read_connections(header, index_start, type));
  }

  std::string read(const MessagePlace& place) override {
    if (place.block != chunk_start_) load_chunk(place.block);
    ByteReader reader(chunk_, "a chunk");
    reader.take(place.offset);
    if (bag_number<BagOp>(reader.take_counted(), "op") != BagOp::message)
      refuse("damaged: its index misses the message");
    return std::string(reader.take_counted());
  }

 private:
  using TopicOfConnection = std::map<std::uint32_t, std::string>;

  BagRecord record_at(std::uint64_t start) const {
    const std::uint64_t fields_size = load<std::uint32_t>(file_.read(start, 4).data());
    limit_.check(fields_size, "a record's header");
    std::string fields = file_.read(start + 4, fields_size + 4);
    const std::uint64_t data_size = load<std::uint32_t>(&fields[fields_size]);
    fields.resize(fields_size);
    BagRecord record = {std::move(fields), start + fields_size + 8, data_size};
    if (record.end() > file_.size()) refuse("cut off in the record at byte {}", start);
    return record;
  }

  std::string data_of(const BagRecord& record) const {
    limit_.check(record.data_size, "a record");
    return file_.read(record.data_start, record.data_size);
  }

  TopicOfConnection read_connections(const BagRecord& header, std::uint64_t start, MessageType type) const {
    TopicOfConnection topics;
    std::uint64_t connections = 0;
    while (start < file_.size()) {
      const BagRecord record = record_at(start);
      start = record.end();
      if (record.op() != BagOp::connection) continue;
      ++connections;
      if (!is_of_type(bag_field(data_of(record), "type"), type)) continue;
      topics[bag_number<std::uint32_t>(record.fields, "conn")] = bag_field(record.fields, "topic");
    }
    if (connections < bag_number<std::uint32_t>(header.fields, "conn_count")) refuse("cut off in its index");
    return topics;
  }

  Topics read_indexes(std::uint64_t start, std::uint64_t end, const TopicOfConnection& topics) const {
    Topics found;
    std::uint64_t chunk_start = 0;
    while (start < end) {
      const BagRecord record = record_at(start);
      if (record.op() == BagOp::chunk) chunk_start = start;
      start = record.end();
      if (record.op() != BagOp::index) continue;
      const auto topic = topics.find(bag_number<std::uint32_t>(record.fields, "conn"));
      if (topic == topics.end()) continue;
      const std::string entries = data_of(record);
      for (ByteReader reader(entries, "an index"); reader.left() > 0;) {
        const std::uint64_t seconds = reader.read<std::uint32_t>();
        const std::uint64_t time = seconds * 1'000'000'000 + reader.read<std::uint32_t>();
        found[topic->second].push_back({time, chunk_start, reader.read<std::uint32_t>(), MessageEncoding::ros1});
      }
    }
    return found;
  }

  void load_chunk(std::uint64_t start) {
    const BagRecord record = record_at(start);
    const auto size = bag_number<std::uint32_t>(record.fields, "size");
    chunk_ = unpack_chunk(bag_field(record.fields, "compression"), data_of(record), size, limit_);
    chunk_start_ = start;
  }

  InputFile file_;
  SizeLimit limit_;
  std::optional<std::uint64_t> chunk_start_;
  std::string chunk_;
};

}  // namespace

std::unique_ptr<Recording> open_bag(const std::filesystem::path& file, SizeLimit limit) {
  return std::make_unique<Bag>(file, limit);
}

}  // namespace scanfactor::io
