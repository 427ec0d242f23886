#include "io/recordings/unpack.hpp"

#include <bzlib.h>
#include <lz4frame.h>
#include <zstd.h>

#include <algorithm>
#include <memory>
#include <new>

#include "io/text.hpp"

namespace scanfactor::io {
namespace {

struct UnpackStep {
  std::size_t taken;
  std::size_t given;
  bool frame_ended;
};

/// Calls `step(input, output, room)` until the input is used up or more than `most` bytes have come out.
template <class Step>
std::string run_unpacker(std::string_view packed, std::uint64_t most, const Step& step) {
  const std::uint64_t first_size = 4 * packed.size() + 4096;
  std::string bytes;
  std::size_t size = 0;
  for (bool ended = false; !(ended && packed.empty()) && size <= most;) {
    if (size == bytes.size())
      bytes.resize(std::min<std::uint64_t>(std::max<std::uint64_t>(2 * size, first_size), most + 1));
    const UnpackStep done = step(packed, &bytes[size], bytes.size() - size);
    if (done.taken == 0 && done.given == 0 && !done.frame_ended) refuse("damaged: compressed data ends too soon");
    packed.remove_prefix(done.taken);
    size += done.given;
    ended = done.frame_ended;
  }
  bytes.resize(size);
  return bytes;
}

std::string unpack_zstd(std::string_view packed, std::uint64_t most) {
  const std::unique_ptr<ZSTD_DCtx, decltype(&ZSTD_freeDCtx)> context(ZSTD_createDCtx(), ZSTD_freeDCtx);
  if (!context) throw std::bad_alloc();
  return run_unpacker(packed, most, [&](std::string_view input, char* output, std::size_t room) {
    ZSTD_inBuffer from = {input.data(), input.size(), 0};
    ZSTD_outBuffer to = {output, room, 0};
    const std::size_t status = ZSTD_decompressStream(context.get(), &to, &from);
    if (ZSTD_isError(status) != 0) refuse("damaged: zstd says \"{}\"", ZSTD_getErrorName(status));
    return UnpackStep{from.pos, to.pos, status == 0};
  });
}

std::string unpack_lz4(std::string_view packed, std::uint64_t most) {
  LZ4F_dctx* created = nullptr;
  if (LZ4F_isError(LZ4F_createDecompressionContext(&created, LZ4F_VERSION)) != 0) throw std::bad_alloc();
  const std::unique_ptr<LZ4F_dctx, decltype(&LZ4F_freeDecompressionContext)> context(created,
                                                                                     LZ4F_freeDecompressionContext);
  return run_unpacker(packed, most, [&](std::string_view input, char* output, std::size_t room) {
    std::size_t taken = input.size();
    const std::size_t status = LZ4F_decompress(context.get(), output, &room, input.data(), &taken, nullptr);
    if (LZ4F_isError(status) != 0) refuse("damaged: lz4 says \"{}\"", LZ4F_getErrorName(status));
    return UnpackStep{taken, room, status == 0};
  });
}

std::string unpack_bz2(std::string_view packed, std::uint64_t most) {
  bz_stream stream{};
  if (BZ2_bzDecompressInit(&stream, 0, 0) != BZ_OK) throw std::bad_alloc();
  const std::unique_ptr<bz_stream, decltype(&BZ2_bzDecompressEnd)> closer(&stream, BZ2_bzDecompressEnd);
  return run_unpacker(packed, most, [&](std::string_view input, char* output, std::size_t room) {
    const auto offered = static_cast<unsigned>(std::min<std::size_t>(input.size(), UINT32_MAX));
    const auto free = static_cast<unsigned>(std::min<std::size_t>(room, UINT32_MAX));
    stream.next_in = const_cast<char*>(input.data());  // The library only reads it.
    stream.avail_in = offered;
    stream.next_out = output;
    stream.avail_out = free;
    const int status = BZ2_bzDecompress(&stream);
    if (status != BZ_OK && status != BZ_STREAM_END) refuse("damaged: bz2 data does not unpack");
    return UnpackStep{offered - stream.avail_in, free - stream.avail_out, status == BZ_STREAM_END};
  });
}

std::string unpack_by(std::string_view method, std::string_view packed, std::uint64_t most) {
  if (method.empty() || method == "none") return std::string(packed);
  if (method == "zstd") return unpack_zstd(packed, most);
  if (method == "lz4") return unpack_lz4(packed, most);
  if (method == "bz2") return unpack_bz2(packed, most);
  refuse("a chunk is compressed with {}, not lz4, zstd or bz2", excerpt(method));
}

}  // namespace

std::string unpack_chunk(std::string_view method, std::string_view packed, std::uint64_t size, SizeLimit limit) {
  limit.check(size, "an unpacked chunk");
  std::string bytes = unpack_by(method, packed, size);
  if (bytes.size() != size) refuse("damaged: a chunk does not unpack to the {} bytes that it claims", size);
  return bytes;
}

std::string unpack_message(std::string message, SizeLimit limit) {
  constexpr std::string_view zstd_mark = "\x28\xb5\x2f\xfd";
  if (!starts_with(message, zstd_mark)) return message;
  std::string bytes = unpack_zstd(message, limit.bytes);
  limit.check(bytes.size(), "an unpacked message");
  return bytes;
}

}  // namespace scanfactor::io
