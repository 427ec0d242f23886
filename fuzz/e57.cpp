// Each page's checksum is mended first, or no change would get past it.
#include "harness.hpp"
#include "io/bytes.hpp"

// libE57Format does not free the text of an XML error.
extern "C" const char* __lsan_default_suppressions() {  // NOLINT: the sanitizer's own name
  return "leak:xercesc";
}

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  std::string bytes(data, data + size);
  bytes.resize((size / 1024 + (size % 1024 != 0 ? 1 : 0)) * 1024);
  if (!bytes.empty()) scanfactor::io::store<std::uint64_t>(&bytes[16], bytes.size());
  for (std::size_t page = 0; page < bytes.size(); page += 1024) {
    std::uint32_t sum = UINT32_MAX;  // CRC-32C.
    for (std::size_t i = 0; i < 1020; ++i) {
      sum ^= static_cast<std::uint8_t>(bytes[page + i]);
      for (int bit = 0; bit < 8; ++bit) sum = sum >> 1 ^ (sum & 1) * 0x82f63b78;
    }
    scanfactor::io::store(&bytes[page + 1020], ~sum, scanfactor::io::ByteOrder::big);
  }
  return scanfactor::fuzz::try_recording(reinterpret_cast<const std::uint8_t*>(bytes.data()), bytes.size(), ".e57");
}
