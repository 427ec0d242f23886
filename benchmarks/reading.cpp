// How fast clouds are read, and how time and memory grow with ten times the points. The files are in the page cache.
#include <benchmark/benchmark.h>
#include <malloc.h>

#include <algorithm>
#include <cstdlib>
#include <new>
#include <random>

#include "io/files.hpp"
#include "scanfactor/io.hpp"
#include "support/files.hpp"

namespace {

// Reading is on one thread, so plain counters do.
std::size_t heap_bytes = 0;
std::size_t peak_heap_bytes = 0;

scanfactor::Cloud scattered_points(std::size_t count) {
  std::mt19937 random(1);
  std::uniform_real_distribution<float> spread(-80, 80);
  scanfactor::Cloud cloud;
  for (std::size_t i = 0; i < count; ++i) {
    cloud.points.emplace_back(spread(random), spread(random), spread(random));
    cloud.intensities.push_back(static_cast<float>(random() % 256));
  }
  return cloud;
}

/// Each file is written once, however often the library repeats a benchmark.
std::filesystem::path file_of_points(std::size_t count, const std::string& extension) {
  static const scanfactor::fixtures::TemporaryFolder folder;
  std::filesystem::path file = folder / (std::to_string(count) + extension);
  if (!std::filesystem::exists(file)) scanfactor::write_cloud(file, scattered_points(count));
  return file;
}

template <class Read>
void measure_reading(benchmark::State& state, const std::string& extension, const Read& read) {
  const std::filesystem::path file = file_of_points(state.range(0), extension);
  const std::size_t heap_before = peak_heap_bytes = heap_bytes;
  while (state.KeepRunning()) benchmark::DoNotOptimize(read(file));
  const double megabytes = static_cast<double>(std::filesystem::file_size(file)) / 1e6;
  state.counters["MB"] = {megabytes, benchmark::Counter::kIsIterationInvariantRate};
  state.counters["peak_MB"] = static_cast<double>(peak_heap_bytes - heap_before) / 1e6;
}

void bytes_only(benchmark::State& state) {
  measure_reading(state, ".pcd", [](const auto& file) { return scanfactor::io::read_file(file); });
}

void whole_cloud(benchmark::State& state, const std::string& extension) {
  measure_reading(state, extension, [](const auto& file) { return scanfactor::read_cloud(file); });
}

void at_two_sizes(benchmark::internal::Benchmark* reading) {
  reading->Arg(200'000)->Arg(2'000'000)->UseRealTime()->Unit(benchmark::kMillisecond);
}

void at_survey_sizes(benchmark::internal::Benchmark* reading) {
  reading->Arg(2'000'000)->Arg(20'000'000)->UseRealTime()->Unit(benchmark::kMillisecond);
}

BENCHMARK(bytes_only)->Apply(at_two_sizes);
BENCHMARK_CAPTURE(whole_cloud, pcd, ".pcd")->Apply(at_two_sizes);
BENCHMARK_CAPTURE(whole_cloud, ply, ".ply")->Apply(at_two_sizes);
BENCHMARK_CAPTURE(whole_cloud, bin, ".bin")->Apply(at_two_sizes);
BENCHMARK_CAPTURE(whole_cloud, las, ".las")->Apply(at_two_sizes);
BENCHMARK_CAPTURE(whole_cloud, csv, ".csv")->Apply(at_two_sizes);
BENCHMARK_CAPTURE(whole_cloud, laz, ".laz")->Apply(at_survey_sizes);
BENCHMARK_CAPTURE(whole_cloud, e57, ".e57")->Apply(at_survey_sizes);

}  // namespace

// Not inlined, or the compiler sees free() take what came from new, and warns.
[[gnu::noinline]] void* operator new(std::size_t size) {
  void* const memory = std::malloc(std::max<std::size_t>(size, 1));
  if (memory == nullptr) throw std::bad_alloc();
  heap_bytes += malloc_usable_size(memory);
  peak_heap_bytes = std::max(peak_heap_bytes, heap_bytes);
  return memory;
}

[[gnu::noinline]] void operator delete(void* memory) noexcept {
  heap_bytes -= malloc_usable_size(memory);
  std::free(memory);
}

void operator delete(void* memory, std::size_t /*size*/) noexcept { operator delete(memory); }

int main(int argc, char** argv) {
  // Otherwise the small clouds reuse warm memory and the large ones do not, which a program that reads once never sees.
  mallopt(M_MMAP_THRESHOLD, 128 << 10);
  benchmark::Initialize(&argc, argv);
  benchmark::RunSpecifiedBenchmarks();
  return 0;
}
