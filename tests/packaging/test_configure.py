"""Configuring on systems that differ from this one, with stand-ins for what they have."""

import pytest


@pytest.fixture
def configure(run, checkout, tmp_path):
    arguments = ["-G", "Ninja", "-S", checkout, "-B", tmp_path / "build", "-DSCANFACTOR_GRAPH=OFF"]
    return lambda *more, **options: run("cmake", *arguments, *more, **options)


@pytest.fixture
def nvcc_that(tmp_path):
    def make(script):
        (tmp_path / "bin").mkdir(exist_ok=True)
        (tmp_path / "bin/nvcc").write_text(f"#!/bin/sh\n{script}\n")
        (tmp_path / "bin/nvcc").chmod(0o755)
        return [f"-DNVCC={tmp_path}/bin/nvcc", f"-DCUDART_STATIC={tmp_path}/libcudart_static.a"]

    return make


def test_highway_is_found_without_its_cmake_package(configure, run, tmp_path):
    configure("-DCMAKE_DISABLE_FIND_PACKAGE_hwy=ON", "-DSCANFACTOR_CUDA=OFF")
    assert "libhwy.so" in run("ninja", "-C", tmp_path / "build", "-t", "commands", "scanfactor_matching").stdout


def test_a_gtsam_on_an_older_eigen_is_named(configure, tmp_path):
    (tmp_path / "gtsam").mkdir()
    (tmp_path / "gtsam/config.h").write_text(
        "#define GTSAM_EIGEN_VERSION_WORLD 3\n#define GTSAM_EIGEN_VERSION_MAJOR 3\n"
    )
    (tmp_path / "GTSAMConfigVersion.cmake").write_text(
        "set(PACKAGE_VERSION 4.2.0)\nset(PACKAGE_VERSION_COMPATIBLE TRUE)"
    )
    (tmp_path / "GTSAMConfig.cmake").write_text(
        f"add_library(gtsam INTERFACE IMPORTED)\ntarget_include_directories(gtsam INTERFACE {tmp_path})"
    )
    said = " ".join(configure("-DSCANFACTOR_GRAPH=ON", f"-DGTSAM_DIR={tmp_path}", exits=(1,)).stderr.split())
    assert "built on Eigen 3.3" in said
    assert "GTSAM_USE_SYSTEM_EIGEN" in said


def test_an_nvcc_that_is_too_old_is_left_out_unless_it_is_asked_for(configure, nvcc_that):
    old = nvcc_that("echo \"nvcc fatal: Value 'c++17' is not defined\" >&2; exit 1")
    assert "CUDA OFF" in configure(*old).stdout
    assert "CUDA 11 or later" in " ".join(configure(*old, "-DSCANFACTOR_CUDA=ON", exits=(1,)).stderr.split())


def test_cuda_is_built_for_the_oldest_gpus_that_nvcc_knows(configure, nvcc_that, tmp_path):
    assert "CUDA ON" in configure(*nvcc_that("echo compute_35 compute_100 compute_60 compute_75")).stdout
    assert "-arch=sm_60" in (tmp_path / "build/build.ninja").read_text()
