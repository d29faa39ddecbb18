using SafeCodegen.Compiler.Algebra;
using SafeCodegen.Compiler.Diagnostics;
using SafeCodegen.Compiler.Methods;
using SafeCodegen.Compiler.Methods.Robot;
using SafeCodegen.Compiler.Model;
using SafeCodegen.Compiler.Reading;

namespace SafeCodegen.Compiler;

/// <summary>The whole pipeline: text → spec → design → C# or C. It throws only on cancellation.</summary>
public static class SpecCompiler
{
    public static CompileResult Compile(string text, CompileOptions options, CancellationToken cancellation = default) =>
        Compile(text, options, null, cancellation);

    /// <param name="files">Gives a file that the spec names, such as a robot's URDF, by the path as it is written.</param>
    public static CompileResult Compile(
        string text, CompileOptions options, Func<string, LinkedFile>? files, CancellationToken cancellation = default)
    {
        return Run(Design, options, cancellation);

        ControllerDesign? Design(DiagnosticBag diagnostics) =>
            SpecReader.Read(text, diagnostics, files, cancellation) is not { } spec ? null
            : spec.Robot is null ? Designer.Design(spec, options, diagnostics, cancellation)
            : RobotDesigner.Design(spec, options.Method, options.Smid, diagnostics, cancellation);
    }

    /// <summary>The same spec under another method, without proving again what the design has proved.</summary>
    public static CompileResult Vary(ControllerDesign design, ControlMethod method, bool smid, CompileOptions options)
    {
        var varied = options with { Method = method, Smid = smid };
        return Run(Design, varied, CancellationToken.None);

        ControllerDesign? Design(DiagnosticBag diagnostics) => design.Spec.Robot is null
            ? Designer.Vary(design, varied, diagnostics)
            : RobotDesigner.Design(design.Spec, method, smid, diagnostics, CancellationToken.None);
    }

    /// <summary>The same spec with <c>observer: true</c>, and so with no fleet.</summary>
    public static CompileResult WithObserver(Spec spec)
    {
        var observed = spec with
        {
            Controller = spec.Controller with { Observer = new(true, spec.NameSpan) },
            Emit = new(Fleet: null, Native: null),
        };
        return Run(diagnostics => Designer.Design(observed, new(), diagnostics), new(), CancellationToken.None);
    }

    private static CompileResult Run(
        Func<DiagnosticBag, ControllerDesign?> makeDesign, CompileOptions options, CancellationToken cancellation)
    {
        var diagnostics = new DiagnosticBag();
        try
        {
            var design = makeDesign(diagnostics);
            var files = design is null ? [] : Emitter.Emit(design, options, diagnostics, cancellation);
            if (!diagnostics.HasErrors) return new(diagnostics.ToList(), design, files);
        }
        catch (LimitExceededException limit)
        {
            diagnostics.Report(Rules.LimitExceeded, SourceSpan.FileStart,
                $"The spec is too large to derive: {limit.Message}. Simplify its barriers or its paths.");
        }
        catch (NotFiniteNumberException)
        {
            diagnostics.Report(Rules.NumberOverflow, SourceSpan.FileStart,
                "A number derived from the spec is too large for a double, or undefined. "
                + "Choose units that keep its numbers nearer to 1.");
        }
        catch (Exception fault) when (fault is not OperationCanceledException)
        {
            // An exception that left a generator would take every other spec's controller with it.
            diagnostics.Report(Rules.InternalError, SourceSpan.FileStart,
                $"SafeCodegen failed on this spec, which is a fault of its own; please report it. {fault}");
        }

        return new(diagnostics.ToList(), null, []);
    }
}
