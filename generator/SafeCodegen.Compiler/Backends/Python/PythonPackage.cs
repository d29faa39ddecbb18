using SafeCodegen.Compiler.Algebra;

namespace SafeCodegen.Compiler.Backends;

/// <summary>Writes a project for pip: the C, an extension module around it, and typed Python around that.</summary>
internal sealed class PythonPackage(PackagedController controller)
{
    private string Name => controller.C.Name;

    private string Heading => $"# {controller.Origin}";

    public IEnumerable<PackageFile> Files()
    {
        var (folder, spec) = ($"src/{Name}", new PythonSpec(controller));
        var native = new PythonNative(controller, spec);
        string?[] fixedModules =
        [
            "names.py", "memory.py", "batch.py", "gym.py", controller.Has("set_parameters") ? "parameters.py" : null,
            controller.Has("set_row") ? "tables.py" : null,
        ];
        return
        [
            new("pyproject.toml", Project()), new("setup.py", Setup()), new("MANIFEST.in", $"{Heading}\ngraft c\n"),
            .. controller.Sources("c"), PackageFile.Fixed("c", "native.c"), new("c/entry_points.h", native.Table()),
            Module("__init__.py", Exports()), Module("controller.py", new PythonClass(controller, spec).Write()),
            Module("spec.py", spec.Write()), Module("status.py", Status()), Module("_native.pyi", native.Stubs()),
            new($"{folder}/py.typed", ""),
            .. fixedModules.OfType<string>().Select(module => PackageFile.Fixed(folder, module)),
        ];

        PackageFile Module(string file, string text) => new($"{folder}/{file}", $"{Heading}\n{text.TrimEnd()}\n");
    }

    private string Project() => $"""
        {Heading}
        [build-system]
        requires = ["setuptools>=64"]
        build-backend = "setuptools.build_meta"

        [project]
        name = "{Name.Trim('_')}"
        version = "1.0+{controller.Fingerprint.Substring(0, 8)}"
        description = {PythonText.Quoted($"The safety filter of {controller.Program.Name}.")}
        requires-python = ">=3.10"
        dependencies = ["numpy>=1.23"]

        [project.optional-dependencies]
        gym = ["gymnasium>=1.1"]

        [tool.setuptools]
        packages = ["{Name}"]
        package-dir."" = "src"
        package-data."*" = ["py.typed", "*.pyi"]

        [tool.ruff]
        line-length = 120

        """;

    private string Setup() => $$$"""
        {{{Heading}}}
        import sys

        from setuptools import Extension, setup

        # These come after a user's CFLAGS. Without fused operations, the C rounds as the tool's simulator does.
        GCC_FLAGS = ["-fno-fast-math", "-ffp-contract=off", "-fvisibility=hidden"]

        setup(
            ext_modules=[
                Extension(
                    "{{{Name}}}._native",
                    ["c/native.c", "c/{{{Name}}}.c"],
                    extra_compile_args=["/fp:precise"] if sys.platform == "win32" else GCC_FLAGS,
                    libraries=[] if sys.platform == "win32" else ["m"],
                )
            ],
            # What an earlier install left in build/ may be of another spec.
            options={"build": {"force": True}},
        )

        """;

    private string Exports()
    {
        var constants = PythonSpec.PublicNames.OrderBy(name => name, StringComparer.Ordinal).ToList();
        var imported = constants.OrderBy(name => name.Replace('_', ' '), StringComparer.Ordinal);
        string[] all = [.. constants, "Batch", "Controller", "Names", "Status", "is_safe"];
        return $"""
            {PythonText.Docstring($"The safety filter of {controller.Program.Name}. Start with `Controller`.",
                $"The wrappers for Gymnasium are in `{Name}.gym`.")}

            from .batch import Batch
            from .controller import Controller
            from .names import Names
            from .spec import {PythonText.Listed(imported, "(", ")")}
            from .status import Status, is_safe

            __all__ = {PythonText.Listed(all.Select(PythonText.Quoted))}
            """;
    }

    private static string Status() => $$""""
        """What a step reports."""

        import enum

        import numpy as np
        from numpy.typing import ArrayLike, NDArray


        class Status(enum.IntFlag):
            """A set of flags, which mean what those of StepStatus do in C#."""

        {{string.Join("\n", NativeHeader.Statuses.Select(flag => $"    {flag.Name} = {NumberText.Of(flag.Value)}"))}}

            @property
            def is_safe(self) -> bool:
                """Whether the input meets the constraints, inside the safe set, with no assumption seen to fail."""
                return not self._value_ & _UNSAFE

            def __str__(self) -> str:
                return "|".join(str(flag.name) for flag in Status if flag.value & self._value_) or "UNCHANGED"

            def __format__(self, format_spec: str) -> str:
                return format(str(self), format_spec)


        _UNSAFE = ~int({{string.Join(" | ", NativeHeader.SafeStatuses.Select(name => "Status." + name))}})


        def is_safe(statuses: ArrayLike) -> NDArray[np.bool_]:
            """`Status.is_safe` for each of a batch's statuses."""
            return np.asarray((np.asarray(statuses) & _UNSAFE) == 0)
        """";
}
