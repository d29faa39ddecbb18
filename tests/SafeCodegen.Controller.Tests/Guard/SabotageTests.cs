using System.Text.RegularExpressions;

namespace SafeCodegen.Controller.Tests.Guard;

/// <summary>A fault in what looks for a proof can cost one, but cannot forge one.</summary>
public partial class SabotageTests
{
    private const int Runs = 8;

    /// <summary>Gives a number back as it is, or a little off, or anything at all.</summary>
    private const string Garble = """
            private readonly System::Random _saboteur = new System::Random(1);

            private double Garble(double value) => _saboteur.Next(12) switch
            {
                0 => double.NaN,
                1 => (_saboteur.NextDouble() - 0.5) * 1000,
                2 or 3 => (_saboteur.NextDouble() - 0.5) * 24,
                4 or 5 or 6 => value + (_saboteur.NextDouble() - 0.5),
                _ => value,
            };

        """;

    /// <summary>After the honest search, or in its place, it encloses and checks whatever it likes, in any order.</summary>
    private const string Adversary = """
            private bool SearchInput(in State state, in Input wanted)
            {
                if (_saboteur.Next(8) > 0) HonestSearch(state, wanted);
                for (int turn = _saboteur.Next(4); turn > 0; turn--)
                {
                    Input input = new Input(Garble(wanted.u), Garble(wanted.s));
                    InputBox box;
                    box.u = new Runtime::Interval(Garble(input.u - 1), Garble(input.u + 1));
                    box.s = new Runtime::Interval(Garble(input.s - 1), Garble(input.s + 1));
                    if (_saboteur.Next(2) == 0) EncloseSample(state, box);
                    if (_saboteur.Next(2) == 0) CheckInput(input);
                }

                return _saboteur.Next(2) == 0;
            }

            private bool HonestSearch(
        """;

    /// <summary>For a longer campaign, set GUARD_PLANTS.</summary>
    public static TheoryData<string, int> Faults
    {
        get
        {
            string[] faults = ["solver", "attempts", "buffers"];
            var all = new TheoryData<string, int>();
            for (var seed = 0; seed < Effort.Of("GUARD_PLANTS", 6); seed++) all.Add(faults[seed % faults.Length], seed);
            return all;
        }
    }

    [Theory]
    [MemberData(nameof(Faults))]
    public void No_link_is_negative_while_its_barrier_is_proved(string fault, int seed)
    {
        var run = Drive(seed, text => Sabotage(fault, text));
        Assert.NotEqual(0, run.ProvedSteps);
        Assert.InRange(run.LeastProvedLink, 0, double.MaxValue);
    }

    [Theory]
    [InlineData("solver", "bool meets = MeetsRow(row, input);", "bool meets = true;")]
    [InlineData("attempts", "bool meets = MeetsRow(row, input);", "bool meets = true;")]
    [InlineData("buffers", "Greater(nextGap, 0.0)", "Greater(nextGap, -1e9)")]
    public void Without_the_check_that_stops_it_each_fault_forges_a_proof(string fault, string check, string without) =>
        Assert.Contains(Enumerable.Range(0, 6), seed =>
            Drive(seed, text => Sabotage(fault, text).Edit(check, without)).LeastProvedLink < 0);

    private static string Sabotage(string fault, string text)
    {
        const string search = "    private bool SearchInput(";
        text = text.Edit(search, Garble + search);
        var edited = fault switch
        {
            // The method's solver too, whose answers may then be far outside the limits.
            "solver" => Verdict().Replace(Answer().Replace(text, "Garble($0)"), "($0 | true)"),
            "attempts" => text.Edit(search, Adversary),
            _ => NextGap().Replace(text, "${1}-System::Math.Abs(Garble(1000)) + 0 * "),
        };
        Assert.NotEqual(text, edited);
        return edited;
    }

    private static HostileRun Drive(int seed, Func<string, string> tamper)
    {
        var (design, controller) = Tampered.Build(RandomGuardedPlant.Draw(seed), tamper);
        return HostileRun.Of(design, controller, seed, Runs);
    }

    [GeneratedRegex(@"_\w+\.Answer\(\d\)")]
    private static partial Regex Answer();

    [GeneratedRegex(@"_\w*[sS]olver\.(Prove|Solve)\(\)")]
    private static partial Regex Verdict();

    [GeneratedRegex(@"(double nextGap = )")]
    private static partial Regex NextGap();
}
