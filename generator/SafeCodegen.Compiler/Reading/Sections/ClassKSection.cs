using SafeCodegen.Compiler.Algebra;
using SafeCodegen.Compiler.Diagnostics;
using SafeCodegen.Compiler.Model;

namespace SafeCodegen.Compiler.Reading;

/// <summary>Reads the <c>class_k</c> of a barrier or a range: one expression of h, or a list of them.</summary>
internal static class ClassKSection
{
    /// <summary>Null where it is left out or has an error.</summary>
    public static Located<IReadOnlyList<ClassKSpec>>? Read(Fields fields, Scope scope)
    {
        fields.Conflict("alpha", "class_k", "'alpha: a' is short for 'class_k: a*h'. Keep one.");
        if (fields["class_k"] is not { } node) return null;
        var cells = node is Sequence { Items.Count: > 0 } list ? list.Items : [node];
        var functions = cells.Select(cell => ReadOne(cell, scope)).OfType<ClassKSpec>().ToList();
        return functions.Count == cells.Count ? new(functions, node.Span) : null;
    }

    private static ClassKSpec? ReadOne(Node node, Scope scope)
    {
        // To the proofs, h is the one state of a space of its own.
        var link = scope.Graph.Symbol("h", SymbolRole.State, 0);
        if (scope.Expression(node, Site.ClassK with { Columns = [link] }) is not { } written) return null;
        if (Problem(written.Value, link, scope) is not { } problem)
            return new(link, written.Value, scope.Operations([written]), node.Span);
        scope.Reporter.Report(Rules.InvalidClassK, node.Span, problem);
        return null;
    }

    private static string? Problem(Expr function, Symbol link, Scope scope)
    {
        if (function.IsConstant)
            return "class_k must be an increasing expression of 'h', such as 2*h. A number alone goes under 'alpha'.";

        var atZero = function.Substitute(link, scope.Graph.Zero);
        if (!atZero.Value.IsFinite() || double.IsNaN(function.Evaluate(_ => 0)))
            return "class_k must be 0 at h = 0, but it is undefined there.";
        if (scope.Zero.Holds(atZero)) return null;
        return $"class_k must be exactly 0 at h = 0, but it is {NumberText.Rounded(atZero.Value)} there. "
            + "Subtract its value at 0, as in sqrt(h + c^2) - c.";
    }
}
