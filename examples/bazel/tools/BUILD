# Copy vp-ts-linux-x64 here. As an input of each action, it travels to remote workers and is part of the cache key.
exports_files([
    "empty.config.json",
    "vp-ts-linux-x64",
])

# See .bazelrc.
filegroup(
    name = "no_coverage_report",
    visibility = ["//visibility:public"],
)
