// ROS 2's SQLite storage: a table of topics and a table of messages.
#include <sqlite3.h>

#include <cctype>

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

[[noreturn]] void refuse_database(sqlite3* database) {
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
    // SQLite notices whole pages that are gone, but fills a part of one with zeros.
    Query page_size(opened, "PRAGMA page_size");
    if (page_size.next_row() && std::filesystem::file_size(file) % page_size.number(0) != 0) {
      refuse("cut off, or not a ROS 2 recording: it does not end with a whole page of a database");
    }
  }

  Topics find(MessageType type) override {
    std::map<std::int64_t, std::string> names;
    Query topics(database_.get(), "SELECT id, name, type FROM topics WHERE serialization_format = 'cdr'");
    while (topics.next_row()) {
      if (is_of_type(topics.bytes(2), type)) names[topics.number(0)] = topics.bytes(1);
    }
    Topics found;
    Query messages(database_.get(), "SELECT topic_id, timestamp, rowid FROM messages");
    while (messages.next_row()) {
      const auto name = names.find(messages.number(0));
      if (name == names.end()) continue;
      const auto time = static_cast<std::uint64_t>(messages.number(1));
      found[name->second].push_back({time, static_cast<std::uint64_t>(messages.number(2)), 0, MessageEncoding::cdr});
    }
    return found;
  }

  std::string read(const MessagePlace& place) override {
    const auto row = static_cast<std::int64_t>(place.block);
    Query size(database_.get(), "SELECT length(data) FROM messages WHERE rowid = ?", row);
    if (size.next_row()) limit_.check(size.number(0), "the message");
    Query message(database_.get(), "SELECT data FROM messages WHERE rowid = ?", row);
    if (!message.next_row()) refuse("damaged: its index misses the message");
    return message.bytes(0);
  }

 private:
  std::unique_ptr<sqlite3, decltype(&sqlite3_close)> database_{nullptr, sqlite3_close};
  SizeLimit limit_;
};

}  // namespace

std::unique_ptr<Recording> open_db3(const std::filesystem::path& file, SizeLimit limit) {
  return std::make_unique<Db3>(file, limit);
}

}  // namespace scanfactor::io
