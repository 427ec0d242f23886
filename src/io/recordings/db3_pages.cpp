// The rows of a database that is cut off (sqlite.org/fileformat2.html). SQLite reaches rows through pages that may
// stand after them, and so be gone. Here every leaf page of any table is read, and its rows are told by their shape.
#include "io/bytes.hpp"
#include "io/files.hpp"
#include "io/recordings/recording.hpp"

namespace scanfactor::io {
namespace {

constexpr std::uint8_t table_leaf = 0x0d;

/// Seven bits a byte, the highest first, and all eight of the ninth.
std::uint64_t take_varint(ByteReader& reader) {
  std::uint64_t value = 0;
  for (int i = 0; i < 8; ++i) {
    const auto byte = reader.read<std::uint8_t>();
    value = value << 7 | (byte & 0x7fU);
    if (byte < 0x80) return value;
  }
  return value << 8 | reader.read<std::uint8_t>();
}

struct RowValue {
  std::uint64_t type;
  std::string_view bytes;  ///< As far as the row has been read.

  bool is_integer() const { return (type >= 1 && type <= 6) || type == 8 || type == 9; }
  bool is_blob() const { return type >= 12 && type % 2 == 0; }
  bool is_text() const { return type >= 13 && type % 2 == 1; }
  std::uint64_t integer() const {
    std::uint64_t value = type == 9 ? 1 : 0;
    for (const char byte : bytes) value = value << 8 | static_cast<std::uint8_t>(byte);
    return value;
  }
};

std::vector<RowValue> values_in(std::string_view row) {
  constexpr std::array<std::uint64_t, 12> sizes = {0, 1, 2, 3, 4, 6, 8, 8, 0, 0, 0, 0};
  ByteReader types(row, "a row"), data(row, "a row");
  const std::uint64_t header_size = data.take(take_varint(types)).size();
  std::vector<RowValue> values;
  while (types.position() < header_size) {
    const std::uint64_t type = take_varint(types);
    values.push_back(
        {type, data.take(std::min<std::uint64_t>(type < 12 ? sizes[type] : (type - 12) / 2, data.left()))});
  }
  return values;
}

bool is_message(const std::vector<RowValue>& row) {
  return row.size() >= 4 && row[1].is_integer() && row[2].is_integer() && row[3].is_blob();
}

class Db3Pages : public Recording {
 public:
  Db3Pages(const std::filesystem::path& file, SizeLimit limit) : file_(file), limit_(limit) {
    const std::string header = file_.read(0, 100);
    const std::uint64_t size = load<std::uint16_t>(&header[16], ByteOrder::big);
    page_size_ = size == 1 ? 65536 : size;
    if (page_size_ < 512) refuse("damaged: its pages take {} bytes", page_size_);
    usable_ = page_size_ - load<std::uint8_t>(&header[20]);
    pages_ = file_.size() / page_size_;
  }

  RecordingIndex index() override {
    // Page 1 holds only the schema.
    for (std::uint64_t number = 2; number <= pages_; ++number) {
      if (load<std::uint8_t>(file_.read(start_of(number), 1).data()) == table_leaf) list_leaf(number);
    }
    RecordingIndex found = {{}, false};
    for (const auto& [row, message] : messages_) {
      const auto topic = topics_.find(message.first);
      if (topic != topics_.end()) found.topics[topic->second].push_back(message.second);
    }
    return found;
  }

  std::string read(const MessagePlace& place) override {
    const std::string page = page_at(place.block);
    const Cell cell = cell_at(page, place.offset);
    limit_.check(cell.size, "the message");
    std::string row(cell.local);
    for (std::uint64_t next = cell.overflow; row.size() < cell.size;) {
      const std::string more = page_at(next);
      row.append(more, 4, std::min<std::uint64_t>(usable_ - 4, cell.size - row.size()));
      next = load<std::uint32_t>(more.data(), ByteOrder::big);
    }
    return std::string(values_in(row).at(3).bytes);
  }

 private:
  struct Cell {
    std::uint64_t size, row;
    std::string_view local;  ///< The part of the row that is on this page.
    std::uint64_t overflow;  ///< The page with the next part.
  };

  std::uint64_t start_of(std::uint64_t number) const {
    if (number == 0 || number > pages_) refuse("cut off: page {} is missing", number);
    return (number - 1) * page_size_;
  }
  std::string page_at(std::uint64_t number) const { return file_.read(start_of(number), usable_); }

  Cell cell_at(std::string_view page, std::uint64_t offset) const {
    ByteReader reader(page, "a page", ByteOrder::big);
    reader.take(offset);
    const std::uint64_t size = take_varint(reader), row = take_varint(reader);
    const std::uint64_t most = usable_ - 35, least = (usable_ - 12) * 32 / 255 - 23;
    if (size <= most) return {size, row, reader.take(size), 0};
    const std::uint64_t filling = least + (size - least) % (usable_ - 4);
    const std::string_view local = reader.take(filling <= most ? filling : least);
    return {size, row, local, reader.read<std::uint32_t>()};
  }

  /// Refuses a row whose later pages are gone, or were never written.
  void check_overflow(const Cell& cell) {
    std::uint64_t next = cell.overflow;
    for (std::uint64_t held = cell.local.size(); held < cell.size; held += usable_ - 4) {
      if (++followed_ > 4 * pages_) refuse("damaged: its rows share their pages");
      next = load<std::uint32_t>(file_.read(start_of(next), 4).data(), ByteOrder::big);
    }
  }

  void list_leaf(std::uint64_t number) {
    const std::string page = page_at(number);
    const std::size_t cells = load<std::uint16_t>(&page[3], ByteOrder::big);
    for (std::size_t i = 0; i < cells && 10 + 2 * i <= page.size(); ++i) {
      try {
        list_cell(page, number, load<std::uint16_t>(&page[8 + 2 * i], ByteOrder::big));
      } catch (const Refusal&) {
        continue;  // Only this row is lost.
      }
    }
  }

  void list_cell(std::string_view page, std::uint64_t number, std::uint64_t offset) {
    const Cell cell = cell_at(page, offset);
    const std::vector<RowValue> row = values_in(cell.local);
    if (is_message(row)) {
      check_overflow(cell);
      messages_[cell.row] = {row[1].integer(), {row[2].integer(), number, offset, MessageEncoding::cdr}};
    } else if (row.size() >= 4 && row[1].is_text() && row[3].bytes == "cdr") {
      if (const auto type = message_type_named(row[2].bytes)) topics_[cell.row] = {std::string(row[1].bytes), *type};
    }
  }

  InputFile file_;
  SizeLimit limit_;
  std::uint64_t page_size_, usable_, pages_, followed_ = 0;
  std::map<std::uint64_t, Topic> topics_;
  /// Each with its topic, by row: a page that was freed may hold a second copy.
  std::map<std::uint64_t, std::pair<std::uint64_t, MessagePlace>> messages_;
};

}  // namespace

std::unique_ptr<Recording> open_db3_pages(const std::filesystem::path& file, SizeLimit limit) {
  return std::make_unique<Db3Pages>(file, limit);
}

}  // namespace scanfactor::io
