using SafeCodegen.Compiler.Ir;
using SafeCodegen.Runtime;

namespace SafeCodegen.Controller.Tests.Interpretation;

/// <summary>Gives an interpreter the runtime's own solvers and sets.</summary>
internal sealed class RuntimeObjects
{
    private readonly Dictionary<string, object> _objects = [];

    public CallAction Bind(LibraryMethod method)
    {
        var (name, owner) = (method.Name, method.Owner!);
        if (!_objects.TryGetValue(owner.Name, out var target))
        {
            var type = typeof(RowSolver).Assembly.GetType("SafeCodegen.Runtime." + owner.Class)!;
            target = _objects[owner.Name] = Activator.CreateInstance(type, owner.Arguments)!;
        }

        return (target, name) switch
        {
            (BreakpointSolver solver, _) => Changing(0, (point, given) => solver.Solve(
                point, Numbers(given[1]), Numbers(given[2]), Numbers(given[3]), Numbers(given[4]), given[5].Value.Low)),
            (IParameterSet set, "Support") => (given, result) => result.Value = set.Support(Numbers(given[0])),
            (IParameterSet set, "Project") => (given, _) => given[0].CopyFrom(Projected(set, Numbers(given[0]))),
            _ => ByReflection(target, method),
        };
    }

    private static double[] Numbers(Memory memory) => [.. memory.ToArray().Select(value => value.Low)];

    private static double[] Projected(IParameterSet set, double[] point)
    {
        set.Project(point);
        return point;
    }

    private static CallAction Changing(
        int index, Func<double[], IReadOnlyList<Memory>, bool> call) => (given, result) =>
    {
        var changed = Numbers(given[index]);
        result.CopyFrom(call(changed, given));
        given[index].CopyFrom(changed);
    };

    /// <summary>For a method of numbers and indices alone.</summary>
    private static CallAction ByReflection(object target, LibraryMethod method) => (given, result) =>
    {
        object[] arguments = [.. given.Zip(method.Parameters, (value, parameter) =>
            parameter.Type.Scalar == Scalar.Index ? (object)(int)value.Value.Low : value.Value.Low)];
        var info = target.GetType().GetMethod(method.Name, [.. arguments.Select(argument => argument.GetType())])!;
        var returned = info.Invoke(target, arguments);
        if (returned is not null)
            result.Value = Convert.ToDouble(returned, System.Globalization.CultureInfo.InvariantCulture);
    };
}
