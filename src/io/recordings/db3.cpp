// ROS 2's SQLite storage: a table of topics and a table of messages.
#include <sqlite3.h>

#include <cctype>

#include "io/bytes.hpp"
#include "io/files.hpp"
#include "io/recordings/recording.hpp"

namespace scanfactor::io {
namespace {

/// "Immutable" keeps SQLite from leaving lock files beside the recording. It would also hide a write-ahead log.
std::string read_only_uri(const std::filesystem::path& file) {
  std::string uri = "file:";
  for (const char character : file.native()) {
    const auto code = static_cast<unsigned char>(character);
    uri += code < 0x80 && std::isalnum(code) != 0 ? std::string(1, character) : fmt::format("%{:02x}", code);
  }
  return std::filesystem::exists(file.native() + "-wal") ? uri : uri + "?immutable=1";
}

class Malformed : public Refusal {
 public:
  using Refusal::Refusal;
};

[[noreturn]] void refuse_database(sqlite3* database) {
  if (sqlite3_errcode(database) == SQLITE_CORRUPT) throw Malformed("damaged: SQLite finds it malformed");
  refuse("cut off, damaged or not a ROS 2 recording: SQLite says \"{}\"", sqlite3_errmsg(database));
}

class Query {
 public:
  Query(sqlite3* database, const char* sql, std::int64_t parameter = 0) : database_(database) {
    if (sqlite3_prepare_v2(database, sql, -1, &statement_, nullptr) != SQLITE_OK) refuse_database(database);
    if (sqlite3_bind_parameter_count(statement_) > 0) sqlite3_bind_int64(statement_, 1, parameter);
  }
  Query(const Query&) = delete;
  Query& operator=(const Query&) = delete;
  ~Query() { sqlite3_finalize(statement_); }

  bool next_row() {
    const int status = sqlite3_step(statement_);
    if (status != SQLITE_ROW && status != SQLITE_DONE) refuse_database(database_);
    return status == SQLITE_ROW;
  }
  std::int64_t number(int column) const { return sqlite3_column_int64(statement_, column); }
  std::string bytes(int column) const {
    const auto* const data = static_cast<const char*>(sqlite3_column_blob(statement_, column));
    return data == nullptr ? "" : std::string(data, sqlite3_column_bytes(statement_, column));
  }

 private:
  sqlite3* database_;
  sqlite3_stmt* statement_ = nullptr;
};

class Db3 : public Recording {
 public:
  Db3(const std::filesystem::path& file, SizeLimit limit) : limit_(limit) {
    const std::string uri = read_only_uri(file);
    sqlite3* opened = nullptr;
    const int status = sqlite3_open_v2(uri.c_str(), &opened, SQLITE_OPEN_READONLY | SQLITE_OPEN_URI, nullptr);
    database_.reset(opened);
    if (status != SQLITE_OK) refuse_database(opened);
    // A view in place of a table would run the file's own SQL, which need never end.
    sqlite3_db_config(opened, SQLITE_DBCONFIG_ENABLE_VIEW, 0, nullptr);
    // Now, since a file that was unpacked is gone once it is open.
    found_ = read_tables();
  }

  RecordingIndex index() override { return std::move(found_); }

  std::string read(const MessagePlace& place) override {
    const auto row = static_cast<std::int64_t>(place.block);
    Query size(database_.get(), "SELECT length(data) FROM messages WHERE rowid = ?", row);
    if (size.next_row()) limit_.check(size.number(0), "the message");
    Query message(database_.get(), "SELECT data FROM messages WHERE rowid = ?", row);
    if (!message.next_row()) refuse("damaged: its index misses the message");
    return message.bytes(0);
  }

 private:
  RecordingIndex read_tables() const {
    std::map<std::int64_t, Topic> by_id;
    Query topics(database_.get(), "SELECT id, name, type FROM topics WHERE serialization_format = 'cdr'");
    while (topics.next_row()) {
      if (const auto type = message_type_named(topics.bytes(2))) by_id[topics.number(0)] = {topics.bytes(1), *type};
    }
    RecordingIndex found;
    Query messages(database_.get(), "SELECT topic_id, timestamp, rowid FROM messages");
    while (messages.next_row()) {
      const auto topic = by_id.find(messages.number(0));
      if (topic == by_id.end()) continue;
      const auto time = static_cast<std::uint64_t>(messages.number(1));
      found.topics[topic->second].push_back(
          {time, static_cast<std::uint64_t>(messages.number(2)), 0, MessageEncoding::cdr});
    }
    return found;
  }

  RecordingIndex found_;
  std::unique_ptr<sqlite3, decltype(&sqlite3_close)> database_{nullptr, sqlite3_close};
  SizeLimit limit_;
};

/// SQLite notices whole pages that are gone, but fills a part of one with zeros.
bool ends_within_a_page(const InputFile& file) {
  constexpr std::string_view mark = "SQLite format 3";
  if (file.size() < 18 || file.read(0, mark.size()) != mark) return false;
  const auto page_size = load<std::uint16_t>(file.read(16, 2).data(), ByteOrder::big);
  return file.size() % (page_size <= 1 ? 65536 : page_size) != 0;
}

}  // namespace

std::unique_ptr<Recording> open_db3(const std::filesystem::path& file, SizeLimit limit) {
  try {
    if (!ends_within_a_page(InputFile(file))) return std::make_unique<Db3>(file, limit);
  } catch (const Malformed&) {
    return open_db3_pages(file, limit);
  }
  return open_db3_pages(file, limit);
}

}  // namespace scanfactor::io
