// How choices are spelled, on the command line and in Python.
#pragma once

#include <string>
#include <utility>
#include <vector>

#include "cost/method_table.hpp"
#include "scanfactor/solver.hpp"

namespace scanfactor {

template <class T>
using Words = std::vector<std::pair<std::string, T>>;

inline Words<Method> method_words() {
  Words<Method> words;
  for (const MethodEntry& entry : method_table()) words.emplace_back(entry.name, entry.method);
  return words;
}

inline Words<RobustKernel> kernel_words() {
  return {{"none", RobustKernel::none},
          {"truncated", RobustKernel::truncated},
          {"huber", RobustKernel::huber},
          {"cauchy", RobustKernel::cauchy},
          {"geman-mcclure", RobustKernel::geman_mcclure},
          {"welsch", RobustKernel::welsch}};
}

inline Words<NdtSearch> search_words() {
  return {{"direct1", NdtSearch::direct1}, {"direct7", NdtSearch::direct7}, {"direct27", NdtSearch::direct27}};
}

inline Words<NdtCovariance> covariance_words() {
  return {{"spread", NdtCovariance::spread}, {"averaged", NdtCovariance::averaged}};
}

inline Words<NdtHessian> hessian_words() {
  return {{"gauss-newton", NdtHessian::gauss_newton},
          {"weighted-newton", NdtHessian::weighted_newton},
          {"full-newton", NdtHessian::full_newton}};
}

inline Words<bool LockedAxes::*> axis_words() {
  return {{"x", &LockedAxes::x},       {"y", &LockedAxes::y},         {"z", &LockedAxes::z},
          {"roll", &LockedAxes::roll}, {"pitch", &LockedAxes::pitch}, {"yaw", &LockedAxes::yaw}};
}

}  // namespace scanfactor
