namespace SafeCodegen.Compiler.Ir;

/// <summary>An object of one of the runtime's classes. It is made once, with the controller.</summary>
/// <param name="Name">In words.</param>
/// <param name="Class">Its name in the runtime.</param>
/// <param name="Arguments">Its constructor's: each an <c>int</c>, a <c>double</c> or a <c>double[]</c>.</param>
internal sealed record LibraryObject(string Name, string Class, params object[] Arguments)
{
    /// <summary>Whether a reset of the controller calls its <c>Reset</c>.</summary>
    public bool HoldsState { get; init; }

    /// <summary>A method. A struct of numbers may be passed for an array of them.</summary>
    public LibraryMethod Method(string name, DataType? result, params Variable[] parameters) => new(this, name, result, parameters);

    /// <summary>A property, which may be an array that the object owns, for the program to fill or only to read.</summary>
    public LibraryMethod Property(string name, DataType type, Passing access = Passing.Ref) =>
        new(this, name, type, []) { IsProperty = true, Access = access };
}

/// <param name="owner">Null for a plain function, and for what a scenario asks of the controller that it is given.</param>
internal sealed class LibraryMethod(LibraryObject? owner, string name, DataType? result, IReadOnlyList<Variable> parameters)
    : Callee(name, parameters, result)
{
    public LibraryObject? Owner => owner;

    public bool IsProperty { get; init; }

    /// <summary>To a result that is an array.</summary>
    public Passing Access { get; init; } = Passing.Ref;
}

/// <summary>The runtime's classes, as programs see them.</summary>
internal static class Library
{
    public const string BreakpointSolver = "BreakpointSolver";
    public const string RowSolver = "RowSolver";
    public const string AffineForms = "AffineForms";
    public const string SetIdentifier = "SetIdentifier";
    public const string EllipsoidSet = "EllipsoidSet";
    public const string PolytopeSet = "PolytopeSet";

    /// <summary>An array of numbers, of any length.</summary>
    public static DataType Numbers { get; } = DataType.Array(Scalar.Number);

    /// <summary>A scenario's way to set all of the controller's parameters.</summary>
    public static LibraryMethod SetParameters { get; } = new(null, "SetParameters", null, [Reads("values")]);

    /// <summary>A scenario's way to move a row of one of the controller's tables.</summary>
    public static LibraryMethod SetRow { get; } =
        new(null, "SetRow", null, [Variable.Parameter("table", Scalar.Index), Variable.Parameter("row", Scalar.Index), Reads("values")]);

    /// <summary>The least of a number and of an array's first elements: four or more, and none NaN. Only C has it.</summary>
    public static LibraryMethod LeastElement { get; } = new(
        null,
        "LeastElement",
        Scalar.Number,
        [Reads("values"), Variable.Parameter("count", Scalar.Index), Variable.Parameter("most", Scalar.Number)]);

    /// <summary>Its twin for a fleet, with a lane for each controller. Null where it has none.</summary>
    public static LibraryObject? InLanes(LibraryObject item) => item.Class switch
    {
        BreakpointSolver => item with { Class = "LaneSolver" },
        RowSolver => item with { Class = "LaneRowSolver" },
        _ => null,
    };

    /// <summary>Whether such a twin's method takes a mask of lanes first.</summary>
    public static bool TakesLanes(LibraryMethod method) => method.Name is "AddRow" or "Solve" or "Prove" or "Compromise";

    public static Variable Reads(string name) => Variable.Parameter(name, Numbers, Passing.In);

    public static Variable Changes(string name) => Variable.Parameter(name, Numbers, Passing.Ref);

    /// <summary>Of a breakpoint solver. The limits are empty where there are none.</summary>
    public static LibraryMethod Solve(LibraryObject solver) => solver.Method("Solve", Scalar.Truth,
        Changes("point"), Reads("below"), Reads("above"), Reads("lowest"), Reads("highest"), Variable.Parameter("need", Scalar.Number));

    /// <summary>Of an ellipsoid or a polytope.</summary>
    public static LibraryMethod Support(LibraryObject set) => set.Method("Support", Scalar.Number, Reads("direction"));

    public static LibraryMethod Project(LibraryObject set) => set.Method("Project", null, Changes("point"));

    /// <summary>An array with no elements.</summary>
    public static Variable Nothing { get; } = new("nothing", DataType.Array(Scalar.Number, 0), Storage.Constant);
}
