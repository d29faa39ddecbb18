using System.Text;
using SafeCodegen.Cli.Replay.Logs;
using SafeCodegen.Compiler.Model;
using SafeCodegen.Compiler.Reading;

namespace SafeCodegen.Cli.Tests.Replay;

public sealed class LogTests : IDisposable
{
    private const string Clean = "t,x,u\n0,0.5,-1\n0.01,0.25,1250.5\n0.02,0.125,3\n";

    private static readonly Spec Spec = SpecReader.Read("""
        name: Cart
        sample_time: 0.01
        states: {x: [-9, 9], v: {range: [-1, 1], measured: false}}
        inputs: [u]
        dynamics: {x: v, v: u}
        """, new())!;

    private readonly Scratch _scratch = new();

    public void Dispose() => _scratch.Dispose();

    [Theory]
    [InlineData(Clean)]
    [InlineData("t;x;u\r\n0;0,5;-1\r\n0,01;0,25;1.250,5\r\n0,02;0,125;3")]
    [InlineData("\"t\",\"x\",\"u\"\r\"0\",\"0,5\",\"−1\"\r\"0,01\",\"0,25\",\"1250,5\"\r\"0,02\",\"0,125\",\"3\"\r")]
    [InlineData("Log of x and u, 12\" stage\nRate,100\n\nU\tnote\tTime (ms)\tX [m]\n"
        + "-1\t\"a\nb\"\t0\t.5\n1250.5\t\t10\t0.25\n\t\t\t\n3\tend\t20\t1.25e-1\n")]
    [InlineData("x and u\n# t x u\n 0.00   0.5  -1\n# a remark\n 0.01  0.25 1250.5\n 0.02 0.125   3\n")]
    [InlineData("sep=|\ntime| x| u| v|\nµs| m| N| m/s|\n"
        + "0| 0.5| -1| 9|\n10000| 0.25| 1,250.5| 9|\ntime| x| u| v|\n20000| 0.125| 3| 9|\n")]
    [InlineData("timestamp,x,u\n2024-12-31T23:59:59.990Z,0.5,-1\n2025-01-01T00:00:00Z,0.25,1250.5\n"
        + "2025-01-01T01:00:00.010000001+01:00,0.125,3\n")]
    [InlineData("t,x,u\n00:00:00,0.5,-1\n00:00.01,0.25,1250.5\n0:00:00.02,0.125,3\n")]
    [InlineData("a,b,c\n0,500,-1\n1,250,1250.5\n2,125,3\n", "t=a*0.01", "x=b*0.001", "u=c")]
    [InlineData("t,x,u\n7,0.5,-1\n7,0.25,1250.5\n7,0.125,3\n", "t=")]
    public void However_it_was_saved_it_has_the_same_rows(string text, params string[] columns)
    {
        foreach (var encoding in new[] { Encoding.UTF8, Encoding.Unicode })
        {
            var (rows, log) = Read([.. encoding.GetPreamble(), .. encoding.GetBytes(text)], columns);

            Assert.Equal([(0, 0.5, -1, true), (0.01, 0.25, 1250.5, false), (0.02, 0.125, 3, false)], rows);
            Assert.Empty(log.Notes);
        }
    }

    [Fact]
    public void Gaps_holes_uneven_times_and_an_unfinished_row_are_told_apart()
    {
        var (rows, log) = Read(Encoding.Latin1.GetBytes(
            "t,x (°),u\n1700000000,1,1\n1700000000.012,NaN,2\n1700000000.021,3,\n"
            + ",4,4\n1700000000.04,5,5\n1700000000.05,6,6\n1700000000.06,7"));

        Assert.Equal(
            [(1, 1, true), (double.NaN, 2, false), (3, double.NaN, false), (5, 5, true), (6, 6, false)],
            rows.Select(row => (row.X, row.U, row.FollowsGap)));
        Assert.Equal((5, 1, 0.002), (log.RowCount, log.Gaps, log.Jitter));
        Assert.Collection(
            log.Notes,
            note => Assert.Matches(@"\(3\): .*jitter: 0.002", note),
            note => Assert.Matches(@"\(8\): .*left out", note));
    }

    [Theory]
    [InlineData(Clean, "", 1, "empty")]
    [InlineData("t,x,u\n", "", 1, "No row names the columns")]
    [InlineData(Clean, "t,x,u\n", 1, "No row below")]
    [InlineData("t,x,u", "A title\nt,pos,u", 2, "'pos' and 'u'|--column x=HEADING")]
    [InlineData("t,x,u", "x,x,u", 1, "Columns 1 and 2")]
    [InlineData("0.25", "about 1", 3, "Under 'x', 'about 1' is not")]
    [InlineData("0.5", "inf", 2, "'inf' is not")]
    [InlineData("0.25", "0,25", 3, "decimal commas")]
    [InlineData("0.25,1250.5", "0.25", 3, "2 cells")]
    [InlineData("1250.5", "\"1,250\"", 3, "may group thousands")]
    [InlineData("1250.5", "1\"", 3, "not closed")]
    [InlineData(Clean, "x;u\n1;1,250\n1;2,500\n", 2, "could be decimal")]
    [InlineData(Clean, "t,x,u\n0,1,\n0.01,1,\n", 1, "'u' has no values")]
    [InlineData("0.02", "0.005", 4, "goes back")]
    [InlineData("0.02", "0.01", 4, "row before")]
    [InlineData("0.01,", "1/2/2024 10:00,", 3, "is not a time")]
    [InlineData(Clean, "t,x,u\n0,1,1\n10,1,1\n20,1,1\n", 3, @"t=t\*0.001")]
    [InlineData(Clean, "t,x,u\n0,1,1\n0.05,1,1\n0.1,1,1\n", 3, "Log every sample")]
    public void What_is_wrong_or_ambiguous_is_refused_at_its_line(string before, string after, int line, string reason)
    {
        var refusal = Assert.Throws<ToolException>(() => Read(Encoding.UTF8.GetBytes(Clean.Edit(before, after))));

        Assert.Equal(ExitCode.WrongCall, refusal.ExitCode);
        Assert.Matches($@"log.csv\({line}\): .*({reason})", refusal.Message);
    }

    private (List<(double Time, double X, double U, bool FollowsGap)> Rows, Log Log) Read(
        byte[] bytes, params string[] columns)
    {
        File.WriteAllBytes(_scratch.PathOf("log.csv"), bytes);
        using var file = LogFile.Open(_scratch.PathOf("log.csv"));
        var log = new Log(file, Spec, [.. columns.Select(column => (column.Split('=')[0], column.Split('=')[1]))]);
        return ([.. log.Rows().Select(row => (row.Time, row.State[0], row.Input[0], row.FollowsGap))], log);
    }
}
