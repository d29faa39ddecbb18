using SafeCodegen.Compiler.Analysis;
using SafeCodegen.Compiler.Ir;
using SafeCodegen.Compiler.Model;
using SafeCodegen.Compiler.Steps;

namespace SafeCodegen.Compiler.Methods.Robot;

/// <summary>What the routines of a robot's controller share.</summary>
internal sealed class RobotFrame : ControllerFrame
{
    public RobotFrame(ControllerDesign whole, RobotDesign design)
        : base(whole.Spec, whole.Chains, design.Outputs.Select(output => output.Name),
            whole.Spec.Plant.Unknowns.Select(unknown => unknown.Name))
    {
        (Spec, Chains, Design) = (whole.Spec, whole.Chains, design);
        Theta = Module.State("Theta", Ports.Theta, "The payload's estimate.",
            Spec.Plant.Unknowns.Select(unknown => (Op)unknown.Guess));
        Now = Module.Array("Now", Spec.States.Count);
        Placement = new(Module, design);
        Contacts = new(Module, design, Placement, design.Obstacles.Sum(obstacle => obstacle.Pairs));
        Distances = new(Module, design, Placement, Contacts, design.Pairing.Watched);
        ListContacts = AddListContacts();
    }

    public Spec Spec { get; }

    public IReadOnlyList<Chain> Chains { get; }

    public RobotDesign Design { get; }

    public RobotSpec Robot => Design.Robot;

    public RobotTuning Tuning => Design.Tuning;

    public int JointCount => Robot.Joints.Count;

    public Variable Theta { get; }

    /// <summary>The state at which the new input starts to act, as far as it is known.</summary>
    public Variable Now { get; }

    public Placement Placement { get; }

    public ContactList Contacts { get; }

    public Distances Distances { get; }

    /// <summary>Lists anew the pairs that are within their reaches.</summary>
    public Procedure ListContacts { get; }

    /// <summary>The chains of the barriers that the spec writes out.</summary>
    public IEnumerable<Chain> Written =>
        Chains.Where(chain => chain.Barrier is not null && Robot.ObstacleOf(chain.Barrier) is null);

    /// <summary>The payload's mass, as far as it is known.</summary>
    public Op Payload(Routine code) => Ports.Theta.Count > 0 ? code.At(Theta, 0) : Robot.Payload?.Mass.Low ?? 0;

    public int NumberOf(string margin) => Ports.Margins.Names.ToList().IndexOf(margin);

    public Table TableOf(SphereObstacles obstacle) => Ports.Tables.First(table => table.Name == obstacle.Name);

    /// <summary>Runs through the rows of a chain's table that are on, or just once where it has none.</summary>
    public Closer EachRowOf(Routine code, Chain chain)
    {
        if (TableOf(chain) is not { } table) return default;
        var (loop, isOn) = (EachRow(code, table), code.When(table.IsOn, "isOn"));
        return new(() =>
        {
            isOn.Dispose();
            loop.Dispose();
        });
    }

    /// <summary>The spec's expressions at <see cref="Now"/>, and at the current row of a chain's table.</summary>
    public Lowering AtNow(Routine code, Chain? chain = null) =>
        LoweringAt(code.First(Now, Spec.States.Count), chain is null ? null : TableOf(chain));

    private Procedure AddListContacts()
    {
        var code = Module.Begin("ListContacts");
        Contacts.Clear(code);
        foreach (var obstacle in Robot.Obstacles)
        {
            if (obstacle is SphereObstacles balls)
                code.Run(Distances.AddListOfRows(balls, TableOf(balls), NumberOf(balls.Name)));
            else Distances.List(code, obstacle, NumberOf(obstacle.Name), []);
        }

        return code.Finish("Lists the pairs that are near.");
    }
}
