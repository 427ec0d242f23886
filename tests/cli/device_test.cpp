#include <gmock/gmock.h>

#include "cli/tool.hpp"

namespace scanfactor {
namespace {

using fixtures::run_tool;

void expect_device_refusal(const std::vector<std::string>& arguments, const std::string& cause) {
  const fixtures::ToolRun run = run_tool(arguments);
  EXPECT_EQ(run.exit, 2);
  EXPECT_THAT(run.err, testing::HasSubstr(cause));
  EXPECT_EQ(run.out, "");
}

TEST(DeviceFlags, NeverFallBackToTheCpu) {
  expect_device_refusal({"compare", "--device", "cuda", "--device-index", "1000"}, "no CUDA device");
  expect_device_refusal({"compare", "--device", "opencl", "--device-index", "1000"}, "no OpenCL device");
}

TEST(DeviceFlags, NameAValueOutOfRange) {
  expect_device_refusal({"compare", "--device", "opencl", "--device-memory", "0"}, "--device-memory");
  expect_device_refusal({"compare", "--skip-threshold", "2"}, "threshold must be from 0 to 0.5");
}

TEST(DeviceFlags, CompareWhatTheDeviceRunsAndRefuseTheRest) {
  const fixtures::ToolRun run = run_tool({"compare", "--device", "opencl", "--window", "1", "--json"});
  if (run.err.find("no OpenCL device") != std::string::npos) GTEST_SKIP() << run.err;
  ASSERT_EQ(run.exit, 0) << run.err;
  const nlohmann::json methods = run.json()["methods"];
  ASSERT_EQ(methods.size(), 2);
  EXPECT_EQ(methods[0]["method"], "vgicp");
  EXPECT_EQ(methods[1]["method"], "ndt");

  expect_device_refusal({"compare", "--device", "opencl", "--methods", "ndt,plane"}, "plane does not run on a device");
  expect_device_refusal({"compare", "--device", "opencl", "--device-memory", "0.01"}, "too little memory");
}

}  // namespace
}  // namespace scanfactor
