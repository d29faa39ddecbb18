using SafeCodegen.Compiler.Model;
using SafeCodegen.Runtime;
using static System.FormattableString;
using static SafeCodegen.Controller.Tests.Numbers;

namespace SafeCodegen.Controller.Tests.Laws;

public class TableTests
{
    private static readonly double[][] Rows = [.. Enumerable.Range(0, 37).Select(i =>
        new[] { Math.Round(4 * Math.Cos(i), 2), Math.Round(i / 9.0 * Math.Sin(i), 2) })];

    private static Built Table => Field(Posts);

    private static string Posts => "  posts:\n    keep: (x - cx)^2 + (y - cy)^2 >= 0.04\n    alpha: 1\n"
        + $"    each: [{string.Join(", ", Rows.Select(row => Invariant($"{{cx: {row[0]}, cy: {row[1]}}}")))}]\n";

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public void A_table_is_its_rows_written_out(bool vectors)
    {
        var table = Table.Controller();
        table.Table(0).UseVectors = vectors;
        AssertSame(WrittenOut(Rows), table);
    }

    /// <summary>Twenty barriers are written into the code, in several routines. All 37 are folded into a table of constants.</summary>
    [Theory]
    [InlineData(20, "softmin")]
    [InlineData(20, "separate")]
    [InlineData(37, "softmin")]
    public void Written_barriers_give_the_same_step_however_many_they_are(int count, string combine)
    {
        var settings = $"method: ebsf, combine: {combine}";
        var table = Field(Posts, settings).Controller();
        for (var row = count; row < Rows.Length; row++) table.Table(0).SetEnabled(row, false);
        var written = WrittenOut(Rows[..count], settings);
        Assert.Equal((count, 0), (written.Info.BarrierCount, written.Info.Tables.Count));
        AssertSame(written, table);
    }

    [Fact]
    public void Each_folded_barrier_keeps_its_own_margin_and_place()
    {
        // Two families by turns, with a barrier of neither among them.
        var barriers = Enumerable.Range(0, 71).Select(i => Invariant($"  b{i}: ") + (i == 9 ? "x*y <= 30"
            : i % 2 == 0 ? Invariant($"(x - {i + 2})^2 + (y - 3)^2 >= 0.5") : Invariant($"x + {i + 2}*y <= 900")));
        var controller = Field(string.Join("\n", barriers) + "\n").Controller();
        var margins = new double[controller.Info.Margins.Count];
        controller.MarginsAt([0.5, -2, 0, 0], margins);
        var expected = Enumerable.Range(0, 71).Select(i =>
            i == 9 ? 31 : i % 2 == 0 ? Math.Pow(i + 1.5, 2) + 24.5 : 899.5 + (2 * (i + 2)));
        Numbers.AssertClose(expected, margins[..71], 1e-12);
    }

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public void Rows_can_be_moved_and_switched_off(bool vectors)
    {
        var table = Table.Controller();
        table.Table(0).UseVectors = vectors;
        for (var row = 2; row < Rows.Length; row++)
        {
            table.Table(0).SetEnabled(row, false);
            table.Table(0).Set(row, [double.NaN, 0]);
        }

        ((dynamic)table).SetPostsAt(1, Table.Struct("PostsRow", 0.5, -1));
        Assert.Equal(-1, (double)((dynamic)table).GetPostsAt(1).cy);
        AssertSame(WrittenOut([Rows[0], [0.5, -1]]), table);

        ((dynamic)table).EnablePostsAt(5, true);
        Assert.Equal(StepStatus.NotFinite, table.Step([0, 0, 0, 0], [0, 0], new double[2]));
    }

    [Theory]
    [InlineData(ControlMethod.Ebsf)]
    [InlineData(ControlMethod.Ebsb)]
    [InlineData(ControlMethod.Acbf)]
    [InlineData(ControlMethod.Racbf)]
    public void With_every_row_off_nothing_is_unsafe(ControlMethod method)
    {
        var controller = Built.From("""
            name: Open
            sample_time: 0.01
            states: {x: {range: [-5, 5], enforce: false}}
            inputs: [u]
            plant: {A: [[0]], B: [[1]], F: [[x]], theta: {a: {range: [0, 1], guess: 0.5}}}
            barriers: {walls: {keep: low <= x <= high, each: [{low: -1, high: 1}]}}
            controller: {relax: none}
            """, method).Controller();
        Assert.True(controller.Step([0.95], [500], new double[1]).HasFlag(StepStatus.Modified));
        controller.Reset();
        controller.Table(0).SetEnabled(0, false);
        Assert.Equal(StepStatus.Unchanged, controller.Step([0.95], [500], new double[1]));
        Assert.Equal(double.PositiveInfinity, controller.SoftMargin);
    }

    private static Built Field(string barriers, string settings = "guard: false") => Built.From($$"""
        name: Field
        sample_time: 0.01
        states: {x: [-5, 5], y: [-5, 5], vx: [-3, 3], vy: [-3, 3]}
        inputs: [ax, ay]
        plant:
          A: [[0, 0, 1, 0], [0, 0, 0, 1], [0, 0, 0, 0], [0, 0, 0, 0]]
          B: [[0, 0], [0, 0], [1, 0], [0, 1]]
          F: [[vx], [vy]]
          theta: {drag: {range: [0, 1], guess: 0} }
        controller: { {{settings}}, alpha: 5, delta: 0.02, gamma: 5, softmin: 20, window: 2, relax: {inner: 0.02, outer: 0.5} }
        barriers:
        {{barriers}}
        """);

    private static ISafeController WrittenOut(double[][] rows, string settings = "guard: false") =>
        Field(string.Concat(rows.Select(Post)), settings).Controller();

    private static string Post(double[] row, int index) =>
        Invariant($"  post{index}: {{keep: (x - {row[0]})^2 + (y - {row[1]})^2 >= 0.04, alpha: 1}}\n");

    private static void AssertSame(ISafeController expected, ISafeController actual)
    {
        var random = new Random(5);
        for (var trial = 0; trial < 500; trial++)
        {
            var (state, wish) = (random.Point(4, 3), random.Point(2, 5));
            var (first, second) = (Observe(expected), Observe(actual));
            Assert.Equal(first.Status, second.Status);
            AssertClose(first.Numbers, second.Numbers, 1e-9);

            (StepStatus Status, double[] Numbers) Observe(ISafeController controller)
            {
                double[] input = new double[2], gradient = new double[4], margins = new double[controller.Info.Margins.Count];
                controller.Reset();
                var status = controller.Step(state, wish, input);
                controller.MarginsAt(state, margins);
                var least = margins[..controller.Info.BarrierCount].Min();
                return (status, [controller.SoftMarginAt(state, gradient), .. gradient, .. input, least]);
            }
        }
    }
}
