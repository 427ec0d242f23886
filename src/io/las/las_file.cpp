#include "io/las/las_file.hpp"

#include "io/las/laz.hpp"
#include "io/text.hpp"

namespace scanfactor::io {
namespace {

constexpr std::uint16_t waveform_record_id = 65535;

void check_las_header(std::string_view bytes) {
  if (!starts_with(bytes, "LASF")) refuse("not a LAS file: it does not start with LASF");
  if (bytes.size() < las_header::sizes[0]) refuse("cut off in its header");
  const unsigned major = load<std::uint8_t>(&bytes[las_header::version]);
  const unsigned minor = load<std::uint8_t>(&bytes[las_header::version + 1]);
  if (major != 1 || minor >= las_header::sizes.size()) refuse("it is LAS {}.{}, and 1.0 to 1.5 are read", major, minor);
  const std::size_t size = load<std::uint16_t>(&bytes[las_header::own_size]);
  const std::size_t start = load<std::uint32_t>(&bytes[las_header::points_start]);
  if (size < las_header::sizes[minor] || start < size) {
    refuse("damaged: its header takes {} bytes, and its points start at byte {}", size, start);
  }
  if (start > bytes.size()) refuse("cut off before its points start, at byte {}", start);
}

/// Returns what is left. Some writers count more records than they write.
std::string_view take_las_records(std::string_view bytes, std::uint64_t count, bool extended, LasFile& file) {
  const std::size_t head_size = extended ? las_record::extended_size : las_record::size;
  for (; count > 0 && bytes.size() >= head_size; --count) {
    const char* const length_bytes = &bytes[las_record::length];
    const std::uint64_t length = extended ? load<std::uint64_t>(length_bytes) : load<std::uint16_t>(length_bytes);
    if (length > bytes.size() - head_size) break;
    const std::string_view user = bytes.substr(las_record::user, 16);
    file.records.push_back({std::string(user.substr(0, user.find('\0'))), load<std::uint16_t>(&bytes[las_record::id]),
                            std::string(bytes.substr(head_size - 32, 32)), std::string(bytes.substr(head_size, length)),
                            extended});
    bytes.remove_prefix(head_size + length);
  }
  if (count > 0 && (extended || bytes.size() >= head_size)) file.records_are_whole = false;
  return bytes;
}

bool has_waveforms_start(const LasFile& file) {
  return file.minor_version() >= 3 && file.header.size() >= las_header::extended_start;
}

void append_las_record(std::string& bytes, const LasRecord& record) {
  const auto padded = [](std::string text, std::size_t size) { return text.resize(size), text; };
  bytes += std::string(2, '\0') + padded(record.user, 16);
  append(bytes, record.id);
  record.extended ? append<std::uint64_t>(bytes, record.body.size())
                  : append(bytes, static_cast<std::uint16_t>(record.body.size()));
  bytes += padded(record.description, 32) + record.body;
}

void append_extended_records(std::string& bytes, const LasFile& file) {
  const std::uint64_t start = bytes.size();
  std::uint32_t count = 0;
  for (const LasRecord& record : file.records) {
    if (!record.extended) continue;
    if (record.id == waveform_record_id && has_waveforms_start(file))
      store<std::uint64_t>(&bytes[las_header::waveforms_start], bytes.size());
    append_las_record(bytes, record);
    ++count;
  }
  if (file.minor_version() < 4) return;
  store<std::uint64_t>(&bytes[las_header::extended_start], count > 0 ? start : 0);
  store(&bytes[las_header::extended_count], count);
}

}  // namespace

LasFile parse_las_records(std::string_view bytes) {
  check_las_header(bytes);
  LasFile file;
  file.header = bytes.substr(0, load<std::uint16_t>(&bytes[las_header::own_size]));
  file.first_point = file.get<std::uint32_t>(las_header::points_start);
  file.padding = take_las_records(bytes.substr(file.header.size(), file.first_point - file.header.size()),
                                  file.get<std::uint32_t>(las_header::record_count), false, file);
  const auto from = [&](std::size_t position) {
    return bytes.substr(std::min<std::uint64_t>(file.get<std::uint64_t>(position), bytes.size()));
  };
  if (file.minor_version() >= 4) {
    take_las_records(from(las_header::extended_start), file.get<std::uint32_t>(las_header::extended_count), true, file);
  } else if (has_waveforms_start(file) && (file.encoding() & las_header::inner_waveforms) != 0) {
    take_las_records(from(las_header::waveforms_start), 1, true, file);
  }
  return file;
}

LasFile parse_las(std::string bytes, SizeLimit limit) {
  LasFile file = parse_las_records(bytes);
  if (file.format() >= las_point_formats.size()) refuse("its point format is {}, and 0 to 10 are read", file.format());
  if (const std::size_t least = las_point_formats[file.format()].size; file.stride() < least)
    refuse("damaged: its points take {} bytes, but their format needs {}", file.stride(), least);
  // Where version 1.4's two counts differ, the specification has the old one win.
  file.size = file.get<std::uint32_t>(las_header::old_point_count);
  if (file.size == 0 && file.minor_version() >= 4) file.size = file.get<std::uint64_t>(las_header::point_count);

  const auto laz = std::find_if(file.records.begin(), file.records.end(), is_laz_record);
  if (file.get<std::uint8_t>(las_header::point_format) == file.format()) {
    check_room(file.size, file.stride(), bytes.size() - file.first_point);
    file.bytes = std::move(bytes);
  } else {
    if (laz == file.records.end()) refuse("damaged: it is compressed, but has no record that says how");
    file.bytes = file.size == 0 ? "" : unpack_laz(std::move(bytes), file, *laz, limit);
    file.first_point = 0;
  }
  file.records.erase(std::remove_if(file.records.begin(), file.records.end(), is_laz_record), file.records.end());
  return file;
}

std::string encode_las(const LasFile& file, bool compressed) {
  std::string bytes = file.header;
  std::uint32_t count = compressed ? 1 : 0;
  for (const LasRecord& record : file.records) {
    if (!record.extended) append_las_record(bytes, record), ++count;
  }
  if (compressed) append_las_record(bytes, laz_record_for(file));
  bytes += file.padding;
  store(&bytes[las_header::record_count], count);
  store(&bytes[las_header::points_start], static_cast<std::uint32_t>(bytes.size()));
  store(&bytes[las_header::point_format],
        static_cast<std::uint8_t>(file.format() | (compressed ? las_header::compressed : 0)));
  compressed ? append_laz_points(bytes, file) : void(bytes += file.points());
  append_extended_records(bytes, file);
  return bytes;
}

}  // namespace scanfactor::io
