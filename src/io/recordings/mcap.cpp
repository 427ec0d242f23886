// MCAP (mcap.dev/spec). Its summary, chunks and indexes are all optional; chunks are unpacked only where an index
// does not say what is in them.
#include <zlib.h>

#include <optional>
#include <utility>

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

enum class McapOp : std::uint8_t {
  none = 0,
  footer = 2,
  schema = 3,
  channel = 4,
  message = 5,
  chunk = 6,
  message_index = 7
};

struct McapRecord {
  McapOp op;
  std::uint64_t start;
  std::uint64_t body_size;

  std::uint64_t body_start() const { return start + mcap_head_size; }
  std::uint64_t end() const { return body_start() + body_size; }
};

struct WantedChannel {
  Topic topic;
  MessageEncoding encoding;
};

class Mcap : public Recording {
 public:
  Mcap(const std::filesystem::path& file, SizeLimit limit) : file_(file), limit_(limit) {}

  RecordingIndex index() override {
    if (const std::optional<McapRecord> footer = find_footer()) {
      const auto summary_start = load<std::uint64_t>(body_of(*footer).data());
      if (summary_start > footer->start) refuse("damaged: its summary starts past its end");
      if (summary_start != 0) read_summary(summary_start, footer->start);
      read_data(summary_start != 0 ? summary_start : footer->start);
    } else {
      read_up_to_the_break();
    }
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

  /// Its body may run past the end of the file.
  McapRecord head_at(std::uint64_t start) const {
    const std::string head = file_.read(start, mcap_head_size);
    return {load<McapOp>(head.data()), start, load<std::uint64_t>(&head[1])};
  }

  bool is_cut(const McapRecord& record) const { return record.body_size > file_.size() - record.body_start(); }

  McapRecord record_at(std::uint64_t start) const {
    const McapRecord record = head_at(start);
    if (is_cut(record)) refuse("damaged: the record at byte {} runs past the end", start);
    return record;
  }

  std::string body_of(const McapRecord& record) const {
    limit_.check(record.body_size, "a record");
    return file_.read(record.body_start(), record.body_size);
  }

  std::optional<McapRecord> find_footer() const {
    const std::uint64_t mark_size = mcap_mark.size();
    if (file_.size() < mark_size || file_.read(0, mark_size) != mcap_mark)
      refuse("not an MCAP file: it lacks the mark");
    if (file_.size() < 2 * mark_size + mcap_footer_size ||
        file_.read(file_.size() - mark_size, mark_size) != mcap_mark) {
      return std::nullopt;
    }
    const McapRecord footer = record_at(file_.size() - mark_size - mcap_footer_size);
    if (footer.op != McapOp::footer || footer.body_size != mcap_footer_size - mcap_head_size) refuse("damaged footer");
    return footer;
  }

  const std::string& chunk_at(std::uint64_t start) {
    if (start == chunk_start_) return chunk_;
    McapRecord record = head_at(start);
    const bool cut = is_cut(record);
    if (cut) record.body_size = file_.size() - record.body_start();
    const std::string body = body_of(record);
    ByteReader reader(body, "a chunk");
    reader.take(16);  // The first and last times.
    const auto size = reader.read<std::uint64_t>();
    const auto checksum = reader.read<std::uint32_t>();
    const std::string_view method = reader.take_counted();
    const auto packed_size = reader.read<std::uint64_t>();
    std::string chunk = cut ? unpack_start_of_chunk(method, reader.rest(), limit_)
                            : unpack_chunk(method, reader.take(packed_size), size, limit_);
    if (!cut && checksum != 0 && checksum != crc32_z(0, reinterpret_cast<const Bytef*>(chunk.data()), chunk.size())) {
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
      note_outside_chunks(record);
    }
  }

  /// The indexes of a file that is cut off may be cut off too, so every chunk is gone through.
  void read_up_to_the_break() {
    found_.is_whole = false;
    try {
      for (McapRecord record = head_at(mcap_mark.size()); record.op != McapOp::none; record = head_at(record.end())) {
        if (record.op == McapOp::chunk) list_records(record.start);
        if (is_cut(record)) return;
        note_outside_chunks(record);
      }
    } catch (const OverLimit&) {
      throw;
    } catch (const Refusal&) {
      return;
    }
  }

  void note_outside_chunks(const McapRecord& record) {
    if (record.op != McapOp::schema && record.op != McapOp::channel && record.op != McapOp::message) return;
    read_skipped_declarations();
    const std::uint64_t needed =
        record.op == McapOp::message ? std::min(record.body_size, mcap_message_prefix) : record.body_size;
    note(record.op, body_of({record.op, record.start, needed}), {outside_chunks, record.start});
  }

  /// A schema or a channel may be declared in a chunk that was listed by its indexes, and used only later.
  void read_skipped_declarations() {
    for (const std::uint64_t start : std::exchange(skipped_chunks_, {})) list_records(start, false);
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
      skipped_chunks_.push_back(chunk.start);
    } else {
      read_skipped_declarations();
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

  void list_records(std::uint64_t chunk_start, bool with_messages = true) {
    for (ByteReader reader(chunk_at(chunk_start), "a chunk"); reader.left() > 0;) {
      const std::uint64_t offset = reader.position();
      const auto op = reader.read<McapOp>();
      const std::string_view body = reader.take_counted<std::uint64_t>();
      if (with_messages || op != McapOp::message) note(op, body, {chunk_start, offset});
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
      if (id != 0) schemas_[id] = message_type_named(reader.take_counted());
    } else if (op == McapOp::channel) {
      add_channel(id, reader);
    } else {
      if (channels_.count(id) == 0) refuse("damaged: a message is on channel {}, which is not declared", id);
      reader.take(4);  // The sequence number.
      add_message(id, reader.read<std::uint64_t>(), position);
    }
  }

  void add_channel(std::uint16_t id, ByteReader& reader) {
    const auto schema = schemas_.find(reader.read<std::uint16_t>());
    // A summary may repeat a channel without its schema. It is then met again, after its schema, in the data.
    if (schema == schemas_.end()) return;
    const std::string_view topic = reader.take_counted();
    const std::string_view encoding = reader.take_counted();
    std::optional<WantedChannel>& channel = channels_[id];
    if (!schema->second || (encoding != "ros1" && encoding != "cdr")) return;
    channel = {{std::string(topic), *schema->second}, encoding == "cdr" ? MessageEncoding::cdr : MessageEncoding::ros1};
  }

  void add_message(std::uint16_t channel_id, std::uint64_t time, Position position) {
    const std::optional<WantedChannel>& channel = channels_[channel_id];
    if (channel) found_.topics[channel->topic].push_back({time, position.block, position.offset, channel->encoding});
  }

  InputFile file_;
  SizeLimit limit_;
  std::map<std::uint16_t, std::optional<MessageType>> schemas_ = {{0, std::nullopt}};  ///< Schema 0 stands for none.
  std::map<std::uint16_t, std::optional<WantedChannel>> channels_;  ///< Empty for those that carry something else.
  std::vector<std::uint64_t> skipped_chunks_;
  RecordingIndex found_;
  std::optional<std::uint64_t> chunk_start_;
  std::string chunk_;
};

}  // namespace

std::unique_ptr<Recording> open_mcap(const std::filesystem::path& file, SizeLimit limit) {
  return std::make_unique<Mcap>(file, limit);
}

}  // namespace scanfactor::io
