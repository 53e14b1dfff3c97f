"""Rules for vp-ts. An action reads only what it declares, so it can be cached and run on any machine."""

VerilogInfo = provider(
    doc = "What a parent needs of a library or of a built template.",
    fields = {
        "modules": "The files of its own modules. A parent reads their ports, and not the modules below them.",
        "packages": "Its packages and those of all below it, which the types of ports may name.",
        "headers": "Its included files and those of all below it.",
    },
)

def _gathered(ctx, field, own = []):
    return depset(own, transitive = [getattr(dep[VerilogInfo], field) for dep in ctx.attr.deps])

def _providers(ctx, modules, packages = [], headers = []):
    return [
        DefaultInfo(files = depset(modules + packages + headers)),
        VerilogInfo(
            modules = depset(modules),
            packages = _gathered(ctx, "packages", packages),
            headers = _gathered(ctx, "headers", headers),
        ),
    ]

def _path_in_action(file):
    return file.path

def _path_in_test(file):
    return file.short_path

def _common_inputs(ctx, path_of):
    """Returns the flags and the files that both kinds of run need."""
    libraries = _gathered(ctx, "packages").to_list() + _gathered(ctx, "modules").to_list()
    headers = _gathered(ctx, "headers").to_list()

    # Without --config, vp-ts would look for a config file in the directories above the sandbox.
    flags = ["--config", path_of(ctx.file.config)] + ctx.attr.flags
    for library in libraries:
        flags += ["-v", path_of(library)]
    for directory in {path_of(header).rpartition("/")[0] or ".": True for header in headers}:
        flags += ["-I", directory]
    return flags, [ctx.file.config] + libraries + headers + ctx.files.data

_COMMON_ATTRS = {
    "deps": attr.label_list(providers = [VerilogInfo], doc = "The modules that are instantiated."),
    "data": attr.label_list(allow_files = True, doc = "Other files that are read, such as by @include or require."),
    "flags": attr.string_list(doc = "More flags for vp-ts."),
    "config": attr.label(allow_single_file = True, default = Label("//tools:empty.config.json")),
    "_vp_ts": attr.label(allow_single_file = True, default = Label("//tools:vp-ts-linux-x64")),
}

def _verilog_library(ctx):
    return _providers(ctx, ctx.files.srcs, ctx.files.packages, ctx.files.hdrs)

verilog_library = rule(
    doc = "Hand-written Verilog.",
    implementation = _verilog_library,
    attrs = {
        "srcs": attr.label_list(allow_files = [".v", ".sv"]),
        "packages": attr.label_list(allow_files = [".sv"]),
        "hdrs": attr.label_list(allow_files = True),
        "deps": _COMMON_ATTRS["deps"],
    },
)

def _vp_template(ctx):
    source = ctx.file.src
    output = ctx.actions.declare_file(source.basename.rstrip("p"))
    flags, inputs = _common_inputs(ctx, _path_in_action)
    ctx.actions.run(
        executable = ctx.file._vp_ts,
        arguments = flags + ["-o", output.path, source.path],
        inputs = inputs + [source],
        outputs = [output],
        mnemonic = "VpTemplate",
        progress_message = "Building %s" % output.short_path,
    )
    return _providers(ctx, [output])

vp_template = rule(
    doc = "Builds x.v from x.vp or x.vpp, and x.sv from x.svpp.",
    implementation = _vp_template,
    attrs = dict(_COMMON_ATTRS, src = attr.label(allow_single_file = [".vp", ".vpp", ".svpp"], mandatory = True)),
)

def _quoted(word):
    return "'" + word.replace("'", "'\\''") + "'"

def _vp_check_test(ctx):
    flags, inputs = _common_inputs(ctx, _path_in_test)
    command = ["./" + ctx.file._vp_ts.short_path, "--check"] + flags + [file.short_path for file in ctx.files.srcs]
    script = ctx.actions.declare_file(ctx.label.name + ".sh")
    ctx.actions.write(script, "#!/bin/sh\nexec %s\n" % " ".join([_quoted(word) for word in command]), is_executable = True)
    return DefaultInfo(executable = script, runfiles = ctx.runfiles(inputs + ctx.files.srcs + [ctx.file._vp_ts]))

vp_check_test = rule(
    doc = "Fails, with a diff, if the generated text in these files is out of date.",
    implementation = _vp_check_test,
    attrs = dict(_COMMON_ATTRS, srcs = attr.label_list(allow_files = True, mandatory = True)),
    test = True,
)
