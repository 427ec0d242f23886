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

struct UnpackGoal {
  std::uint64_t most;
  bool may_be_cut = false;  ///< Then what came out before a fault is the result.
};

/// Calls `step(input, output, room)` until the input is used up or more than `most` bytes have come out.
template <class Step>
std::string run_unpacker(std::string_view packed, UnpackGoal goal, const Step& step) {
  const std::uint64_t most = goal.most;
  const std::uint64_t first_size = 4 * packed.size() + 4096;
  std::string bytes;
  std::size_t size = 0;
  for (bool ended = false; !(ended && packed.empty()) && size <= most;) {
    if (size == bytes.size())
      bytes.resize(std::min<std::uint64_t>(std::max<std::uint64_t>(2 * size, first_size), most + 1));
    UnpackStep done = {};
    try {
      // A step that fails gives nothing, so where one is expected they are short.
      done = step(packed.substr(0, goal.may_be_cut ? 4096 : packed.size()), &bytes[size], bytes.size() - size);
      if (done.taken == 0 && done.given == 0 && !done.frame_ended) refuse("damaged: compressed data ends too soon");
    } catch (const Refusal&) {
      if (goal.may_be_cut) break;
      throw;
    }
    packed.remove_prefix(done.taken);
    size += done.given;
    ended = done.frame_ended;
  }
  bytes.resize(size);
  return bytes;
}

std::string unpack_zstd(std::string_view packed, UnpackGoal goal) {
  const std::unique_ptr<ZSTD_DCtx, decltype(&ZSTD_freeDCtx)> context(ZSTD_createDCtx(), ZSTD_freeDCtx);
  if (!context) throw std::bad_alloc();
  return run_unpacker(packed, goal, [&](std::string_view input, char* output, std::size_t room) {
    ZSTD_inBuffer from = {input.data(), input.size(), 0};
    ZSTD_outBuffer to = {output, room, 0};
    const std::size_t status = ZSTD_decompressStream(context.get(), &to, &from);
    if (ZSTD_isError(status) != 0) refuse("damaged: zstd says \"{}\"", ZSTD_getErrorName(status));
    return UnpackStep{from.pos, to.pos, status == 0};
  });
}

std::string unpack_lz4(std::string_view packed, UnpackGoal goal) {
  LZ4F_dctx* created = nullptr;
  if (LZ4F_isError(LZ4F_createDecompressionContext(&created, LZ4F_VERSION)) != 0) throw std::bad_alloc();
  const std::unique_ptr<LZ4F_dctx, decltype(&LZ4F_freeDecompressionContext)> context(created,
                                                                                     LZ4F_freeDecompressionContext);
  return run_unpacker(packed, goal, [&](std::string_view input, char* output, std::size_t room) {
    std::size_t taken = input.size();
    const std::size_t status = LZ4F_decompress(context.get(), output, &room, input.data(), &taken, nullptr);
    if (LZ4F_isError(status) != 0) refuse("damaged: lz4 says \"{}\"", LZ4F_getErrorName(status));
    return UnpackStep{taken, room, status == 0};
  });
}

std::string unpack_bz2(std::string_view packed, UnpackGoal goal) {
  bz_stream stream{};
  if (BZ2_bzDecompressInit(&stream, 0, 0) != BZ_OK) throw std::bad_alloc();
  const std::unique_ptr<bz_stream, decltype(&BZ2_bzDecompressEnd)> closer(&stream, BZ2_bzDecompressEnd);
  return run_unpacker(packed, goal, [&](std::string_view input, char* output, std::size_t room) {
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

std::string unpack_by(std::string_view method, std::string_view packed, UnpackGoal goal) {
  if (method.empty() || method == "none") return std::string(packed);
  if (method == "zstd") return unpack_zstd(packed, goal);
  if (method == "lz4") return unpack_lz4(packed, goal);
  if (method == "bz2") return unpack_bz2(packed, goal);
  refuse("a chunk is compressed with {}, not lz4, zstd or bz2", excerpt(method));
}

}  // namespace

std::string unpack_chunk(std::string_view method, std::string_view packed, std::uint64_t size, SizeLimit limit) {
  limit.check(size, "an unpacked chunk");
  std::string bytes = unpack_by(method, packed, {size});
  if (bytes.size() != size) refuse("damaged: a chunk does not unpack to the {} bytes that it claims", size);
  return bytes;
}

std::string unpack_start_of_chunk(std::string_view method, std::string_view packed, SizeLimit limit) {
  return unpack_by(method, packed, {limit.bytes, true});
}

std::function<std::string_view()> unpacked_pieces(const InputFile& file) {
  const std::shared_ptr<ZSTD_DCtx> context(ZSTD_createDCtx(), ZSTD_freeDCtx);
  if (!context) throw std::bad_alloc();
  static constexpr std::uint64_t piece_size = 1 << 20;
  return [&file, context, position = std::uint64_t{0}, taken = std::size_t{0}, input = std::string(),
          output = std::string(piece_size, '\0')]() mutable {
    ZSTD_outBuffer to = {output.data(), output.size(), 0};
    do {
      if (taken == input.size()) {
        input = file.read(position, std::min(piece_size, file.size() - position));
        position += input.size(), taken = 0;
      }
      ZSTD_inBuffer from = {input.data(), input.size(), taken};
      const std::size_t status = ZSTD_decompressStream(context.get(), &to, &from);
      if (ZSTD_isError(status) != 0) refuse("damaged: zstd says \"{}\"", ZSTD_getErrorName(status));
      taken = from.pos;
    } while (to.pos == 0 && !input.empty());
    return std::string_view(output.data(), to.pos);
  };
}

std::string unpack_message(std::string message, SizeLimit limit) {
  if (!starts_with(message, zstd_mark)) return message;
  // The rest of the recorder's buffer may follow the frame.
  const std::size_t frame = ZSTD_findFrameCompressedSize(message.data(), message.size());
  if (ZSTD_isError(frame) == 0) message.resize(frame);
  std::string bytes = unpack_zstd(message, {limit.bytes});
  limit.check(bytes.size(), "an unpacked message");
  return bytes;
}

}  // namespace scanfactor::io
