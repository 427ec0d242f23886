// Solves each problem in the real data's `bal` folder with adjust_bundle and with Ceres, to the same tolerance.
// Both times include setting the problem up, and leave out reading it.
#include "scanfactor/graph/bundle.hpp"

#include <benchmark/benchmark.h>
#include <ceres/ceres.h>
#include <ceres/rotation.h>
#include <fmt/core.h>

#include <set>

#include "support/files.hpp"

namespace scanfactor {
namespace {

struct PixelError {
  template <class T>
  bool operator()(const T* camera, const T* landmark, T* error) const {
    T turned[3];
    ceres::AngleAxisRotatePoint(camera, landmark, turned);
    const T nearness = -1.0 / (turned[2] + camera[5]);
    const T x = (turned[0] + camera[3]) * nearness;
    const T y = (turned[1] + camera[4]) * nearness;
    const T squared = x * x + y * y;
    const T scale = camera[6] * (1.0 + squared * (camera[7] + squared * camera[8]));
    error[0] = scale * x - seen.x();
    error[1] = scale * y - seen.y();
    return true;
  }
  Pixel seen;
};

BundleSummary adjust_with_ceres(BundleProblem problem, ceres::LinearSolverType solver, bool inner, int threads) {
  std::vector<Eigen::Matrix<double, 9, 1>> cameras(problem.cameras.size());
  for (std::size_t i = 0; i < cameras.size(); ++i) {
    const BundleCamera& camera = problem.cameras[i];
    cameras[i] << camera.rotation, camera.translation, camera.focal_length, camera.k1, camera.k2;
  }
  ceres::Problem residuals;
  for (const auto& [camera, landmark, pixel] : problem.observations) {
    residuals.AddResidualBlock(new ceres::AutoDiffCostFunction<PixelError, 2, 9, 3>(new PixelError{pixel}), nullptr,
                               cameras[camera].data(), problem.landmarks[landmark].data());
  }
  ceres::Solver::Options options;
  options.linear_solver_type = solver;
  options.use_inner_iterations = inner;
  options.num_threads = threads;
  options.function_tolerance = BundleOptions().tolerance;
  options.max_num_iterations = BundleOptions().max_iterations;
  options.logging_type = ceres::SILENT;
  ceres::Solver::Summary summary;
  ceres::Solve(options, &residuals, &summary);
  return {summary.initial_cost, summary.final_cost, static_cast<int>(summary.iterations.size()) - 1,
          summary.termination_type == ceres::CONVERGENCE};
}

BundleSummary adjust_with_scanfactor(BundleProblem problem, int threads) {
  BundleOptions options;
  options.threads = threads;
  return adjust_bundle(problem, options);
}

void register_solver(const std::string& name, const std::function<BundleSummary()>& solve) {
  const auto run = [solve](benchmark::State& state) {
    BundleSummary summary;
    while (state.KeepRunning()) summary = solve();
    state.SetLabel(fmt::format("cost {:.2f} after {} iterations", summary.final_cost, summary.iterations));
  };
  benchmark::RegisterBenchmark(name.c_str(), run)->Unit(benchmark::kMillisecond)->UseRealTime();
}

void register_problem(const std::filesystem::path& file) {
  const BundleProblem problem = read_bundle_problem(file);
  for (const int threads : {1, 2}) {
    const std::string name = fmt::format("{}/threads:{}/", file.stem().string(), threads);
    register_solver(name + "scanfactor", [=] { return adjust_with_scanfactor(problem, threads); });
    for (const bool inner : {false, true}) {
      const std::string peer = name + (inner ? "ceres_inner_" : "ceres_");
      register_solver(peer + "dense", [=] { return adjust_with_ceres(problem, ceres::DENSE_SCHUR, inner, threads); });
      register_solver(peer + "sparse", [=] { return adjust_with_ceres(problem, ceres::SPARSE_SCHUR, inner, threads); });
    }
  }
}

}  // namespace
}  // namespace scanfactor

int main(int argc, char** argv) try {
  benchmark::Initialize(&argc, argv);
  const std::filesystem::directory_iterator folder(scanfactor::fixtures::real_data() / "bal");
  for (const auto& file : std::set<std::filesystem::path>(begin(folder), end(folder)))
    scanfactor::register_problem(file);
  benchmark::RunSpecifiedBenchmarks();
  return 0;
} catch (const std::exception& error) {
  fmt::print(stderr, "{}\nSet SCANFACTOR_DATA to a folder with problems in bal/.\n", error.what());
  return 2;
}
