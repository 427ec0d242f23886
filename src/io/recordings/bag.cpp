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

  RecordingIndex index() override {
    if (file_.size() < bag_mark.size() || file_.read(0, bag_mark.size()) != bag_mark) {
      refuse("not a ROS 1 bag of version 2.0: it does not start with #ROSBAG V2.0");
    }
    const BagRecord header = record_at(bag_mark.size());
    if (header.op() != BagOp::header) refuse("damaged: its first record is not the header");
    const auto index_start = bag_number<std::uint64_t>(header.fields, "index_pos");
    const bool indexed = index_start != 0 && index_start <= file_.size() && read_connections(header, index_start);
    indexed ? read_indexes(header.end(), index_start) : read_chunks(header.end());
    found_.is_whole = indexed;
    return std::move(found_);
  }

  std::string read(const MessagePlace& place) override {
    ByteReader reader(chunk_at(place.block), "a chunk");
    reader.take(place.offset);
    if (bag_number<BagOp>(reader.take_counted(), "op") != BagOp::message)
      refuse("damaged: its index misses the message");
    return std::string(reader.take_counted());
  }

 private:
  /// Its data may run past the end of the file.
  BagRecord head_at(std::uint64_t start) const {
    const std::uint64_t fields_size = load<std::uint32_t>(file_.read(start, 4).data());
    if (fields_size > file_.size() - start) refuse("cut off in the record at byte {}", start);
    limit_.check(fields_size, "a record's header");
    std::string fields = file_.read(start + 4, fields_size + 4);
    const std::uint64_t data_size = load<std::uint32_t>(&fields[fields_size]);
    fields.resize(fields_size);
    return {std::move(fields), start + fields_size + 8, data_size};
  }

  BagRecord record_at(std::uint64_t start) const {
    BagRecord record = head_at(start);
    if (record.end() > file_.size()) refuse("cut off in the record at byte {}", start);
    return record;
  }

  std::string data_of(const BagRecord& record) const {
    limit_.check(record.data_size, "a record");
    return file_.read(record.data_start, record.data_size);
  }

  void add_connection(std::string_view fields, std::string_view data) {
    if (const auto type = message_type_named(bag_field(data, "type")))
      topics_[bag_number<std::uint32_t>(fields, "conn")] = {std::string(bag_field(fields, "topic")), *type};
  }

  /// The list for the connection that a record names, if it is one that matters.
  std::vector<MessagePlace>* places_for(std::string_view fields) {
    const auto topic = topics_.find(bag_number<std::uint32_t>(fields, "conn"));
    return topic == topics_.end() ? nullptr : &found_.topics[topic->second];
  }

  static std::uint64_t take_time(ByteReader& reader) {
    const std::uint64_t seconds = reader.read<std::uint32_t>();
    return seconds * 1'000'000'000 + reader.read<std::uint32_t>();
  }

  /// Returns whether all are there.
  bool read_connections(const BagRecord& header, std::uint64_t start) {
    auto missing = bag_number<std::uint32_t>(header.fields, "conn_count");
    try {
      while (missing > 0) {
        const BagRecord record = record_at(start);
        start = record.end();
        if (record.op() == BagOp::connection) add_connection(record.fields, data_of(record)), --missing;
      }
    } catch (const Refusal&) {
      return false;
    }
    return true;
  }

  void read_indexes(std::uint64_t start, std::uint64_t end) {
    std::uint64_t chunk_start = 0;
    while (start < end) {
      const BagRecord record = record_at(start);
      if (record.op() == BagOp::chunk) chunk_start = start;
      start = record.end();
      std::vector<MessagePlace>* const places = record.op() == BagOp::index ? places_for(record.fields) : nullptr;
      if (places == nullptr) continue;
      const std::string entries = data_of(record);
      for (ByteReader reader(entries, "an index"); reader.left() > 0;) {
        const std::uint64_t time = take_time(reader);
        places->push_back({time, chunk_start, reader.read<std::uint32_t>(), MessageEncoding::ros1});
      }
    }
  }

  /// Without an index, every chunk is gone through up to the first record that is not whole.
  void read_chunks(std::uint64_t start) {
    try {
      while (start < file_.size()) {
        const BagRecord record = head_at(start);
        if (record.op() == BagOp::chunk) list_chunk(start);
        if (record.op() == BagOp::chunk && is_open(record)) return;
        start = record.end();
      }
    } catch (const OverLimit&) {
      throw;
    } catch (const Refusal&) {
      return;
    }
  }

  void list_chunk(std::uint64_t start) {
    for (ByteReader reader(chunk_at(start), "a chunk"); reader.left() > 0;) {
      const std::uint64_t offset = reader.position();
      const std::string_view fields = reader.take_counted(), data = reader.take_counted();
      const auto op = bag_number<BagOp>(fields, "op");
      if (op == BagOp::connection) add_connection(fields, data);
      std::vector<MessagePlace>* const places = op == BagOp::message ? places_for(fields) : nullptr;
      if (places == nullptr) continue;
      ByteReader time(bag_field(fields, "time"), "a message's time");
      places->push_back({take_time(time), start, offset, MessageEncoding::ros1});
    }
  }

  /// A chunk's sizes are 0 until it is closed.
  bool is_open(const BagRecord& chunk) const { return chunk.data_size == 0 || chunk.end() > file_.size(); }

  const std::string& chunk_at(std::uint64_t start) {
    if (start == chunk_start_) return chunk_;
    BagRecord record = head_at(start);
    const std::string_view method = bag_field(record.fields, "compression");
    if (is_open(record)) {
      record.data_size = file_.size() - record.data_start;
      chunk_ = unpack_start_of_chunk(method, data_of(record), limit_);
    } else {
      chunk_ = unpack_chunk(method, data_of(record), bag_number<std::uint32_t>(record.fields, "size"), limit_);
    }
    chunk_start_ = start;
    return chunk_;
  }

  InputFile file_;
  SizeLimit limit_;
  std::map<std::uint32_t, Topic> topics_;  ///< By connection.
  RecordingIndex found_;
  std::optional<std::uint64_t> chunk_start_;
  std::string chunk_;
};

}  // namespace

std::unique_ptr<Recording> open_bag(const std::filesystem::path& file, SizeLimit limit) {
  return std::make_unique<Bag>(file, limit);
}

}  // namespace scanfactor::io
