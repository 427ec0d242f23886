// After the place of their table, LAZ points come in chunks. Each starts with one plain point. From format 6 on, its
// number of points and the sizes of its layers follow.
#include "io/las/laz.hpp"

namespace scanfactor::io {
namespace {

enum class Compressor : std::uint16_t { pointwise = 1, chunked = 2, layered = 3 };
constexpr std::uint32_t chunks_vary = UINT32_MAX;

/// The items that make up a point of this format, each as its type and size.
std::vector<std::pair<int, std::size_t>> laz_items_of(const LasFile& file) {
  const LasPointFormat& format = las_point_formats[file.format()];
  const bool wide = file.format() >= first_wide_format;
  std::vector<std::pair<int, std::size_t>> items = {{wide ? 10 : 6, wide ? 30 : 20}};
  if (!wide && format.time != 0) items.emplace_back(7, 8);
  if (format.color != 0) items.emplace_back(!wide ? 8 : format.infrared != 0 ? 12 : 11, format.infrared != 0 ? 8 : 6);
  if (format.wave != 0) items.emplace_back(wide ? 13 : 9, 29);
  if (file.stride() > format.size) items.emplace_back(wide ? 14 : 0, file.stride() - format.size);
  return items;
}

void check_laz_items(ByteReader record, const LasFile& file) {
  const auto items = laz_items_of(file);
  bool agree = record.read<std::uint16_t>() == items.size();
  for (const auto& [type, size] : items) {
    agree = agree && record.read<std::uint16_t>() == type && record.read<std::uint16_t>() == size;
    const int version = agree ? record.read<std::uint16_t>() : 0;
    agree = type >= 10 ? version == 3 || version == 4 : version == 1 || version == 2;
  }
  if (!agree) refuse("damaged: its compressed points are not of format {} and {} bytes", file.format(), file.stride());
}

std::uint64_t count_layered_points(std::string_view data, std::uint32_t chunks, std::uint32_t chunk_size,
                                   const LasFile& file) {
  const LasPointFormat& format = las_point_formats[file.format()];
  std::size_t layers = 9 + file.stride() - format.size;
  for (const std::size_t position : {format.color, format.infrared, format.wave}) layers += position != 0 ? 1 : 0;
  std::uint64_t points = 0;
  for (ByteReader reader(data, "a chunk"); reader.left() > 0; --chunks) {
    reader.take(file.stride());
    const auto count = reader.read<std::uint32_t>();
    std::uint64_t size = 0;
    for (std::size_t i = 0; i < layers; ++i) size += reader.read<std::uint32_t>();
    reader.take(size);
    if (chunks == 0 || (chunk_size != chunks_vary && reader.left() > 0 && count != chunk_size))
      refuse("damaged: its chunks do not agree with their table");
    points += count;
  }
  return points;
}

}  // namespace

std::uint64_t check_laz_chunks(std::string_view bytes, const LasFile& file, const LasRecord& compression) {
  ByteReader record(compression.body, "the record of its compression");
  const auto compressor = record.read<Compressor>();
  if (record.read<std::uint16_t>() != 0) refuse("its points have an unknown coder");
  record.take(8);  // LASzip's version and its options.
  const auto chunk_size = record.read<std::uint32_t>();
  record.take(16);
  check_laz_items(record, file);
  const bool wide = file.format() >= first_wide_format;
  if (compressor == Compressor::pointwise && !wide) return bytes.size();
  if (compressor != (wide ? Compressor::layered : Compressor::chunked))
    refuse("its points of format {} have the unknown compressor {}", file.format(), static_cast<int>(compressor));

  auto table_start = ByteReader(bytes.substr(file.first_point), "the place of its table").read<std::uint64_t>();
  // A writer that could not go back put it last.
  if (table_start == UINT64_MAX) table_start = load<std::uint64_t>(&bytes[bytes.size() - 8]);
  const std::uint64_t start = file.first_point + 8;
  if (table_start < start || table_start > bytes.size() - 8)
    refuse("cut off, or never closed: it has no table of chunks");
  const std::string_view data = bytes.substr(start, table_start - start);
  const auto chunks = load<std::uint32_t>(&bytes[table_start + 4]);
  if (load<std::uint32_t>(&bytes[table_start]) != 0 || chunks > data.size() / file.stride() + 1 || chunk_size == 0)
    refuse("damaged: its table claims {} chunks in {} bytes", chunks, data.size());
  check_room(file.size, 1,
             wide ? count_layered_points(data, chunks, chunk_size, file) : std::uint64_t{chunks} * chunk_size);
  return table_start;
}

}  // namespace scanfactor::io
