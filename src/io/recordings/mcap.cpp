// MCAP (mcap.dev/spec). Its summary, chunks and indexes are all optional; chunks are unpacked only where an index
// does not say what is in them.
#include <zlib.h>

#include <optional>

#include "io/bytes.hpp"
#include "io/files.hpp"
#include "io/recordings/recording.hpp"
#include "io/recordings/unpack.hpp"

namespace scanfactor::io {
namespace {

constexpr std::string_view mcap_mark = "\x89MCAP0\r\n";
constexpr std::uint64_t mcap_head_size = 9;  // An opcode and a length.
constexpr std::uint64_t mcap_footer_size = mcap_head_size + 20;
constexpr std::uint64_t mcap_message_prefix = 22;  // Channel, sequence number, log time and publish time.
constexpr std::uint64_t outside_chunks = 0;        // As a message's block; its offset is then in the file.

enum class McapOp : std::uint8_t { footer = 2, schema = 3, channel = 4, message = 5, chunk = 6, message_index = 7 };

struct McapRecord {
  McapOp op;
  std::uint64_t start;
  std::uint64_t body_size;

  std::uint64_t body_start() const { return start + mcap_head_size; }
  std::uint64_t end() const { return body_start() + body_size; }
};

struct WantedChannel {
  std::string topic;
  MessageEncoding encoding;
};

class Mcap : public Recording {
 public:
  Mcap(const std::filesystem::path& file, SizeLimit limit) : file_(file), limit_(limit) {}

  Topics find(MessageType type) override {
    type_ = type;
    const McapRecord footer = find_footer();
    const auto summary_start = load<std::uint64_t>(body_of(footer).data());
    if (summary_start > footer.start) refuse("damaged: its summary starts past its end");
    if (summary_start != 0) read_summary(summary_start, footer.start);
    read_data(summary_start != 0 ? summary_start : footer.start);
    return std::move(found_);
  }

  std::string read(const MessagePlace& place) override {
    if (place.block == outside_chunks) return message_in(McapOp::message, body_of(record_at(place.offset)));
    ByteReader reader(chunk_at(place.block), "a chunk");
    reader.take(place.offset);
    const auto op = reader.read<McapOp>();
    return message_in(op, reader.take_counted<std::uint64_t>());
  }

 private:
  static std::string message_in(McapOp op, std::string_view body) {
    if (op != McapOp::message || body.size() < mcap_message_prefix) refuse("damaged: its index misses the message");
    return std::string(body.substr(mcap_message_prefix));
  }

  McapRecord record_at(std::uint64_t start) const {
    const std::string head = file_.read(start, mcap_head_size);
    const McapRecord record = {load<McapOp>(head.data()), start, load<std::uint64_t>(&head[1])};
    if (record.body_size > file_.size() - record.body_start())
      refuse("damaged: the record at byte {} runs past the end", start);
    return record;
  }

  std::string body_of(const McapRecord& record) const {
    limit_.check(record.body_size, "a record");
    return file_.read(record.body_start(), record.body_size);
  }

  McapRecord find_footer() const {
    const std::uint64_t mark_size = mcap_mark.size();
    if (file_.size() < mark_size || file_.read(0, mark_size) != mcap_mark)
      refuse("not an MCAP file: it lacks the mark");
    if (file_.size() < 2 * mark_size + mcap_footer_size ||
        file_.read(file_.size() - mark_size, mark_size) != mcap_mark) {
      refuse("cut off, or never closed: it has no footer (`mcap recover` saves what is there)");
    }
    const McapRecord footer = record_at(file_.size() - mark_size - mcap_footer_size);
    if (footer.op != McapOp::footer || footer.body_size != mcap_footer_size - mcap_head_size) refuse("damaged footer");
    return footer;
  }

  const std::string& chunk_at(std::uint64_t start) {
    if (start == chunk_start_) return chunk_;
    const std::string body = body_of(record_at(start));
    ByteReader reader(body, "a chunk");
    reader.take(16);  // The first and last times.
    const auto size = reader.read<std::uint64_t>();
    const auto checksum = reader.read<std::uint32_t>();
    const std::string_view method = reader.take_counted();
    std::string chunk = unpack_chunk(method, reader.take_counted<std::uint64_t>(), size, limit_);
    if (checksum != 0 && checksum != crc32_z(0, reinterpret_cast<const Bytef*>(chunk.data()), chunk.size())) {
      refuse("damaged: the chunk at byte {} fails its checksum", start);
    }
    chunk_start_ = start;
    return chunk_ = std::move(chunk);
  }

  void read_summary(std::uint64_t start, std::uint64_t end) {
    while (start < end) {
      const McapRecord record = record_at(start);
      if (record.op == McapOp::schema || record.op == McapOp::channel) note(record.op, body_of(record), {});
      start = record.end();
    }
  }

  void read_data(std::uint64_t end) {
    for (std::uint64_t start = mcap_mark.size(); start < end;) {
      const McapRecord record = record_at(start);
      start = record.op == McapOp::chunk ? list_chunk(record) : record.end();
      if (record.op == McapOp::schema || record.op == McapOp::channel) note(record.op, body_of(record), {});
      if (record.op == McapOp::message) {
        const std::string prefix = file_.read(record.body_start(), std::min(record.body_size, mcap_message_prefix));
        note(record.op, prefix, {outside_chunks, record.start});
      }
    }
  }

  /// Returns where the chunk's indexes end.
  std::uint64_t list_chunk(const McapRecord& chunk) {
    std::vector<std::string> indexes;
    bool channels_known = true;
    McapRecord next = record_at(chunk.end());
    for (; next.op == McapOp::message_index; next = record_at(next.end())) {
      indexes.push_back(body_of(next));
      channels_known &= channels_.count(ByteReader(indexes.back(), "an index").read<std::uint16_t>()) > 0;
    }
    if (channels_known && !indexes.empty()) {
      for (const std::string& index : indexes) list_index(index, chunk.start);
    } else {
      list_records(chunk.start);
    }
    return next.start;
  }

  void list_index(std::string_view index, std::uint64_t chunk_start) {
    ByteReader reader(index, "an index");
    const auto channel = reader.read<std::uint16_t>();
    for (ByteReader entries(reader.take_counted(), "an index"); entries.left() > 0;) {
      const auto time = entries.read<std::uint64_t>();
      add_message(channel, time, {chunk_start, entries.read<std::uint64_t>()});
    }
  }

  void list_records(std::uint64_t chunk_start) {
    for (ByteReader reader(chunk_at(chunk_start), "a chunk"); reader.left() > 0;) {
      const std::uint64_t offset = reader.position();
      const auto op = reader.read<McapOp>();
      note(op, reader.take_counted<std::uint64_t>(), {chunk_start, offset});
    }
  }

  struct Position {
    std::uint64_t block;
    std::uint64_t offset;
  };

  /// Takes in a schema, a channel or a message.
  void note(McapOp op, std::string_view body, Position position) {
    if (op != McapOp::schema && op != McapOp::channel && op != McapOp::message) return;
    ByteReader reader(body, "a record");
    const auto id = reader.read<std::uint16_t>();
    if (op == McapOp::schema) {
      if (id != 0) schema_is_wanted_[id] = is_of_type(reader.take_counted(), type_);
    } else if (op == McapOp::channel) {
      add_channel(id, reader);
    } else {
      if (channels_.count(id) == 0) refuse("damaged: a message is on channel {}, which is not declared", id);
      reader.take(4);  // The sequence number.
      add_message(id, reader.read<std::uint64_t>(), position);
    }
  }

  void add_channel(std::uint16_t id, ByteReader& reader) {
    const auto schema = schema_is_wanted_.find(reader.read<std::uint16_t>());
    // A summary may repeat a channel without its schema. It is then met again, after its schema, in the data.
    if (schema == schema_is_wanted_.end()) return;
    const std::string_view topic = reader.take_counted();
    const std::string_view encoding = reader.take_counted();
    std::optional<WantedChannel>& channel = channels_[id];
    if (!schema->second || (encoding != "ros1" && encoding != "cdr")) return;
    channel = {std::string(topic), encoding == "cdr" ? MessageEncoding::cdr : MessageEncoding::ros1};
  }

  void add_message(std::uint16_t channel_id, std::uint64_t time, Position position) {
    const std::optional<WantedChannel>& channel = channels_[channel_id];
    if (channel) found_[channel->topic].push_back({time, position.block, position.offset, channel->encoding});
  }

  InputFile file_;
  SizeLimit limit_;
  std::map<std::uint16_t, bool> schema_is_wanted_ = {{0, false}};   ///< Schema 0 stands for none.
  std::map<std::uint16_t, std::optional<WantedChannel>> channels_;  ///< Empty for those that carry something else.
  MessageType type_ = MessageType::cloud;
  Topics found_;
  std::optional<std::uint64_t> chunk_start_;
  std::string chunk_;
};

}  // namespace

std::unique_ptr<Recording> open_mcap(const std::filesystem::path& file, SizeLimit limit) {
  return std::make_unique<Mcap>(file, limit);
}

}  // namespace scanfactor::io
