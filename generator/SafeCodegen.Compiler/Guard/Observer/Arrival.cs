using SafeCodegen.Compiler.Algebra;
using SafeCodegen.Compiler.Analysis;
using SafeCodegen.Compiler.Ir;

namespace SafeCodegen.Compiler.Guard;

/// <summary>
/// Moves the working set to X₀, wherever this step's input can arrive, and finds out which chains hold until then: because
/// the last step proved them, or because their links are seen to.
/// </summary>
internal sealed class Arrival
{
    private readonly SetFrame _frame;
    private readonly ChainPlaces _places;
    private readonly ParameterMemory _memory;
    private readonly SensedValues _sensed;
    private readonly Variable _isInherited, _isClear, _hasDoubt;

    public Arrival(SetFrame frame, PieceAdvance advance, PieceRun wait, ChainPlaces places, BarrierVerdicts verdicts)
    {
        (_frame, _places, _memory) = (frame, places, new(frame, "last step"));
        (_isInherited, _isClear) = (places.Scratch("IsInherited", Scalar.Truth), places.Scratch("LinksAreClear", Scalar.Truth));
        _sensed = new(frame, places.Chains, _memory);
        _hasDoubt = frame.Module.Scratch("HasDoubt", Scalar.Truth);
        var isStart = Variable.Parameter("isStart", Scalar.Truth);
        var inherit = places.AddForEach("Inherit", "Notes the chains that the last step's proof still covers.", [isStart], (code, chain, place) =>
        {
            var wasProved = !isStart.Value & verdicts.WasProved(code, verdicts.NumberOf(chain));
            var isCovered = _sensed.Follow(code, chain, wasProved & IsUnchanged(chain));
            var isInherited = code.Let("isInherited", !places.IsOn(chain) | isCovered);
            (code[_isInherited, place].Value, code[_isClear, place].Value) = (isInherited, Op.True);
            using (code.Briefly(!isInherited)) code[_hasDoubt].Value = Op.True;
        });
        var test = places.AddForEach("TestLinks", "Tests the other chains' links over the piece.", [], Test);

        var code = frame.Module.Begin("Arrive", isStart);
        code[_hasDoubt].Value = Op.False;
        code.Run(inherit, isStart.Value);
        using (frame.Spec.Timing.Delay.High > 0 ? default : code.When(code[_hasDoubt].Value, "has doubt"))
        {
            advance.Over(code, wait.Start, wait.Count, _ =>
            {
                using (code.Briefly(code[_hasDoubt].Value)) code.Run(test);
            }, reduces: wait.Count > MostPiecesUnreduced);
        }

        code.Return(Op.True);
        Arrive = code.Finish("Moves the working set to where this step's input can arrive. False where it has no tube.");
    }

    /// <summary>Errors that have no symbol pass through each piece as magnitudes, which matters only over many.</summary>
    public static int MostPiecesUnreduced => 6;

    /// <summary>(isStart), giving false where the set is lost on the way.</summary>
    public Procedure Arrive { get; }

    /// <summary>Whether a place's links are at least 0 until the input arrives.</summary>
    public Op StartsSafe(Op place) => _isInherited[place] | _isClear[place];

    /// <summary>Ends a step.</summary>
    public void Remember(Routine code)
    {
        _memory.Remember(code);
        _sensed.Remember(code);
    }

    /// <summary>While inputs are on their way, the last proof rests on the plant's own parameters too.</summary>
    private Op IsUnchanged(Chain chain) => _memory.Agrees(
        Traversal.Nodes(chain.Links).OfType<Symbol>().Concat(_frame.Spec.Timing.Delay.High > 0 ? _frame.PlantParameters : []),
        chain.Barrier?.Table,
        1);

    private void Test(Routine code, Chain chain, Op place)
    {
        using var isOpen = code.When(!_isInherited[place], "is in doubt");
        var lows = chain.Links.Select((link, i) =>
        {
            var name = "link" + NumberText.Of(i + 1);
            return _places.Bound(code, chain, name, link).Throughout(code, name).Low >= 0;
        }).ToList();
        using (code.Briefly(!(Op.All(lows) & _places.PremisesHold(code, chain)))) code[_isClear, place].Value = Op.False;
    }
}
