using SafeCodegen.Compiler.Ir;

namespace SafeCodegen.Compiler.Guard;

/// <summary>The runtime's <c>AffineForms</c>, as programs see it. Forms and symbols are indices.</summary>
internal sealed class FormBank(Module module, int count, int symbolCount, int reservedCount)
{
    private readonly LibraryObject _forms =
        module.Add(new LibraryObject("Forms", Library.AffineForms, count, symbolCount, reservedCount));

    public Op Range(Routine code, string name, Op form) => Ask(code, name, "Range", Scalar.Interval, Index(form));

    public Op Centre(Routine code, string name, Op form) => Ask(code, name, "Centre", Scalar.Number, Index(form));

    public Op Slope(Routine code, string name, Op form, Op symbol) =>
        Ask(code, name, "Slope", Scalar.Number, Index(form), Index(symbol));

    public Op Overlap(Routine code, string name, Op first, Op second) =>
        Ask(code, name, "Overlap", Scalar.Number, Index(first), Index(second));

    public void Set(Routine code, Op form, Op range) => Run(code, "Set", Index(form), range.As(Scalar.Interval));

    public void Copy(Routine code, Op to, Op from, int length) => Run(code, "Copy", Index(to), Index(from), Index(length));

    public void Swap(Routine code, Op first, Op second, int length) =>
        Run(code, "Swap", Index(first), Index(second), Index(length));

    public void Widen(Routine code, Op form, Op amount, Op limits) => Run(code, "Widen", Index(form), amount, limits);

    public void Own(Routine code, Op form, Op symbol, int among) => Run(code, "Own", Index(form), Index(symbol), Index(among));

    public void Narrow(Routine code, Op symbol, Op part, int among) => Run(code, "Narrow", Index(symbol), part, Index(among));

    public void Reduce(Routine code, int first, int length, int freshCount) =>
        Run(code, "Reduce", Index(first), Index(length), Index(freshCount));

    /// <summary>Starts the sum that <see cref="Hull"/>, <see cref="SlopeOfSum"/> and <see cref="Store"/> use.</summary>
    public void Sum(Routine code, params IEnumerable<FormTerm> terms)
    {
        Run(code, "Begin");
        foreach (var (form, weight, about) in terms.Where(term => !term.Weight.Is(0)))
            Run(code, "Add", Index(form), weight, about);
    }

    public Op Hull(Routine code, string name, Op value, Op error) => Ask(code, name, "Hull", Scalar.Interval, value, error);

    public Op SlopeOfSum(Routine code, string name, Op symbol) => Ask(code, name, "SlopeOfSum", Scalar.Number, Index(symbol));

    public void Store(Routine code, Op form, Op value, Op error, Op range) => Run(code, "Store", Index(form), value, error, range);

    private static Op Index(Op value) => value.As(Scalar.Index);

    private void Run(Routine code, string method, params Op[] arguments) =>
        code.Run(Method(method, null, arguments), [.. arguments.Select(argument => (Argument)argument)]);

    private Op Ask(Routine code, string name, string method, Scalar result, params Op[] arguments) =>
        code.Call(name, Method(method, result, arguments), [.. arguments.Select(argument => (Argument)argument)]);

    private LibraryMethod Method(string name, DataType? result, Op[] arguments) =>
        _forms.Method(name, result, [.. arguments.Select(argument => Variable.Parameter("argument", argument.Type))]);
}

/// <summary>Weight·(the form − About).</summary>
internal readonly record struct FormTerm(Op Form, Op Weight, Op About);
