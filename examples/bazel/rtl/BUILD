load("//tools:vp_ts.bzl", "verilog_library", "vp_check_test", "vp_template")

verilog_library(
    name = "counter",
    srcs = ["counter.v"],
    hdrs = ["widths.vh"],
)

verilog_library(
    name = "debounce",
    srcs = ["debounce.v"],
)

# Its AUTO comments are expanded in place and checked in, so a test guards them.
verilog_library(
    name = "button",
    srcs = ["button.v"],
    deps = [":debounce"],
)

vp_check_test(
    name = "button_check",
    size = "small",
    srcs = ["button.v"],
    flags = ["-w"],
    deps = [":debounce"],
)

vp_template(
    name = "timer",
    src = "timer.vp",
    deps = [":counter"],
)

vp_template(
    name = "keypad",
    src = "keypad.vp",
    deps = [":button"],
)

vp_template(
    name = "chip",
    src = "chip.vp",
    deps = [
        ":keypad",
        ":timer",
    ],
)
