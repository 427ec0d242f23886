#include "cost/device/heap.hpp"

#include <gmock/gmock.h>

#include <random>

#include "scanfactor/device.hpp"

namespace scanfactor {
namespace {

/// A driver that promises more memory than it gives.
class StingyBackend final : public Backend {
 public:
  static constexpr std::size_t available = 64000;

  std::string name() const override { return "stingy"; }
  std::size_t largest_buffer() const override { return 100 * available; }
  bool grow(std::size_t bytes, std::size_t kept) override {
    if (bytes > available) return false;
    memory.resize(kept);
    memory.resize(bytes);
    return true;
  }
  void upload(std::size_t, const void*, std::size_t) override { FAIL(); }
  void download(std::size_t, void*, std::size_t) override { FAIL(); }
  void launch(Stage, std::size_t, const BatchLayout&) override { FAIL(); }

  std::string memory;
};

TEST(DeviceHeap, KeepsSpansApartAndJoinsTheGaps) {
  StingyBackend backend;
  DeviceHeap heap(backend, 0);
  {
    std::array<std::unique_ptr<DeviceHeap::Span>, 20> spans;
    std::array<std::string, 20> contents;
    std::mt19937 random(1);
    for (int step = 0; step < 2000; ++step) {
      const std::size_t i = random() % spans.size();
      if (spans[i]) {
        ASSERT_EQ(backend.memory.substr(spans[i]->offset(), contents[i].size()), contents[i]);
      }
      contents[i].assign(random() % 1000, static_cast<char>('a' + i));
      spans[i] = std::make_unique<DeviceHeap::Span>(heap, contents[i].size());
      backend.memory.replace(spans[i]->offset(), contents[i].size(), contents[i]);
    }
  }
  EXPECT_EQ(heap.bytes_in_use(), 0);
  EXPECT_EQ(DeviceHeap::Span(heap, StingyBackend::available).offset(), 0);
}

TEST(DeviceHeap, SaysWhenTheDriverRefuses) {
  StingyBackend backend;
  DeviceHeap heap(backend, 0);
  EXPECT_THAT([&] { return DeviceHeap::Span(heap, 2 * StingyBackend::available).offset(); },
              testing::ThrowsMessage<DeviceError>(testing::StrEq(
                  "too little memory on stingy: 0.00 MB are taken, 0.128 MB more are needed, and its driver refused")));
  EXPECT_EQ(heap.bytes_in_use(), 0);
}

}  // namespace
}  // namespace scanfactor
