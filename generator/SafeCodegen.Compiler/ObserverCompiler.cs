using SafeCodegen.Compiler.Algebra;
using SafeCodegen.Compiler.Backends;
using SafeCodegen.Compiler.Diagnostics;
using SafeCodegen.Compiler.Guard;
using SafeCodegen.Compiler.Model;

namespace SafeCodegen.Compiler;

/// <summary>A spec's plant, sensors and timing → its observer alone, in C#.</summary>
public static class ObserverCompiler
{
    /// <summary>The result has no design, and after an error no file.</summary>
    public static CompileResult Compile(Spec spec)
    {
        var diagnostics = new DiagnosticBag();
        if (spec.Robot is { Control: RobotControl.Torque })
        {
            diagnostics.Report(Rules.NotWithObserver, spec.Plant.Span,
                "The observer does not follow a robot under torque control, so its logs cannot be replayed.");
            return new(diagnostics.ToList(), null, []);
        }

        try
        {
            var bare = spec with { Name = "Observed", Barriers = [], Backup = null };
            if (SetGuardDesigner.WithinLimits(bare, new("replay", spec.Plant.Span), diagnostics) is not { } design)
                return new(diagnostics.ToList(), null, []);

            var program = new ObserverProgram(design).Build();
            var type = ControllerClass.TypeName(program);
            var text = SourceFile.Text(null, writer => new ControllerClass(writer, program).Write());
            return new([], null, [new(GeneratedKind.Controller, type + ".g.cs", type, text)]);
        }
        catch (LimitExceededException limit)
        {
            diagnostics.Report(Rules.LimitExceeded, spec.Plant.Span, $"This is too large to observe: {limit.Message}.");
            return new(diagnostics.ToList(), null, []);
        }
    }
}
