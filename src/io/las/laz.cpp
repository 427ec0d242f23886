// LASzip's interface gives points as a struct of its own. Packing and unpacking are therefore both a copy from one of
// its readers to one of its writers, of which only one compresses.
#include "io/las/laz.hpp"

#include <laszip/laszip_api.h>

#include <sstream>

#include "common/progress.hpp"
namespace scanfactor::io {
namespace {

/// A stream's view of a head and a body, with no copy. It seeks, since the table of chunks is at the end.
class ByteSource : public std::streambuf {
 public:
  ByteSource(std::string_view head, std::string_view body) : head_(head), body_(body) { seekpos(0, std::ios::in); }

 private:
  pos_type seekpos(pos_type position, std::ios::openmode /*mode*/) override {
    const auto at = static_cast<std::size_t>(position);
    if (at > head_.size() + body_.size()) return -1;
    part_start_ = at < head_.size() ? 0 : head_.size();
    const std::string_view part = at < head_.size() ? head_ : body_;
    char* const first = const_cast<char*>(part.data());  // It is only read.
    setg(first, first + (at - part_start_), first + part.size());
    return position;
  }
  pos_type seekoff(off_type offset, std::ios::seekdir from, std::ios::openmode mode) override {
    const std::size_t here = part_start_ + (gptr() - eback()), end = head_.size() + body_.size();
    return seekpos(offset + static_cast<off_type>(from == std::ios::beg   ? 0
                                                  : from == std::ios::cur ? here
                                                                          : end),
                   mode);
  }
  int_type underflow() override {
    seekoff(0, std::ios::cur, std::ios::in);
    return gptr() < egptr() ? traits_type::to_int_type(*gptr()) : traits_type::eof();
  }

  std::string_view head_, body_;
  std::size_t part_start_ = 0;
};

/// Appends to a string, with no copy at the end.
class ByteSink : public std::streambuf {
 public:
  explicit ByteSink(std::string& bytes) : bytes_(bytes) {}

 private:
  std::streamsize xsputn(const char* data, std::streamsize count) override { return bytes_.append(data, count), count; }

  std::string& bytes_;
};

class Laszip {
 public:
  Laszip() {
    if (laszip_create(&handle_) != 0) throw std::bad_alloc();
  }
  Laszip(const Laszip&) = delete;
  Laszip& operator=(const Laszip&) = delete;
  ~Laszip() {
    laszip_close_reader(handle_);
    laszip_close_writer(handle_);
    laszip_destroy(handle_);
  }

  template <class Function, class... Arguments>
  void call(Function function, Arguments&&... arguments) const {
    if (function(handle_, std::forward<Arguments>(arguments)...) == 0) return;
    char* error = nullptr;
    laszip_get_error(handle_, &error);
    refuse("damaged or cut off: LASzip says {}", excerpt(error));
  }

  void describe_points(const LasFile& file) const {
    laszip_header* header = nullptr;
    call(laszip_get_header_pointer, &header);
    header->point_data_format = static_cast<laszip_U8>(file.format());
    header->point_data_record_length = static_cast<laszip_U16>(file.stride());
    call(laszip_request_native_extension, 1);
  }

 private:
  laszip_POINTER handle_ = nullptr;
};

/// Returns how far it has read.
std::uint64_t copy_laz_points(ByteSource source, std::ostream& to, const LasFile& file, bool compress) {
  std::istream from(&source);
  const Laszip reader, writer;
  laszip_BOOL is_compressed = 0;
  laszip_point* point = nullptr;
  reader.call(laszip_open_reader_stream, from, &is_compressed);
  reader.call(laszip_get_point_pointer, &point);
  writer.describe_points(file);
  writer.call(laszip_open_writer_stream, to, compress ? 1 : 0, 1);
  for (std::size_t i = 0; i < file.size; ++i) {
    if (i % 65536 == 0) report_progress(compress ? "packing points" : "unpacking points", i, file.size);
    reader.call(laszip_read_point);
    writer.call(laszip_set_point, point);
    writer.call(laszip_write_point);
    if (!to) throw std::bad_alloc();
  }
  writer.call(laszip_close_writer);
  if (!to) throw std::bad_alloc();
  return from.tellg();
}

/// LASzip is shown the oldest and plainest header that describes the points, so that it parses nothing of the file's.
std::string bare_las_header(const LasFile& file, const LasRecord* compression, std::size_t points_start) {
  LasFile bare;
  bare.header = file.header.substr(0, las_header::sizes[0]);
  bare.set<std::uint8_t>(las_header::version + 1, 2);
  bare.set(las_header::own_size, static_cast<std::uint16_t>(bare.header.size()));
  if (compression != nullptr) bare.records = {*compression};
  std::string head = encode_las(bare, false);
  head.resize(points_start);
  store(&head[las_header::points_start], static_cast<std::uint32_t>(points_start));
  return head;
}

/// With nothing after its items. laz-rs gives the one coding of old wave packets the version 2, and LASzip 1.
LasRecord as_laszip_expects(LasRecord compression) {
  constexpr std::size_t first_item = 34, item_size = 6;
  constexpr std::uint16_t old_wave_packet = 9;
  std::string& body = compression.body;
  body.resize(first_item + item_size * load<std::uint16_t>(&body[first_item - 2]));
  for (std::size_t item = first_item; item < body.size(); item += item_size) {
    if (load<std::uint16_t>(&body[item]) == old_wave_packet) store<std::uint16_t>(&body[item + 4], 1);
  }
  return compression;
}

}  // namespace

void require_laz() {}

std::string unpack_laz(std::string bytes, const LasFile& file, const LasRecord& compression, SizeLimit limit) {
  const std::uint64_t end = check_laz_chunks(bytes, file, compression);
  limit.check(std::min<std::uint64_t>(file.size, UINT64_MAX >> 16) * file.stride(), "the unpacked cloud");
  const LasRecord exact = as_laszip_expects(compression);
  bytes.replace(0, file.first_point, bare_las_header(file, &exact, file.first_point));
  // Real scans shrink to about a tenth. Beyond this, memory is taken as points come out, so a false count costs little.
  constexpr std::size_t likely_ratio = 32;
  std::string points;
  points.reserve(std::min(file.size * file.stride(), likely_ratio * bytes.size()));
  ByteSink sink(points);
  std::ostream to(&sink);
  if (copy_laz_points({"", bytes}, to, file, false) > end)
    refuse("damaged: it claims more points than its chunks hold");
  return points;
}

LasRecord laz_record_for(const LasFile& file) {
  const Laszip writer;
  writer.describe_points(file);
  laszip_U8* record = nullptr;
  laszip_U32 size = 0;
  writer.call(laszip_create_laszip_vlr, &record, &size);
  return {std::string(laz_record_user), laz_record_id, "LASzip", std::string(record + las_record::size, record + size)};
}

void append_laz_points(std::string& bytes, const LasFile& file) {
  // The place of the table is counted from the file's start, and written last.
  std::ostringstream to(bytes, std::ios::ate);
  const std::string head = bare_las_header(file, nullptr, las_header::sizes[0]);
  copy_laz_points({head, file.points()}, to, file, true);
  bytes = to.str();
}

}  // namespace scanfactor::io
