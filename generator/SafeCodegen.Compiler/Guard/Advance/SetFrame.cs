using SafeCodegen.Compiler.Algebra;
using SafeCodegen.Compiler.Ir;
using SafeCodegen.Compiler.Model;
using SafeCodegen.Compiler.Steps;

namespace SafeCodegen.Compiler.Guard;

/// <summary>
/// What the routines on sets share: which form is which, and what is known of the piece of time at hand. The working set
/// is the unknowns and the states, followed by the queue of inputs.
/// </summary>
internal sealed class SetFrame
{
    /// <summary>A measurement less its state. It comes first, so that narrowing a symbol takes it along.</summary>
    public const int Miss = 0;

    public const int FirstUnknown = 1;

    /// <param name="schedule">With all its pieces.</param>
    /// <param name="shelfCount">How many copies of the unknowns and the states can be kept.</param>
    public SetFrame(ControllerFrame controller, SetDesign design, Schedule schedule, int shelfCount)
    {
        (Controller, Design, Schedule) = (controller, design, schedule);
        var (states, inputs) = (Spec.States.Count, Spec.Inputs.Count);

        // A slew limit needs the input before the latest.
        SlotCount = Math.Max(schedule.SlotCount, Spec.Inputs.Any(input => input.Slew is not null) ? 2 : 1);
        FirstNext = FirstQueued + Math.Max(SlotCount * inputs, Spec.States.Count(state => state.IsMeasured));
        FirstMixed = FirstNext + states;
        Forms = new(Module, Shelf(shelfCount), design.SymbolCount, design.ReservedCount);
        Parameters = new(controller, Spec);

        StateBox = Module.Shape("StateRanges", controller.Ports.State.Names, Scalar.Interval);
        Start = Module.Scratch("PieceStart", StateBox);
        Tube = Module.Scratch("PieceTube", StateBox);
        Sag = Module.Scratch("PieceSag", controller.Ports.State);
        Held = [.. design.Learned.Select(unknown => unknown.Symbol), .. Spec.Inputs.Select(input => input.Symbol)];
        HeldRanges = Module.Scratch("HeldRanges", Module.Shape("HeldBox", Held.Select(symbol => symbol.Name), Scalar.Interval));
        HeldWobbles = Module.Scratch("HeldWobbles", Module.Shape("HeldValues", Held.Select(symbol => symbol.Name), Scalar.Number));
    }

    public ControllerFrame Controller { get; }

    public SetDesign Design { get; }

    public Schedule Schedule { get; }

    public Spec Spec => Design.Spec;

    public Module Module => Controller.Module;

    public Ports Ports => Controller.Ports;

    public FormBank Forms { get; }

    public ParameterPaths Parameters { get; }

    public int SlotCount { get; }

    public int FirstState => FirstUnknown + Design.Learned.Count;

    /// <summary>While the observer takes in a measurement, the sensors' errors stand in the queue's place.</summary>
    public int FirstQueued => FirstState + Spec.States.Count;

    /// <summary>The states at the end of the piece.</summary>
    public int FirstNext { get; }

    /// <summary>The mean of the inputs that may be acting.</summary>
    public int FirstMixed { get; }

    /// <summary>The unknowns and the states.</summary>
    public int KeptCount => FirstQueued - FirstUnknown;

    public StructShape StateBox { get; }

    /// <summary>The states' ranges where the piece starts.</summary>
    public Variable Start { get; }

    /// <summary>Holds every state of the piece.</summary>
    public Variable Tube { get; }

    /// <summary>How far each state can stray from the straight line between the piece's ends.</summary>
    public Variable Sag { get; }

    /// <summary>The unknowns and the inputs, each of which has one form for a whole piece.</summary>
    public IReadOnlyList<Symbol> Held { get; }

    public Variable HeldRanges { get; }

    /// <summary>How far each of them can be from that form during the piece.</summary>
    public Variable HeldWobbles { get; }

    /// <summary>Those that the plant's equations hold.</summary>
    public IEnumerable<Symbol> PlantParameters => Traversal.Nodes(Design.Rates).OfType<Symbol>().Where(symbol => symbol.Role == SymbolRole.Parameter);

    public int Shelf(int index) => FirstMixed + Spec.Inputs.Count + (index * KeptCount);

    public Op Slot(Op slot) => (slot.As(Scalar.Index) * Spec.Inputs.Count) + FirstQueued;

    /// <summary>The place of an unknown or an input among <see cref="Held"/>. −1 for any other symbol.</summary>
    public int PlaceOf(Symbol symbol) => Held.ToList().IndexOf(symbol);

    /// <summary>The form of a state or an unknown.</summary>
    public Op FormOf(Symbol symbol) => Op.Index(symbol.Role == SymbolRole.State ? FirstState + symbol.Index : FirstUnknown + PlaceOf(symbol));

    public Op[] StateRanges(Routine code) => [.. Spec.States.Select(state => Forms.Range(code, state.Name + " range", FormOf(state.Symbol)))];

    /// <summary>Gives each state's error a symbol. Queued inputs count too, or the feedback in them would be lost.</summary>
    public void Reduce(Routine code) =>
        Forms.Reduce(code, FirstState, Spec.States.Count + (SlotCount * Spec.Inputs.Count), Spec.States.Count);

    /// <summary>Where a symbol that has no form can be during the piece, with a table's current row.</summary>
    public Op PlainRange(Symbol symbol, BarrierTable? table = null) =>
        symbol.Role is SymbolRole.Parameter or SymbolRole.Column ? Parameters.During(symbol, table) : Intervals.Of(Spec.RangeOf(symbol));
}
